"""The answer of a run that had to be broken off in the middle of its work."""

from fl_core.algorithms.milp.bound import simple_bound
from fl_core.algorithms.quick_start import is_feasible, quick_solution
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Outcome
from fl_core.model.errors import LimitError
from fl_core.model.solution import Solution


def fallback(run: Run) -> Outcome:
    """The cheapest of the feasible solutions that the run kept and a quick one.

    Raises ``LimitError`` if there is neither.
    """
    instance = run.instance
    own = []
    begun = None
    for kept in run.kept:
        if not isinstance(kept, Solution):
            begun = kept
            continue
        solution = Solution.of(instance, kept.is_open, kept.flows)  # an inner search has prices of its own
        if is_feasible(instance, solution):
            own.append(solution)
            begun = None
        else:
            begun = solution.is_open
    quick = quick_solution(instance, begun)
    found = own if quick is None else [*own, quick]
    if not found:
        raise LimitError(f"{run.stop_reason} before any solution was found. Allow more time.")
    best = min(found, key=lambda solution: solution.cost)
    if best is quick:
        text = f"{run.stop_reason}. This solution comes from a quick rule of thumb, not from the algorithm."
        run.notices.append(text)
    else:
        text = f"{run.stop_reason}; this is the best so far."
    moves = sum(1 for step in run.steps if step.kind != "start" and (step.opened or step.closed))
    return Outcome(best, "stopped", text, moves=moves, lower_bound=min(simple_bound(instance), best.cost))
