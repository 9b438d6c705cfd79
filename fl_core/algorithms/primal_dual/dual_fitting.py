"""Dual fitting: budgets that overpay a site bound the optimum only after they are shrunk."""

import numpy as np

from fl_core.algorithms.primal_dual.connections import asking_prices
from fl_core.model.arrays import Floats
from fl_core.model.instance import Instance
from fl_core.model.stopping import PYTHON_STEP, checkpoint


def least_shrink(instance: Instance, budgets: Floats) -> tuple[float, int | None]:
    """The least divisor, from 1 up, after which no site is offered more than its cost; and the site that sets it."""
    share, tightest = 1.0, None
    for site, price in enumerate(asking_prices(instance).tolist()):
        row = instance.costs[site]
        checkpoint(PYTHON_STEP + len(row))
        # Newton's method on a convex broken line: each turn sheds a bidder or lands on the answer.
        while len(bidders := np.flatnonzero(share * budgets > row)):
            demands = instance.demands[bidders]
            fair = float((price + demands @ row[bidders]) / (demands @ budgets[bidders]))
            if fair >= share * (1 - 1e-12):
                break
            share, tightest = fair, site
    return 1 / share if share else np.inf, tightest


def offered(instance: Instance, budgets: Floats, site: int) -> float:
    return float(np.maximum(budgets - instance.costs[site], 0) @ instance.demands)
