"""Single-source instances on trees."""

import math
from collections.abc import Sequence

import numpy as np

from fl_core.instances.catalogue import Generator
from fl_core.instances.random_points import site_names
from fl_core.model.arrays import Floats
from fl_core.model.errors import InputError
from fl_core.model.instance import Instance
from fl_core.model.network import Network
from fl_core.model.options import Option
from fl_core.model.words import number

_CAPACITY = 100
_LEAST_DEMAND = 0.01


def _random_tree(rng: np.random.Generator, sites: int, clients: int, **amounts: float) -> Instance:
    """Each node in turn hangs from the nearest one before it, outwards from the middle, so no edges cross."""
    xy = _spread_points(rng, sites + clients)
    xy = xy[np.argsort(np.hypot(*(xy - xy.mean(axis=0)).T))]
    parents = [int(np.hypot(*(xy[:node] - xy[node]).T).argmin()) for node in range(1, len(xy))]
    order = rng.permutation(len(xy))
    names = np.empty(len(xy), dtype=object)
    names[order] = [*site_names(sites), *(f"c{client + 1}" for client in range(clients))]
    edges = [
        (names[parent], names[node], max(1, round(math.dist(xy[node], xy[parent]))))
        for node, parent in enumerate(parents, 1)
    ]
    network = Network.of(edges, names, dict(zip(names, xy.round(1).tolist(), strict=True)))
    homes = names[order].tolist()
    return _priced(rng, f"Random tree {sites}×{clients}", network, homes[:sites], homes[sites:], **amounts)


def _spread_points(rng: np.random.Generator, size: int) -> Floats:
    """Random points in distinct cells of a grid, so that none hides another."""
    columns = math.ceil(math.sqrt(2.2 * size))
    rows = math.ceil(1.4 * size / columns)
    cells = np.column_stack(np.divmod(rng.choice(columns * rows, size, replace=False), rows))
    return 10 * (cells + rng.uniform(0.15, 0.85, cells.shape))


def _cdn(rng: np.random.Generator, sites: int, clients: int, **amounts: float) -> Instance:
    """A core, regional hubs and metro routers in rings. Each router has a server; clients hang from metros."""
    regions = min(round(math.sqrt(sites) - 0.4), (sites - 1) // 2)
    metros = max(1, sites - 1 - regions)
    metro_of = np.sort(np.append(np.arange(metros), rng.integers(metros, size=clients))[:clients])
    region_of = np.arange(metros) * regions // metros
    # Every metro gets a slice of the circle as wide as its clients need.
    slots = np.maximum(np.bincount(metro_of, minlength=metros), 1) + 0.6
    metro_turns = (slots.cumsum() - slots / 2) / slots.sum()
    places = np.arange(clients) - np.searchsorted(metro_of, metro_of) + 0.8 - slots[metro_of] / 2
    hubs = [f"Hub {name}" for name in site_names(regions)]
    routers = [f"Metro {name}" for name in site_names(metros)]
    ends = [f"c{client + 1}" for client in range(clients)]
    rings = (
        (hubs, ["Core"] * regions, [metro_turns[region_of == hub].mean() for hub in range(regions)], 30, 15),
        (routers, [(hubs or ["Core"])[hub] for hub in region_of], metro_turns, 66, 5),
        (ends, [routers[metro] for metro in metro_of], metro_turns[metro_of] + places / slots.sum(), 100, 1),
    )
    edges, positions = [], {"Core": (0.0, 0.0)}
    for names, parents, turns, radius, latency in rings:
        for name, parent, angle in zip(names, parents, 2 * np.pi * np.array(turns), strict=True):
            edges.append((parent, name, int(rng.integers(latency, 2 * latency + 2))))
            positions[name] = (round(1.6 * radius * math.sin(angle), 1), round(radius * math.cos(angle), 1))
    network = Network.of(edges, ["Core"], positions)
    return _priced(
        rng, f"CDN {sites}×{clients}", network, ["Core", *hubs, *routers][-sites:], ends, **amounts
    )


def _priced(
    rng: np.random.Generator,
    name: str,
    network: Network,
    sites: Sequence[str],
    clients: Sequence[str],
    capacity_ratio: float,
    capacity_spread: float,
) -> Instance:
    """Draw capacities and demands, and opening costs that rival the cost of service."""
    capacities = np.round(_CAPACITY * capacity_spread ** rng.uniform(-0.5, 0.5, len(sites)))
    demands = _demands(rng, len(clients), capacities, capacity_ratio)
    typical = 1.5 * _CAPACITY * np.mean([length for *_, length in network.edges])
    return Instance(
        problem="single-source",
        name=name,
        network=network,
        facility_names=sites,
        facility_nodes=sites,
        facility_xy=network.xy[network.locate(sites)],
        client_names=clients,
        client_nodes=clients,
        client_xy=network.xy[network.locate(clients)],
        demands=demands,
        capacities=capacities,
        opening_costs=np.round(typical * np.sqrt(capacities / _CAPACITY) * rng.uniform(0.7, 1.3, len(sites))),
    )


def _demands(rng: np.random.Generator, size: int, capacities: Floats, capacity_ratio: float) -> Floats:
    """A few large demands, many small ones and some tiny, shrunk if need be until they can be packed."""
    weights = rng.lognormal(0, 0.9, size) * np.where(rng.random(size) < 0.12, 0.01, 1)
    demands = weights * capacities.sum() / capacity_ratio / weights.sum()
    while True:
        capped = np.minimum(demands, 0.9 * capacities.max())
        rounded = np.where(capped >= 3, capped.round(), np.maximum(capped.round(2), _LEAST_DEMAND))
        if _packs(rounded, capacities):
            return rounded
        if rounded.max() == _LEAST_DEMAND:
            raise InputError(
                f"The sites hold {number(capacities.sum())}, too little for {size:,} clients of the least demand, "
                f"{_LEAST_DEMAND}. Use more sites, fewer clients or a smaller capacity spread."
            )
        demands = 0.97 * capped


def _packs(demands: Floats, capacities: Floats) -> bool:
    room = capacities.copy()
    for demand in np.sort(demands)[::-1]:
        room[room.argmax()] -= demand
    return bool(room.min() >= 0)


_OPTIONS = (
    Option("sites", "integer", 8, "Sites", minimum=1, maximum=500),
    Option("clients", "integer", 25, "Clients", minimum=1, maximum=5000),
    Option(
        "capacity_ratio",
        "number",
        2.0,
        "Capacity ÷ demand",
        "All the capacities over all the demand. Demands shrink further if they could not be packed.",
        minimum=1,
        maximum=100,
    ),
    Option(
        "capacity_spread",
        "number",
        1.0,
        "Capacity spread",
        "The largest possible capacity over the smallest; 1 makes them equal.",
        minimum=1,
        maximum=100,
    ),
)
GENERATORS = (
    Generator(
        "random-tree",
        "Random tree",
        50,
        "Sites and clients of very different demands on a random tree; each client uses one site.",
        _random_tree,
        _OPTIONS,
    ),
    Generator(
        "cdn",
        "Content network",
        51,
        "Servers at a core, regional hubs and metro routers, with latencies; each client uses one server.",
        _cdn,
        _OPTIONS,
    ),
)
