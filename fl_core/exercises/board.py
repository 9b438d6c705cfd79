"""An exercise's data in whole numbers, and the sums that a student would do on paper.

Draws are accepted or thrown away by these sums alone, so no change to an algorithm can change a question.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

from fl_core.exercises.stable_random import StableRandom
from fl_core.model.instance import Instance
from fl_core.model.overlays import Client, Site, Table
from fl_core.model.words import listing

SITES = ("York", "Leeds", "Hull", "Bath", "Derby", "Ely", "Perth", "Truro")
CLIENTS = ("P", "Q", "R", "S", "T", "U", "V", "W")

Point = tuple[int, int]
Names = tuple[str, ...]

# Points any closer leave no room for a label, or for a finger on a phone.
_LEAST_GAP = 2


class Size(NamedTuple):
    """How large a kind of exercise is at one level.

    Demands run from 1 to ``demand``. ``opened`` counts the sites that are open in the question, or in its answer.
    """

    sites: int
    clients: int
    demand: int = 1
    opened: int = 0


def distance(one: Point, other: Point) -> int:
    """The straight line, rounded up. That keeps the triangle inequality, and circles of whole radius true."""
    square = (one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2
    return math.isqrt(square - 1) + 1 if square else 0


def is_clear(point: Point, others: Iterable[Point]) -> bool:
    """Whether the point is far enough from all the others to be drawn among them."""
    return all((point[0] - x) ** 2 + (point[1] - y) ** 2 >= _LEAST_GAP**2 for x, y in others)


def scatter(rng: StableRandom, size: int, width: int = 13, height: int = 9) -> list[Point]:
    points: list[Point] = []
    while len(points) < size:
        point = rng.between(0, width), rng.between(0, height)
        if is_clear(point, points):
            points.append(point)
    return points


def named(names: Iterable[str]) -> str:
    """``York, Leeds and Hull``, never cut short."""
    return listing(names, most=99)


def subsets(names: Sequence[str], sizes: Iterable[int] | None = None) -> Iterator[Names]:
    """The subsets of the given sizes, or all but the empty one."""
    if sizes is None:
        sizes = range(1, len(names) + 1)
    for size in sizes:
        yield from combinations(names, size)


@dataclass(frozen=True)
class Board:
    """Sites and clients by name. On a ``road`` only the first coordinate counts."""

    site_at: Mapping[str, Point]
    client_at: Mapping[str, Point]
    demand: Mapping[str, int]
    opening: Mapping[str, int] = field(default_factory=dict)
    capacity: Mapping[str, int] = field(default_factory=dict)
    road: bool = False

    @classmethod
    def drawn(cls, rng: StableRandom, size: Size, opening: tuple[int, int] | None = None) -> "Board":
        """A random board. Opening costs run over the range ``opening``; without it, sites are free."""
        sites = SITES[: size.sites]
        clients = CLIENTS[: size.clients]
        points = scatter(rng, size.sites + size.clients)
        return cls(
            site_at=dict(zip(sites, points[: size.sites], strict=True)),
            client_at=dict(zip(clients, points[size.sites :], strict=True)),
            demand={client: rng.between(1, size.demand) for client in clients},
            opening={site: rng.between(*opening) for site in sites} if opening else {},
        )

    @classmethod
    def towns(cls, rng: StableRandom, size: int, demand: int = 1) -> "Board":
        """Every town is both a site and a client."""
        places = dict(zip(SITES, scatter(rng, size, width=16, height=11), strict=False))
        return cls(places, places, {town: rng.between(1, demand) for town in places})

    @cached_property
    def sites(self) -> Names:
        return tuple(self.site_at)

    @cached_property
    def clients(self) -> Names:
        return tuple(self.client_at)

    @cached_property
    def distances(self) -> dict[str, dict[str, int]]:
        """``distances[site][client]``"""
        return {
            site: {
                client: abs(here[0] - there[0]) if self.road else distance(here, there)
                for client, there in self.client_at.items()
            }
            for site, here in self.site_at.items()
        }

    def in_order(self, sites: Iterable[str]) -> Names:
        chosen = set(sites)
        return tuple(site for site in self.sites if site in chosen)

    def others(self, sites: Iterable[str]) -> Names:
        return self.in_order(set(self.sites).difference(sites))

    def nearest(self, sites: Iterable[str], client: str) -> str:
        return min(sites, key=lambda site: self.distances[site][client])

    def nearest_distance(self, sites: Iterable[str], client: str) -> int:
        return min([self.distances[site][client] for site in sites])

    def has_ties(self, sites: Names) -> bool:
        """Whether some client has two nearest sites among these."""
        rows = ([self.distances[site][client] for site in sites] for client in self.clients)
        return any(row.count(min(row)) > 1 for row in rows)

    def served_by(self, site: str, sites: Names) -> Names:
        return tuple(client for client in self.clients if self.nearest(sites, client) == site)

    def within(self, sites: Iterable[str], radius: int) -> Names:
        """The clients that these sites cover."""
        rows = [self.distances[site] for site in sites]
        return tuple(client for client in self.clients if any(row[client] <= radius for row in rows))

    def load(self, clients: Iterable[str]) -> int:
        return sum(self.demand[client] for client in clients)

    def opening_cost(self, sites: Iterable[str]) -> int:
        return sum([self.opening.get(site, 0) for site in sites])

    def service(self, sites: Names) -> int:
        """The service cost, with each client at its nearest site among these."""
        return sum([demand * self.nearest_distance(sites, client) for client, demand in self.demand.items()])

    def service_from(self, site: str, clients: Iterable[str]) -> int:
        """The cost of serving these clients from this one site."""
        return sum(self.demand[client] * self.distances[site][client] for client in clients)

    def cost(self, sites: Names) -> int:
        return self.opening_cost(sites) + self.service(sites)

    def neighbours(self, sites: Names) -> list[Names]:
        """The open sets that one drop, add or swap leads to."""
        closed = self.others(sites)
        all_but_one = list(combinations(sites, len(sites) - 1))
        drops = [rest for rest in all_but_one if rest]
        adds = [self.in_order((*sites, site)) for site in closed]
        swaps = [self.in_order((*rest, site)) for rest in all_but_one for site in closed]
        return drops + adds + swaps

    def times(self, client: str, amount: object) -> str:
        """``3×5`` for a demand of 3; the amount alone where every demand is 1."""
        return f"{self.demand[client]}×{amount}" if self.weighted else str(amount)

    def service_sum(self, sites: Names) -> str:
        return " + ".join(self.times(client, self.nearest_distance(sites, client)) for client in self.clients)

    def working(self, sites: Names) -> str:
        """``opening 12 + service (2×3 + 1×5) = 23``"""
        service = self.service_sum(sites)
        terms = f"opening {self.opening_cost(sites)} + service ({service})" if self.opening else service
        return f"{terms} = {self.cost(sites)}"

    @property
    def weighted(self) -> bool:
        return max(self.demand.values()) > 1

    def anchor(self, name: str) -> Site | Client:
        return Site(self.sites.index(name)) if name in self.site_at else Client(self.clients.index(name))

    def row_numbers(self, sites: Iterable[str]) -> tuple[int, ...]:
        """Where these sites stand in a table that has a row for each site."""
        return tuple(self.sites.index(site) for site in sites)

    def table(self, chosen: Iterable[str] = (), **client_rows: Mapping[str, int]) -> Table:
        """Every number of the board, with the ``chosen`` sites' rows marked, and further rows by client."""
        site_columns = {}
        if self.opening:
            site_columns["Opening"] = self.opening
        if self.capacity:
            site_columns["Capacity"] = self.capacity
        if self.weighted:
            client_rows = {"Demand": self.demand, **client_rows}

        rows: list[tuple[str | float, ...]] = []
        for site in self.sites:
            own_numbers = [values[site] for values in site_columns.values()]
            rows.append((site, *self.distances[site].values(), *own_numbers))
        blanks = [""] * len(site_columns)
        for heading, values in client_rows.items():
            rows.append((heading, *(values[client] for client in self.clients), *blanks))

        title = "Distances" if self.weighted else "Distances (every demand is 1)"
        return Table(title, ("", *self.clients, *site_columns), tuple(rows), self.row_numbers(chosen))

    def instance(self, name: str, **problem: Any) -> Instance:
        return Instance(
            [list(row.values()) for row in self.distances.values()],
            facility_names=self.sites,
            client_names=self.clients,
            facility_xy=list(self.site_at.values()),
            client_xy=list(self.client_at.values()),
            demands=[self.demand[client] for client in self.clients],
            opening_costs=[self.opening.get(site, 0) for site in self.sites],
            capacities=[self.capacity.get(site, math.inf) for site in self.sites],
            name=name,
            **problem,
        )


def describe_move(before: Names, after: Names) -> str:
    """``add York``, ``drop Hull`` or ``swap Hull for York``"""
    opened = named(site for site in after if site not in before)
    closed = named(site for site in before if site not in after)
    if len(after) == len(before):
        return f"swap {closed} for {opened}"
    return f"add {opened}" if len(after) > len(before) else f"drop {closed}"
