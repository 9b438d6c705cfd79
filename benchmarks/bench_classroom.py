"""What 100 visitors cost the server, beside release 0c31848. Half open a lesson, and half Explore."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean, median

from playwright.sync_api import Browser, sync_playwright

from benchmarks.harness import print_table
from benchmarks.replayed_visit import Visit, record, replay
from benchmarks.servers import ROOT, release_folder, server_in
from tests.browser.driver import launch_chromium

_RELEASE = "0c31848"
_VISITORS = 100
_AT_ONCE = 20
_PAGES = ("/lessons?lesson=add-drop-swap", "/explore")


def _warm_visit(browser: Browser, address: str) -> Visit:
    """The first visitor has everything solved and compiled; the class comes after."""
    while (visit := record(browser, address)).polls:
        pass
    return visit


def _measure(browser: Browser, folder: Path) -> tuple[float, tuple[object, ...]]:
    """The server's CPU seconds for each visitor, and the rest of its row."""
    with server_in(folder) as (address, server):
        visits = [_warm_visit(browser, address + page) for page in _PAGES] * (_VISITORS // len(_PAGES))
        started = sum(server.cpu_times()[:2])
        with ThreadPoolExecutor(_AT_ONCE) as visitors:
            outcomes = list(visitors.map(lambda visit: replay(visit, address), visits))
        return (sum(server.cpu_times()[:2]) - started) / len(visits), (
            f"{mean(len(visit.paths) for visit in visits):.0f}",
            f"{mean(outcome.megabytes for outcome in outcomes):.1f} MB",
            f"{median(outcome.seconds for outcome in outcomes):.1f} s",
            f"{server.memory_info().rss / 1e6:.0f} MB",
            sum(outcome.faults for outcome in outcomes),
        )


def main() -> None:
    with release_folder(_RELEASE) as release, sync_playwright() as tool:
        browser = launch_chromium(tool)
        measured = {"This one": _measure(browser, ROOT), _RELEASE: _measure(browser, release)}
    rows = [
        (version, f"{1000 * cpu:.0f} ms", f"{cpu / measured[_RELEASE][0]:.2f}", *rest)
        for version, (cpu, rest) in measured.items()
    ]
    print_table(
        ("Version", "CPU a visitor", "Ratio", "Files", "Received", "Median visit", "Memory", "Errors"), rows
    )
