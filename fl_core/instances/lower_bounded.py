"""The examples of Ahmadian and Swamy's appendices, and random instances for the phases of their algorithm.

In the star, the cycle and the graph with no short cycle, local search starts on the s sites and is stuck there,
while the o sites are the optimum. Their costs are shortest paths in a graph; the positions only draw it.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from fl_core.instances.catalogue import Generator
from fl_core.instances.random_points import (
    CLIENTS,
    SIDE,
    SITES,
    draw_demands,
    draw_points,
    draw_site_sizes,
    site_names,
)
from fl_core.instances.regular_graphs import most_nodes_a_side, regular_bipartite
from fl_core.model.instance import Instance
from fl_core.model.network import Network
from fl_core.model.options import Option
from fl_core.model.tolerances import AGREEMENT
from fl_core.model.words import number

_Edges = list[tuple[str, str, float]]
_Positions = dict[str, tuple[float, float]]


_FAN_WIDTH = 0.8  # a group of clients fills this share of its sector, which leaves a gap to the next

_VILLAGE_SPACING = 20
_LEAST_VILLAGE = 0.75  # as a share of the minimum load: enough to stay open in phase 1
_LARGE_VILLAGE_EVERY = 7


def _polar(radius: float, turns: float) -> tuple[float, float]:
    """The point at this distance from the origin, so many turns clockwise from the top."""
    angle = math.tau * turns
    return round(radius * math.sin(angle), 4), round(radius * math.cos(angle), 4)


def _fan(member: int, members: int) -> float:
    """How far a member of a group stands from the middle of the group's sector, as a share of the sector."""
    return _FAN_WIDTH * ((member + 0.5) / members - 0.5)


def _on_graph(edges: _Edges, sites: _Positions, clients: _Positions, **arguments: Any) -> Instance:
    """Every site and client is a node, and the costs are the shortest paths: the paper's metric completion."""
    return Instance(
        network=Network.of(edges, positions=sites | clients),
        facility_names=sites,
        facility_nodes=list(sites),
        facility_xy=list(sites.values()),
        client_names=clients,
        client_nodes=list(clients),
        client_xy=list(clients.values()),
        algorithm="add-drop-swap",
        **arguments,
    )


def _eased_minimum(min_load: int, alpha: float) -> int:
    """αM, rounded up."""
    return math.ceil(alpha * min_load - AGREEMENT)


def _star(rng: np.random.Generator, min_load: int, epsilon: float, alpha: float = 1.0) -> Instance:
    """Appendix B: M groups of αM clients, at 1 from the centre and at M from their own outer site.

    The instance's minimum is αM, which is all that a bicriteria search asks of a site.
    """
    size = min_load
    members = _eased_minimum(min_load, alpha)
    sites = {"o": (0.0, 0.0)}
    clients: _Positions = {}
    edges: _Edges = []
    for group in range(size):
        outer = f"s{group + 1}"
        sites[outer] = _polar(size + 0.9, group / size)
        for member in range(members):
            client = f"j{group + 1}.{member + 1}"
            clients[client] = _polar(1, (group + _fan(member, members)) / size)
            edges += [("o", client, 1), (outer, client, size)]

    stuck = size**2 * (1 + members)
    best = size * (size + members) + epsilon
    name = f"Star, M = {size}"
    description = (
        f"From the outer sites, at {number(stuck)}, no add, drop or swap helps: they use up all the demand, "
        f"and the centre is too dear to replace just one. The centre alone costs {number(best)}."
    )
    if members < size:
        name += f", eased to {members}"
        eased = f"The minimum of {size} is eased to {members}, and the search is stuck all the same."
        description = f"{eased} {description}"
    return _on_graph(
        edges,
        sites,
        clients,
        min_load=members,
        opening_costs=[size**2 + epsilon] + [size] * size,
        start=list(sites)[1:],
        name=name,
        description=description,
    )


def _cycle(rng: np.random.Generator, size: int, epsilon: float) -> Instance:
    """Appendix B with M = 2: round a ring, each client is at 1 from an o site and at k − ε from an s site."""
    long = size - epsilon
    # Drawn to scale: the clients flank their o site, and each s site stands a little outside the ring.
    # A long edge is the hypotenuse of a right triangle, with 0.8 of it along the ring and 0.6 outwards.
    sector = math.pi / size
    inner = (0.8 * long + math.cos(sector)) / math.sin(sector)
    outer = inner * math.cos(sector) + math.sin(sector) + 0.6 * long
    flank = math.atan2(1, inner) / math.tau
    sites = {f"o{place}": _polar(inner, place / size) for place in range(size)}
    sites |= {f"s{place}": _polar(outer, (place + 0.5) / size) for place in range(size)}
    clients: _Positions = {}
    edges: _Edges = []
    for place in range(2 * size):
        near = (place + 1) // 2
        far = place // 2
        offset = flank if place % 2 == 0 else -flank
        clients[f"j{place}"] = _polar(math.hypot(inner, 1), near / size + offset)
        edges += [(f"o{near % size}", f"j{place}", 1), (f"s{far}", f"j{place}", long)]
    return _on_graph(
        edges,
        sites,
        clients,
        min_load=2,
        start=list(sites)[size:],
        name=f"Cycle, k = {size}",
        description=(
            f"Every site is free, yet local search is stuck on the s sites at {number(2 * size * long)}: "
            f"one swap pushes clients along the whole ring. The o sites cost {2 * size}."
        ),
    )


def _girth(rng: np.random.Generator, min_load: int, size: int, epsilon: float) -> Instance:
    """Appendix B for any M: a client on each edge of an M-regular bipartite graph with no cycle under 2k edges."""
    pairs = regular_bipartite(min_load, 2 * size)
    per_side = len(pairs) // min_load
    long = size - epsilon
    # Three rings: the o sites, their clients just outside them, and the s sites.
    sites = {f"o{place}": _polar(per_side, place / per_side) for place in range(per_side)}
    sites |= {f"s{place}": _polar(2 * per_side, (place + 0.5) / per_side) for place in range(per_side)}
    clients: _Positions = {}
    edges: _Edges = []
    for place, (near, far) in enumerate(pairs):
        name = f"j{near}.{far}"
        sector = near + _fan(place % min_load, min_load)
        clients[name] = _polar(1.25 * per_side, sector / per_side)
        edges += [(f"o{near}", name, 1), (f"s{far}", name, long)]
    return _on_graph(
        edges,
        sites,
        clients,
        min_load=min_load,
        start=list(sites)[per_side:],
        name=f"No short cycles, M = {min_load}, k = {size}",
        description=(
            f"Each client is at 1 from an o site and at {number(long)} from an s site; the map is not to scale. "
            f"Every site is free, yet local search is stuck on the s sites at {number(len(pairs) * long)}: "
            f"a swap pushes clients round a long cycle. The o sites cost {len(pairs):,}."
        ),
    )


def _girth_size(min_load: int, size: int, **_: Any) -> tuple[int, int]:
    per_side = most_nodes_a_side(min_load, 2 * size)
    return 2 * per_side, min_load * per_side


def _lp_gap(rng: np.random.Generator, capacity: int, opening_cost: float) -> Instance:
    """Appendix A. All the points coincide; the coordinates only spread them out for drawing."""
    clients = capacity + 1
    return Instance(
        np.zeros((2, clients)),
        facility_names=("Free", "Unlimited"),
        facility_xy=[(-3, 0), (3, 0)],
        client_xy=np.column_stack([np.zeros(clients), np.linspace(2, -2, clients)]),
        opening_costs=(0, opening_cost),
        capacities=(capacity, None),
        algorithm="exact",
        name=f"LP gap, u = {capacity}",
        description=(
            f"All distances are 0, and the free site holds {capacity:,} of the {clients:,} clients, so every solution "
            f"pays {number(opening_cost)}. The linear program opens 1/{clients} of the other site "
            f"and pays {number(opening_cost / clients)}."
        ),
    )


def _cdufl(rng: np.random.Generator, sites: int, clients: int, free_share: float) -> Instance:
    """Every second site is free and small; the others are unlimited and have a price."""
    demands = draw_demands(rng, clients)
    sizes = draw_site_sizes(rng, sites)
    free = np.arange(sites) % 2 == 1
    capacities = np.full(sites, np.inf)
    capacities[free] = np.ceil(sizes[free] / sizes[free].sum() * free_share * demands.sum())
    opening_costs = np.ceil(sizes * SIDE * demands.sum() / sites**1.5)
    opening_costs[free] = 0
    return Instance(
        problem="capacitated",
        facility_names=site_names(sites),
        facility_xy=draw_points(rng, sites).round(2),
        client_xy=draw_points(rng, clients).round(2),
        demands=demands,
        opening_costs=opening_costs,
        capacities=capacities,
        algorithm="add-drop-swap",
        name=f"CDUFL {sites}×{clients}",
        description=(
            "Every site is either free and small, or unlimited at a price. "
            "With opening costs scaled by √2, add, drop and swap end within 1 + √2 of the optimum."
        ),
    )


def _villages(rng: np.random.Generator, villages: int, min_load: int) -> Instance:
    """Tight villages, most a little under the minimum, which phase 1 of Ahmadian and Swamy leaves open."""
    columns = math.ceil(math.sqrt(villages))
    row, column = np.divmod(np.arange(villages), columns)
    jitter = rng.uniform(-0.25, 0.25, (villages, 2))
    centres = _VILLAGE_SPACING * (np.column_stack([column, row]) + jitter)

    least = math.ceil(_LEAST_VILLAGE * min_load)
    sizes = rng.integers(least, (least + min_load + 1) // 2, villages)
    large = np.arange(villages) % _LARGE_VILLAGE_EVERY == 0
    sizes[large] = rng.integers(min_load + 1, min_load * 3 // 2, large.sum())

    homes = []
    for centre, size in zip(centres, sizes, strict=True):
        for member in range(size):
            radius = rng.uniform(2, 3.5)
            turns = (member + rng.random() / 2) / size
            homes.append(centre + _polar(radius, turns))
    return Instance(
        min_load=min_load,
        facility_names=site_names(villages),
        facility_xy=centres.round(2),
        client_xy=np.round(homes, 2),
        opening_costs=rng.integers(1, min_load + 1, villages),
        algorithm="ahmadian-swamy",
        name=f"{villages} villages, M = {min_load}",
        description=f"Most villages are just short of the minimum of {min_load}, so some must close to fill the rest.",
    )


def _villages_size(villages: int, min_load: int) -> tuple[int, int]:
    """A large village is up to half as large again as the minimum, and the rest are under it."""
    extra_loads = math.ceil(villages / _LARGE_VILLAGE_EVERY / 2) + 1
    return villages, (villages + extra_loads) * min_load


_EPSILON = Option(
    "epsilon", "number", 0.5, "ε", "The margin by which the search is stuck.", minimum=0.01, maximum=0.9
)
GENERATORS = (
    Generator(
        "star",
        "Star (local search stuck)",
        40,
        "With a minimum load M, add, drop and swap are stuck at about M/2 times the optimum.",
        _star,
        (Option("min_load", "integer", 4, "Minimum load M", minimum=2, maximum=40), _EPSILON),
        seeded=False,
        size=lambda min_load, **_: (min_load + 1, min_load**2),
    ),
    Generator(
        "bicriteria-star",
        "Star with an eased minimum (still stuck)",
        40,
        "Even if a site needs only a share α of the minimum M, add, drop and swap are stuck at αM/2 times the optimum.",
        _star,
        (
            Option("min_load", "integer", 8, "Minimum load M", minimum=2, maximum=40),
            Option(
                "alpha", "number", 0.75, "Share α", "Below one half, a drop pays.", minimum=0.5, maximum=1
            ),
            _EPSILON,
        ),
        seeded=False,
        size=lambda min_load, alpha, **_: (min_load + 1, min_load * _eased_minimum(min_load, alpha)),
    ),
    Generator(
        "cycle",
        "Cycle (local search stuck)",
        41,
        "With a minimum load of 2 and free sites, add, drop and swap are stuck at about k times the optimum.",
        _cycle,
        (Option("size", "integer", 4, "Size k", minimum=2, maximum=200), replace(_EPSILON, default=0.25)),
        seeded=False,
        size=lambda size, **_: (2 * size, 2 * size),
    ),
    Generator(
        "girth",
        "No short cycles (stuck for any minimum)",
        41,
        "The cycle for any minimum load M: with free sites, add, drop and swap are stuck at about k times the optimum.",
        _girth,
        (
            Option("min_load", "integer", 3, "Minimum load M", minimum=2, maximum=40),
            Option("size", "integer", 3, "Size k", "No cycle has fewer than 2k edges.", minimum=2, maximum=5),
            replace(_EPSILON, default=0.25),
        ),
        seeded=False,
        size=_girth_size,
    ),
    Generator(
        "lp-gap",
        "LP gap",
        42,
        "Two sites, one free and one unlimited, on which the linear program pays 1/(u + 1) of the optimum.",
        _lp_gap,
        (
            Option("capacity", "integer", 9, "Free capacity u", minimum=1, maximum=10_000),
            Option("opening_cost", "number", 100.0, "Opening cost f", minimum=0, maximum=1e9),
        ),
        seeded=False,
        size=lambda capacity, **_: (2, capacity + 1),
    ),
    Generator(
        "cdufl",
        "Capacity-discounted (CDUFL)",
        43,
        "Every site is free or unlimited, so add, drop and swap keep a constant ratio despite unequal capacities.",
        _cdufl,
        (
            SITES,
            CLIENTS,
            Option("free_share", "number", 0.4, "Free capacity ÷ demand", minimum=0, maximum=10),
        ),
    ),
    Generator(
        "villages",
        "Villages (minimum load)",
        44,
        "Each village has a site and nearly enough clients for it, which gives Ahmadian and Swamy's transfers work.",
        _villages,
        (
            Option("villages", "integer", 12, "Villages", minimum=2, maximum=500),
            Option("min_load", "integer", 8, "Minimum load M", minimum=4, maximum=100),
        ),
        size=_villages_size,
    ),
)
