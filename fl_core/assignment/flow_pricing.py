"""Exact prices of add, drop and swap under capacities or minimum loads, with few flows solved.

The current site prices w give each client a value v = min(cost + w), and
``Σ demand·v − Σ w·(the load bound that w prices)`` is a lower bound on the service cost of any open set.
Moves are taken in order of that bound, and the scan ends when it passes the best price found.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fl_core.assignment.compilation import compiled, in_place, index, indices, inner
from fl_core.assignment.flow_kernel import Flow, Market, copy_flow, give, new_flow, rebalance, remove
from fl_core.assignment.pricer import Query
from fl_core.assignment.shortlist import Priced, entries, new_shortlist, offer
from fl_core.assignment.transport import Transport
from fl_core.model.arrays import Bools, Floats, Ints, frozen
from fl_core.model.instance import Instance
from fl_core.model.solution import Flows

_CLIENTS_BETWEEN_STOP_CHECKS = 10_000  # clients × moves


class Values(NamedTuple):
    """Each client's two cheapest open sites by ``cost + price``, and sums over the open sites."""

    first: Ints
    second: Ints
    first_value: Floats
    second_value: Floats
    rent: float  # Σ price × priced load bound
    room: float  # Σ upper loads, each cut to the total demand
    floor: float  # Σ lower loads
    demand: float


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

    @property
    def is_feasible(self) -> bool:
        return self.transport.cost < np.inf

    def flows(self) -> Flows:
        return self.transport.flows()

    def scan(self, query: Query, keep: int, should_stop: Callable[[], bool]) -> list[Priced]:
        shortlist = new_shortlist(keep, query.accept_below if keep == 1 else np.inf)
        self.price(self.bound_moves(query, shortlist[0, 0]), query, shortlist, should_stop)
        return entries(shortlist)

    def bound_moves(self, query: Query, ceiling: float) -> Floats:
        """Rows of (bound, leaving, entering) for the moves whose change may be below ``ceiling``."""
        market, flow, cost = self.transport.market, self.transport.flow, self.transport.cost
        return _bound_moves(market, self._costs, flow, self._current_values(), query, cost + ceiling)

    def price(self, moves: Floats, query: Query, shortlist: Floats, should_stop: Callable[[], bool]) -> None:
        """Price rows of ``bound_moves`` exactly, lowest bound first, for as long as one can matter."""
        moves, trial = moves[np.argsort(moves[:, 0], kind="stable")], self._trial_arguments()
        for start in range(0, len(moves), self._batch):
            batch = moves[start : start + self._batch]
            if _price_moves(*trial, query, self.transport.cost, batch, shortlist) or should_stop():
                break

    def apply(self, leaving: int, entering: int) -> None:
        transport, trial = self.transport, self._trial
        seated = _seat_trial(*self._trial_arguments(), leaving, entering, np.inf)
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


@inner
def _rent(market: Market, site: int, price: float) -> float:
    return price * (market.upper[site] if price > 0 else market.lower[site])


@compiled
def client_values(market: Market, flow: Flow) -> Values:
    sites, n_clients = indices(flow.is_open), len(market.demands)
    first, second = np.empty(n_clients, np.int64), np.empty(n_clients, np.int64)
    first_value, second_value = np.empty(n_clients), np.empty(n_clients)
    demand = rent = room = floor = 0.0
    for client in range(n_clients):
        best, runner_up, lowest, next_lowest = -1, -1, np.inf, np.inf
        for site in sites:
            value = market.costs[client, site] + flow.prices[site]
            if value < lowest:
                best, runner_up, lowest, next_lowest = site, best, value, lowest
            elif value < next_lowest:
                runner_up, next_lowest = site, value
        first[client], second[client] = best, runner_up
        first_value[client], second_value[client] = lowest, next_lowest
        demand += market.demands[client]
    for site in sites:
        rent += _rent(market, site, flow.prices[site])
        room += min(market.upper[site], demand)
        floor += market.lower[site]
    return Values(first, second, first_value, second_value, rent, room, floor, demand)


@inner
def _gain_at(gains: Floats, weights: Floats, size: int, load: float) -> float:
    """The gain of the unit at ``load`` when demand is taken best gain first. Overwrites both arrays."""
    while size > 0:  # a quickselect without branches on the data, which would be mispredicted
        pivot, better, equal = gains[size >> 1], 0.0, 0.0
        for place in range(size):
            better += weights[place] if gains[place] > pivot else 0.0
            equal += weights[place] if gains[place] == pivot else 0.0
        side = 1.0 if better >= load and better > 0 else -1.0
        if side < 0:
            load -= better + equal
            if load <= 0:
                return pivot
        kept = np.uint64(0)
        for place in range(size):
            gain = gains[place]
            gains[kept], weights[kept] = gain, weights[place]
            kept += np.uint64(side * gain > side * pivot)
        size = index(kept)
    return -np.inf


@in_place
def entry_price(market: Market, costs: Floats, values: Floats, site: int, work: Floats) -> float:
    """The price at which a new site attracts a load within its bounds; not finite if none does.

    ``costs`` has a row a site, and ``work`` is two spare rows.
    """
    gains, weights, size, attracted = work[0], work[1], np.uint64(0), 0.0
    reach = 0.0 if market.lower[site] == 0 else -np.inf
    for client in range(len(values)):
        gain = values[client] - costs[site, client]
        gains[size], weights[size] = gain, market.demands[client]
        size += np.uint64(gain > reach)
        attracted += market.demands[client] * (gain > 0)
    least, most = market.lower[site] - market.tolerance, market.upper[site] + market.tolerance
    if least <= attracted <= most:
        return 0.0
    return _gain_at(gains, weights, index(size), most if attracted > most else least)


@inner
def _fits(market: Market, values: Values, leaving: int, entering: int) -> bool:
    room, floor = values.room, values.floor
    if leaving >= 0:
        room, floor = room - min(market.upper[leaving], values.demand), floor - market.lower[leaving]
    if entering >= 0:
        room, floor = room + market.upper[entering], floor + market.lower[entering]
    return floor <= values.demand * (1 + 1e-9) and room >= values.demand * (1 - 1e-9)


@compiled
def _bound_moves(
    market: Market, costs: Floats, flow: Flow, values: Values, query: Query, ceiling: float
) -> Floats:
    """Rows of (bound on the new service cost plus the change in opening cost, leaving, entering)."""
    n_sites, n_clients = costs.shape
    demands, first, first_value = market.demands, values.first, values.first_value
    movable = indices(flow.is_open & ~query.fixed)
    moves, size = np.empty(((len(movable) + 1) * (n_sites - len(movable) + 1), 3)), 0
    work, loss, none = np.empty((2, n_clients)), np.empty(n_sites), index(-1)
    for entering in range(-1, n_sites):
        if entering >= 0 and (
            flow.is_open[entering] or query.fixed[entering] or not (query.add or query.swap)
        ):
            continue
        price, bound = 0.0, -values.rent
        if entering >= 0:
            price = entry_price(market, costs, first_value, entering, work)
            if not np.isfinite(price):
                continue
            bound += query.site_costs[entering] - _rent(market, entering, price)
        for site in movable:
            loss[site] = _rent(market, site, flow.prices[site]) - query.site_costs[site]
        for client in range(n_clients):
            offered = costs[entering, client] + price if entering >= 0 else np.inf
            value = min(offered, first_value[client])
            bound += demands[client] * value
            loss[first[client]] += demands[client] * (min(offered, values.second_value[client]) - value)
        if entering >= 0 and query.add and bound < ceiling and _fits(market, values, none, entering):
            moves[size, 0], moves[size, 1], moves[size, 2] = bound, -1, entering
            size += 1
        if query.swap if entering >= 0 else query.drop:
            for leaving in movable:
                if bound + loss[leaving] < ceiling and _fits(market, values, leaving, entering):
                    moves[size, 0], moves[size, 1], moves[size, 2] = bound + loss[leaving], leaving, entering
                    size += 1
    return moves[:size]


@in_place
def _seat_trial(
    market: Market,
    costs: Floats,
    flow: Flow,
    trial: Flow,
    values: Values,
    work: Floats,
    leaving: int,
    entering: int,
    cutoff: float,
) -> bool:
    """Seat the clients in ``trial`` as a move's prices would; False if those prove it above ``cutoff``."""
    n_sites, n_clients = costs.shape
    first, value, price, bound = values.first, work[2], 0.0, -values.rent
    for client in range(n_clients):
        value[client] = (
            values.second_value[client] if first[client] == leaving else values.first_value[client]
        )
    if leaving >= 0:
        bound += _rent(market, leaving, flow.prices[leaving])
    if entering >= 0:
        price = entry_price(market, costs, value, entering, work)
        if not abs(price) < np.inf:
            return False
        bound -= _rent(market, entering, price)
    won = work[0]
    for client in range(n_clients):
        offered = costs[entering, client] + price if entering >= 0 else np.inf
        won[client] = offered < value[client]
        bound += market.demands[client] * min(offered, value[client])
    if bound > cutoff or bound == np.inf:
        return False

    copy_flow(flow, trial)
    for site in range(n_sites):
        for place in range(trial.counts[site] - 1, -1, -1):
            client = index(trial.members[site, place])
            if site == leaving and not won[client]:
                fallback = values.second[client] if first[client] == leaving else first[client]
                give(trial, fallback, client, trial.amounts[site, place])
            if site == leaving or won[client]:
                remove(trial, site, place)
    if leaving >= 0:
        trial.is_open[leaving], trial.prices[leaving] = False, 0.0
    if entering >= 0:
        trial.is_open[entering], trial.prices[entering] = True, price
        for client in range(n_clients):
            if won[client]:
                give(trial, entering, client, market.demands[client])
    return True


@compiled
def try_move(
    market: Market,
    costs: Floats,
    flow: Flow,
    trial: Flow,
    values: Values,
    leaving: int,
    entering: int,
    cutoff: float,
) -> float:
    """Solve the flow after a move into ``trial``; infinite if infeasible or proved above ``cutoff``."""
    work = np.empty((3, len(market.demands)))
    if not _seat_trial(market, costs, flow, trial, values, work, leaving, entering, cutoff):
        return np.inf
    return rebalance(market, trial, cutoff)


@compiled
def _price_moves(
    market: Market,
    costs: Floats,
    flow: Flow,
    trial: Flow,
    values: Values,
    work: Floats,
    query: Query,
    cost: float,
    moves: Floats,
    shortlist: Floats,
) -> bool:
    """Price moves sorted by bound; True once no later move can matter."""
    for row in range(len(moves)):
        leaving, entering = index(moves[row, 1]), index(moves[row, 2])
        ceiling = cost + shortlist[-1, 0] - query.tolerance
        if moves[row, 0] >= ceiling:
            return True
        opening = query.site_costs[entering] if entering >= 0 else 0.0
        opening -= query.site_costs[leaving] if leaving >= 0 else 0.0
        if not _seat_trial(market, costs, flow, trial, values, work, leaving, entering, ceiling - opening):
            continue
        service = rebalance(market, trial, ceiling - opening)
        offer(shortlist, opening + service - cost, leaving, entering, query.tolerance)
        if query.first and shortlist[0, 0] < query.accept_below:
            return True
    return False
