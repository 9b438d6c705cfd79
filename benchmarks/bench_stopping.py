"""How long a run goes on after it was told to stop, for every algorithm on every kind that it suits."""

import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np

import fl_core
from benchmarks.harness import print_table, timed
from fl_core import Instance, LimitError, Progress
from fl_core.algorithms.relaxations.linear_program import MAX_PAIRS
from fl_core.assignment.assign import split_assignment
from fl_core.experiments.optimum import find_reference
from fl_core.model.kinds import KINDS

SIZE = (1_000, 10_000)
"""Ten times the sites and ten times the clients of OR-Library's largest warehouse files."""

CANCELLED_AFTER = (0.0, 1.0)

_LARGEST_TAKEN = {
    "lp-rounding": (100, MAX_PAIRS // 100),
    "branch-and-bound": (100, MAX_PAIRS // 100),
    "bateni-uniform": (20, 100),
    "bateni-nonuniform": (20, 100),
    "lp_bound": (300, 3_300),
}

Work = Callable[..., object]


class Countdown(Progress):
    """Cancels after so much processor time, which other programs do not disturb."""

    def __init__(self, seconds: float) -> None:
        super().__init__()
        self._last_look = time.process_time()
        self.deadline = self._last_look + seconds
        self.longest_gap = 0.0

    @property
    def cancelled(self) -> bool:
        now = time.process_time()
        if self._last_look < self.deadline:
            self.longest_gap = max(self.longest_gap, now - self._last_look)
        self._last_look = now
        return now >= self.deadline


def instance_of(kind: str, sites: int, clients: int) -> Instance:
    if kind == "universal":
        return fl_core.generate("cost-curves", sites=sites, clients=clients)
    points = fl_core.generate("uniform", sites=sites, clients=clients)
    posing = {
        "k": max(2, sites // 20),
        "radius": max(1.2 * points.least_radius, float(np.quantile(points.distances[0], 0.02))),
        "min_load": points.total_demand / max(2, sites // 10),
    }
    return points.replace(problem=kind, **{name: posing[name] for name in posing if KINDS[kind].takes(name)})


def tasks() -> dict[str, tuple[tuple[str, ...], Work]]:
    """Each algorithm and each bound, with the kinds that it suits."""
    found: dict[str, tuple[tuple[str, ...], Work]] = {
        entry.id: (entry.problems, partial(fl_core.solve, algorithm=entry.id, time_limit=600))
        for entry in fl_core.list_algorithms()
    }
    for bound in (fl_core.lagrangian_bound, fl_core.lp_bound, find_reference):
        found[bound.__name__] = tuple(KINDS), bound
    return found


def overrun(work: Work, instance: Instance, seconds: float) -> tuple[float, float]:
    """The time from the cancellation to the return, and the longest time without a look at the clock."""
    countdown = Countdown(seconds)
    try:
        work(instance, progress=countdown)
    except LimitError:
        if work is not fl_core.lp_bound:  # which has no answer until its end
            raise
    return max(0.0, time.process_time() - countdown.deadline), countdown.longest_gap


def _every_algorithm() -> Iterator[tuple[object, ...]]:
    for name, (kinds, work) in tasks().items():
        size = _LARGEST_TAKEN.get(name, SIZE)
        for kind in kinds:
            work(instance_of(kind, 4, 12), progress=Progress())  # loads the kernels
            instance = instance_of(kind, *size)
            late, gap = np.max([overrun(work, instance, seconds) for seconds in CANCELLED_AFTER], axis=0)
            yield name, kind, f"{size[0]:,} × {size[1]:,}", f"{late:.2f}", f"{gap:.2f}"


def _time_limits() -> Iterator[tuple[object, ...]]:
    cases = [
        ("greedy-drop", "k-center", 1_000, 1_000, 0.5),
        ("distributed-placement", "service-placement", 2_000, 2_000, 0.5),
        *(("best", "capacitated", 300, clients, 1.0) for clients in (12_500, 25_000, 50_000)),
    ]
    for algorithm, kind, sites, clients, limit in cases:
        fl_core.solve(instance_of(kind, 4, 12), algorithm)
        instance = instance_of(kind, sites, clients)
        late, _ = overrun(partial(fl_core.solve, algorithm=algorithm, time_limit=600), instance, limit)
        took, _ = timed(partial(fl_core.solve, instance, algorithm, time_limit=limit))
        yield algorithm, kind, f"{sites:,} × {clients:,}", limit, f"{late:.2f}", f"{took:.2f}"


def _placement_memory() -> str:
    """It reads the peak of the whole process, so it needs one of its own."""
    import resource

    def peak() -> float:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)

    fl_core.solve(instance_of("service-placement", 4, 12), "distributed-placement")
    instance = instance_of("service-placement", 2_000, 2_000)
    before = peak()
    fl_core.solve(instance, "distributed-placement", progress=Countdown(20))
    return f"In 20 s on 2,000 × 2,000, distributed-placement grows from {before:.0f} to {peak():.0f} MB.\n"


def _flows() -> Iterator[tuple[object, ...]]:
    for clients in (12_500, 25_000, 50_000):
        instance = instance_of("capacitated", 300, clients)
        is_open = instance.max_loads.cumsum() <= 1.1 * instance.total_demand
        started = time.process_time()
        split_assignment(instance, is_open)
        yield f"{clients:,}", int(is_open.sum()), f"{time.process_time() - started:.2f}"


def main() -> None:
    if sys.platform != "win32":
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            print(pool.submit(_placement_memory).result())
    print_table(("Algorithm", "Kind", "Size", "Limit (s)", "Overrun (CPU s)", "Took (s)"), _time_limits())
    print_table(("Clients", "Open sites", "One flow (CPU s)"), _flows())
    print_table(("Algorithm", "Kind", "Size", "Overrun (CPU s)", "Longest gap (CPU s)"), _every_algorithm())
