"""``exact`` on the pmed files, beside the plain model in HiGHS and, on a few, spopt."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

import fl_core
from benchmarks.harness import print_table, timed
from benchmarks.published import Case, cases
from fl_core.algorithms.milp.highs import call_highs
from fl_core.algorithms.milp.search import formulate
from fl_core.algorithms.run import Run

COLUMNS = (
    "Files",
    "Count",
    "`exact` proved",
    "`exact` s",
    "HiGHS proved",
    "HiGHS s",
    "Ratio",
    "Where HiGHS is faster",
)
_MOST_SECONDS = 8
_FOR_SPOPT = ("pmed1.", "pmed3.", "pmed5.", "pmed7.")


def main() -> None:
    pmed = list(cases("orlib_pmed", "k-median"))
    print_table(COLUMNS, [race("pmed", pmed, _MOST_SECONDS)])
    print_table(("File", "`exact` s", "spopt s", "Ratio"), _spopt_rows(pmed))


def race(title: str, family: Iterable[Case], most_seconds: float) -> tuple[object, ...]:
    """Seconds in all. Each is stopped at ``most_seconds`` a file, and is then charged no more than that."""
    times: list[tuple[float, float]] = []
    proofs = []
    for case in family:
        if not times:  # loads the kernels
            fl_core.solve(case.instance, "exact", time_limit=1)
        ours, result = timed(partial(fl_core.solve, case.instance, "exact", time_limit=most_seconds))
        theirs, proved = timed(partial(_plain_model, case, most_seconds))
        times.append((ours, min(theirs, most_seconds)))
        proofs.append((result.status == "optimal" and case.gap(result.cost) == 0, proved))
    ours, theirs = np.sum(times, axis=0)
    we_proved, they_proved = np.sum(proofs, axis=0)
    losses = [own - peer for own, peer in times if own > peer]
    ratio = f"{'over ' * int(they_proved < we_proved == len(times))}{theirs / ours:.1f}×"
    lost = f"{len(losses)} files, by at most {max(losses):.2f} s" if losses else "nowhere"
    return title, len(times), we_proved, f"{ours:.1f}", they_proved, f"{theirs:.1f}", ratio, lost


def _plain_model(case: Case, seconds: float) -> bool:
    """The whole strong formulation, with no start and nothing ruled out."""
    run = Run(case.instance, record=False, time_limit=seconds)
    return call_highs(formulate(case.instance).program, run).status == "optimal"


def _spopt_rows(pmed: list[Case]) -> Iterator[tuple[object, ...]]:
    import pulp
    from spopt.locate import PMedian

    def by_spopt(instance: fl_core.Instance) -> float:
        model = PMedian.from_cost_matrix(instance.costs.T, instance.demands, instance.max_open)
        return float(model.solve(pulp.HiGHS(msg=False, gapRel=0), results=False).problem.objective.value())

    for case in pmed:
        if any(name in case.name for name in _FOR_SPOPT):
            ours, _ = timed(partial(fl_core.solve, case.instance, "exact"))
            theirs, cost = timed(partial(by_spopt, case.instance))
            assert case.gap(cost) == 0, "spopt solved another problem"
            yield case.name, f"{ours:.2f}", f"{theirs:.1f}", f"{theirs / ours:.0f}×"
