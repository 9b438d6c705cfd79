"""The transportation problem with upper and lower loads, by successive shortest paths.

Each site has a price w, positive only if it is full and negative only if it is at its minimum.
Every client always sits wholly at sites with the least ``cost + w``, so only the loads can be wrong.
``rebalance`` mends them along shortest paths between sites. It starts from any such state,
which is what makes a warm start after opening or closing a site cheap.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fl_core.assignment.compilation import compiled, in_place, index, indices, inner
from fl_core.model.arrays import Bools, Floats, Ints


class Market(NamedTuple):
    """The fixed data. Every demand is positive."""

    costs: Floats  # a row a client, so that a path search reads along memory
    demands: Floats
    lower: Floats
    upper: Floats
    tolerance: float  # loads are right to within this


class Flow(NamedTuple):
    """Site i serves ``amounts[i, p]`` of client ``members[i, p]`` for p below ``counts[i]``."""

    is_open: Bools
    prices: Floats
    counts: Ints
    members: NDArray[np.int32]
    amounts: Floats


def new_flow(n_sites: int, n_clients: int) -> Flow:
    # Only the start of each row is ever touched, so the rest takes no real memory.
    shape = (n_sites, n_clients)
    shut, counts = np.zeros(n_sites, dtype=bool), np.zeros(n_sites, dtype=np.int64)
    return Flow(shut, np.zeros(n_sites), counts, np.empty(shape, dtype=np.int32), np.empty(shape))


@in_place
def copy_flow(source: Flow, target: Flow) -> None:
    for site in range(len(source.counts)):
        target.is_open[site], target.prices[site] = source.is_open[site], source.prices[site]
        target.counts[site] = source.counts[site]
        for place in range(source.counts[site]):
            target.members[site, place] = source.members[site, place]
            target.amounts[site, place] = source.amounts[site, place]


@in_place
def give(flow: Flow, site: int, client: int, amount: float) -> None:
    end = flow.counts[site]
    for place in range(end):
        if flow.members[site, place] == client:
            flow.amounts[site, place] += amount
            return
    flow.members[site, end], flow.amounts[site, end] = client, amount
    flow.counts[site] = end + 1


@in_place
def remove(flow: Flow, site: int, place: int) -> None:
    last = flow.counts[site] - 1
    flow.members[site, place], flow.amounts[site, place] = flow.members[site, last], flow.amounts[site, last]
    flow.counts[site] = last


@in_place
def seat_clients(market: Market, flow: Flow) -> bool:
    """Put every client at its cheapest open site under the current prices; False if one has none."""
    for site in range(len(flow.counts)):
        flow.counts[site] = 0
    for client in range(len(market.demands)):
        chosen, lowest = -1, np.inf
        for site in range(len(flow.counts)):
            if flow.is_open[site] and market.costs[client, site] + flow.prices[site] < lowest:
                chosen, lowest = site, market.costs[client, site] + flow.prices[site]
        if chosen < 0:
            return False
        end = flow.counts[chosen]
        flow.members[chosen, end], flow.amounts[chosen, end] = client, market.demands[client]
        flow.counts[chosen] = end + 1
    return True


@in_place
def service_cost(market: Market, flow: Flow) -> float:
    total = 0.0
    for site in range(len(flow.counts)):
        for place in range(flow.counts[site]):
            total += flow.amounts[site, place] * market.costs[flow.members[site, place], site]
    return total


class _Paths(NamedTuple):
    """Work arrays with a node for each open site and, last, the sink that takes up their loads."""

    sites: Ints
    prices: Floats
    quota: Floats  # the load a site should have at its price
    excess: Floats  # load above the quota
    distance: Floats
    waiting: Floats  # the distance of a node that is not settled, and infinity once it is
    parent: Ints
    arcs: Floats  # the least extra cost of moving one of a site's clients to each other site
    via: Ints  # the place, in the parent's list, of the client that moves
    known: Ints  # how many of a site's clients its row of arcs covers


@inner
def _update_arcs(market: Market, flow: Flow, paths: _Paths, node: int) -> None:
    """Arcs do not depend on prices, so a row lasts until its site loses a client."""
    sites, arcs, site = paths.sites, paths.arcs[node], paths.sites[node]
    if paths.known[node] == 0:
        for other in range(len(sites)):
            arcs[other] = np.inf
    for place in range(paths.known[node], flow.counts[site]):
        row = market.costs[flow.members[site, place]]
        here = row[site]
        for other in range(len(sites)):
            extra = row[np.uint64(sites[other])] - here
            arcs[other] = extra if extra < arcs[other] else arcs[other]
    paths.known[node] = flow.counts[site]


@inner
def _shortest_path(market: Market, flow: Flow, paths: _Paths, source: int) -> int:
    """Dijkstra on reduced costs from ``source`` to the nearest node short of load; −1 if none is reached."""
    sites, prices, quota, excess, distance, waiting, parent, arcs, _, _ = paths
    sink, dust = len(sites), market.tolerance / (len(sites) + 1)
    for node in range(sink + 1):
        distance[node] = waiting[node] = np.inf
    node, distance[source] = source, 0.0
    while node >= 0 and excess[node] >= -dust:
        here, waiting[node] = distance[node], np.inf
        if node == sink:
            for other in range(sink):
                length = here + max(prices[other], 0.0)
                if quota[other] > market.lower[sites[other]] + dust and length < distance[other]:
                    distance[other], waiting[other], parent[other] = length, length, sink
        else:
            length = here + max(-prices[node], 0.0)
            if quota[node] < market.upper[sites[node]] - dust and length < distance[sink]:
                distance[sink], waiting[sink], parent[sink] = length, length, node
            if flow.counts[sites[node]]:
                _update_arcs(market, flow, paths, node)
                base, row = here - prices[node], arcs[node]
                for other in range(sink):
                    length = base + row[other] + prices[other]
                    length = length if length > here else here  # so that no settled node is reached again
                    if length < distance[other]:
                        distance[other], waiting[other], parent[other] = length, length, node
        node, nearest = -1, np.inf
        for other in range(sink + 1):
            if waiting[other] <= nearest:
                node, nearest = other, waiting[other]
        node = node if nearest < np.inf else -1
    return node


@inner
def _augment(market: Market, flow: Flow, paths: _Paths, source: int, target: int) -> float:
    """Push as much as fits along the path just found, and return the change in service cost."""
    sites, _, quota, excess, _, _, parent, _, via, known = paths
    sink = len(sites)
    amount, node = min(excess[source], -excess[target]), target
    while node != source:
        before = parent[node]
        if node == sink:
            amount = min(amount, market.upper[sites[before]] - quota[before])
        elif before == sink:
            amount = min(amount, quota[node] - market.lower[sites[node]])
        else:
            giver, least = sites[before], np.inf
            for place in range(flow.counts[giver]):
                row = market.costs[flow.members[giver, place]]
                if row[sites[node]] - row[giver] < least:
                    via[node], least = place, row[sites[node]] - row[giver]
            amount = min(amount, flow.amounts[giver, via[node]])
        node = before
    excess[source] -= amount
    excess[target] += amount
    change, node = 0.0, target
    while node != source:
        before = parent[node]
        if node == sink:
            quota[before] += amount
        elif before == sink:
            quota[node] -= amount
        else:
            giver, taker, place = sites[before], sites[node], via[node]
            client, held = index(flow.members[giver, place]), flow.amounts[giver, place]
            moved = held if held - amount <= 1e-13 * market.demands[client] else amount
            flow.amounts[giver, place] -= moved
            if moved == held:
                remove(flow, giver, place)
                known[before] = 0
            give(flow, taker, client, moved)
            change += moved * (market.costs[client, taker] - market.costs[client, giver])
        node = before
    return change


@inner
def _start_paths(market: Market, flow: Flow, paths: _Paths) -> None:
    sites, prices, quota, excess, _, _, _, _, _, known = paths
    sink = len(sites)
    prices[sink] = quota[sink] = excess[sink] = 0.0
    for node in range(sink):
        site, load, known[node] = sites[node], 0.0, 0
        for place in range(flow.counts[site]):
            load += flow.amounts[site, place]
        price, lower, upper = flow.prices[site], market.lower[site], market.upper[site]
        prices[node] = price
        quota[node] = upper if price > 0 else lower if price < 0 else min(max(load, lower), upper)
        excess[node] = load - quota[node]
        excess[sink] -= excess[node]


@compiled
def rebalance(market: Market, flow: Flow, cutoff: float) -> float:
    """Make the flow optimal and return its cost.

    Returns infinity, leaving the flow unfinished, if there is none or its cost is proved above ``cutoff``.
    """
    sites = indices(flow.is_open)
    sink, cost = len(sites), service_cost(market, flow)
    reals, links = np.empty((5 + sink, sink + 1)), np.empty((3, sink + 1), np.int64)
    prices, quota, excess, distance = reals[0], reals[1], reals[2], reals[3]
    paths = _Paths(sites, prices, quota, excess, distance, reals[4], links[0], reals[5:], links[1], links[2])
    _start_paths(market, flow, paths)
    while True:
        source, dual = sink, cost
        for node in range(sink):
            dual += prices[node] * excess[node]
            if excess[node] > excess[source]:
                source = node
        if excess[source] <= market.tolerance:
            break
        target = _shortest_path(market, flow, paths, source) if dual <= cutoff else -1
        if target < 0:
            return np.inf
        # Measured from the sink, whose price stays 0.
        reach = distance[target]
        shift = min(distance[sink], reach)
        for node in range(sink):
            prices[node] += shift - min(distance[node], reach)
        cost += _augment(market, flow, paths, source, target)
    for node in range(sink):
        site, price = sites[node], prices[node]  # rounding may leave it a hair on the wrong side of 0
        if quota[node] < market.upper[site] - market.tolerance:
            price = min(price, 0.0)
        if quota[node] > market.lower[site] + market.tolerance:
            price = max(price, 0.0)
        flow.prices[site] = price
    return service_cost(market, flow)
