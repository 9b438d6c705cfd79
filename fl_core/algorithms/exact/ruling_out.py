"""Rule out the sites and pairs that are in no solution as cheap as a known one, by their reduced costs.

With the Lagrangian bound L, its multipliers v and its prices w on the load bounds, a solution that opens site i
costs at least L + σ_i, where σ_i is the site's penalty, and each unit of client j that the site serves adds
(c_ij + w_i − v_j)⁺ to that. The known solution is never ruled out.
"""

import numpy as np

from fl_core.algorithms.best.choices import Choices
from fl_core.algorithms.best.lagrangian import Point, Relaxation
from fl_core.algorithms.milp.formulation import Scope
from fl_core.assignment.assign import needs_flow
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.solution import Solution
from fl_core.model.stopping import blocks
from fl_core.model.tolerances import AGREEMENT, LAST_DIGITS, ROUNDING

PRECISION = ROUNDING
"""Costs that differ by less than this share count as equal in our own bounds."""


def rule_out(choices: Choices, relaxation: Relaxation, known: Solution) -> Scope:
    """The sites that may and must open, and the pairs that may be used, in a solution as cheap as ``known``."""
    instance = choices.instance
    point = relaxation.best
    gap = known.cost * (1 + AGREEMENT) - point.value
    gap_left = gap - relaxation.penalties()  # once each row is chosen
    hopeful = np.flatnonzero(gap_left >= 0)

    may_open = known.is_open & ~instance.forced_closed
    may_open[choices.sites[hopeful]] = True
    must_open = instance.forced_open | (_indispensable(choices, point, gap) & known.is_open)

    least_amounts = _least_amounts(choices)
    pairs = np.zeros(instance.costs.shape, dtype=bool)
    for block in blocks(len(hopeful), 10 * len(choices.clients), cached=False):
        rows = hopeful[block]
        usable = _usable_pairs(choices.costs[rows], point, rows, least_amounts, gap_left)
        for row, columns in zip(rows, usable, strict=True):
            pairs[choices.sites[row], choices.clients[columns]] = True
    pairs[known.flows.sites, known.flows.clients] = True
    return Scope(may_open, must_open, pairs)


def _usable_pairs(costs: Floats, point: Point, rows: Ints, least_amounts: Floats, gap_left: Floats) -> Bools:
    """For each of these rows, the clients whom it can serve without lifting the bound past the known cost."""
    prices = point.prices[rows, None]
    rounding_error = LAST_DIGITS * (np.abs(prices) + np.abs(point.multipliers))
    reduced_costs = costs * (1 - LAST_DIGITS) + prices - point.multipliers - rounding_error
    allowed = np.isfinite(costs)
    least_added = np.where(allowed, reduced_costs, 0) * least_amounts
    return allowed & (least_added <= gap_left[rows, None])


def _least_amounts(choices: Choices) -> Floats:
    """The least of each client's demand that a pair carries, if any, in some best assignment to any open set."""
    instance = choices.instance
    if instance.problem.rules.single_source or not (needs_flow(instance) or instance.problem.rules.curves):
        return choices.demands
    amounts = np.concatenate([choices.demands, choices.lower, choices.upper[np.isfinite(choices.upper)]])
    moves_whole_units = (amounts == np.rint(amounts)).all()
    return np.full(len(choices.demands), 1.0 if moves_whole_units else 0.0)


def _indispensable(choices: Choices, point: Point, gap: float) -> Bools:
    """The sites without which the bound passes the known cost, even with the best other in their place."""
    needed = np.zeros(choices.instance.n_sites, dtype=bool)
    if not choices.instance.problem.rules.curves:
        stand_in = np.delete(point.reduced_costs, point.rows).min(initial=0.0)
        needed[choices.sites[point.rows]] = stand_in - point.reduced_costs[point.rows] > gap
    return needed
