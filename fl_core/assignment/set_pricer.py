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
        self.site_costs = scale * instance.site_costs
        self.demands = instance.demands[served]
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
        service = nearest.max() if self.greatest else (nearest * self.demands).sum()
        without_load_bounds = opening + float(service)
        if self._transport is None or without_load_bounds > cutoff or without_load_bounds == np.inf:
            return without_load_bounds
        return opening + self._transport.solve(is_open, cutoff - opening)
