"""Exact prices of add, drop and swap under capacities or minimum loads, with few flows solved."""

from collections.abc import Callable

import numpy as np

from fl_core.assignment.flow_kernel import Flow, Market, new_flow, rebalance
from fl_core.assignment.flow_moves import Values, client_values, fill_bounds, price_moves, seat_trial
from fl_core.assignment.pricer import Query
from fl_core.assignment.shortlist import Priced, entries, new_shortlist
from fl_core.assignment.transport import Transport
from fl_core.model.arrays import Bools, Floats, frozen
from fl_core.model.instance import Instance
from fl_core.model.solution import Flows

_CLIENTS_BETWEEN_STOP_CHECKS = 10_000  # clients × moves


class TransportPricer:
    """Prices moves on any transportation problem by warm-started flows."""

    def __init__(self, transport: Transport, costs: Floats) -> None:
        """``costs`` has a row a site and a column for each client with demand."""
        self.transport, self._costs = transport, costs
        self._trial, self._work = new_flow(*costs.shape), np.empty((3, costs.shape[1]))
        self._values: Values | None = None
        self._batch = 1 + _CLIENTS_BETWEEN_STOP_CHECKS // costs.shape[1]

    @property
    def is_open(self) -> Bools:
        return self.transport.flow.is_open

    @property
    def service_cost(self) -> float:
        return self.transport.cost

    def flows(self) -> Flows:
        return self.transport.flows()

    def scan(self, query: Query, keep: int, should_stop: Callable[[], bool]) -> list[Priced]:
        shortlist = new_shortlist(keep, query.accept_below if keep == 1 else np.inf)
        self.price(self.bound_moves(query, shortlist[0, 0]), query, shortlist, should_stop)
        return entries(shortlist)

    def bound_moves(self, query: Query, ceiling: float) -> Floats:
        """Rows of (bound, leaving, entering) for the moves whose change may be below ``ceiling``."""
        market, flow, cost = self.transport.market, self.transport.flow, self.transport.cost
        movable, spare = (flow.is_open > query.fixed).nonzero()[0], len(self._costs) - flow.is_open.sum()
        moves, loss = np.empty(((len(movable) + 1) * (spare + 1), 3)), np.zeros(len(self._costs))
        state = market, self._costs, flow, self._current_values(), self._work
        return moves[: fill_bounds(*state, query, cost + ceiling, movable, loss, moves)]

    def price(self, moves: Floats, query: Query, shortlist: Floats, should_stop: Callable[[], bool]) -> None:
        """Price rows of ``bound_moves`` exactly, lowest bound first, for as long as one can matter."""
        moves, trial = moves[np.argsort(moves[:, 0], kind="stable")], self._trial_arguments()
        for start in range(0, len(moves), self._batch):
            batch = moves[start : start + self._batch]
            if price_moves(*trial, query, self.transport.cost, batch, shortlist) or should_stop():
                break

    def apply(self, leaving: int, entering: int) -> None:
        transport, trial = self.transport, self._trial
        seated = seat_trial(*self._trial_arguments(), leaving, entering, np.inf)
        transport.cost = rebalance(transport.market, trial, np.inf) if seated else np.inf
        transport.flow, self._trial, self._values = trial, transport.flow, None

    def jump(self, is_open: Bools, cutoff: float = np.inf) -> float:
        """Go to any open set. If its service cost is infinite or above ``cutoff``, jump again before moving."""
        self._values = None
        return self.transport.solve(is_open, cutoff)

    def _current_values(self) -> Values:
        if self._values is None:
            self._values = client_values(self.transport.market, self.transport.flow)
        return self._values

    def _trial_arguments(self) -> tuple[Market, Floats, Flow, Flow, Values, Floats]:
        market, flow = self.transport.market, self.transport.flow
        return market, self._costs, flow, self._trial, self._current_values(), self._work


class FlowPricer(TransportPricer):
    """Prices moves where a capacity or minimum load of the instance binds."""

    def __init__(self, instance: Instance, is_open: Bools) -> None:
        transport = Transport(instance.costs, instance.demands, instance.max_loads, instance.min_load)
        transport.solve(is_open)
        super().__init__(transport, frozen(instance.costs.take(transport.clients, axis=1)))
