import re

from playwright.sync_api import expect

from tests.browser.connection import Connection
from tests.browser.driver import Player, go_to


def test_playing_by_hand_with_a_hint_an_undo_and_a_hand_over(server, page):
    page.goto(f"{server}/play?sample=greedy_trap")
    player = Player(page)
    for x in (30, 0):
        player.click(x, 0)
    expect(player.verdict).to_contain_text("64.66 % above the optimum")
    player.click(60, 0)
    expect(player.verdict).to_contain_text("k is 2, so close a site before you open East")
    page.get_by_role("button", name="Hint").click()
    expect(player.verdict).to_contain_text("Hint: open East and close Middle, which saves 94.4.")
    page.get_by_role("button", name="Undo").click()
    expect(player.sentence).to_contain_text("You open Middle")
    page.get_by_role("button", name="Hand over").click()
    page.get_by_role("menuitem", name="Add, drop, swap").click()
    expect(page).to_have_url(re.compile("/explore"))
    expect(Player(page).sentence).to_contain_text("Start with Middle open")


def test_editing_on_the_map_follows_the_user_and_can_be_undone(server, page):
    page.goto(f"{server}/edit?sample=five_towns")
    player, sidebar = Player(page, still=True), page.get_by_test_id("stSidebar")
    expect(player.verdict).to_contain_text("opens 3 sites")
    player.click(70, 30)
    expect(sidebar).to_contain_text("6 sites, 35 clients")
    page.get_by_role("radio", name="Add site").click()
    expect(page.get_by_text("Click empty space to add a site")).to_be_visible()
    player.click(10, 40)
    expect(sidebar).to_contain_text("7 sites, 35 clients")
    expect(player.root.get_by_role("button", name="S7, closed")).to_be_attached()
    page.mouse.move(*player.pixel(10, 40))
    page.mouse.down()
    page.mouse.move(*player.pixel(30, 20), steps=3)
    page.mouse.up()
    page.get_by_role("radio", name="Force").click()
    expect(page.get_by_text("Click a site to force it open")).to_be_visible()
    player.click(30, 20)
    expect(player.root.get_by_role("button", name="S7, open")).to_be_attached()
    page.get_by_role("radio", name="Delete").click()
    expect(page.get_by_text("to delete it")).to_be_visible()
    player.click(70, 30)
    expect(sidebar).to_contain_text("7 sites, 34 clients")
    go_to(page, "Explore")
    expect(Player(page).sentence).to_contain_text("Start with S7 open")
    go_to(page, "Edit")
    page.get_by_role("button", name="Undo").click()
    expect(sidebar).to_contain_text("7 sites, 35 clients")


def test_coming_back_to_a_page_on_a_slow_connection_draws_it_again(server, page):
    connection = Connection(page)
    page.goto(f"{server}/edit?sample=full_site")
    expect(Player(page, still=True).verdict).to_contain_text("The cost is")
    # Three runs without the map are enough for Streamlit's message cache to forget it.
    with connection.delayed():
        for title in ("Algorithms", "Your data", "Algorithms", "Edit"):
            with connection.whole_run():
                go_to(page, title)
    go_to(page, "Explore")
    expect(page.get_by_role("heading", level=1)).to_have_text("A full site: Add, drop, swap")
