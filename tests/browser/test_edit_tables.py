"""Edit's tables work like a spreadsheet. Every key here is pressed with no pause after the one before."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser.connection import Connection
from tests.browser.driver import PATIENCE_MS, Player, go_to


class Table:
    def __init__(self, page, noun):
        self.page = page
        self.root = page.locator(".fl-grid").filter(has=page.get_by_role("grid", name=f"The {noun}s"))
        self.note = self.root.get_by_role("status")

    def cells(self, heading):
        """Those of a column that are drawn."""
        self.root.wait_for(timeout=PATIENCE_MS)
        column = self.root.get_by_role("columnheader").all_inner_texts().index(heading) - 1
        return self.root.locator(f"[role=gridcell][data-column='{column}']")

    def type(self, heading, row, keys):
        self.cells(heading).nth(row).click()
        for key in keys:
            self.page.keyboard.press(key.replace("\t", "Tab"))

    def paste(self, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+v")

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def expect_heard(self, heading, first_texts):
        """Once the server has every edit, the column begins so."""
        expect(self.root).to_have_attribute("data-settled", "true", timeout=PATIENCE_MS)
        assert self.cells(heading).all_inner_texts()[: len(first_texts)] == first_texts


def saved_instance(page):
    page.get_by_role("button", name="Share").click()
    with page.expect_download() as started:
        page.get_by_role("button", name="JSON").click()
    return json.loads(started.value.path().read_text())


def sidebar(page):
    return page.get_by_test_id("stSidebar")


@pytest.mark.parametrize("page", [{"permissions": ["clipboard-read", "clipboard-write"]}], indirect=True)
def test_typing_pasting_adding_deleting_and_undo(server, page):
    page.goto(f"{server}/edit?sample=five_towns")
    sites = Table(page, "site")
    names = sites.cells("name").all_inner_texts()[:6]

    sites.type("capacity", 0, "21\n22\n23\n24\n")
    sites.expect_heard("capacity", ["21", "22", "23", "24", ""])
    expect(page.get_by_text("ignores the capacities")).to_be_visible()
    page.keyboard.type("25\n")  # the warning above has not taken the focus
    sites.type("opening cost", 0, "1\t31\tc\n2\t32\n")
    sites.expect_heard("capacity", ["31", "32", "23", "24", "25"])
    sites.paste('1,200\t33\r\n"€ 4"\t34,5\r\n')
    sites.expect_heard("opening cost", ["1", "2", "1200", "4"])
    sites.paste("1\t2\t3\t4")
    expect(sites.note).to_contain_text("Not pasted: the block has 4 columns")
    sites.press("Control+c")
    assert page.evaluate("navigator.clipboard.readText()") == "1200\t33\n4\t34.5"

    sites.type("name", 6, "<b>Mill\t1\t2\t3\n")
    sites.paste("Dock\t4\t5\t6\nYard\t7\t8\t9")
    sites.root.get_by_role("rowheader", name="2", exact=True).click()
    sites.press("Shift+ArrowDown", "Delete")
    sites.expect_heard("name", [names[0], *names[3:], "<b>Mill", "Dock", "Yard", ""])
    sites.press("Control+z", "Control+z")
    sites.expect_heard("name", [*names, "<b>Mill", ""])

    sites.cells("capacity").nth(1).dblclick()
    sites.press("ArrowLeft", "0", "Enter", "9", "Escape", "ArrowDown", "7")
    facilities = saved_instance(page)["facilities"]  # with the last cell still open
    assert [site.get("capacity") for site in facilities] == [31, 302, 33, 7, 25, None, None]
    assert facilities[0]["status"] == "closed"
    assert (facilities[6]["x"], facilities[6]["y"], facilities[6]["opening_cost"]) == (1, 2, 3)


def test_on_a_slow_connection_edits_and_undo_keep_their_order_and_their_rows(server, page):
    connection = Connection(page)
    page.goto(f"{server}/edit?sample=five_towns")
    clients = Table(page, "client")
    undo = page.get_by_role("button", name="Undo")
    names = clients.cells("name").all_inner_texts()
    clients.type("demand", 0, "5\n")
    clients.root.get_by_role("button", name="Delete row 2").click()
    clients.expect_heard("name", [names[0], names[2]])
    expect(undo).to_be_enabled()
    with connection.delayed():
        undo.click()
        clients.type("demand", 1, "7\n8\n9")  # the deleted row is not yet back on screen
        undo.click()
        expect(clients.cells("demand").nth(2)).to_have_text("8")
    clients.expect_heard("demand", ["5", "1", "7", "8", "1"])


def test_typing_goes_on_through_a_long_solve_of_a_large_instance(server, page):
    size = "g.sites=150&g.clients=1500"
    page.goto(f"{server}/edit?generator=uniform&{size}&problem=k-median&k=20&algorithm=exact")
    expect(page.get_by_role("button", name="Cancel")).to_be_visible(timeout=PATIENCE_MS)
    clients = Table(page, "client")
    clients.cells("demand").first.click()
    clients.press("Control+ArrowDown", "ArrowUp", "ArrowUp", "ArrowUp")
    page.keyboard.type("101\n10")
    expect(page.get_by_role("heading", level=1)).to_contain_text("(edited)")
    page.keyboard.type("2\n103\n104\n")
    demands = [client["demand"] for client in saved_instance(page)["clients"]]
    assert demands[-4:] == [101, 102, 103, 104]


def test_a_cell_that_is_still_open_survives_a_reload_and_a_change_of_page(server, page):
    connection = Connection(page)
    page.goto(f"{server}/edit?sample=five_towns")
    clients = Table(page, "client")
    with connection.cut_off(), connection.whole_run():  # so the address still names the sample
        clients.type("demand", 0, "11\n21")
    page.reload()
    expect(sidebar(page)).to_contain_text("demand 64")
    clients.type("demand", 2, "101")
    go_to(page, "Explore")
    expect(page.get_by_role("heading", level=1)).to_contain_text("(edited): ")
    expect(sidebar(page)).to_contain_text("demand 164")


def test_a_refused_edit_is_kept_and_holds_the_map_until_it_is_mended(server, page):
    connection = Connection(page)
    page.goto(f"{server}/edit?sample=five_towns&tool=delete")
    player = Player(page, still=True)
    clients = Table(page, "client")
    clients.type("demand", 0, "-4\n3\n")
    expect(player.verdict).to_contain_text("until the table below is mended")
    with connection.whole_run():
        player.click(17, 15)
    go_to(page, "Explore")
    expect(page).to_have_url(re.compile("explore.*sample=five_towns"))
    go_to(page, "Edit")
    expect(clients.note).to_contain_text("Row 1: The demand is -4, but it may not be negative.")
    clients.type("demand", 0, "100\n")
    expect(sidebar(page)).to_contain_text("6 sites, 34 clients, demand 135")
    expect(clients.note).not_to_contain_text("Row 1")


def test_the_link_carries_the_algorithm(server, page):
    page.goto(f"{server}/edit?sample=greedy_trap&algorithm=exact")
    expect(Player(page, still=True).verdict).to_contain_text("146.01")
    assert "algorithm=exact" in page.url
