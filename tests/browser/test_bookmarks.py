"""The bookmark after the # of an exported page."""

import re

from playwright.sync_api import expect

from fl_core.viz.embedding import runs_document
from fl_core.viz.picture import BOOKMARK
from tests.browser.player_pages import open_file, page_of, solved, without_plotly

SAFARIS_LIMIT = 100  # changes of address in 30 s


def exported(page, folder):
    document = without_plotly(runs_document([solved("five_towns")], hash=True))
    return open_file(page, folder, page_of(document))


def test_a_key_held_down_stays_within_safaris_limit_and_the_address_ends_right(page, tmp_path):
    page.clock.install()
    player = exported(page, tmp_path)
    page.evaluate(
        """() => {
          const replace = history.replaceState.bind(history);
          window.writes = 0;
          history.replaceState = (...given) => { window.writes += 1; replace(...given); };
          let presses = 0;
          const press = () => document.querySelector(`[data-act=${presses++ % 2 ? "back" : "next"}]`).click();
          window.held = setInterval(press, 150);
        }"""
    )
    page.clock.run_for(30_000)
    assert 0 < page.evaluate("clearInterval(held), writes") < SAFARIS_LIMIT
    player.press("Last step")
    expect(page).to_have_url(re.compile(f"#step={player.last_step}$"))


def test_every_parameter_refuses_a_bad_value_in_words(page, tmp_path):
    player = exported(page, tmp_path)
    alert = page.get_by_role("alert")
    for name in BOOKMARK:
        page.evaluate("hash => { location.hash = hash; }", f"{name}=<b>")
        expect(alert).to_contain_text(f"The link asks for {name}=<b>, but")
        expect(alert).not_to_contain_text("knows only")
    page.evaluate("location.hash = 'stpe=1'")
    expect(alert).to_contain_text("knows only")
    assert set(alert.inner_text().partition("knows only ")[2].rstrip(".").split(", ")) == set(BOOKMARK)
    page.evaluate("location.hash = 'step=99'")
    expect(alert).to_have_text("The link asks for step=99, but the steps are 0 to 4.")
    assert player.step == 4
