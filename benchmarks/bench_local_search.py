"""The classic heuristics on k-median beside the ``kmedoids`` package, and what recording steps costs."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

import fl_core
from benchmarks.harness import print_table, timed
from benchmarks.published import Case, cases

Row = tuple[object, ...]

_SWAPS = {"algorithm": "add-drop-swap", "improvement": "first"}


def main() -> None:
    for kind in ("uncapacitated", "capacitated"):  # loads the kernels
        fl_core.solve(fl_core.generate("uniform", problem=kind), "add-drop-swap", record=False)
    pmed = list(cases("orlib_pmed", "k-median"))
    small = [case for case in pmed if case.instance.n_sites <= 200]
    print_table(
        ("k-median", "Runs", "Peer", "Its time", "Its mean gap", "Our time", "Our mean gap", "Time ratio"),
        (
            _peer_row("Swaps, pmed", pmed, 40, "fasterpam", _SWAPS),
            _peer_row("Swaps, of which 100 and 200 points", small, 40, "fasterpam", _SWAPS),
            _peer_row("Swaps, fl1400", cases("tsplib/fl1400", "k-median"), 20, "fasterpam", _SWAPS),
            _peer_row("`alternate`, pmed", pmed, 10, "alternating", {"algorithm": "alternate"}),
        ),
    )
    print_table(("pmed with 100 and 200 points", "Mean time", "Mean gap", "Optimal"), _escape_rows(small))
    print_table(("`add-drop-swap` on", "Steps", "Unrecorded", "Recorded"), _recording_rows())


def _peer_row(title: str, family: Iterable[Case], seeds: int, peer: str, options: dict[str, Any]) -> Row:
    """Both start at random. Our time is the whole call of ``solve``, with the checker."""
    import kmedoids

    theirs = partial(kmedoids.fasterpam, n_cpu=1) if peer == "fasterpam" else kmedoids.alternating
    runs = []
    for case in family:
        costs = np.array(case.instance.costs)
        k = case.instance.max_open
        ours = partial(fl_core.solve, case.instance, start="random", record=False, **options)
        for seed in range(seeds):
            peer_seconds, found = timed(partial(theirs, costs, k, random_state=seed))
            seconds, result = timed(partial(ours, seed=seed))
            runs.append((1000 * peer_seconds, case.gap(found.loss), 1000 * seconds, case.gap(result.cost)))
    peer_ms, peer_gap, ms, gap = np.mean(runs, axis=0)
    figures = f"{peer_ms:.2f} ms", f"{peer_gap:.3f} %", f"{ms:.2f} ms", f"{gap:.3f} %", f"{ms / peer_ms:.2f}"
    return title, len(runs), f"`{peer}`", *figures


def _escape_rows(family: list[Case]) -> Iterator[Row]:
    methods: dict[str, dict[str, Any]] = {
        "`alternate`": {"algorithm": "alternate"},
        "`add-drop-swap`": {"algorithm": "add-drop-swap"},
        "with `swaps=2`": {"algorithm": "add-drop-swap", "swaps": 2},
        "`annealing`": {"algorithm": "annealing"},
    }
    for title, options in methods.items():
        seconds = []
        gaps = []
        for case in family:
            search = partial(fl_core.solve, case.instance, start="random", record=False, **options)
            for seed in range(4):
                taken, result = timed(partial(search, seed=seed))
                seconds.append(taken)
                gaps.append(case.gap(result.cost))
        optimal = f"{gaps.count(0)} of {len(gaps)}"
        yield title, f"{1000 * np.mean(seconds):.1f} ms", f"{np.mean(gaps):.2f} %", optimal


def _recording_rows() -> Iterator[Row]:
    for instance in (
        fl_core.generate("uniform", sites=50, clients=300),
        fl_core.generate("uniform", sites=1000, clients=3000),
        fl_core.generate("thesis-b", size=200),
    ):
        search = partial(fl_core.solve, instance, "add-drop-swap", start="random")
        silent, _ = timed(partial(search, record=False), 3)
        recorded, result = timed(search, 3)
        yield instance.name, len(result.steps), f"{1000 * silent:.1f} ms", f"{1000 * recorded:.1f} ms"
