"""What ``exact`` says and draws."""

import numpy as np

from fl_core.algorithms.exact.proof import Proof
from fl_core.algorithms.milp.formulation import MAX_MODEL_PAIRS, Scope
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Outcome
from fl_core.model.arrays import Bools
from fl_core.model.overlays import Mark, Site, Tone
from fl_core.model.result import Status
from fl_core.model.words import count, number

_MOST_MARKS = 200


def start(run: Run, proof: Proof) -> None:
    text = (
        f"A quick search finds a solution that costs {number(proof.best.cost)}, and a lower bound shows that "
        f"nothing costs less than {number(proof.bound)}."
    )
    run.record("start", text, proof.best, line=1, phase="Start", lower_bound=proof.bound)


def ruled_out(run: Run, proof: Proof, scope: Scope) -> None:
    if not run.recording:
        return
    instance = run.instance
    out = ~scope.may_open & ~instance.forced_closed
    needed = scope.must_open & ~instance.forced_open
    undecided = scope.may_open & ~scope.must_open
    text = (
        f"Whatever lifts the bound above {number(proof.best.cost)} is in no better solution. That rules out "
        f"{count(int(out.sum()), 'site')} and shows that {int(needed.sum()):,} must open, which leaves "
        f"{int(undecided.sum()):,} undecided and {int(scope.pairs.sum()):,} of the "
        f"{count(instance.costs.size, 'site-client pair')}."
    )
    marks = (*_marks(undecided, "focus", "still undecided"), *_marks(needed, "gain", "proved to be needed"))
    run.record("rule-out", text, line=2, phase="Rule out", lower_bound=proof.bound, overlays=marks)


def _marks(sites: Bools, tone: Tone, meaning: str) -> list[Mark]:
    chosen = np.flatnonzero(sites).tolist()
    legend = (
        meaning if len(chosen) <= _MOST_MARKS else f"{_MOST_MARKS} of the {len(chosen):,} sites {meaning}"
    )
    return [Mark(Site(site), tone=tone, legend=legend) for site in chosen[:_MOST_MARKS]]


def branched(run: Run, proof: Proof, improved: bool) -> None:
    if improved:
        text = f"Among the cases is a better solution, which costs {number(proof.best.cost)}."
        run.record("improve", text, proof.best, line=5, phase="Branch", lower_bound=proof.bound)


def outcome(run: Run, proof: Proof) -> Outcome:
    cost = number(proof.best.cost)
    phase = "Start" if proof.method == "bound" else "Branch"
    if proof.complete:
        how = {
            "bound": "the lower bound",
            "branching": f"branch and bound on {count(proof.cases, 'case')}",
            "highs": "HiGHS's branch and cut on what was left",
        }[proof.method]
        text = f"Optimal: {how} proves that nothing costs less than {cost}."
    else:
        text = (
            f"{_why_unproved(run, proof)}. The best solution found costs {cost}; "
            f"the optimum is at least {number(proof.bound)}."
        )
    status: Status = "optimal" if proof.complete else "stopped"
    return Outcome(proof.best, status, text, 6, phase, moves=proof.improvements, lower_bound=proof.bound)


def _why_unproved(run: Run, proof: Proof) -> str:
    if proof.obstacle == "numbers":
        reason = "Nothing was proved optimal: the numbers span too many orders of magnitude for HiGHS"
    elif proof.obstacle == "size":
        reason = f"Nothing was proved optimal: the model has over {MAX_MODEL_PAIRS:,} site-client pairs"
    else:
        return run.stop_reason
    run.notices.append(f"{reason}.")
    return reason
