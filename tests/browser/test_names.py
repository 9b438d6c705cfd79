"""Names that look like HTML, Markdown, maths or formulas stay plain text wherever they are shown."""

from playwright.sync_api import expect

import fl_core
from fl_core.formats import export
from fl_core.viz import to_html
from tests.browser.driver import Player, go_to, wait_until_drawn
from tests.browser.uploading import drop, message

NAMES = ["<img src=x onerror=hit=1>", "</script><i id=hit>", "$x$ **hit**", "[a](hit) :red[b]", "=1+1 &amp;"]
XY = [[0, 0], [40, 5], [80, 0], [10, 50], [70, 55]]
INSTANCE = fl_core.Instance(
    **{"facility_names": NAMES, "client_names": NAMES, "facility_xy": XY, "client_xy": XY},
    **{"opening_costs": 30, "name": NAMES[0], "description": " ".join(NAMES), "start": NAMES[:1]},
)
MARKUP = "img[src=x], #hit, a[href$=hit], .katex, strong:text-is('hit')"


def assert_no_markup(page):
    assert page.locator(MARKUP).count() == 0
    assert page.evaluate("window.hit") is None


def assert_player_shows_names(page):
    player = Player(page)
    sentences = " ".join(player.play_through())
    for name, xy in zip(NAMES, XY, strict=True):
        assert name in sentences
        page.mouse.move(*player.pixel(*xy), steps=2)
        expect(player.root.locator(".fl-tip")).to_contain_text(name)
    assert_no_markup(page)


def shown(page, text):
    """Wait for text, which the app may have broken up with invisible joiners."""
    page.wait_for_function(
        "text => document.body.textContent.replaceAll('\\u2060', '').includes(text)", arg=text
    )


def test_names_in_the_html_export(page, tmp_path):
    path = tmp_path / "run.html"
    path.write_text(to_html(fl_core.solve(INSTANCE, "add-drop-swap")), "utf-8")
    page.goto(path.as_uri())
    assert_player_shows_names(page)
    assert NAMES[0] in page.title()


def test_names_in_headings_cells_errors_and_notices(server, page):
    page.goto(f"{server}/data")
    drop(page, **{NAMES[3]: f"name,x,y,rent,{NAMES[0]},{NAMES[2]}\n{NAMES[2]},0,0,1,2,3"})
    shown(page, f"Columns not used: '{NAMES[0]}' and '{NAMES[2]}'")
    shown(page, f"Read {NAMES[3]}.csv")
    expect(page.get_by_role("combobox", name="rent")).to_be_visible()
    assert_no_markup(page)
    drop(page, bad=f"name,x,y\na,{NAMES[3]},0")
    shown(page, f"'{NAMES[3]}' is not a number")
    assert_no_markup(page)


def test_names_on_every_page_that_shows_the_instance(server, page):
    page.goto(f"{server}/data")
    drop(page, names=export(INSTANCE, "json").decode())
    expect(message(page, "5 sites")).to_be_visible()
    expect(page.locator(".fl-player")).to_contain_text(NAMES[2])
    go_to(page, "Explore")
    expect(page.get_by_role("heading", level=1)).to_contain_text(NAMES[0])
    assert_player_shows_names(page)
    for title in ("Compare", "Play", "Edit", "Network"):
        before = page.get_by_role("heading", level=1).first.inner_text()
        go_to(page, title)
        expect(page.get_by_role("heading", level=1).first).not_to_have_text(before)
        wait_until_drawn(page)
        assert_no_markup(page)
