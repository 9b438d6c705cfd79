"""Lower bounds on the optimum.

HiGHS's own figure for a linear program is not trusted. Its dual prices are put into the weak duality bound,
which holds for any prices. Huge costs would blur the others, so HiGHS sees them cut down. If its answer uses
a variable whose cost was cut, the program is solved again with a higher cut.
"""

import math
from dataclasses import replace

import numpy as np

from fl_core.algorithms.milp.conditioning import conditioned, cost_unit
from fl_core.algorithms.milp.highs import NumericalError, solve_with_prices
from fl_core.algorithms.milp.program import Program
from fl_core.algorithms.milp.search import formulate, why_no_solution
from fl_core.algorithms.run import Progress, Run
from fl_core.algorithms.specialists import specialist_for
from fl_core.assignment.feasibility import require_feasible
from fl_core.model.arrays import Floats
from fl_core.model.errors import InfeasibleError, LimitError
from fl_core.model.instance import Instance
from fl_core.model.stopping import StoppedError, stoppable
from fl_core.model.tolerances import AGREEMENT

_DEAREST_SEEN = 1e4
"""HiGHS is shown no cost above this many times the total that is expected."""

_GUESS_GROWTH = 100  # the factor by which a guess at the total rises once it proves too low
_MOST_ABOVE_CHEAPEST = 1e3  # the first guess is at most this many times the least cost
_ONE_ROUNDING = 2e-16  # about the relative error of one floating-point operation


def lp_bound(instance: Instance, time_limit: float | None = None, progress: Progress | None = None) -> float:
    """The optimum of the linear relaxation, in which a site may be partly open. No solution costs less.

    It is worked out again from HiGHS's dual prices, so HiGHS's rounding can lower it but never raise it.

    Parameters
    ----------
    instance
        The problem to relax.
    time_limit, progress
        The most seconds to spend, and a way to cancel from another thread.

    Examples
    --------
    Each site reaches two of three clients. Two sites must open, but three halves would do.

    >>> import fl_core
    >>> triangle = fl_core.Instance([[0, 0, 9], [9, 0, 0], [0, 9, 0]], opening_costs=2)
    >>> round(fl_core.lp_bound(triangle), 6)
    3.0
    """
    run = Run(instance, record=False, time_limit=time_limit, progress=progress)
    try:
        with stoppable(run.should_stop, wind_down=False):  # half a linear program is of no use
            require_feasible(instance)
            return _solved_bound(instance, run)
    except StoppedError:
        raise LimitError(f"{run.stop_reason} before the linear program was solved.") from None


def _solved_bound(instance: Instance, run: Run) -> float:
    if specialist := specialist_for(instance):
        return specialist.lp_bound(instance, run)
    bound = relaxation_bound(formulate(instance).program, run)
    if bound == np.inf:
        raise InfeasibleError(why_no_solution(instance))
    return max(bound, simple_bound(instance))


def relaxation_bound(program: Program, run: Run) -> float:
    """The optimum of a program's linear relaxation, from below; infinite if it has no solution."""
    program = conditioned(program, relax=True).program
    costs = program.objective
    bound = program.constant
    expected = _first_guess(program)
    while True:
        seen = np.minimum(costs, _DEAREST_SEEN * expected)
        try:
            answer, prices = solve_with_prices(replace(program, objective=seen), run, cost_unit(expected))
        except NumericalError:  # in a coarser unit its numbers are smaller
            if expected > costs.sum():
                raise
            expected *= _GUESS_GROWTH
            continue
        if answer.status == "infeasible":
            return np.inf
        if answer.values is None:
            raise StoppedError
        bound = max(bound, _bound_from(program, prices))
        hidden_cost = (costs - seen) @ np.maximum(answer.values, 0)
        if hidden_cost <= AGREEMENT * bound:
            return bound
        expected = max(_GUESS_GROWTH * expected, answer.bound - program.constant)


def _first_guess(program: Program) -> float:
    """On the low side, since a guess that is too low shows itself and one that is too high blurs the costs."""
    positive = program.objective[program.objective > 0]
    if not len(positive):
        return 1.0
    return min(float(np.median(positive)), _MOST_ABOVE_CHEAPEST * float(positive.min()))


def _bound_from(program: Program, prices: Floats) -> float:
    """Weak duality, which holds for any prices, less what rounding may have added."""
    sides = np.where(prices > 0, program.row_lower, program.row_upper)
    finite = np.isfinite(sides)  # a price on a side that has no limit proves nothing
    prices = np.where(finite, prices, 0.0)
    sides = np.where(finite, sides, 0.0)
    columns = program.matrix().T
    reduced_costs = program.objective - columns @ prices
    reduced_costs -= 2 * _ONE_ROUNDING * (program.objective + abs(columns) @ np.abs(prices))
    cheapest_values = np.where(reduced_costs > 0, program.lower, program.upper)
    terms = np.concatenate([prices * sides, reduced_costs * cheapest_values])
    return program.constant + math.fsum(terms) - _ONE_ROUNDING * float(np.abs(terms).sum())


def simple_bound(instance: Instance) -> float:
    """Every client at its nearest site, and only the sites that must open paid for."""
    if instance.problem.rules.cost_is_radius:
        return instance.least_radius
    served = instance.demands > 0
    usable = ~instance.forced_closed[:, None] if instance.forced_closed.any() else True  # a mask is slow
    nearest = instance.costs.min(axis=0, where=usable, initial=np.inf)
    forced = 0.0 if instance.problem.rules.curves else instance.site_costs[instance.forced_open].sum()
    return float((nearest[served] * instance.demands[served]).sum() + forced)
