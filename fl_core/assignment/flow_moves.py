"""The kernels that bound and price add, drop and swap under capacities or minimum loads.

The current site prices w give each client a value v = min(cost + w), and
``Σ demand·v − Σ w·(the load bound that w prices)`` is a lower bound on the service cost of any open set.
Moves are taken in order of that bound, and the scan ends when it passes the best price found.
"""

from typing import NamedTuple

import numpy as np

from fl_core.assignment.compilation import in_place, index, inner
from fl_core.assignment.flow_kernel import Flow, Market, Workspace, copy_flow, give, rebalance_stint, remove
from fl_core.assignment.pricer import Query
from fl_core.assignment.shortlist import offer
from fl_core.model.arrays import Floats, Ints

PASSES_TO_BOUND = 4
"""About how often the clients are read to bound the moves of one entering site."""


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


@inner
def _rent(market: Market, site: int, price: float) -> float:
    return price * (market.upper[site] if price > 0 else market.lower[site])


def client_values(market: Market, flow: Flow) -> Values:
    shape = (2, len(market.demands))
    places, values = np.empty(shape, np.int64), np.empty(shape)
    sums = _value_clients(market, flow, flow.is_open.nonzero()[0], places, values)
    return Values(places[0], places[1], values[0], values[1], *sums)


@in_place
def _value_clients(
    market: Market, flow: Flow, sites: Ints, places: Ints, values: Floats
) -> tuple[float, float, float, float]:
    demand = rent = room = floor = 0.0
    for client in range(len(market.demands)):
        best, runner_up, lowest, next_lowest = -1, -1, np.inf, np.inf
        for site in sites:
            value = market.costs[client, site] + flow.prices[site]
            if value < lowest:
                best, runner_up, lowest, next_lowest = site, best, value, lowest
            elif value < next_lowest:
                runner_up, next_lowest = site, value
        places[0, client], places[1, client] = best, runner_up
        values[0, client], values[1, client] = lowest, next_lowest
        demand += market.demands[client]
    for site in sites:
        rent += _rent(market, site, flow.prices[site])
        room += min(market.upper[site], demand)
        floor += market.lower[site]
    return rent, room, floor, demand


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


@in_place
def fill_bounds(
    market: Market,
    costs: Floats,
    flow: Flow,
    values: Values,
    work: Floats,
    query: Query,
    ceiling: float,
    movable: Ints,
    loss: Floats,
    moves: Floats,
    first_entering: int,
    end_entering: int,
) -> int:
    """Fill rows of (bound on the new service cost plus the change in opening cost, leaving, entering).

    The entering sites are a range, in which −1 stands for none. Returns the number of rows.
    """
    n_clients = costs.shape[1]
    demands, first, first_value = market.demands, values.first, values.first_value
    size, none = 0, index(-1)
    for entering in range(first_entering, end_entering):
        if entering >= 0 and (
            flow.is_open[entering] or query.fixed[entering] or not (query.add or query.swap)
        ):
            continue
        price, bound = 0.0, -values.rent
        if entering >= 0:
            price = entry_price(market, costs, first_value, entering, work)
            if not abs(price) < np.inf:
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
    return size


@in_place
def seat_trial(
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
            if won[client]:  # new to the site, so ``give`` would search its list in vain
                end = trial.counts[entering]
                trial.members[entering, end] = client
                trial.amounts[entering, end] = market.demands[client]
                trial.counts[entering] = end + 1
    return True


@in_place
def price_moves(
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
    space: Workspace,
    most_work: int,
) -> tuple[int, int]:
    """Price moves sorted by bound, for one stint. Returns the work, and how many moves need no more.

    A flow that is left unfinished goes on in ``space`` when the remaining moves are passed again.
    """
    spent = 0
    for row in range(len(moves)):
        leaving = index(moves[row, 1])
        entering = index(moves[row, 2])
        ceiling = cost + shortlist[-1, 0] - query.tolerance
        if moves[row, 0] >= ceiling:
            break
        if spent >= most_work:
            return spent, row
        opening = query.site_costs[entering] if entering >= 0 else 0.0
        opening -= query.site_costs[leaving] if leaving >= 0 else 0.0
        cutoff = ceiling - opening
        if np.isnan(space.cost[0]):
            spent += PASSES_TO_BOUND * len(market.demands)
            if not seat_trial(market, costs, flow, trial, values, work, leaving, entering, cutoff):
                continue
        pushed, finished = rebalance_stint(market, trial, cutoff, space, most_work)
        spent += pushed
        if not finished:
            return spent, row
        offer(shortlist, opening + space.cost[0] - cost, leaving, entering, query.tolerance)
        space.cost[0] = np.nan
        if query.first and shortlist[0, 0] < query.accept_below:
            break
    return spent, len(moves)
