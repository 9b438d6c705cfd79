"""Small seeded instances of every kind, with every awkward feature."""

import numpy as np

from fl_core import InfeasibleError, solve
from tests.support import tiny

FLAVOURS = [{}, {"whole": True}, {"metric": False}, {"forbidden": 0.3}]


def random_curve(rng, capacity):
    """Jumps, flat stretches and slopes, in any order."""
    points = [(0.0, 0.0)]
    for load in np.linspace(0, capacity, rng.integers(2, 5))[1:]:
        if rng.random() < 0.6:
            points.append((points[-1][0], points[-1][1] + float(rng.integers(1, 12))))
        points.append((float(load), points[-1][1] + float(rng.integers(0, 3) * rng.integers(0, 9))))
    return points


def awkward(seed, kind):
    """The instance and its optimum, which is None if it has no solution."""
    status = ["open", "closed", None, None, None, None] if seed % 3 == 0 else None
    instance = tiny(seed, kind, sites=6, clients=10, status=status, **FLAVOURS[seed % 4])
    if seed % 5 == 0:
        instance = instance.replace(demands=[0, *instance.demands[1:]])
    if kind == "universal":
        rng = np.random.default_rng(seed)
        instance = instance.replace(cost_curves=[random_curve(rng, room) for room in instance.capacities])
    try:
        return instance, solve(instance, "exact", record=False).cost
    except InfeasibleError:
        return instance, None
