"""A connection to the app that can fall behind, as on a crowded classroom network."""

import contextlib

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.browser.driver import wait_until_drawn


class Connection:
    """Make it before the page is opened."""

    def __init__(self, page):
        self.page, self.held, self.runs = page, None, 0
        page.route_web_socket("**/_stcore/stream*", self._join)

    @contextlib.contextmanager
    def delayed(self):
        """The server hears the browser, but its answers arrive only afterwards."""
        wait_until_drawn(self.page)  # or the rest of the page would be held back too
        self.held = []
        yield
        held, self.held = self.held, None
        for message in held:
            self.browser_end.send(message)

    @contextlib.contextmanager
    def cut_off(self):
        """The server hears the browser, but its answers never arrive."""
        with self.delayed():
            yield
            self.held.clear()

    @contextlib.contextmanager
    def whole_run(self):
        """Wait afterwards until the server has run the page to its end."""
        before = self.runs
        yield
        for _ in range(1200):
            if self.runs > before:
                return
            self.page.wait_for_timeout(50)
        raise AssertionError("The server did not run the page.")

    def _join(self, browser_end):
        self.browser_end = browser_end
        browser_end.connect_to_server().on_message(self._answer)

    def _answer(self, message):
        parsed = ForwardMsg.FromString(message)
        if parsed.HasField("script_finished") and parsed.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
            self.runs += 1
        if self.held is None:
            self.browser_end.send(message)
        else:
            self.held.append(message)
