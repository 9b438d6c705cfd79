"""Cost curves cut into straight pieces, and the transportation problem that prices loads along them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fl_core.assignment.transport import Transport
from fl_core.model.arrays import Ints
from fl_core.model.curve import CostCurve
from fl_core.model.instance import Instance
from fl_core.model.solution import Flows
from fl_core.model.stopping import blocks


class Piece(NamedTuple):
    """Loads from ``low`` to ``high``. ``cost`` is the curve's value just above ``low``, after any jump."""

    low: float
    high: float
    cost: float
    slope: float

    def at(self, load: float) -> float:
        return self.cost + self.slope * (load - self.low)


EMPTY = Piece(0.0, 0.0, 0.0, 0.0)


class Slot(NamedTuple):
    """Part of a site's capacity, charged ``slope`` a unit. To a flow it is a site of its own."""

    site: int
    slope: float
    size: float
    least: float = 0.0


def pieces_of(curve: CostCurve, most: float) -> list[Piece]:
    """The pieces that a load of up to ``most`` can reach."""
    pieces = []
    for (low, cost), (high, end_cost) in pairwise(curve.points):
        if low < min(high, most):
            slope = (end_cost - cost) / (high - low)
            pieces.append(Piece(low, min(high, most), cost, slope))
    return pieces


def slot_transport(instance: Instance, slots: Sequence[Slot]) -> tuple[Transport, Ints]:
    """The transportation problem over ``slots``, and the site of each."""
    owners, slopes, sizes, least = np.array(slots, dtype=np.float64).reshape(-1, 4).T
    sites = owners.astype(np.int64)
    costs = np.empty((len(sites), instance.n_clients))
    for rows in blocks(len(sites), 3 * instance.n_clients):
        costs[rows] = instance.costs[sites[rows]] + slopes[rows, None]
    return Transport(costs, instance.demands, sizes, least), sites


def site_flows(transport: Transport, sites: Ints) -> Flows:
    """The flows of a ``slot_transport``, with the slots of each site added up."""
    flows = transport.flows()
    return Flows.of(sites[flows.sites], flows.clients, flows.amounts).plus(Flows.of())


def best_flows(instance: Instance, slots: Sequence[Slot]) -> tuple[float, Flows] | None:
    """The least cost of service and slopes together, with its flows; None if the slots cannot serve everyone."""
    transport, sites = slot_transport(instance, slots)
    cost = transport.solve(np.ones(len(slots), dtype=bool)) if slots else np.inf
    return (cost, site_flows(transport, sites)) if cost < np.inf else None
