from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import launch_chromium, serving


@pytest.fixture(scope="session")
def server():
    """The address of the app."""
    with serving() as address:
        yield address


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture
def page(browser, request):
    """A 1366×768 page. The test fails on a console error, a traceback, or a request that leaves loopback.

    Parametrise it indirectly to pass options of ``new_context``.
    """
    context = browser.new_context(
        **{"viewport": {"width": 1366, "height": 768}} | getattr(request, "param", {})
    )
    page, faults = context.new_page(), []
    page.set_default_timeout(60_000)

    def on_console(message):
        # On a deep link Streamlit first looks for its server under the page's own path.
        if message.type == "error" and "/_stcore/" not in message.location.get("url", ""):
            faults.append(message.text)

    def on_request(outgoing):
        address = urlsplit(outgoing.url)
        if address.scheme in ("http", "https", "ws", "wss") and address.hostname != "127.0.0.1":
            faults.append(f"request to {outgoing.url}")

    page.on("console", on_console)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", on_request)
    page.on("websocket", on_request)
    yield page
    faults += page.get_by_test_id("stException").all_inner_texts()
    context.close()
    assert not faults
