"""Random instances of universal facility location."""

import math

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
from fl_core.model.instance import Instance
from fl_core.model.options import Option

SHAPES = ("steps", "concave", "convex", "modular", "fixed-charge")
_SHAPE = Option(
    "shape",
    "choice",
    "mixed",
    "Curve shape",
    "Steps are equal blocks; modular is small, medium or large; concave gets cheaper with load, convex dearer.",
    choices=("mixed", *SHAPES),
)
_CAPACITY_RATIO = 3
_LEAST_CAPACITY = 4  # so that each of the four steps holds a unit
_UNIT_COST = 0.9 * SIDE  # over √sites, the cost of a unit of capacity: about the distance to the next site
_FIXED_CHARGE = 0.75  # as a share of the cost when full

# Points as (share of the capacity, share of the cost when full).
_OUTLINES = {
    "fixed-charge": ((0, _FIXED_CHARGE), (1, _FIXED_CHARGE)),
    "steps": ((0, 0.25), (0.25, 0.25), (0.25, 0.5), (0.5, 0.5), (0.5, 0.75), (0.75, 0.75), (0.75, 1), (1, 1)),
    "modular": ((0, 0.35), (0.25, 0.35), (0.25, 0.65), (0.6, 0.65), (0.6, 0.9), (1, 0.9)),
    "concave": ((0, 0.1), (0.2, 0.45), (0.5, 0.72), (1, 0.9)),
    "convex": ((0, 0.15), (0.4, 0.3), (0.7, 0.65), (1, 1.4)),
}


def _curve(shape: str, capacity: float, full_cost: float) -> list[tuple[float, float]]:
    points: list[tuple[float, float]] = [(0, 0)]
    for load_share, cost_share in _OUTLINES[shape]:
        points.append((math.ceil(load_share * capacity), round(cost_share * full_cost)))
    return points


def _cost_curves(rng: np.random.Generator, sites: int, clients: int, shape: str) -> Instance:
    """The sites hold three times the demand, at prices that leave about half of them in use."""
    site_xy = draw_points(rng, sites)
    client_xy = draw_points(rng, clients)
    demands = draw_demands(rng, clients)
    sizes = draw_site_sizes(rng, sites)
    capacities = np.ceil(sizes / sizes.sum() * _CAPACITY_RATIO * demands.sum())
    capacities = np.maximum(capacities, _LEAST_CAPACITY)
    noise = rng.uniform(0.85, 1.15, sites)
    full_costs = _UNIT_COST / math.sqrt(sites) * capacities * noise
    curves = []
    for site in range(sites):
        own_shape = SHAPES[site % len(SHAPES)] if shape == "mixed" else shape
        curves.append(_curve(own_shape, capacities[site], full_costs[site]))
    return Instance(
        problem="universal",
        name=f"Cost curves, {shape}, {sites}×{clients}",
        facility_names=site_names(sites),
        facility_xy=site_xy.round(2),
        client_xy=client_xy.round(2),
        demands=demands,
        cost_curves=curves,
        # What the other problem kinds charge and enforce, if the instance is posed as one of them.
        opening_costs=np.round(_FIXED_CHARGE * full_costs),
        capacities=capacities,
        spare=["opening_costs", "capacities"],
        algorithm="bansal-universal",
    )


GENERATORS = (
    Generator(
        "cost-curves",
        "Cost curves",
        30,
        "Each site's cost rises with its load: a fixed charge, steps, modular sizes, concave or convex.",
        _cost_curves,
        (SITES, CLIENTS, _SHAPE),
    ),
)
