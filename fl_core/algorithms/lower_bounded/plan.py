"""A solution of the CDUFL instance, read as a plan for filling the hubs that are short."""

from typing import NamedTuple

import numpy as np

from fl_core.algorithms.lower_bounded.hubs import Hubs
from fl_core.model.arrays import Bools, Floats


class Plan(NamedTuple):
    """A CDUFL solution by hub: the open unlimited supply points, and the flows from row to column.

    ``spare`` flows leave the free, capacitated supply points; ``supplied`` ones leave the unlimited ones.
    """

    is_open: Bools
    spare: Floats
    supplied: Floats

    def costs(self, hubs: Hubs, delta: float) -> tuple[float, float]:
        """The opening cost and the service cost."""
        service = ((self.spare + self.supplied) * hubs.distances).sum()
        return float(hubs.closing_prices(delta)[self.is_open].sum()), float(service)


def normalised(hubs: Hubs, plan: Plan) -> Plan:
    """A plan that costs no more and has the properties (ii) to (iv) of §4.1, which ties can break."""
    spare = plan.spare.copy()
    supplied = np.zeros_like(plan.supplied)
    suppliers = np.flatnonzero(plan.is_open)

    # A supplier supplies itself, and any other hub draws on the nearest supplier only.
    for hub in np.flatnonzero(hubs.needs):
        if plan.is_open[hub]:
            spare[:, hub] = 0
            supplied[hub, hub] = hubs.needs[hub]
            continue
        drawn = plan.supplied[:, hub].sum()
        if drawn > hubs.slack:
            nearest = suppliers[hubs.distances[suppliers, hub].argmin()]
            supplied[nearest, hub] = drawn

    # A supplier uses up its spare demand first.
    for hub in suppliers:
        for target in np.flatnonzero(supplied[hub]):
            unused = hubs.spares[hub] - spare[hub].sum()
            if unused > hubs.slack:
                shift = supplied[hub, target] if supplied[hub, target] <= unused + hubs.slack else unused
                spare[hub, target] += shift
                supplied[hub, target] -= shift
    return Plan(supplied.sum(axis=1) > 0, spare, supplied)
