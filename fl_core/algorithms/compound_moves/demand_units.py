"""The unit in which the knapsacks count demand."""

import math
from dataclasses import dataclass

import numpy as np

from fl_core.model.arrays import Floats, Ints
from fl_core.model.instance import Instance
from fl_core.model.tolerances import INTEGRALITY, ROUNDING
from fl_core.model.words import number

MAX_EXACT_UNITS = 1024
ROUNDED_UNITS = 256
_DECIMALS = 6


@dataclass(frozen=True)
class Grid:
    """The largest capacity is ``units`` × ``unit``. If ``exact``, every load is a whole number of units."""

    unit: float
    units: int
    exact: bool

    @classmethod
    def of(cls, instance: Instance) -> "Grid":
        corners = np.array([load for curve in instance.curves for load, _ in curve.points])
        corners = np.minimum(corners, instance.total_demand)
        largest = float(corners.max())
        unit = _common_measure(np.append(corners, instance.demands))
        if unit and largest / unit <= MAX_EXACT_UNITS + INTEGRALITY:
            return cls(unit, round(largest / unit), exact=True)
        return cls(largest / ROUNDED_UNITS, ROUNDED_UNITS, exact=False)

    @property
    def rounding(self) -> str:
        return (
            f"The knapsacks round demand to units of {number(self.unit)}, since counting it exactly would take "
            f"more than {MAX_EXACT_UNITS:,} units a site"
        )

    def down(self, amounts: Floats) -> Ints:
        return np.floor(amounts / self.unit + INTEGRALITY).astype(np.int64)

    def up(self, amounts: Floats) -> Ints:
        return np.ceil(amounts / self.unit - INTEGRALITY).astype(np.int64)


def _common_measure(amounts: Floats) -> float | None:
    """The greatest common divisor of numbers with a few decimals, such as 0.25 for 1.5 and 0.75."""
    amounts = np.unique(amounts[amounts > 0])
    for decimals in range(_DECIMALS + 1):
        scaled = amounts * 10**decimals
        if np.allclose(scaled, scaled.round(), rtol=ROUNDING, atol=0):
            return math.gcd(*map(int, scaled.round())) / 10**decimals
    return None
