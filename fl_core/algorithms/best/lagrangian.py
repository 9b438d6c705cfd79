"""A lower bound for every problem kind, from relaxing "each client is served once".

Client j offers v_j a unit. Each site by itself takes the demand that pays it most within its load bounds, and
is worth ρ_i, its cost less that profit. No solution with open set S costs less than Σ d_j v_j + Σ_S ρ_i,
so the cheapest S of an allowed size gives a bound. The volume algorithm (Barahona and Anbil, 2000) raises it.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fl_core.algorithms.best.choices import Choices, Ranking
from fl_core.algorithms.best.lagrangian_kernel import bounded_profits, free_profits, subtract_service
from fl_core.algorithms.milp.bound import simple_bound
from fl_core.algorithms.milp.search import why_no_solution
from fl_core.algorithms.run import Progress, Run
from fl_core.algorithms.specialists import specialist_for
from fl_core.assignment.feasibility import require_feasible
from fl_core.assignment.flow_kernel import Market
from fl_core.assignment.flow_moves import PASSES_TO_BOUND
from fl_core.model.arrays import Floats, Ints
from fl_core.model.errors import InfeasibleError
from fl_core.model.instance import Instance
from fl_core.model.stopping import StoppedError, blocks, stoppable

_MOST_STEPS = 4000
_STEPS_BETWEEN_REVIEWS = 100
_FAILURES_BEFORE_SHORTER_STEPS = 10


def lagrangian_bound(
    instance: Instance,
    time_limit: float | None = None,
    progress: Progress | None = None,
    upper_bound: float | None = None,
) -> float:
    """A cost that no solution goes below. It nears the LP bound, and holds too if cut short.

    Parameters
    ----------
    instance
        The problem to relax.
    time_limit, progress
        The most seconds to spend, and a way to cancel from another thread.
    upper_bound
        The cost of any solution. It only guides the steps.

    Examples
    --------
    >>> import fl_core
    >>> instance = fl_core.Instance([[1, 4], [5, 2]], opening_costs=3)
    >>> round(fl_core.lagrangian_bound(instance), 6)
    8.0
    """
    run = Run(instance, record=False, time_limit=time_limit, progress=progress)
    try:
        with stoppable(run.should_stop):
            require_feasible(instance)
            return _climbed_bound(instance, run, upper_bound)
    except StoppedError:
        return simple_bound(instance)


def _climbed_bound(instance: Instance, run: Run, upper_bound: float | None) -> float:
    if specialist := specialist_for(instance):
        return specialist.lagrangian_bound(instance, run)
    choices = Choices.of(instance)
    if (ranking := choices.rank(run.should_stop)) is None:
        return simple_bound(instance)
    relaxation = Relaxation(choices, ranking)
    relaxation.climb(_MOST_STEPS, upper_bound or _rough_cost(choices), run.should_stop)
    return relaxation.bound


class Guide(NamedTuple):
    """What the relaxation tells the search: a set of rows costs at least ``base`` plus their ``worths``."""

    base: float
    worths: Floats
    shares: Floats  # how often each row was chosen of late: an estimate of the LP's solution
    surcharges: Floats  # the least that choosing each row adds to ``value``
    value: float
    settled: bool  # whether the bound has stopped rising


class Point(NamedTuple):
    """The relaxation at one set of offers. ``value`` and ``worths`` are lowered by their rounding errors."""

    offers: Floats
    value: float
    worths: Floats
    prices: Floats  # what a unit of each row's load bound is worth
    rows: Ints
    unserved: Floats  # the subgradient


class Relaxation:
    """The best offers so far, and the running means that point the way up."""

    def __init__(self, choices: Choices, ranking: Ranking) -> None:
        self._choices, self._ranking = choices, ranking
        tolerance = 1e-12 * choices.instance.total_demand
        self._market = Market(ranking.costs, choices.demands, choices.lower, choices.upper, tolerance)
        self._bounded = bool(choices.lower.any() or np.isfinite(choices.upper).any())
        self._work = np.empty((2, len(choices.demands)))
        self._error = rounding_error(choices)
        self._rounds_up = choices.has_whole_optimum
        self.best = self._evaluate(ranking.costs[:, 0].copy())
        if self.best.value == np.inf:
            raise InfeasibleError(why_no_solution(choices.instance))
        self._direction, self._shares = self.best.unserved, np.zeros(len(choices))
        self._length, self._weight, self._failures, self._reviewed = 0.1, 0.1, 0, -np.inf
        self.steps, self.settled = 0, False

    @property
    def bound(self) -> float:
        value = max(self.best.value, 0.0)
        return float(math.ceil(value * (1 - 1e-14)) if self._rounds_up else value)

    def guide(self) -> Guide:
        best = self.best
        base = float(best.offers @ self._choices.demands)
        return Guide(base, best.worths, self._shares.copy(), self.surcharges(), best.value, self.settled)

    def surcharges(self) -> Floats:
        """The least that choosing each row adds to the bound."""
        best, choices = self.best, self._choices
        dearest = best.worths[best.rows].max(where=~choices.required[best.rows], initial=-np.inf)
        # Choosing another row may let the dearest go; at the most rows allowed, it must.
        relief = dearest if len(best.rows) == choices.most and dearest > -np.inf else max(dearest, 0.0)
        surcharges = np.maximum(best.worths - relief, 0)
        surcharges[best.rows] = 0
        return surcharges

    def climb(self, steps: int, upper_bound: float, should_stop: Callable[[], bool]) -> None:
        """Take up to ``steps`` steps, each aimed at ``upper_bound``."""
        for _ in range(steps):
            if self.settled or should_stop():
                return
            value = self.best.value
            least_rise = (0.02 if upper_bound < value else 1e-4) * abs(value)
            try:
                self._step(max(upper_bound - value, least_rise))
            except StoppedError:
                return
            self.steps += 1
            if self.steps % _STEPS_BETWEEN_REVIEWS == 0:
                self._review(upper_bound)

    def _review(self, upper_bound: float) -> None:
        value = self.best.value
        gain, self._reviewed = value - self._reviewed, value
        if gain < 0.01 * abs(value):
            self._weight = max(self._weight * 0.7, 0.005)
        slow = gain <= min(0.003 * abs(upper_bound - value), 1e-5 * abs(value))
        self.settled = slow or self.steps >= _MOST_STEPS

    def _step(self, rise: float) -> None:
        demands, direction = self._choices.demands, self._direction
        weighted = demands * direction
        if (norm := float(weighted @ direction)) <= 1e-18 * self._choices.instance.total_demand:
            self._direction = self.best.unserved
            self.settled = not self._direction.any()
            return
        point = self._evaluate(self.best.offers + self._length * rise / norm * direction)
        agreement, size = float(weighted @ point.unserved), float(demands @ point.unserved**2)
        # The mix of old and new direction that is shortest, within limits.
        weight = (norm - agreement) / max(norm - 2 * agreement + size, 1e-300)
        weight = min(max(weight, self._weight / 10), self._weight)
        self._direction = direction + weight * (point.unserved - direction)
        self._shares *= 1 - weight
        self._shares[point.rows] += weight
        if point.value > self.best.value:
            self.best, self._failures = point, 0
            self._length = min(self._length * (1.5 if agreement >= 0 else 1.0), 2.0)
        elif (failures := self._failures + 1) < _FAILURES_BEFORE_SHORTER_STEPS:
            self._failures = failures
        else:
            self._length, self._failures = self._length * 0.66, 0

    def _evaluate(self, offers: Floats) -> Point:
        choices = self._choices
        profits, loads, prices, tie_shares = np.zeros((4, len(choices)))
        free_profits(self._ranking, choices.demands, offers, profits, loads)
        if self._bounded:
            broken = ((loads > choices.upper) | (loads < choices.lower)).nonzero()[0]
            for block in blocks(len(broken), PASSES_TO_BOUND * len(offers), cached=False):
                found = profits, prices, tie_shares
                bounded_profits(self._market, choices.costs, offers, broken[block], *found, self._work)
        sizes = np.abs(choices.fixed_costs) + np.abs(np.where(profits > -np.inf, profits, 0))
        if self._bounded:
            sizes += 2 * np.abs(prices) * np.where(prices > 0, choices.upper, choices.lower)
        worths = choices.fixed_costs - profits - self._error * sizes
        rows, unserved = self._cheapest_rows(worths), np.ones(len(offers))
        subtract_service(choices.costs, offers, rows, prices, tie_shares, unserved)
        base = offers @ choices.demands - self._error * (np.abs(offers) @ choices.demands)
        return Point(offers, float(base + worths[rows].sum()), worths, prices, rows, unserved)

    def _cheapest_rows(self, worths: Floats) -> Ints:
        choices = self._choices
        keys = np.where(choices.required, -np.inf, worths)
        if choices.has_siblings:
            keys[np.delete(np.lexsort((keys, choices.sites)), choices.first_rows)] = np.inf
        size = min(max(int(np.count_nonzero(keys < 0)), choices.fewest), choices.most)
        return keys.argpartition(size - 1)[:size]


def rounding_error(choices: Choices) -> float:
    """The error allowed for in a sum over the clients or the rows, as a share of its terms' sizes."""
    return 2.0**-52 * (4 + math.sqrt(sum(choices.costs.shape)))


def _rough_cost(choices: Choices) -> float:
    """About what a careless solution costs, to give the steps a scale."""
    size = min(max(math.isqrt(len(choices)), choices.fewest), choices.most)
    rows = np.linspace(0, len(choices) - 1, size).astype(np.int64)
    nearest = choices.costs[rows].min(axis=0)
    if np.isinf(nearest).any():
        nearest = np.minimum(nearest, choices.costs.max(axis=0, where=np.isfinite(choices.costs), initial=0))
    return float(np.abs(choices.fixed_costs[rows]).sum() + nearest @ choices.demands)
