"""``best`` beside restarted FasterPAM at equal CPU time, and against published optima."""

import itertools
import time
from collections.abc import Iterable, Iterator
from statistics import mean

import numpy as np
from scipy.spatial.distance import cdist

import fl_core
from benchmarks.harness import print_table
from benchmarks.published import Case, cases
from fl_core.model.arrays import Floats

_LIMIT = 5
_PUBLISHED = (("tsplib/fl1400.tsp k=100 dist=floor", 2), ("tsplib/pcb3038.tsp k=300 ", _LIMIT))
_BOARDS = ((1000, 50, 2), (5934, 400, _LIMIT), (7000, 100, _LIMIT))

Row = tuple[object, ...]


def main() -> None:
    for kind in ("uncapacitated", "capacitated", "single-source"):  # loads the kernels
        fl_core.solve(fl_core.generate("uniform", problem=kind), "best", iterations=10)
    print_table(("Points", "k", "Limit", "CPU s each", "`best` gap", "FasterPAM gap", "Gap to"), _races())
    print_table(("Files", "Count", "Limit", "Optimal", "Worst gap", "Mean proven gap"), _published_rows())


def _races() -> Iterator[Row]:
    for prefix, seconds in _PUBLISHED:
        case = next(cases(prefix, "k-median"))
        yield case.name.split()[0], *_race(case.instance, seconds, case.optimum)
    for points, k, seconds in _BOARDS:
        yield f"{points:,} on a board", *_race(fl_core.Instance(_circuit_board(points), k=k), seconds)


def _race(instance: fl_core.Instance, seconds: float, optimum: float | None = None) -> Row:
    """The peer gets the CPU time that ``best``'s two threads used. Neither is charged for the distances."""
    costs = np.array(instance.costs)
    started = time.process_time()
    result = fl_core.solve(instance, "best", time_limit=seconds)
    used = time.process_time() - started
    peer = _restarted_fasterpam(costs, instance.max_open, used)
    base = optimum or result.lower_bound or 0
    gaps = (f"{100 * (cost / base - 1):.3f} %" for cost in (result.cost, peer))
    return (
        instance.max_open,
        f"{seconds} s",
        f"{used:.1f}",
        *gaps,
        "the optimum" if optimum else "`best`'s bound",
    )


def _restarted_fasterpam(costs: Floats, k: int, seconds: float) -> float:
    """The best of as many runs as begin within the CPU time."""
    import kmedoids

    lowest = np.inf
    seeds = itertools.count()
    deadline = time.process_time() + seconds
    while time.process_time() < deadline:
        lowest = min(lowest, kmedoids.fasterpam(costs, k, random_state=next(seeds), n_cpu=1).loss)
    return float(lowest)


def _circuit_board(points: int) -> Floats:
    """Distances, rounded down, between holes that lie in short runs along rows, as in a drilling problem."""
    rng = np.random.default_rng(0)
    starts = np.column_stack([16 * rng.integers(0, 1100, points), 104 * rng.integers(0, 110, points)])
    runs = np.repeat(np.arange(points), rng.integers(1, 14, points))[:points]
    holes = starts[runs]
    holes[:, 0] += 32 * (np.arange(points) - np.searchsorted(runs, runs))
    return np.floor(cdist(holes, holes))


def _published_rows() -> Iterator[Row]:
    yield _family("pmed", cases("orlib_pmed", "k-median"), 1)
    yield _family("cap", cases("orlib_cap", "capacitated", without="capa."), 1)
    yield _family("UflLib without Gap", cases("ufllib", "uncapacitated", without="Gap"), 1)
    yield _family("Holmberg", cases("holmberg", "single-source"), 2)


def _family(title: str, family: Iterable[Case], seconds: int) -> Row:
    gaps = []
    proven = []
    for case in family:
        result = fl_core.solve(case.instance, "best", time_limit=seconds)
        gaps.append(case.gap(result.cost))
        proven.append(100 * (result.cost / (result.lower_bound or np.nan) - 1))
    return title, len(gaps), f"{seconds} s", gaps.count(0), f"{max(gaps):.3f} %", f"{mean(proven):.2f} %"
