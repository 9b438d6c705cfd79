"""The thesis's experiment (§5.4): types A, B and C, with each fill, beside its own errors and single moves."""

from collections.abc import Iterator
from statistics import fmean
from typing import Any

import fl_core
from benchmarks.harness import print_table
from fl_core.experiments.optimum import find_reference
from fl_core.experiments.thesis_tables import PUBLISHED

SIZES = (50, 100)
SEEDS = 5
REFERENCE_SECONDS = 2.0
SEARCHES: dict[str, tuple[str, dict[str, Any]]] = {
    "bansal-universal": ("bansal-universal", {}),
    "bansal-multi": ("bansal-multi", {}),
    "fill=estimate": ("bansal-multi", {"fill": "estimate"}),
    "fill=sorted": ("bansal-multi", {"fill": "sorted"}),
    "add-drop-swap": ("add-drop-swap", {}),
}


def rows() -> Iterator[list[str]]:
    for kind in "ABC":
        instances = [
            fl_core.generate(f"thesis-{kind.lower()}", seed, size=size)
            for size in SIZES
            for seed in range(SEEDS)
        ]
        references = [find_reference(instance, seconds=REFERENCE_SECONDS) for instance in instances]
        bounds = [reference.value for reference in references if reference]
        row = [kind, f"{fmean(error for size in SIZES for _, error in PUBLISHED[kind, size]):.1f} %"]
        for name, options in SEARCHES.values():
            results = [fl_core.solve(instance, name, record=False, **options) for instance in instances]
            error = fmean(
                100 * (result.cost / bound - 1) for result, bound in zip(results, bounds, strict=True)
            )
            row.append(f"{error:.2f} %, {fmean(result.seconds for result in results):.2f} s")
        yield row


def main() -> None:
    for name, options in (*SEARCHES.values(), ("exact", {})):  # load the kernels before any clock runs
        fl_core.solve(fl_core.load_sample("multi_move"), name, **options)
    print(
        "Mean error against the optimum, or against a lower bound where none was proved in time; mean time.\n"
    )
    print_table(["Type", "Thesis", *SEARCHES], rows())
