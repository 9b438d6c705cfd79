"""Work that nobody waits for stops, however its visitor leaves."""

import sys
import time

from playwright.sync_api import expect

from tests.browser.driver import PATIENCE_MS, Player, go_to, serving

ENDLESS = """
import time
from pathlib import Path

def endless(instance):
    mark = Path({folder!r}, f"running-{{instance.n_sites}}")
    mark.touch()
    try:
        while True:
            time.sleep(0.02)  # it holds its worker all the same, and spares the other tests' processor
            yield instance.facility_names
    finally:
        mark.unlink()
"""


def test_endless_runs_delay_nobody_and_stop_when_their_visitors_leave(page, tmp_path):
    plugin = tmp_path / "mine.py"
    plugin.write_text(ENDLESS.format(folder=str(tmp_path)))

    def wait_for_runs_on(sites):
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while {mark.name for mark in tmp_path.glob("running-*")} != {f"running-{size}" for size in sites}:
            assert time.monotonic() < deadline
            page.wait_for_timeout(50)

    with serving((sys.executable, "-m", "fl_app.cli", "--plugin", plugin)) as server:
        tabs = {}
        for sites in (5, 6, 7):
            tabs[sites] = page.context.new_page()
            tabs[sites].goto(f"{server}/explore?generator=uniform&g.sites={sites}&algorithm=endless")
        wait_for_runs_on([5, 6, 7])

        page.goto(f"{server}/explore?generator=uniform&g.sites=15&g.clients=80")
        player = Player(page)
        player.press("Last step")
        expect(player.verdict).to_contain_text("optimum")
        expect(player.verdict).not_to_contain_text("Looking")

        tabs[5].close()
        go_to(tabs[6], "Glossary")
        wait_for_runs_on([7])
        tabs[7].get_by_test_id("stSidebar").get_by_text("Sample", exact=True).click()
        wait_for_runs_on([])
        page.goto("about:blank")
