"""A site's cost as a non-decreasing function of its load."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from fl_core.model.errors import InputError
from fl_core.model.limits import MAX_MAGNITUDE
from fl_core.model.words import number


@dataclass(frozen=True)
class CostCurve:
    """Straight between ``(load, cost)`` points. A repeated load is a jump, where the lower cost holds."""

    points: tuple[tuple[float, float], ...]

    @classmethod
    def of(cls, points: Iterable[Iterable[float]], site: str = "a site") -> "CostCurve":
        """Validate the points; ``site`` names the owner in errors."""
        try:
            pairs = tuple((float(load), float(cost)) for load, cost in points)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"The cost curve of {site} must be a list of [load, cost] pairs.") from None
        if not all(abs(value) <= MAX_MAGNITUDE for pair in pairs for value in pair):
            raise InputError(f"The cost curve of {site} must hold finite numbers.")
        if not pairs or pairs[0] != (0, 0):
            raise InputError(f"The cost curve of {site} must start at [0, 0].")
        for (load, cost), (next_load, next_cost) in pairwise(pairs):
            if next_load < load or next_cost < cost:
                raise InputError(
                    f"The cost curve of {site} falls from [{number(load)}, {number(cost)}] to "
                    f"[{number(next_load)}, {number(next_cost)}]; loads and costs may only rise."
                )
        return cls(pairs)

    @classmethod
    def fixed_charge(cls, cost: float, capacity: float) -> "CostCurve":
        """The curve of an ordinary site: nothing while it is idle, and ``cost`` for any load."""
        return cls(((0.0, 0.0), (0.0, float(cost)), (float(capacity), float(cost))))

    @property
    def capacity(self) -> float:
        return self.points[-1][0]

    def __call__(self, load: float, slack: float = 0.0) -> float:
        """The cost at ``load``. Rounding error of up to ``slack`` past a point does not pay its jump."""
        after = bisect_left(self.points, (load - slack, -math.inf))
        if after == len(self.points):
            return math.inf
        right_load, right_cost = self.points[after]
        if after == 0 or load >= right_load:
            return right_cost
        left_load, left_cost = self.points[after - 1]
        return left_cost + (right_cost - left_cost) * (load - left_load) / (right_load - left_load)
