"""Half-open sites: what they cost, and how they are rounded (Williamson and Shmoys, §4.5).

A random instance's linear program seldom has a fractional optimum, so these instances are built backwards from
one. Some sites are chosen to be half open. Each client is put where a price (its dual variable) reaches just two
of them, and is served half by each. A half-open site's opening cost is then set to exactly what those prices
offer it, and every other site's a little higher. Complementary slackness now holds, so the solution is optimal.

Three of the clients each pay toward a different two of three sites. No real solution can open just one of every
such pair, so all real solutions cost more.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, product
from typing import NamedTuple, Self

import numpy as np

from fl_core.algorithms.relaxations.lp_rounding import clusters
from fl_core.exercises.board import Board, Names, Point, Size, distance, is_clear, named, subsets
from fl_core.exercises.exercise import Exercise, Moment
from fl_core.exercises.kinds.budgets import total_offer
from fl_core.exercises.kinds.pricing import COST_RULE, cost_slips
from fl_core.exercises.marking import Amount, HandRun, Rule
from fl_core.exercises.question import Field, Question
from fl_core.exercises.stable_random import StableRandom
from fl_core.model.overlays import Edge, Mark, Overlay, Region, Table
from fl_core.model.solution import Flows

_ROUNDING_SIZES = {
    1: Size(sites=4, clients=4, demand=2, opened=3),
    2: Size(sites=4, clients=5, demand=2, opened=4),
    3: Size(sites=5, clients=7, demand=3, opened=5),
}
_CLUSTERS_BY_LEVEL = {1: 1, 2: 2, 3: 2}
# Where a client may stand: every other point of the board, and a little beyond its edge.
_GRID = tuple(product(range(-2, 17, 2), range(-2, 13, 2)))


class _Spot(NamedTuple):
    """A place for a client, and the range of prices that pay two half-open sites from there and reach no third."""

    place: Point
    lowest_price: int
    highest_price: int


class _Cluster(NamedTuple):
    centre: str
    site: str
    clients: Names


def _spots_by_pair(board: Board, halves: Names) -> dict[Names, list[_Spot]]:
    spots: dict[Names, list[_Spot]] = {}
    for place in _GRID:
        ranked = sorted((distance(place, board.site_at[site]), site) for site in halves)
        distances, sites = zip(*ranked, strict=True)
        lowest_price = distances[1] + 1
        highest_price = distances[2] - 1
        if lowest_price <= highest_price and is_clear(place, board.site_at.values()):
            pair = board.in_order(sites[:2])
            spots.setdefault(pair, []).append(_Spot(place, lowest_price, highest_price))
    return spots


def _draw_pairs(
    rng: StableRandom, halves: Names, possible: list[Names], n_clients: int
) -> list[Names] | None:
    """A pair of sites for each client: the three sides of a triangle, then pairs with sites that are still unused."""
    triangles = [trio for trio in combinations(halves, 3) if set(combinations(trio, 2)) <= set(possible)]
    if not triangles:
        return None
    pairs: list[Names] = list(combinations(rng.pick(triangles), 2))
    while len(pairs) < n_clients:
        unused = set(halves).difference(*pairs)
        with_unused = [pair for pair in possible if not unused.isdisjoint(pair)]
        pairs.append(rng.pick(with_unused or possible))
    return rng.shuffled(pairs)


@dataclass(eq=False, repr=False)
class _Fractional(Exercise):
    """An optimum of the linear program, in which each client uses its two nearest ``halves``."""

    halves: Names
    prices: Mapping[str, int]

    @classmethod
    def optimal(cls, rng: StableRandom, level: int, size: Size) -> Self | None:
        """Build an instance in whose linear program it is optimal to open ``size.opened`` sites by half."""
        board = Board.drawn(rng, size)
        halves = rng.some(board.sites, size.opened)
        spots = _spots_by_pair(board, halves)
        pairs = _draw_pairs(rng, halves, list(spots), size.clients)
        if pairs is None:
            return None

        places: dict[str, Point] = {}
        prices = {}
        for client, pair in zip(board.clients, pairs, strict=True):
            spot = rng.pick(spots[pair])
            if spot.place in places.values():
                return None
            places[client] = spot.place
            prices[client] = rng.between(spot.lowest_price, spot.highest_price)
        board = replace(board, client_at=places)

        opening = {}
        for site in board.sites:
            offered = total_offer(board, prices, site)
            slack = rng.between(2, 6)
            opening[site] = offered if site in halves else offered + slack
        if min(opening.values()) <= 1:
            return None
        return cls(level, replace(board, opening=opening), halves, prices)

    @property
    def value(self) -> int:
        return sum(self.board.demand[client] * price for client, price in self.prices.items())

    @cached_property
    def uses(self) -> dict[str, Names]:
        """The two sites that serve each client."""
        board = self.board
        uses = {}
        for client in board.clients:
            ranked = sorted((board.distances[site][client], site) for site in self.halves)
            uses[client] = board.in_order(site for _, site in ranked[:2])
        return uses

    def half_marks(self) -> tuple[Overlay, ...]:
        return tuple(Mark(self.board.anchor(site), "½", "other", legend="half open") for site in self.halves)

    def shares(self, *clients: str) -> tuple[Overlay, ...]:
        anchor = self.board.anchor
        return tuple(
            Edge(anchor(client), anchor(site), dashed=True, legend="half of a client")
            for client in clients
            for site in self.uses[client]
        )


class PriceFractions(_Fractional):
    id = "price-fractions"
    title = "Price half-open sites"
    summary = "Find the cost of the linear program's solution, which no real solution can beat."

    @classmethod
    def attempt(cls, rng: StableRandom, level: int) -> Self | None:
        size = Size(sites=level + 2, clients=level + 2, demand=level + 1, opened=4 if level == 3 else 3)
        exercise = cls.optimal(rng, level, size)
        if exercise is None:
            return None
        half_is_whole = exercise.board.opening_cost(exercise.halves) % 2 == 0
        return exercise if half_is_whole else None

    def ask(self) -> Question:
        rest = ", and the rest are closed" if self.board.others(self.halves) else ""
        return Question(
            f"In the linear program's best solution {named(self.halves)} are each half open{rest}. What does that "
            "solution cost?\nA half-open site costs half its opening cost, and may serve at most half of each client. "
            "Each client takes its cheapest halves, and pays demand × distance for each share.",
            (self.board.table(self.halves),),
            (Field("opening", "Opening cost"), Field("total", "Total cost", weight=3)),
            overlays=self.half_marks(),
        )

    def rules(self) -> dict[str, Rule]:
        board = self.board
        opening = board.opening_cost(self.halves)
        flows = []
        for place, client in enumerate(board.clients):
            for site in self.uses[client]:
                flows.append((board.sites.index(site), place, board.demand[client] / 2))
        sites, clients, amounts = zip(*flows, strict=True)
        shares = Flows.of(sites, clients, amounts)
        service = float(self.instance.costs[shares.sites, shares.clients] @ shares.amounts)
        opening_slips = [
            (opening, "you paid in full"),
            (board.opening_cost(board.sites) / 2, "you also paid for the closed sites"),
        ]
        slips = [
            (opening / 2 + board.service(self.halves), "you sent all of each client to its nearest site"),
            (opening + service, "you paid for the sites in full"),
            (opening / 2 + 2 * service, "you did not halve the trips"),
            (service, "you left out the opening costs"),
            (board.cost(self.halves), "you priced the sites as if they were fully open"),
        ]
        return {
            "opening": Amount(opening / 2, f"The halves cost {self._opening_sum()}.", opening_slips),
            "total": Amount(opening / 2 + service, f"The sum is {self._sum()}.", slips),
        }

    def explain(self) -> Iterator[Moment]:
        board = self.board
        marks = self.half_marks()
        yield Moment(f"The halves cost {self._opening_sum()}.", marks)
        for client, sites in self.uses.items():
            text = f"{client} takes half from each of its two nearest, {named(sites)}: {self._trips(client)}."
            yield Moment(text, [*marks, *self.shares(client)])
        yield Moment(f"In all: {self._sum()}.", [*marks, *self.shares(*board.clients)])
        best = min(subsets(board.sites), key=board.cost)
        yield Moment(f"That is a lower bound. The best real solution costs {board.cost(best)}.", shows=best)

    def _opening_sum(self) -> str:
        terms = " + ".join(str(self.board.opening[site]) for site in self.halves)
        return f"({terms}) / 2 = {self.board.opening_cost(self.halves) // 2}"

    def _trips(self, client: str) -> str:
        one, other = (self.board.distances[site][client] for site in self.uses[client])
        return self.board.times(client, f"({one} + {other})/2")

    def _sum(self) -> str:
        trips = " + ".join(map(self._trips, self.board.clients))
        return f"opening {self.board.opening_cost(self.halves) // 2} + {trips} = {self.value}"


class RoundLp(_Fractional):
    id = "round-lp"
    title = "Round a linear program"
    summary = "Turn half-open sites into a real solution, one cluster at a time."

    @classmethod
    def attempt(cls, rng: StableRandom, level: int) -> Self | None:
        exercise = cls.optimal(rng, level, _ROUNDING_SIZES[level])
        if exercise is None:
            return None
        # Round it on paper, to see that no choice of a client or of a site is a tie.
        prices = exercise.prices
        waiting = list(exercise.board.clients)
        n_clusters = 0
        while waiting:
            centre, *rivals = sorted(waiting, key=prices.__getitem__)
            if rivals and prices[rivals[0]] == prices[centre]:
                return None
            one, other = exercise.uses[centre]
            if exercise.board.opening[one] == exercise.board.opening[other]:
                return None
            waiting = [client for client in waiting if {one, other}.isdisjoint(exercise.uses[client])]
            n_clusters += 1
        return exercise if n_clusters == _CLUSTERS_BY_LEVEL[level] else None

    def ask(self) -> Question:
        board = self.board
        rows = tuple((client, self.prices[client], ", ".join(sites)) for client, sites in self.uses.items())
        return Question(
            "Round this solution of the linear program. Take the waiting client with the lowest price, and open the "
            "cheapest site that it uses. Every client that uses either of that client's sites stops waiting. "
            f"Repeat until nobody waits, and then price the open sites.\n{COST_RULE}",
            (board.table(), Table("The linear program", ("", "Price", "Uses half of"), rows)),
            (
                Field("order", "Sites in the order opened", "order", board.sites, opens=True),
                Field("cost", "Cost", weight=2),
            ),
            overlays=(*self.half_marks(), *self.shares(*board.clients)),
        )

    @cached_property
    def rounds(self) -> list[_Cluster]:
        """The clusters, in the order in which the library's own rounding makes them."""
        sites = self.board.sites
        clients = self.board.clients
        uses = np.array([[site in self.uses[client] for client in clients] for site in sites])
        prices = np.array(list(self.prices.values()), float)
        rounds = []
        for centre, _, site, members in clusters(self.instance, uses, prices):
            rounds.append(
                _Cluster(clients[centre], sites[site], tuple(clients[member] for member in members))
            )
        return rounds

    @property
    def opened(self) -> Names:
        return tuple(cluster.site for cluster in self.rounds)

    def rules(self) -> dict[str, Rule]:
        board = self.board
        opened = self.opened
        clustered = sum(board.service_from(cluster.site, cluster.clients) for cluster in self.rounds)
        slips = [
            (self.value, "you gave the linear program's cost"),
            (
                board.opening_cost(opened) + clustered,
                "you kept each client in its cluster, though a nearer site is open",
            ),
            (board.cost(self.halves), "you rounded every half up"),
            *cost_slips(board, opened),
        ]
        return {
            "order": HandRun(lambda picks: opened[len(picks) : len(picks) + 1], self._fault),
            "cost": Amount(self.cost(opened), f"With {named(opened)}: {board.working(opened)}.", slips),
        }

    def explain(self) -> Iterator[Moment]:
        board = self.board
        opened = self.opened
        yield Moment(f"The linear program costs {self.value}.", self.question.overlays)
        for turn, (centre, site, cluster) in enumerate(self.rounds):
            members = (*cluster, *self.uses[centre])
            region = Region(tuple(board.anchor(name) for name in members), legend="this cluster")
            chosen = Mark(board.anchor(site), "opens", "gain", legend="the cheapest of its sites")
            text = f"{self._choice(turn)} Its cluster is {named(cluster)}."
            yield Moment(text, [region, chosen, *self.shares(*cluster)])
        yield Moment(f"Each client goes to its nearest open site: {board.working(opened)}.", shows=opened)

    def _choice(self, turn: int) -> str:
        centre, site, _ = self.rounds[turn]
        costs = named(f"{used} ({self.board.opening[used]})" for used in self.uses[centre])
        return f"Of those waiting, {centre} has the lowest price. It uses {costs}, so {site} opens."

    def _fault(self, picks: Names, wrong: str | None) -> str:
        if len(picks) == len(self.rounds):
            return f"You went on to open {wrong}, but every client is in a cluster by then."
        fault = f"You opened {wrong}." if wrong else "You stopped while some clients wait."
        return f"{fault} {self._choice(len(picks))}"
