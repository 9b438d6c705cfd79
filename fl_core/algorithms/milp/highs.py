"""Calls to SciPy's HiGHS, which can be cancelled.

HiGHS itself cannot be interrupted. So where a run may be stopped, a small model gets a second in this process,
and a model that is large or needs longer goes to a child process that can be killed.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from fl_core.algorithms.milp.highs_process import solve_in_child
from fl_core.algorithms.milp.highs_thread import solve_here
from fl_core.algorithms.milp.program import Program
from fl_core.algorithms.run import Run
from fl_core.model.arrays import Floats
from fl_core.model.errors import LimitError
from fl_core.model.stopping import checkpoint

_SECONDS_IN_PROCESS = 1.0
_VARIABLES_IN_PROCESS = 20_000

# SciPy's statuses.
OPTIMAL = 0
STOPPED = 1
INFEASIBLE_OR_MALFORMED = 2

# How ``_unit`` finds a small cost, and what size that should have.
_SMALL_QUANTILE = 0.05
_MOST_ABOVE_CHEAPEST = 1e3
_UNITS_IN_A_SMALL_COST = 100
_MOST_UNITS_IN_A_COST = 1e15
_FINEST_LEFT_ALONE = 1e-2
_COARSEST_LEFT_ALONE = 1e4


class NumericalError(LimitError):
    """HiGHS gave up on a model, or gave an answer that a known solution contradicts."""

    def __init__(self) -> None:
        super().__init__(
            "HiGHS could not solve the model, so nothing was proved. Its numbers may span too many orders "
            "of magnitude."
        )


@dataclass(frozen=True)
class Answer:
    status: Literal["optimal", "stopped", "infeasible"]
    values: Floats | None = None
    bound: float = -np.inf


def call_highs(program: Program, run: Run, relax: bool = False) -> Answer:
    """Solve to a gap of 0, or until the run should stop. The answer is only as good as HiGHS's tolerances."""
    return solve_scaled(program, run, _unit(program.objective), relax=relax)


def solve_scaled(program: Program, run: Run, unit: float, relax: bool = False, **options: Any) -> Answer:
    """``call_highs`` with costs counted in ``unit``, and further options for HiGHS."""
    arguments = program.arguments(relax) | {"c": program.objective / unit}
    result = _call("milp", arguments, {"mip_rel_gap": 0.0} | options, run)
    if result is None:
        return Answer("stopped")
    if _is_infeasible(result):
        return Answer("infeasible")
    if result["status"] == OPTIMAL:
        return Answer("optimal", result["x"], program.constant + unit * result["fun"])
    bound = result.get("mip_dual_bound")
    if bound is None:
        return Answer("stopped", result["x"])
    return Answer("stopped", result["x"], program.constant + unit * bound)


def solve_with_prices(program: Program, run: Run, unit: float) -> tuple[Answer, Floats]:
    """The linear relaxation and, if it was solved, the dual price of each row."""
    from scipy.sparse import vstack

    matrix = program.matrix().tocsr()
    low = program.row_lower
    high = program.row_upper
    # linprog takes only equations and upper limits, so a lower limit is negated.
    equal = low == high
    below = ~equal & np.isfinite(high)
    above = ~equal & np.isfinite(low)
    prices = np.zeros(len(low))
    arguments = {
        "c": program.objective / unit,
        "A_ub": vstack([matrix[below], -matrix[above]]),
        "b_ub": np.concatenate([high[below], -low[above]]),
        "A_eq": matrix[equal],
        "b_eq": low[equal],
        "bounds": np.column_stack([program.lower, program.upper]),
    }
    checkpoint(10 * matrix.nnz)
    result = _call("linprog", arguments, {}, run)
    if result is not None and result["status"] not in (OPTIMAL, STOPPED):  # ask again without presolve
        result = _call("linprog", arguments, {"presolve": False}, run)
    if result is not None and _is_infeasible(result):
        return Answer("infeasible"), prices
    if result is None or result["status"] != OPTIMAL:
        return Answer("stopped"), prices
    of_upper, of_lower = np.split(result["ineqlin"]["marginals"], [below.sum()])
    prices[equal] = result["eqlin"]["marginals"]
    prices[below] = of_upper
    prices[above] -= of_lower
    return Answer("optimal", result["x"], program.constant + unit * result["fun"]), unit * prices


def _call(solver: str, arguments: dict[str, Any], options: dict[str, Any], run: Run) -> Any:
    """SciPy's result, or None if the run stopped before there was one. Only a short call stays in this process."""

    def here(seconds: float) -> Any:
        return solve_here(solver, arguments | {"options": options | {"time_limit": seconds}}, run)

    small = len(arguments["c"]) <= _VARIABLES_IN_PROCESS
    if run.should_stop():
        return None
    if run.progress is None and (small or run.time_limit is None):
        return here(run.seconds_left)
    first = here(min(run.seconds_left, _SECONDS_IN_PROCESS)) if small else None
    solved = first is not None and first["status"] != STOPPED
    if solved or run.should_stop():
        return first
    later = solve_in_child(solver, arguments | {"options": options}, run)
    found_nothing = later is None or (later["status"] == STOPPED and later["x"] is None)
    return first if found_nothing else later


def _is_infeasible(result: Any) -> bool:
    """Raises ``NumericalError`` for a result that is no answer at all."""
    if result["status"] == INFEASIBLE_OR_MALFORMED and "is infeasible" in result["message"]:
        return True
    if result["status"] not in (OPTIMAL, STOPPED):
        raise NumericalError
    return False


def _unit(objective: Floats) -> float:
    """A power of two that brings the small costs to where HiGHS's absolute tolerances are harmless."""
    positive = np.abs(objective[objective != 0])
    if not len(positive):
        return 1.0
    small_cost = min(np.quantile(positive, _SMALL_QUANTILE), _MOST_ABOVE_CHEAPEST * positive.min())
    unit = max(small_cost / _UNITS_IN_A_SMALL_COST, positive.max() / _MOST_UNITS_IN_A_COST)
    if _FINEST_LEFT_ALONE <= unit <= _COARSEST_LEFT_ALONE:
        return 1.0
    return float(2.0 ** np.floor(np.log2(unit)))
