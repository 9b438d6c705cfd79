"""``best`` against published optima, FasterPAM with restarts, and HiGHS."""

import itertools
import time
from collections.abc import Iterable, Iterator
from functools import cache
from statistics import mean

import numpy as np

import fl_core
from benchmarks.harness import print_table
from benchmarks.published import Case, cases, verdict
from benchmarks.references import KINDS, SEEDS, SIZES, thesis_instance, thesis_reference

_NEAR = 1.005
_THESIS_SECONDS = 2
_LONG_RUN_SECONDS = 5

Row = tuple[object, ...]


def main() -> None:
    for kind in ("uncapacitated", "capacitated", "single-source"):  # loads the kernels
        fl_core.solve(fl_core.generate("uniform", problem=kind), "best", iterations=10)
    columns = ("Instances", "Count", "Limit", "Optimal", "Mean gap", "Worst gap", "Mean proven gap", "Target")
    print_table(columns, _published_rows())
    print_table(
        ("Thesis type", "Size", "HiGHS proved", "HiGHS mean gap", "`best` mean gap", "Proven gap", "Target"),
        itertools.starmap(_thesis_row, itertools.product(KINDS, SIZES)),
    )
    print_table(
        ("200×200", "`best` within 0.5 %", "HiGHS within 0.5 %", "Ratio", "Target"),
        itertools.starmap(_race_row, itertools.product("AB", SEEDS)),
    )


def _published_rows() -> Iterator[Row]:
    pmed = list(cases("orlib_pmed", "k-median"))
    peer = [case.gap(_restarted_fasterpam(case.instance, 1)) for case in pmed]
    yield *_summary("pmed, FasterPAM restarted", 1, peer), "none", "the peer"
    yield _family("pmed", pmed, 1, 0.01, peer_gap=mean(peer))
    yield _family("cap, split", cases("orlib_cap", "capacitated", without="capa."), 1, 0.02, optimal=0.95)
    yield _family("cap, uncapacitated", cases("orlib_cap", "uncapacitated"), 1, 0.02, optimal=0.95)
    yield _family(
        "UflLib without Gap", cases("ufllib", "uncapacitated", without="Gap"), 1, 0.02, optimal=0.95
    )
    yield _family("Holmberg", cases("holmberg", "single-source"), 2, 0.2)
    yield _family("capa", cases("orlib_cap/capa.", "capacitated"), 20, 0.5)


def _family(
    title: str,
    family: Iterable[Case],
    seconds: int,
    most_gap: float,
    optimal: float = 0,
    peer_gap: float = np.inf,
) -> Row:
    gaps, proven = [], []
    for case in family:
        result = fl_core.solve(case.instance, "best", time_limit=seconds)
        gaps.append(case.gap(result.cost))
        proven.append(_percent_above(result.cost, result.lower_bound or 0))
    target = f"mean ≤ {most_gap} %" + f", {optimal:.0%} optimal" * bool(optimal)
    target += ", below the peer" * bool(peer_gap < np.inf)
    met = mean(gaps) <= most_gap and mean(gaps) < peer_gap and gaps.count(0) >= optimal * len(gaps)
    return *_summary(title, seconds, gaps), f"{mean(proven):.2f} %", verdict(target, met)


def _summary(title: str, seconds: int, gaps: list[float]) -> Row:
    return title, len(gaps), f"{seconds} s", gaps.count(0), f"{mean(gaps):.4f} %", f"{max(gaps):.3f} %"


def _restarted_fasterpam(instance: fl_core.Instance, seconds: float) -> float:
    """The best of as many runs as fit in the time. Like ``best`` it has two threads' worth: twice the time."""
    import kmedoids

    costs, lowest, seeds = np.array(instance.costs), np.inf, itertools.count()
    deadline = time.perf_counter() + 2 * seconds
    while time.perf_counter() < deadline:
        lowest = min(
            lowest, kmedoids.fasterpam(costs, instance.max_open, random_state=next(seeds), n_cpu=1).loss
        )
    return float(lowest)


@cache
def _thesis_run(kind: str, size: int, seed: int) -> fl_core.Result:
    return fl_core.solve(thesis_instance(kind, size, seed), "best", time_limit=_THESIS_SECONDS)


@cache
def _best_known(kind: str, size: int, seed: int) -> float:
    """HiGHS's optimum; where it has no proof, the lowest of its cost, the measured run's and a longer run's."""
    reference = thesis_reference(kind, size, seed)
    if reference.status == "optimal":
        return reference.cost
    longer = fl_core.solve(thesis_instance(kind, size, seed), "best", time_limit=_LONG_RUN_SECONDS, seed=1)
    return min(reference.cost, longer.cost, _thesis_run(kind, size, seed).cost)


def _thesis_row(kind: str, size: int) -> Row:
    ours, theirs, proven, proofs = [], [], [], 0
    for seed in SEEDS:
        result, reference = _thesis_run(kind, size, seed), thesis_reference(kind, size, seed)
        ours.append(_percent_above(result.cost, _best_known(kind, size, seed)))
        theirs.append(_percent_above(reference.cost, _best_known(kind, size, seed)))
        proven.append(_percent_above(result.cost, max(reference.bound, result.lower_bound or 0)))
        proofs += reference.status == "optimal"
    figures = (f"{mean(gaps):.3f} %" for gaps in (theirs, ours, proven))
    return kind, size, f"{proofs} of {len(SEEDS)}", *figures, verdict("mean ≤ 0.2 %", mean(ours) <= 0.2)


def _race_row(kind: str, seed: int) -> Row:
    """SciPy's HiGHS tells nothing while it runs, so it is run afresh with 10 and 30 times our time."""
    name, goal = f"{kind}, seed {seed}", _NEAR * _best_known(kind, 200, seed)
    reference, instance = thesis_reference(kind, 200, seed), thesis_instance(kind, 200, seed)
    ours = min(
        (step.seconds for step in _thesis_run(kind, 200, seed).steps if step.cost <= goal), default=None
    )
    if ours is None:
        return name, "never", "", "", verdict("≥ 10×", False)
    too_short = reference.seconds
    if reference.cost <= goal:
        too_short = 0.0
        for limit in (10 * ours, 30 * ours):
            if limit >= reference.seconds or _highs_cost(instance, limit) <= goal:
                break
            too_short = limit
    if not too_short:
        return name, f"{ours:.2f} s", f"by {10 * ours:.1f} s", "< 10×", verdict("≥ 10×", False)
    figures = f"{ours:.2f} s", f"not by {too_short:.1f} s", f"> {too_short / ours:.0f}×"
    return name, *figures, verdict("≥ 10×", too_short >= 10 * ours)


def _highs_cost(instance: fl_core.Instance, seconds: float) -> float:
    return fl_core.solve(instance, "exact", time_limit=seconds, record=False).cost


def _percent_above(cost: float, base: float) -> float:
    return max(0.0, 100 * (cost / base - 1))
