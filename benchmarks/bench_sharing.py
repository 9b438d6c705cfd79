"""What one heavy visitor does to the server: the wait of the next visitor, and the memory that stays in use."""

import time
from collections.abc import Iterator
from statistics import median

import psutil
from playwright.sync_api import Browser, Page, expect, sync_playwright

from benchmarks.harness import print_table
from benchmarks.servers import APP, measured
from tests.browser.driver import PATIENCE_MS, Player, launch_chromium, wait_until_drawn

_SMALL = "/explore?generator=uniform&g.sites=15&g.clients=80&seed=0"
_LARGE = "/explore?generator=uniform&g.sites=2000&g.clients=5000&seed=0"
_CHANGES_OF_K = 16
_BUSY_TABS = 4
_SMALL_RUNS = 5
_LARGE_INSTANCES = 40
_REPORT_EVERY = 10


def _open(browser: Browser, address: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(PATIENCE_MS)
    page.goto(address)
    return page


def _set(page: Page, label: str, parameter: str, value: int) -> None:
    """Type a number in the sidebar, and wait until the server has taken it up."""
    box = page.get_by_role("spinbutton", name=label).first
    box.fill(str(value))
    box.press("Enter")
    page.wait_for_url(lambda address: f"&{parameter}={value}&" in f"{address}&")


def _small_run_seconds(page: Page, seeds: Iterator[int]) -> float:
    """The median time from typing a new seed until the run and its gap to the optimum are on screen."""
    seconds = []
    for _ in range(_SMALL_RUNS):
        started = time.perf_counter()
        _set(page, "Seed", "seed", next(seeds))
        wait_until_drawn(page)
        expect(Player(page).verdict).not_to_contain_text("Looking", timeout=PATIENCE_MS)
        seconds.append(time.perf_counter() - started)
    return median(seconds)


def _waits(browser: Browser, address: str) -> dict[str, float]:
    seeds = iter(range(1, 1000))
    student = _open(browser, address + _SMALL)
    _small_run_seconds(student, seeds)  # loads the solvers
    waits = {"Nobody else": _small_run_seconds(student, seeds)}

    heavy = _open(browser, f"{address}{_LARGE}&problem=k-median&k=100&algorithm=exact")
    for k in range(101, 101 + _CHANGES_OF_K):
        _set(heavy, "k,", "k", k)
    heavy.close()
    waits[f"A tab closed after {_CHANGES_OF_K} changes of k"] = _small_run_seconds(student, seeds)

    busy = []
    for tab in range(_BUSY_TABS):
        query = f"generator=uniform&g.sites=200&g.clients=500&seed={tab}&algorithms=annealing,best"
        busy.append(_open(browser, f"{address}/compare?{query}&view=many&runs=300"))
    for page in busy:
        page.get_by_text("Running each algorithm many times").wait_for()
    waits[f"{_BUSY_TABS} tabs on 300 runs each"] = _small_run_seconds(student, seeds)
    for page in (student, *busy):
        page.close()
    return waits


def _memory(browser: Browser, address: str, server: psutil.Process) -> Iterator[tuple[int, str, str]]:
    page = _open(browser, f"{address}{_LARGE}&algorithm=greedy-add")
    Player(page)
    first = None
    for opened in range(1, _LARGE_INSTANCES + 1):
        _set(page, "Seed", "seed", opened)
        wait_until_drawn(page)
        Player(page)
        if opened % _REPORT_EVERY == 0:
            used = server.memory_info().rss
            first = first or used
            yield opened, f"{used / 1e6:,.0f} MB", f"{used / first:.2f}"


def main() -> None:
    with sync_playwright() as tool:
        browser = launch_chromium(tool)
        with measured(APP) as (address, _):
            waits = _waits(browser, address)
        alone = waits["Nobody else"]
        rows = [(case, f"{seconds:.2f} s", f"{seconds / alone:.1f}") for case, seconds in waits.items()]
        print_table(("On the server", "A 15 × 80 run and its optimum", "Ratio"), rows)
        with measured(APP) as (address, server):
            columns = ("Instances of 2,000 × 5,000 opened", "Server's memory", "Ratio")
            print_table(columns, _memory(browser, address, server))
