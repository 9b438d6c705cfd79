"""The cost of any open set, for searches that jump further than one add, drop or swap."""

import numpy as np

from fl_core.assignment.assign import needs_flow
from fl_core.assignment.transport import Transport
from fl_core.model.arrays import Bools
from fl_core.model.instance import Instance
from fl_core.model.stopping import checkpoint


class SetPricer:
    """Prices open sets where demand may split, with opening costs multiplied by ``scale``."""

    def __init__(self, instance: Instance, scale: float = 1.0) -> None:
        served = instance.demands > 0
        self.site_costs, self.demands = scale * instance.site_costs, instance.demands[served]
        self.costs = instance.costs if served.all() else instance.costs[:, served]
        self.greatest = instance.problem.rules.cost_is_radius
        self.no_site_cost = 1.0 if instance.problem.rules.service == "uncovered" else np.inf
        self._transport = None
        if needs_flow(instance):
            self._transport = Transport(
                instance.costs, instance.demands, instance.max_loads, instance.min_load
            )

    def cost(self, is_open: Bools, cutoff: float = np.inf) -> float:
        """Infinite if the set cannot serve everyone; above ``cutoff`` it may be only a lower bound."""
        opening = float(self.site_costs[is_open].sum())
        costs = self.costs[is_open]
        checkpoint(costs.size)
        nearest = costs.min(axis=0, initial=self.no_site_cost)
        unbound = opening + float(nearest.max() if self.greatest else (nearest * self.demands).sum())
        if self._transport is None or unbound > cutoff or unbound == np.inf:
            return unbound
        return opening + self._transport.solve(is_open, cutoff - opening)
