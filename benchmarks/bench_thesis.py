"""The thesis's experiment (§5.4): types A, B and C at three sizes, against HiGHS."""

from collections.abc import Iterator, Sequence
from statistics import mean
from typing import Any, NamedTuple

import fl_core
from benchmarks.harness import print_table
from benchmarks.references import KINDS, SEEDS, SIZES, Reference, thesis_instance, thesis_reference

THESIS_ERRORS = {"A": 6.8, "B": 4.3, "C": 2.6}
SEARCHES: dict[str, tuple[str, dict[str, Any]]] = {
    "bansal-universal": ("bansal-universal", {}),
    "bansal-multi": ("bansal-multi", {}),
    "bansal-multi, fill=estimate": ("bansal-multi", {"fill": "estimate"}),
}


class Trial(NamedTuple):
    """One instance: HiGHS's answer, and each search's error against its bound (%) and seconds."""

    reference: Reference
    errors: list[float]
    seconds: list[float]


def trial(kind: str, size: int, seed: int) -> Trial:
    reference, instance = thesis_reference(kind, size, seed), thesis_instance(kind, size, seed)
    results = [fl_core.solve(instance, name, **options) for name, options in SEARCHES.values()]
    errors = [100 * (result.cost / reference.bound - 1) for result in results]
    return Trial(reference, errors, [result.seconds for result in results])


def _size_row(kind: str, size: int, trials: Sequence[Trial]) -> list[str]:
    references = [each.reference for each in trials]
    proved = sum(reference.status == "optimal" for reference in references)
    highs = mean(reference.seconds for reference in references)
    row = [kind, str(size), f"{proved} of {len(trials)}", f"{'≥ ' * (proved < len(trials))}{highs:.1f}"]
    for place in range(len(SEARCHES)):
        error, seconds = (
            mean(each.errors[place] for each in trials),
            mean(each.seconds[place] for each in trials),
        )
        sooner = sum(each.seconds[place] < each.reference.seconds for each in trials)
        row.append(f"{error:.2f} %, {seconds:.2f} s, sooner in {sooner}")
    return row


def _type_row(kind: str, trials: Sequence[Trial]) -> list[str]:
    by_search = zip(*(each.errors for each in trials), strict=True)
    cells = (f"{mean(errors):.2f} % (worst {max(errors):.2f} %)" for errors in by_search)
    return [kind, f"{THESIS_ERRORS[kind]} %", *cells]


def main(sizes: Sequence[int] = SIZES, seeds: Sequence[int] = SEEDS) -> None:
    for name, options in SEARCHES.values():  # load the kernels and HiGHS before any clock runs
        fl_core.solve(fl_core.load_sample("multi_move"), name, **options)
    fl_core.solve(fl_core.load_sample("multi_move"), "exact")
    by_type: dict[str, list[Trial]] = {kind: [] for kind in KINDS}

    def size_rows() -> Iterator[list[str]]:
        for kind in KINDS:
            for size in sizes:
                trials = [trial(kind, size, seed) for seed in seeds]
                by_type[kind] += trials
                yield _size_row(kind, size, trials)

    print("Mean error against the optimum, or against HiGHS's bound where it proved none; mean time.\n")
    print_table(["Type", "Size", "HiGHS proved", "HiGHS (s)", *SEARCHES], size_rows())
    print_table(["Type", "Thesis", *SEARCHES], (_type_row(*item) for item in by_type.items()))
