"""A download gives what is on screen, even straight after typing and on a connection that lags."""

import re

from playwright.sync_api import expect

from fl_core.course import homework
from fl_core.formats import NamedBytes
from tests.browser.connection import Connection
from tests.browser.driver import Player, wait_until_drawn


def button(page, name):
    return page.get_by_role("button", name=name)


def retype(box, text):
    """Type, and neither leave the box nor press Enter."""
    box.select_text()
    box.press_sequentially(text)


def sheet_in(download):
    return homework.read_sheet(NamedBytes(download.suggested_filename, download.path().read_bytes()))


def test_the_sheet_is_saved_as_typed(server, page):
    connection = Connection(page)
    page.goto(f"{server}/homework")
    save = button(page, "Save the sheet")
    expect(save).to_be_enabled()
    wait_until_drawn(page)
    downloads = []
    page.on("download", lambda download: downloads.append(download))

    retype(page.get_by_role("spinbutton", name="Points").first, "7")
    with page.expect_download():
        save.dblclick()
    assert sheet_in(downloads[0]).tasks[0].points == 7

    # The second click's run replaces the first button before the browser asks for its file.
    with connection.delayed():
        retype(page.get_by_role("textbox", name="Title"), "Week two")
        with connection.whole_run():
            save.click()
        with connection.whole_run():
            button(page, "Try a sample page").click()
    while len(downloads) < 3:
        page.wait_for_event("download")
    _, *later = downloads
    sample, sheet = sorted(later, key=lambda download: download.suggested_filename)
    assert re.fullmatch("week.two.toml", sheet.suggested_filename, re.IGNORECASE)
    assert sheet_in(sheet).title == "Week two"
    assert "Week two" in sample.path().read_text("utf-8")


def test_a_file_waits_for_the_work_that_typing_began(server, page):
    page.goto(f"{server}/network?sample=uunet_backbone")
    Player(page)

    def readings():
        with page.expect_download() as started:
            button(page, "Readings as CSV").click()
        return started.value.path().read_text()

    before = readings()
    page.get_by_text("The day", exact=True).click()
    retype(page.get_by_role("spinbutton", name="Seed"), "41")
    straight_away = readings()
    expect(page).to_have_url(re.compile("seed=41"))
    expect(button(page, "Cancel")).to_have_count(0)
    wait_until_drawn(page)
    assert before != straight_away == readings()
