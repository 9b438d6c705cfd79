"""Units of length, and other ways than the straight line to measure between points of the plane."""

from collections.abc import Callable

import numpy as np

from fl_core.model.arrays import Floats, frozen
from fl_core.model.distances import KM_PER_MILE
from fl_core.model.limits import require_size

KILOMETRES = {"km": 1.0, "miles": KM_PER_MILE, "m": 1e-3, "ft": 3.048e-4}
NAMES = {"km": "kilometres", "miles": "miles", "m": "metres", "ft": "feet"}

Rule = Callable[[Floats, Floats], Floats]
"""From the differences in x and in y to a distance."""


def straight(dx: Floats, dy: Floats) -> Floats:
    return np.sqrt(dx * dx + dy * dy)


RULES: dict[str, tuple[str, Rule]] = {
    "euclidean": ("Straight lines between the x and y coordinates.", straight),
    "floor": ("Straight lines, rounded down.", lambda dx, dy: np.floor(straight(dx, dy))),
    "round": ("Straight lines, rounded to whole numbers.", lambda dx, dy: np.floor(straight(dx, dy) + 0.5)),
    "ceil": ("Straight lines, rounded up.", lambda dx, dy: np.ceil(straight(dx, dy))),
    "manhattan": (
        "City blocks: the difference in x plus the difference in y.",
        lambda dx, dy: abs(dx) + abs(dy),
    ),
}


def measure(rule: Rule, sites: Floats, clients: Floats) -> Floats:
    require_size(len(sites), len(clients))
    lengths = np.empty((len(sites), len(clients)))
    with np.errstate(all="ignore"):  # Instance names a coordinate that is out of range
        for row, (x, y) in zip(lengths, sites, strict=True):
            row[:] = rule(x - clients[:, 0], y - clients[:, 1])
    return frozen(lengths)
