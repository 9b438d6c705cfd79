"""Sites and clients scattered in the plane."""

import math
from functools import partial

import numpy as np

from fl_core.instances.catalogue import Generator
from fl_core.model.arrays import Floats
from fl_core.model.instance import Instance
from fl_core.model.options import Option

SITES = Option("sites", "integer", 15, "Sites", minimum=1, maximum=10_000)
CLIENTS = Option("clients", "integer", 80, "Clients", minimum=1, maximum=100_000)
_OPENING = Option(
    "opening_scale",
    "number",
    1.0,
    "Opening cost scale",
    "Higher opening costs favour fewer sites.",
    minimum=0,
    maximum=1e6,
)
_SLACK = Option(
    "capacity_ratio",
    "number",
    3.0,
    "Capacity ÷ demand",
    "All the capacities over all the demand, for the problems that use capacities.",
    minimum=1,
    maximum=1e6,
)
_CLUSTERS = Option("clusters", "integer", 5, "Clusters", minimum=1, maximum=1000)
_SIZE = Option("size", "integer", 50, "Sites, and clients", minimum=2, maximum=5000)
_SIDE = 100.0


def site_names(size: int) -> list[str]:
    """A, B, … Z for a few sites, which reads well on a map; numbers beyond that."""
    return [chr(ord("A") + site) if size <= 26 else f"F{site + 1}" for site in range(size)]


def _priced(
    rng: np.random.Generator,
    name: str,
    site_xy: Floats,
    client_xy: Floats,
    opening_scale: float,
    capacity_ratio: float,
) -> Instance:
    """Draw demands, capacities and opening costs at which about a third of the sites are worth opening."""
    sites = len(site_xy)
    demands = rng.integers(1, 10, len(client_xy))
    sizes = rng.uniform(0.6, 1.4, sites)
    typical_cost = 0.2 * _SIDE * demands.sum() / max(1.0, sites / 3) ** 1.5
    return Instance(
        problem="uncapacitated",
        name=name,
        facility_names=site_names(sites),
        facility_xy=site_xy.round(2),
        client_xy=client_xy.round(2),
        demands=demands,
        opening_costs=opening_scale * np.ceil(typical_cost * np.sqrt(sizes) * rng.uniform(0.8, 1.2, sites)),
        capacities=np.ceil(sizes / sizes.sum() * capacity_ratio * demands.sum()),
        spare=["capacities"],
    )


def _uniform(rng: np.random.Generator, sites: int, clients: int, **prices: float) -> Instance:
    site_xy, client_xy = rng.uniform(0, _SIDE, (sites, 2)), rng.uniform(0, _SIDE, (clients, 2))
    return _priced(rng, f"Uniform {sites}×{clients}", site_xy, client_xy, **prices)


def _clustered(
    rng: np.random.Generator, sites: int, clients: int, clusters: int, **prices: float
) -> Instance:
    centres, spread = rng.uniform(0.1 * _SIDE, 0.9 * _SIDE, (clusters, 2)), 0.12 * _SIDE / math.sqrt(clusters)
    site_xy = rng.normal(centres[np.arange(sites) % clusters], 2 * spread)
    client_xy = rng.normal(centres[rng.integers(clusters, size=clients)], spread)
    return _priced(rng, f"Clustered {sites}×{clients}", site_xy, client_xy, **prices)


def _lattice(size: int) -> Floats:
    columns = math.ceil(math.sqrt(size))
    row, column = np.divmod(np.arange(size), columns)
    return _SIDE * np.column_stack([(column + 0.5) / columns, (row + 0.5) / (row[-1] + 1)])


def _grid(rng: np.random.Generator, sites: int, clients: int, **prices: float) -> Instance:
    return _priced(rng, f"Grid {sites}×{clients}", _lattice(sites), _lattice(clients), **prices)


def _thesis(kind: str, side: float, rng: np.random.Generator, size: int) -> Instance:
    """Bansal's §5.4.1. The unit square is stretched by ``side``, which multiplies the distances."""
    demands, capacities = rng.integers(5, 36, size), rng.integers(10, 161, size)
    while capacities.sum() < demands.sum():
        capacities = rng.integers(10, 161, size)
    return Instance(
        problem="capacitated",
        name=f"Thesis type {kind}, {size}×{size}",
        facility_xy=side * rng.random((size, 2)),
        client_xy=side * rng.random((size, 2)),
        demands=demands,
        capacities=capacities,
        opening_costs=rng.uniform(0, 90, size) + rng.uniform(100, 110, size) * np.sqrt(capacities),
    )


_COMMON = (SITES, CLIENTS, _OPENING, _SLACK)
GENERATORS = (
    Generator("uniform", "Uniform", 10, "Sites and clients fall anywhere in a square.", _uniform, _COMMON),
    Generator(
        "clustered",
        "Clustered",
        11,
        "Clients gather in towns, with sites around them.",
        _clustered,
        (*_COMMON, _CLUSTERS),
    ),
    Generator(
        "grid",
        "Grid",
        12,
        "Sites and clients stand on two regular grids, so many distances tie.",
        _grid,
        _COMMON,
    ),
    *(
        Generator(
            f"thesis-{kind.lower()}",
            f"Thesis type {kind}",
            20 + place,
            f"Bansal's capacitated test family with distances × {side}: {balance}.",
            partial(_thesis, kind, side),
            (_SIZE,),
            size=lambda size: (size, size),
        )
        for place, (kind, side, balance) in enumerate(
            (
                ("A", 10, "opening costs dominate"),
                ("B", 100, "the two costs balance"),
                ("C", 1000, "service dominates"),
            )
        )
    ),
)
