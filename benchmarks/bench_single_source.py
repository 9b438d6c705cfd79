"""The single-source algorithms beside the exact model, and how far the dynamic programs reach for each ε."""

from collections.abc import Iterator
from functools import partial
from statistics import fmean, median

import fl_core
from benchmarks.harness import print_table, timed
from fl_core import Instance, LimitError, Result

SIZES = ((8, 25), (12, 40), (20, 60), (30, 100), (50, 160))
SPREADS = {"bateni-uniform": 1, "bateni-nonuniform": 4}


def instances(sites: int, clients: int, spread: float, seeds: int) -> list[Instance]:
    return [
        fl_core.generate(generator, seed, sites=sites, clients=clients, capacity_spread=spread)
        for seed in range(seeds)
        for generator in ("random-tree", "cdn")
    ]


def solved(instance: Instance, algorithm: str, **options: float) -> Result | None:
    try:
        return fl_core.solve(instance, algorithm, record=False, **options)  # type: ignore[arg-type]
    except LimitError:
        return None


def quality() -> Iterator[tuple[object, ...]]:
    for program, spread in SPREADS.items():
        trees = instances(*SIZES[0], spread, seeds=5)
        optima = [fl_core.solve(tree, "exact", record=False) for tree in trees]
        setups = [("shmoys-tardos", {}), *((program, {"epsilon": 1 / inverse}) for inverse in (2, 4, 8))]
        for algorithm, options in setups:
            runs = zip((solved(tree, algorithm, **options) for tree in trees), optima, strict=True)
            pairs = [(result, optimum) for result, optimum in runs if result]
            yield (
                "equal" if spread == 1 else "unequal",
                algorithm + (f", ε = 1/{1 / options['epsilon']:.0f}" if options else ""),
                f"{len(pairs)} of {len(trees)}",
                f"{fmean(result.cost / optimum.cost for result, optimum in pairs):.3f}",
                f"{max(result.cost / optimum.cost for result, optimum in pairs):.3f}",
                f"{max(result.max_load_ratio or 0 for result, _ in pairs):.2f}",
                f"{median(result.seconds for result, _ in pairs):.3f}",
                f"{median(result.seconds / optimum.seconds for result, optimum in pairs):.2f}",
            )


def reach(algorithm: str, inverse: int) -> tuple[object, ...]:
    """Climb the sizes until the first refusal."""
    reached = "none"
    slowest = 0.0
    for sites, clients in SIZES:
        times = []
        for tree in instances(sites, clients, SPREADS[algorithm], seeds=2):
            seconds, result = timed(partial(solved, tree, algorithm, epsilon=1 / inverse))
            if result is None:
                return (
                    algorithm,
                    f"1/{inverse}",
                    reached,
                    f"{slowest:.2f}",
                    f"{sites}×{clients} in {seconds:.1f} s",
                )
            times.append(seconds)
        reached = f"{sites}×{clients}"
        slowest = max(times)
    return algorithm, f"1/{inverse}", reached, f"{slowest:.2f}", "none"


def main() -> None:
    for algorithm in ("shmoys-tardos", *SPREADS, "exact"):
        fl_core.solve(fl_core.generate("cdn"), algorithm)  # compile and import
    print_table(
        (
            "Capacities",
            "Algorithm",
            "Solved",
            "Cost ÷ optimum",
            "Worst",
            "Worst load",
            "Seconds",
            "Time ÷ exact",
        ),
        quality(),
    )
    print_table(
        ("Algorithm", "ε", "Reach", "Slowest there (s)", "First refusal"),
        (reach(algorithm, inverse) for algorithm in SPREADS for inverse in (2, 4, 8)),
    )
