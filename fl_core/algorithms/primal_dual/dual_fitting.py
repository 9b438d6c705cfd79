"""Dual fitting: budgets that overpay a site bound the optimum only after they are shrunk."""

import numpy as np

from fl_core.algorithms.primal_dual.connections import asking_prices
from fl_core.model.arrays import Floats
from fl_core.model.instance import Instance
from fl_core.model.stopping import PYTHON_STEP, checkpoint
from fl_core.model.tolerances import ROUNDING


def least_shrink(instance: Instance, budgets: Floats) -> tuple[float, int | None]:
    """The least divisor, from 1 up, after which no site is offered more than its cost; and the site that sets it."""
    share = 1.0  # of the budgets, at which no site so far is overpaid
    tightest = None
    for site, price in enumerate(asking_prices(instance).tolist()):
        distances = instance.costs[site]
        checkpoint(PYTHON_STEP + len(distances))
        # Newton's method on a convex broken line: each turn sheds a bidder or lands on the answer.
        while True:
            bidders = np.flatnonzero(share * budgets > distances)
            if not len(bidders):
                break
            demands = instance.demands[bidders]
            paying_exactly = float((price + demands @ distances[bidders]) / (demands @ budgets[bidders]))
            if paying_exactly >= share * (1 - ROUNDING):
                break
            share = paying_exactly
            tightest = site
    divisor = 1 / share if share else np.inf
    return divisor, tightest


def offered(instance: Instance, budgets: Floats, site: int) -> float:
    """What clients with these budgets offer the site in all."""
    return float(np.maximum(budgets - instance.costs[site], 0) @ instance.demands)
