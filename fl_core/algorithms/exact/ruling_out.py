"""Rule out the sites and pairs that are in no solution as cheap as a known one, by their reduced costs.

With the Lagrangian bound L, its offers v and its prices w on the load bounds, a solution that opens site i
costs at least L + σ_i, where σ_i is the site's surcharge, and each unit of client j that the site serves adds
(c_ij + w_i − v_j)⁺ to that. The known solution is never ruled out.
"""

import numpy as np

from fl_core.algorithms.best.choices import Choices
from fl_core.algorithms.best.lagrangian import Point, Relaxation
from fl_core.algorithms.milp.formulation import Scope
from fl_core.assignment.assign import needs_flow
from fl_core.model.arrays import Bools, Floats
from fl_core.model.solution import Solution
from fl_core.model.stopping import blocks

PRECISION = 1e-12
"""Costs that differ by less than this share count as equal in our own bounds."""


def rule_out(choices: Choices, relaxation: Relaxation, known: Solution) -> Scope:
    instance, point = choices.instance, relaxation.best
    gap = known.cost * (1 + 1e-9) - point.value
    leeway, least = gap - relaxation.surcharges(), _least_amounts(choices)
    hopeful = np.flatnonzero(leeway >= 0)
    may_open, pairs = known.is_open & ~instance.forced_closed, np.zeros(instance.costs.shape, dtype=bool)
    may_open[choices.sites[hopeful]] = True
    for block in blocks(len(hopeful), 10 * len(choices.clients), cached=False):
        rows = hopeful[block]
        costs, prices = choices.costs[rows], point.prices[rows, None]
        extra = costs * (1 - 1e-14) + prices - point.offers - 1e-14 * (np.abs(prices) + np.abs(point.offers))
        usable = np.isfinite(costs) & (np.where(np.isfinite(costs), extra, 0) * least <= leeway[rows, None])
        for row, columns in zip(rows, usable, strict=True):
            pairs[choices.sites[row], choices.clients[columns]] = True
    pairs[known.flows.sites, known.flows.clients] = True
    must_open = instance.forced_open | (_indispensable(choices, point, gap) & known.is_open)
    return Scope(may_open, must_open, pairs)


def _least_amounts(choices: Choices) -> Floats:
    """The least of each client's demand that a pair carries, if any, in some best assignment to any open set."""
    instance = choices.instance
    if instance.problem.rules.single_source or not (needs_flow(instance) or instance.problem.rules.curves):
        return choices.demands
    amounts = np.concatenate([choices.demands, choices.lower, choices.upper[np.isfinite(choices.upper)]])
    return np.full(len(choices.demands), float((amounts == np.rint(amounts)).all()))


def _indispensable(choices: Choices, point: Point, gap: float) -> Bools:
    """The sites without which the bound passes the known cost, even with the best other in their place."""
    needed = np.zeros(choices.instance.n_sites, dtype=bool)
    if not choices.instance.problem.rules.curves:
        stand_in = np.delete(point.worths, point.rows).min(initial=0.0)
        needed[choices.sites[point.rows]] = stand_in - point.worths[point.rows] > gap
    return needed
