"""What 100 visitors cost the server, beside a bare Streamlit page that shows the same run."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from statistics import median

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.bench_player import SITES
from benchmarks.harness import print_table
from benchmarks.replayed_visit import record, replay
from benchmarks.servers import APP, BARE_PAGE, Server, measured
from tests.browser.driver import Player, launch_chromium, wait_until_drawn

_VISITORS = 100
_AT_ONCE = 20
_STEPS = 10
_CLIENTS = 300
_EXPLORE = f"/explore?generator=uniform&g.sites={SITES}&g.clients={_CLIENTS}&o.start=all"
_BARE = f"/?clients={_CLIENTS}"


@dataclass(frozen=True)
class _Case:
    title: str
    server: Server
    path: str
    visitor: Callable[[Page], None]


def _read_lesson(page: Page) -> None:
    page.locator(".fl-embed").first.wait_for()
    for place in page.locator(".fl-embed").all():  # a lesson draws a player only when it comes into view
        place.evaluate("place => place.scrollIntoView()")
        page.wait_for_timeout(200)
    Player(page).play_through()


def _step_player(page: Page) -> None:
    player = Player(page)
    for _ in range(_STEPS):
        player.press("Next step")


def _open_bare_page(page: Page) -> None:
    page.get_by_text("step 0.").wait_for()


def _step_bare_page(page: Page) -> None:
    _open_bare_page(page)
    for step in range(1, _STEPS + 1):
        wait_until_drawn(page)
        page.get_by_role("button", name="Next step").click()
        page.get_by_text(f"step {step}.").wait_for()


_CASES = (
    _Case(f"Explore, and {_STEPS} steps", APP, _EXPLORE, _step_player),
    _Case(f"The bare page, and {_STEPS} steps", BARE_PAGE, _BARE, _step_bare_page),
    _Case("The bare page, only opened", BARE_PAGE, _BARE, _open_bare_page),
    _Case("A lesson", APP, "/lessons?lesson=add-drop-swap", _read_lesson),
)


def _measure(browser: Browser, case: _Case) -> tuple[float, tuple[object, ...]]:
    """A fresh server's CPU seconds for each visitor, and the rest of its row."""
    with measured(case.server) as (address, process):
        # The first visitor has everything solved and compiled; the class comes after.
        record(browser, address + case.path, case.visitor)
        visit = record(browser, address + case.path, case.visitor)
        while visit.polls:
            visit = record(browser, address + case.path, case.visitor)
        started = sum(process.cpu_times()[:2])
        with ThreadPoolExecutor(_AT_ONCE) as visitors:
            outcomes = list(visitors.map(lambda _: replay(visit, address), range(_VISITORS)))
        cpu = (sum(process.cpu_times()[:2]) - started) / _VISITORS
        return cpu, (
            f"{median(outcome.megabytes for outcome in outcomes):.1f} MB",
            f"{median(outcome.seconds for outcome in outcomes):.1f} s",
            f"{process.memory_info().rss / 1e6:.0f} MB",
            sum(outcome.faults for outcome in outcomes),
        )


def main() -> None:
    with sync_playwright() as tool:
        browser = launch_chromium(tool)
        measurements = [_measure(browser, case) for case in _CASES]
    explore_cpu, _ = measurements[0]
    rows = [
        (case.title, f"{1000 * cpu:.0f} ms", f"{cpu / explore_cpu:.2f}", *rest)
        for case, (cpu, rest) in zip(_CASES, measurements, strict=True)
    ]
    headings = ("Visit", "CPU a visitor", "÷ Explore's", "Sent to each", "Median visit", "Memory", "Errors")
    print_table(headings, rows)
