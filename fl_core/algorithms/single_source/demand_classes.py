"""Demands sorted into classes and rounded, so that a table can count clients instead of naming them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fl_core.algorithms.single_source.tree import Points
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.tolerances import AGREEMENT, DRIFT

_NUDGE = DRIFT
"""Keeps 0.3 / 0.1 from rounding down to 2."""


@dataclass(frozen=True)
class Classes:
    """The rounded instance, over the sites and clients of ``Points``.

    Attributes
    ----------
    units
        The size of one unit of each class, largest first.
    of_client, counts
        Each client's class and how many of its units it needs. Class −1 needs no capacity at all.
    small
        The clients that may be split, unit by unit. They share the last class, which §2 always has.
    tiny
        The clients that the table may stop counting: always if their class is −1, else by the window.
    window
        A waiting client below this share of the largest class in its state is forgone.
    base
        The capacity S against which clients were classed, or 0 if there is none.
    """

    epsilon: float
    units: Floats
    of_client: Ints
    counts: Ints
    small: Bools
    tiny: Bools
    demands: Floats
    capacities: Floats
    window: float = 0.0
    base: float = 0.0

    @cached_property
    def sizes(self) -> Floats:
        """The capacity that each client takes up in the table."""
        return np.where(self.of_client >= 0, self.demands, 0.0)

    @cached_property
    def totals(self) -> Ints:
        """The units that all clients of each class need."""
        counted = self.of_client >= 0
        return np.bincount(self.of_client[counted], self.counts[counted], len(self.units)).astype(np.int64)

    @cached_property
    def firm_units(self) -> Floats:
        """``units``, but 0 for a class that may be forgone, and so cannot be relied on to need room."""
        has_tiny = np.isin(np.arange(len(self.units)), self.of_client[self.tiny])
        return np.where(has_tiny, 0.0, self.units)

    @property
    def table_size(self) -> int:
        """The states of one node in the full table: a net count for each class, and the tiny clients' site."""
        n_guesses = len(self.capacities) if self.guesses else 1
        return math.prod(total + 1 for total in self.totals.tolist()) * n_guesses

    @property
    def guesses(self) -> bool:
        """Whether a state also names the site of the tiny clients."""
        return bool((self.of_client < 0).any())


def uniform_classes(points: Points, epsilon: float) -> Classes:
    """§2: large from εS, in steps of ε²S; small from εS/n, in steps of ε²S/n; tiny below that.

    S is the least capacity (Corollary 4), and ε is lowered until 1/ε is whole, as the proof needs.
    """
    demands, capacities = _amounts(points)
    epsilon = 1 / math.ceil(1 / epsilon - AGREEMENT)
    base = float(capacities.min())
    step = epsilon**2 * base
    grain = step / len(points)
    large = demands * (1 + _NUDGE) >= epsilon * base
    tiny = demands * (1 + _NUDGE) < epsilon * base / len(points)
    small = ~large & ~tiny
    steps = np.where(large, step, grain)
    multiples = np.floor(demands / steps * (1 + 2 * _NUDGE))
    rounded = np.where(tiny, demands, multiples * steps)
    units = np.unique(rounded[large])[::-1]
    of_client = np.full(len(demands), -1)
    of_client[large] = np.searchsorted(-units, -rounded[large])
    of_client[small] = len(units)
    counts = np.where(small, multiples, large).astype(np.int64)
    units = np.append(units, grain)
    return Classes(
        epsilon, units, of_client, counts, small, tiny, rounded, _fitted(capacities, points), base=base
    )


def power_classes(points: Points, epsilon: float) -> Classes:
    """§3: demands down to a power of 1 + ε; capacities up to one, and then one power further."""
    demands, capacities = _amounts(points)
    growth = 1 + epsilon
    rounded = growth ** np.floor(np.log(demands) / math.log(growth) + _NUDGE)
    capacities = growth ** (np.ceil(np.log(capacities) / math.log(growth) - _NUDGE) + 1)
    units = np.unique(rounded)[::-1].copy()
    window = epsilon / len(points)
    return Classes(
        epsilon=epsilon,
        units=units,
        of_client=np.searchsorted(-units, -rounded),
        counts=np.ones(len(demands), dtype=np.int64),
        small=np.zeros(len(demands), dtype=bool),
        tiny=rounded < window * units[0],
        demands=rounded,
        capacities=_fitted(capacities, points),
        window=window,
    )


def _amounts(points: Points) -> tuple[Floats, Floats]:
    instance = points.instance
    capacities = np.minimum(instance.max_loads[points.sites], instance.total_demand)
    return instance.demands[points.clients], capacities


def _fitted(capacities: Floats, points: Points) -> Floats:
    """With room for rounding error, so that an exact fit is never lost."""
    return capacities * (1 + 4 * _NUDGE) + points.instance.load_slack


@dataclass(frozen=True)
class Scheme:
    """On a tree, the cost is within (1 + ε) ** cost_power of the optimum, and loads likewise of capacity."""

    classify: Callable[[Points, float], Classes]
    cost_power: int
    load_power: int


UNIFORM = Scheme(uniform_classes, cost_power=1, load_power=3)
NONUNIFORM = Scheme(power_classes, cost_power=3, load_power=4)
