"""Do `shu-rank` and `jain-vazirani` grow as m log m? The peer is one stable sort of the same m costs."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import print_table, timed
from fl_core import Instance, generate, solve

ALGORITHMS = ("shu-rank", "jain-vazirani")
SHAPES = {
    "Ten clients a site": ((32, 313), (100, 1000), (316, 3165), (1000, 10_000)),
    "As many sites as clients": ((100, 100), (316, 316), (1000, 1000), (3162, 3162)),
    "100 sites": ((100, 100), (100, 1000), (100, 10_000), (100, 100_000)),
}


def _seconds(instance: Instance) -> list[float]:
    """The sort, and then each algorithm through ``solve``, checker included."""
    repeats = 5 if instance.costs.size <= 1_000_000 else 1
    work = [partial(solve, instance, algorithm, record=False) for algorithm in ALGORITHMS]
    sort, _ = timed(partial(np.argsort, instance.costs, axis=None, kind="stable"), repeats)
    return [sort, *(timed(each, repeats)[0] for each in work)]


def _rows() -> Iterator[list[str]]:
    for shape, sizes in SHAPES.items():
        for sites, clients in sizes:
            pairs = sites * clients
            sort, *solves = _seconds(generate("uniform", sites=sites, clients=clients))
            row = [shape, f"{sites:,} × {clients:,}", f"{1000 * sort:,.1f}"]
            for seconds in solves:
                per_unit = 1e9 * seconds / (pairs * math.log2(pairs))
                row += [f"{1000 * seconds:,.1f}", f"{per_unit:.1f}", f"{seconds / sort:.2f}"]
            yield row


def main() -> None:
    for algorithm in ALGORITHMS:  # compile before timing
        solve(generate("uniform"), algorithm, record=False)
    measures = [name for algorithm in ALGORITHMS for name in (f"`{algorithm}` ms", "ns ÷ m log₂ m", "÷ sort")]
    print_table(["Shape", "Sites × clients", "Sort ms", *measures], _rows())
