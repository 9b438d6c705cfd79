"""What the search asks of a walker, the part that differs between problem kinds."""

from typing import Protocol

import numpy as np

from fl_core.algorithms.best.choices import Found
from fl_core.algorithms.best.lagrangian import Guide
from fl_core.model.arrays import Bools, Floats


class Walker(Protocol):
    """Holds a current solution, and moves it by perturbing and descending."""

    def batch(self, n_open: int) -> int:
        """A number of perturbations that takes a few milliseconds."""

    def patience(self, n_open: int) -> int:
        """After this many perturbations without gain, a new start is worth more."""

    def explore(self, start: Bools | None, kicks: int, guide: Guide, to_beat: float) -> Found | None:
        """Descend from ``start`` if given, then perturb ``kicks`` times. Returns the best solution met."""


def entry_odds(guide: Guide, to_beat: float) -> Floats:
    """How gladly a perturbation opens each row: by its share, and hardly if it is in nothing below ``to_beat``."""
    return np.where(guide.value + guide.surcharges < to_beat, np.minimum(0.1 + 2 * guide.shares, 1), 0.005)
