"""Random instances of universal facility location."""

import math

import numpy as np

from fl_core.instances.catalogue import Generator
from fl_core.instances.random_points import CLIENTS, SITES, site_names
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
_SIDE = 100.0

# Points as (share of the capacity, share of the cost when full).
_OUTLINES = {
    "fixed-charge": ((0, 0.75), (1, 0.75)),
    "steps": (
        *((0, 0.25), (0.25, 0.25), (0.25, 0.5), (0.5, 0.5)),
        *((0.5, 0.75), (0.75, 0.75), (0.75, 1), (1, 1)),
    ),
    "modular": ((0, 0.35), (0.25, 0.35), (0.25, 0.65), (0.6, 0.65), (0.6, 0.9), (1, 0.9)),
    "concave": ((0, 0.1), (0.2, 0.45), (0.5, 0.72), (1, 0.9)),
    "convex": ((0, 0.15), (0.4, 0.3), (0.7, 0.65), (1, 1.4)),
}


def _curve(shape: str, capacity: float, full_cost: float) -> list[tuple[float, float]]:
    return [
        (0, 0),
        *((math.ceil(load * capacity), round(cost * full_cost)) for load, cost in _OUTLINES[shape]),
    ]


def _cost_curves(rng: np.random.Generator, sites: int, clients: int, shape: str) -> Instance:
    """The sites hold three times the demand, at prices that leave about half of them in use."""
    site_xy, client_xy = rng.uniform(0, _SIDE, (sites, 2)), rng.uniform(0, _SIDE, (clients, 2))
    demands, sizes = rng.integers(1, 10, clients), rng.uniform(0.6, 1.4, sites)
    capacities = np.maximum(np.ceil(sizes / sizes.sum() * 3 * demands.sum()), 4)
    full_costs = 0.9 * _SIDE / math.sqrt(sites) * capacities * rng.uniform(0.85, 1.15, sites)
    shapes = [SHAPES[site % len(SHAPES)] if shape == "mixed" else shape for site in range(sites)]
    return Instance(
        problem="universal",
        name=f"Cost curves, {shape}, {sites}×{clients}",
        facility_names=site_names(sites),
        facility_xy=site_xy.round(2),
        client_xy=client_xy.round(2),
        demands=demands,
        cost_curves=[_curve(*site) for site in zip(shapes, capacities, full_costs, strict=True)],
        # What the other problem kinds charge and enforce, if the instance is posed as one of them.
        opening_costs=np.round(0.75 * full_costs),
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
