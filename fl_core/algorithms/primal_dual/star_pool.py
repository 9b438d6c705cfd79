"""The pool of stars in Shu's algorithm, under a tournament tree whose root is always the best star.

Star ``round * n_sites + site`` holds the waiting clients that proposed to that site in that round.
The stars are the leaves of a binary tree, in which node n has the children 2n and 2n + 1 and holds the better
of their two stars. When a star changes, only the matches on its way to the root are played again.
A client joins and leaves at most one star a site, so a whole run makes O(m) tree updates.
"""

import heapq
from typing import NamedTuple

import numpy as np

from fl_core.algorithms.primal_dual.connections import (
    CANCELLATION,
    Connections,
    Ranks,
    asking_prices,
    sorted_rows,
)
from fl_core.algorithms.run import Run
from fl_core.assignment.compilation import compiled, index
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.instance import Instance

TIE = 1e-10
"""Ratios this close, relatively, are equal."""

_SIZE, _DEMAND, _SERVICE, _RATIO = range(4)  # the columns of a star's row
_ROOT = 1


class Star(NamedTuple):
    """A site with some clients. ``price`` is what opening it still costs, and ``service`` what they travel."""

    site: int
    round: int  # counted from 1
    clients: Ints
    demand: float
    price: float
    service: float

    @property
    def ratio(self) -> float:
        return (self.price + self.service) / self.demand


class _Pool(NamedTuple):
    costs: Floats
    demands: Floats
    ranking: Ranks  # each client's sites, nearest first
    prices: Floats
    waiting: Bools
    stars: Floats  # a row a star, so that an update touches one cache line
    first: Ranks  # a star's members as a linked list; clients are stored plus 1, so that 0 ends it
    following: Ranks  # by round and client, the next member of that list
    tree: Ranks  # the best star below each node, plus 1; the leaves are the second half


class StarPool(Connections):
    def __init__(self, instance: Instance, run: Run) -> None:
        super().__init__(instance)
        self.rounds = 0  # those in which clients have proposed
        self.ranks = min(int((~instance.forced_closed).sum()), instance.n_clients)
        stars = self.ranks * instance.n_sites
        closed_last = np.where(instance.forced_closed, np.inf, 0.0)
        self._pool = _Pool(
            costs=instance.costs,
            demands=instance.demands,
            ranking=sorted_rows(instance.costs.T, run, closed_last),
            prices=asking_prices(instance),
            waiting=self.waiting,
            stars=np.zeros((stars, 4)),
            first=np.zeros(stars, np.int32),
            following=np.zeros((self.ranks, instance.n_clients), np.int32),
            tree=np.zeros(2 * stars, np.int32),
        )

    def __bool__(self) -> bool:
        """Whether the rounds have yet to begin, or a star is left."""
        return self.rounds == 0 or bool(self._pool.tree[_ROOT])

    def propose(self) -> bool:
        """Let each waiting client propose to its next site; False once the ranks have run out."""
        if self.rounds == self.ranks:
            return False
        _propose(self._pool, self.rounds)
        self.rounds += 1
        return True

    def proposed_to(self, client: int) -> int | None:
        """The site of the client's latest proposal; None if forbidden pairs left it none to make."""
        site = int(self._pool.ranking[client, self.rounds - 1])
        allowed = self.instance.costs[site, client] < np.inf and not self.instance.forced_closed[site]
        return site if allowed else None

    def best(self) -> Star:
        return self._star(self._winner_at(_ROOT))

    def leaders(self, most: int) -> list[Star]:
        """The best few stars, in order, by a best-first search down the tree."""
        stars = self._pool.stars
        winner = self._winner_at(_ROOT)
        found = [winner]
        frontier = [(0.0, 0.0, winner, _ROOT)]  # ratio, −demand, star and node
        while frontier and len(found) < most:
            _, _, star, node = heapq.heappop(frontier)
            if star not in found:
                found.append(star)
            if node >= len(stars):  # a leaf
                continue
            for child in (2 * node, 2 * node + 1):
                rival = self._winner_at(child)
                if rival >= 0:
                    heapq.heappush(frontier, (stars[rival, _RATIO], -stars[rival, _DEMAND], rival, child))
        return [self._star(star) for star in found]

    def connect(self, star: Star) -> None:
        """Open the star's site, and take its clients out of every star."""
        self.is_open[star.site] = True
        self.site_of[star.clients] = star.site
        _connect(self._pool, star.site, star.clients, self.rounds)

    def _winner_at(self, node: int) -> int:
        """The best star below a node of the tree; −1 if all there are empty."""
        return int(self._pool.tree[node]) - 1

    def _star(self, star: int) -> Star:
        pool = self._pool
        rank, site = divmod(star, self.instance.n_sites)
        _, demand, service, _ = pool.stars[star].tolist()
        return Star(site, rank + 1, _members(pool, star), demand, float(pool.prices[site]), service)


@compiled
def _rescore(stars: Floats, tree: Ranks, star: int, price: float) -> None:
    """Work out a star's ratio, and replay its matches. A tie goes to the larger star, and then to the earlier."""
    node = len(stars) + star
    tree[node] = star + 1 if stars[star, _SIZE] else 0
    stars[star, _RATIO] = (price + stars[star, _SERVICE]) / stars[star, _DEMAND]
    while node > _ROOT:
        node //= 2
        early = min(tree[2 * node], tree[2 * node + 1])
        late = max(tree[2 * node], tree[2 * node + 1])
        winner = late
        if early:  # both sides have a star
            lead = stars[late - 1, _RATIO] - stars[early - 1, _RATIO]
            if abs(lead) <= TIE * abs(stars[early - 1, _RATIO]):
                lead = stars[early - 1, _DEMAND] * (1 + TIE) - stars[late - 1, _DEMAND]
            winner = early if lead >= 0 else late
        if winner == tree[node] and winner != star + 1:
            return  # nothing changes further up
        tree[node] = winner


@compiled
def _propose(pool: _Pool, rank: int) -> None:
    """Form this round's stars: each waiting client joins that of its site of this rank."""
    n_sites = len(pool.prices)
    stars = pool.stars
    for client in range(len(pool.demands)):
        if not pool.waiting[client]:
            continue
        site = pool.ranking[client, rank]
        if pool.costs[site, client] + pool.prices[site] < np.inf:
            star = rank * n_sites + site
            pool.following[rank, client] = pool.first[star]
            pool.first[star] = client + 1
            stars[star, _SIZE] += 1
            stars[star, _DEMAND] += pool.demands[client]
            stars[star, _SERVICE] += pool.demands[client] * pool.costs[site, client]
    for site in range(n_sites):
        star = rank * n_sites + site
        if stars[star, _SIZE]:
            _rescore(stars, pool.tree, star, pool.prices[site])


@compiled
def _members(pool: _Pool, star: int) -> Ints:
    """The star's clients, in order. Its list runs backwards, and still holds those who have connected."""
    rank = star // len(pool.prices)
    place = index(pool.stars[star, _SIZE])
    clients = np.empty(place, np.int64)
    client = index(pool.first[star]) - 1
    while place:
        if pool.waiting[client]:
            place -= 1
            clients[place] = client
        client = index(pool.following[rank, client]) - 1
    return clients


@compiled
def _connect(pool: _Pool, opened: int, clients: Ints, rounds: int) -> None:
    """Take the clients out of every star, and make the site ``opened`` free from now on."""
    n_sites = len(pool.prices)
    stars = pool.stars
    for client in clients:
        pool.waiting[client] = False
        for rank in range(rounds):
            site = pool.ranking[client, rank]
            if pool.costs[site, client] + pool.prices[site] == np.inf:
                break
            star = rank * n_sites + site
            demand = pool.demands[client]
            travel = demand * pool.costs[site, client]
            stars[star, _SIZE] -= 1
            stars[star, _DEMAND] -= demand
            stars[star, _SERVICE] -= travel
            if stars[star, _DEMAND] < CANCELLATION * demand or stars[star, _SERVICE] < CANCELLATION * travel:
                # What is left may be all rounding error, so add it up afresh.
                stars[star, _DEMAND] = stars[star, _SERVICE] = 0.0
                if stars[star, _SIZE]:
                    for member in _members(pool, star):
                        stars[star, _DEMAND] += pool.demands[member]
                        stars[star, _SERVICE] += pool.demands[member] * pool.costs[site, member]
            _rescore(stars, pool.tree, star, pool.prices[site])
    if pool.prices[opened] > 0:
        pool.prices[opened] = 0.0
        for rank in range(rounds):
            _rescore(stars, pool.tree, rank * n_sites + opened, 0.0)
