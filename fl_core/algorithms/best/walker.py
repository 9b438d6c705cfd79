"""What the search asks of a walker, the part that differs between problem kinds.

A walker is one iterated local search. It perturbs its current solution by a few random moves, descends to a
local optimum, and accepts that as its current solution unless it costs too much more. How much more is its
excess, and "too much" is a random share of the usual excess, so no temperature has to be set for an instance.
"""

from typing import Protocol

import numpy as np

from fl_core.algorithms.best.choices import Found
from fl_core.algorithms.best.lagrangian import Guide
from fl_core.model.arrays import Bools, Floats

# The usual excess is a running mean that leans to the small cases: these are the weights of a new one.
WEIGHT_OF_A_SMALLER_EXCESS = 0.2
WEIGHT_OF_A_LARGER_EXCESS = 0.05

_ODDS_IF_HOPELESS = 0.005
_ODDS_IF_NEVER_CHOSEN = 0.1
_ODDS_FOR_A_FULL_SHARE = 2


class Walker(Protocol):
    """Holds a current solution, and moves it by perturbing and descending."""

    def batch(self, n_open: int) -> int:
        """A number of perturbations that takes a few milliseconds."""

    def patience(self, n_open: int) -> int:
        """After this many perturbations without gain, a new start is worth more."""

    def explore(self, start: Bools | None, perturbations: int, guide: Guide, to_beat: float) -> Found | None:
        """Descend from ``start`` if given, then perturb and descend so many times. Returns the best solution met."""


def entry_odds(guide: Guide, to_beat: float) -> Floats:
    """How gladly a perturbation opens each row: by its share, and hardly if it is in nothing below ``to_beat``."""
    odds = np.minimum(_ODDS_IF_NEVER_CHOSEN + _ODDS_FOR_A_FULL_SHARE * guide.shares, 1)
    hopeful = guide.value + guide.penalties < to_beat
    return np.where(hopeful, odds, _ODDS_IF_HOPELESS)
