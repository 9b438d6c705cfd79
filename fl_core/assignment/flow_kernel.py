"""The transportation problem with upper and lower loads, by successive shortest paths.

Each site has a price w, positive only if it is full and negative only if it is at its minimum.
Every client is always served wholly by sites with the least ``cost + w``, so only the loads can be wrong.
``rebalance`` mends them along shortest paths between sites. It starts from any such state,
which is what makes a warm start after opening or closing a site cheap.

The arc from one site to another is the least extra cost of moving one client, so a site that loses a client
needs new arcs. Reading all its clients again for every other site would make the time grow with the square of
the clients. So a crowded site only marks the arcs that the client set as stale. They remain lower bounds,
and one is worked out again only when a shortest path is about to use it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fl_core.assignment.compilation import in_place, index, inner
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.stopping import in_stints
from fl_core.model.tolerances import RESIDUE

_CROWDED = 16
"""With more clients than this, keeping track of a site's stale arcs is quicker than renewing them all."""

_SCATTERED_READ = 4
"""The work of reading one cost from each of many rows."""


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
    return Flow(
        is_open=np.zeros(n_sites, dtype=bool),
        prices=np.zeros(n_sites),
        counts=np.zeros(n_sites, dtype=np.int64),
        members=np.empty((n_sites, n_clients), dtype=np.int32),
        amounts=np.empty((n_sites, n_clients)),
    )


@in_place
def copy_flow(source: Flow, target: Flow) -> None:
    for site in range(len(source.counts)):
        target.is_open[site] = source.is_open[site]
        target.prices[site] = source.prices[site]
        target.counts[site] = source.counts[site]
        for place in range(source.counts[site]):
            target.members[site, place] = source.members[site, place]
            target.amounts[site, place] = source.amounts[site, place]


@inner
def give_new(flow: Flow, site: int, client: int, amount: float) -> None:
    """``give``, for a client of whom the site serves nothing yet."""
    end = flow.counts[site]
    flow.members[site, end] = client
    flow.amounts[site, end] = amount
    flow.counts[site] = end + 1


@in_place
def give(flow: Flow, site: int, client: int, amount: float) -> None:
    """Let the site serve this much more of the client."""
    for place in range(flow.counts[site]):
        if flow.members[site, place] == client:
            flow.amounts[site, place] += amount
            return
    give_new(flow, site, client, amount)


@in_place
def remove(flow: Flow, site: int, place: int) -> None:
    """Take a client off the site's list. The last one moves into its place."""
    last = flow.counts[site] - 1
    flow.members[site, place] = flow.members[site, last]
    flow.amounts[site, place] = flow.amounts[site, last]
    flow.counts[site] = last


@in_place
def assign_to_cheapest(market: Market, flow: Flow) -> bool:
    """Put every client at its cheapest open site under the current prices; False if one has none."""
    for site in range(len(flow.counts)):
        flow.counts[site] = 0
    for client in range(len(market.demands)):
        chosen = -1
        lowest = np.inf
        for site in range(len(flow.counts)):
            if flow.is_open[site] and market.costs[client, site] + flow.prices[site] < lowest:
                chosen = site
                lowest = market.costs[client, site] + flow.prices[site]
        if chosen < 0:
            return False
        give_new(flow, index(chosen), client, market.demands[client])
    return True


@in_place
def service_cost(market: Market, flow: Flow) -> float:
    total = 0.0
    for site in range(len(flow.counts)):
        for place in range(flow.counts[site]):
            total += flow.amounts[site, place] * market.costs[flow.members[site, place], site]
    return total


class Workspace(NamedTuple):
    """Where ``rebalance_stint`` keeps its place. The first three hold the arrays of ``_Paths``."""

    reals: Floats
    links: Ints
    stale: Bools
    cost: Floats  # one number: the cost so far or at the end; NaN before the first stint


def new_workspace(is_open: Bools) -> Workspace:
    """Room for these sites, one more that a move may open, and the sink."""
    nodes = int(np.count_nonzero(is_open)) + 2
    reals = np.empty((5 + nodes, nodes))
    links = np.empty((6, nodes), np.int64)
    return Workspace(reals, links, np.empty((nodes, nodes), np.bool_), np.array([np.nan]))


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
    settled: Ints  # the nodes in the order in which the search settled them
    has_stale: Ints  # whether a site's row of ``stale`` is in use
    stale: Bools  # the arcs that are only lower bounds


@inner
def _update_arcs(market: Market, flow: Flow, paths: _Paths, node: int) -> int:
    """Arcs do not depend on prices, so a row lasts until its site loses a client. Returns the work."""
    sites = paths.sites
    site = sites[node]
    arcs = paths.arcs[node]
    known = paths.known[node]
    if known == 0:
        paths.has_stale[node] = False
        for other in range(len(sites)):
            arcs[other] = np.inf
    for place in range(known, flow.counts[site]):
        row = market.costs[flow.members[site, place]]
        here = row[site]
        for other in range(len(sites)):
            extra = row[np.uint64(sites[other])] - here
            arcs[other] = extra if extra < arcs[other] else arcs[other]
    paths.known[node] = flow.counts[site]
    return (flow.counts[site] - known) * len(sites)


@inner
def _forget_client(market: Market, flow: Flow, paths: _Paths, node: int, client: int) -> None:
    """Mark the arcs that were set by a client whom a crowded site has just lost."""
    sites = paths.sites
    site = sites[node]
    paths.known[node] = flow.counts[site]
    if not paths.has_stale[node]:
        paths.has_stale[node] = True
        for other in range(len(sites)):
            paths.stale[node, other] = False
    row = market.costs[client]
    for other in range(len(sites)):
        paths.stale[node, other] |= row[sites[other]] - row[site] <= paths.arcs[node, other]


@inner
def _cheapest_to_move(
    costs: Floats, members: NDArray[np.int32], size: int, giver: int, taker: int
) -> tuple[int, float]:
    """The place of the giver's client who costs least to move, and that extra cost."""
    cheapest = 0
    least = np.inf
    for place in range(size):
        row = costs[members[giver, place]]
        if row[taker] - row[giver] < least:
            cheapest = place
            least = row[taker] - row[giver]
    return cheapest, least


@inner
def _renew_arc(
    market: Market, flow: Flow, paths: _Paths, node: int, n_settled: int, negligible: float
) -> int:
    """Work out the stale arc by which ``node`` was reached, and then its distance afresh. Returns the work."""
    sites = paths.sites
    prices = paths.prices
    giver = paths.parent[node]
    size = flow.counts[sites[giver]]
    _, extra_cost = _cheapest_to_move(market.costs, flow.members, size, sites[giver], sites[node])
    paths.arcs[giver, node] = extra_cost
    paths.stale[giver, node] = False
    shortest = np.inf
    for turn in range(n_settled):
        before = paths.settled[turn]
        here = paths.distance[before]
        length = np.inf
        if before == len(sites):
            if paths.quota[node] > market.lower[sites[node]] + negligible:
                length = here + max(prices[node], 0.0)
        elif flow.counts[sites[before]]:
            length = max(here - prices[before] + paths.arcs[before, node] + prices[node], here)
        if length < shortest:
            shortest = length
            paths.parent[node] = before
    paths.distance[node] = paths.waiting[node] = shortest
    return _SCATTERED_READ * size + n_settled


@inner
def _last_least(values: Ints, size: int) -> int:
    """The last place of the least value. Two plain loops, so that the first is vectorised."""
    least = values[0]
    for place in range(size):
        least = min(least, values[place])
    last = size - 1
    while values[np.uint64(last)] != least:
        last -= 1
    return last


@inner
def _shortest_path(market: Market, flow: Flow, paths: _Paths, source: int) -> tuple[int, int]:
    """Dijkstra on reduced costs from ``source``: the nearest node short of load, or −1; and the work."""
    sites, prices, quota, excess, distance, waiting, parent, arcs = paths[:8]
    sink = len(sites)
    negligible = market.tolerance / (sink + 1)
    waiting_bits = waiting.view(np.int64)  # floats that are not negative are in the order of their bits
    for node in range(sink + 1):
        distance[node] = waiting[node] = np.inf
    distance[source] = waiting[source] = 0.0
    parent[source] = sink  # no arc from the sink is ever stale
    node = source
    n_settled = 0
    work = 0
    while waiting[node] < np.inf:
        before = parent[node]
        if node < sink and before < sink and paths.has_stale[before] and paths.stale[before, node]:
            work += _renew_arc(market, flow, paths, node, index(n_settled), negligible) + sink
            node = _last_least(waiting_bits, sink + 1)
            continue
        if excess[node] < -negligible:
            return node, work
        here = distance[node]
        waiting[node] = np.inf
        paths.settled[n_settled] = node
        n_settled += 1
        if node == sink:  # an arc from the sink lowers a site's quota
            for other in range(sink):
                length = here + max(prices[other], 0.0)
                if quota[other] > market.lower[sites[other]] + negligible and length < distance[other]:
                    distance[other] = waiting[other] = length
                    parent[other] = sink
        else:  # the arc to the sink raises the site's quota, and one to another site moves a client
            length = here + max(-prices[node], 0.0)
            if quota[node] < market.upper[sites[node]] - negligible and length < distance[sink]:
                distance[sink] = waiting[sink] = length
                parent[sink] = node
            if paths.known[node] < flow.counts[sites[node]]:
                work += _update_arcs(market, flow, paths, node)
            base = here - prices[node]
            row = arcs[node]
            n_arcs = sink if flow.counts[sites[node]] else 0
            for other in range(n_arcs):
                length = base + row[other] + prices[other]
                length = length if length > here else here  # so that no settled node is reached again
                if length < distance[other]:
                    distance[other] = waiting[other] = length
                    parent[other] = node
        node = _last_least(waiting_bits, sink + 1)
        work += 2 * sink
    return -1, work


@inner
def _augment(market: Market, flow: Flow, paths: _Paths, source: int, target: int) -> tuple[float, int]:
    """Push as much as fits along the path just found. Returns the change in service cost, and the work."""
    sites, _, quota, excess, _, _, parent, _, via = paths[:9]
    sink = len(sites)

    # Find the bottleneck.
    amount = min(excess[source], -excess[target])
    node = target
    work = 0
    while node != source:
        before = parent[node]
        if node == sink:
            amount = min(amount, market.upper[sites[before]] - quota[before])
        elif before == sink:
            amount = min(amount, quota[node] - market.lower[sites[node]])
        else:
            giver = sites[before]
            place, _ = _cheapest_to_move(market.costs, flow.members, flow.counts[giver], giver, sites[node])
            via[node] = place
            work += _SCATTERED_READ * flow.counts[giver] + flow.counts[sites[node]] + sink
            amount = min(amount, flow.amounts[giver, via[node]])
        node = before

    # Move that amount along each arc.
    excess[source] -= amount
    excess[target] += amount
    change = 0.0
    node = target
    while node != source:
        before = parent[node]
        if node == sink:
            quota[before] += amount
        elif before == sink:
            quota[node] -= amount
        else:
            giver = sites[before]
            taker = sites[node]
            place = via[node]
            client = index(flow.members[giver, place])
            held = flow.amounts[giver, place]
            moved = held if held - amount <= RESIDUE * market.demands[client] else amount
            flow.amounts[giver, place] -= moved
            if moved == held:
                remove(flow, giver, place)
                if flow.counts[giver] > _CROWDED:
                    _forget_client(market, flow, paths, before, client)
                else:
                    paths.known[before] = 0
            give(flow, taker, client, moved)
            change += moved * (market.costs[client, taker] - market.costs[client, giver])
        node = before
    return change, work


@inner
def _start_paths(market: Market, flow: Flow, paths: _Paths) -> None:
    """Set each site's quota by its price, and so its excess. The sink's excess balances them."""
    sites, prices, quota, excess = paths[:4]
    sink = len(sites)
    prices[sink] = quota[sink] = excess[sink] = 0.0
    for node in range(sink):
        site = sites[node]
        paths.known[node] = 0
        load = 0.0
        for place in range(flow.counts[site]):
            load += flow.amounts[site, place]
        prices[node] = flow.prices[site]
        if prices[node] > 0:
            quota[node] = market.upper[site]
        elif prices[node] < 0:
            quota[node] = market.lower[site]
        else:
            quota[node] = min(max(load, market.lower[site]), market.upper[site])
        excess[node] = load - quota[node]
        excess[sink] -= excess[node]


@inner
def _store_prices(market: Market, flow: Flow, paths: _Paths) -> None:
    for node in range(len(paths.sites)):
        site = paths.sites[node]
        price = paths.prices[node]  # rounding may leave it a hair on the wrong side of 0
        if paths.quota[node] < market.upper[site] - market.tolerance:
            price = min(price, 0.0)
        if paths.quota[node] > market.lower[site] + market.tolerance:
            price = max(price, 0.0)
        flow.prices[site] = price


@in_place
def rebalance_stint(
    market: Market, flow: Flow, cutoff: float, space: Workspace, most_work: int
) -> tuple[int, bool]:
    """A stint of ``rebalance``, which leaves its answer in ``space.cost``."""
    reals, links, stale, cost = space
    sink = 0
    for site in range(len(flow.is_open)):
        links[0, sink] = site
        sink += flow.is_open[site]
    paths = _Paths(
        sites=links[0, :sink],
        prices=reals[0],
        quota=reals[1],
        excess=reals[2],
        distance=reals[3],
        waiting=reals[4],
        parent=links[1],
        arcs=reals[5:],
        via=links[2],
        known=links[3],
        settled=links[4],
        has_stale=links[5],
        stale=stale,
    )
    _, prices, _, excess, distance = paths[:5]
    if np.isnan(cost[0]):
        cost[0] = service_cost(market, flow)
        _start_paths(market, flow, paths)
    work = 0
    while work < most_work:
        source = sink
        dual = cost[0]  # a lower bound on the final cost
        for node in range(sink):
            dual += prices[node] * excess[node]
            if excess[node] > excess[source]:
                source = node
        if excess[source] <= market.tolerance:
            _store_prices(market, flow, paths)
            cost[0] = service_cost(market, flow)
            return work + len(market.demands), True
        target = -1
        if dual <= cutoff:
            target, searched = _shortest_path(market, flow, paths, source)
            work += searched
        if target < 0:
            cost[0] = np.inf
            return work + len(market.demands), True
        # Measured from the sink, whose price stays 0.
        reach = distance[target]
        shift = min(distance[sink], reach)
        for node in range(sink):
            prices[node] += shift - min(distance[node], reach)
        change, pushed = _augment(market, flow, paths, source, target)
        cost[0] += change
        work += pushed
    return work, False


@in_place
def _assign_and_rebalance_stint(
    market: Market, flow: Flow, cutoff: float, space: Workspace, most_work: int
) -> tuple[int, bool]:
    """One kernel, since on a small problem each call from Python costs as much as the flow."""
    assigning = 0
    if np.isnan(space.cost[0]):
        assigning = market.costs.size
        if not assign_to_cheapest(market, flow):
            space.cost[0] = np.inf
            return assigning, True
    work, finished = rebalance_stint(market, flow, cutoff, space, most_work)
    return assigning + work, finished


def rebalance(market: Market, flow: Flow, cutoff: float, assigned: bool = True) -> float:
    """Make the flow optimal and return its cost. Clients who are not ``assigned`` yet go to their cheapest sites first.

    Returns infinity, leaving the flow unfinished, if there is none or its cost is proved above ``cutoff``.
    """
    space = new_workspace(flow.is_open)
    stint = rebalance_stint if assigned else _assign_and_rebalance_stint
    in_stints(stint, market, flow, cutoff, space)
    return space.cost.item()
