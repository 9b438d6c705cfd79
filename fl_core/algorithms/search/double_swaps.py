"""Add, drop and swap, and where none of them saves, an exchange of two open sites for two closed ones."""

from itertools import combinations
from typing import Any

import numpy as np

from fl_core.algorithms.search.local_search import Move
from fl_core.algorithms.search.single_moves import SingleMoves
from fl_core.assignment.assign import pricer_for
from fl_core.assignment.set_pricer import SetPricer
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.stopping import checkpoint


class DoubleSwaps(SingleMoves):
    """Pairs are many, so they are tried only at a dead end, and most are ruled out by a bound."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self._sets = SetPricer(self.instance, self.scale)

    def scan(self, min_gain: float, first: bool, keep: int) -> list[Move]:
        singles = super().scan(min_gain, first, keep)
        if singles and singles[0].change < -min_gain:
            return singles
        double = self._best_double(self.objective - min_gain, first)
        return singles if double is None else [double, *singles][:keep]

    def apply(self, move: Move) -> None:
        if len(move.opened) < 2:
            super().apply(move)
            return
        is_open = self.pricer.is_open.copy()
        is_open[list(move.closed)], is_open[list(move.opened)] = False, True
        self.pricer, self._solution = pricer_for(self.instance, is_open), None

    def _best_double(self, bar: float, first: bool) -> Move | None:
        """The double swap that leads to the lowest cost, if that is below ``bar``."""
        is_open, best = self.pricer.is_open, None
        closed = np.flatnonzero(~is_open & ~self._fixed)
        for leaving in combinations(np.flatnonzero(is_open & ~self._fixed).tolist(), 2):
            if len(closed) < 2 or self._run.should_stop():
                break
            rest = is_open.copy()
            rest[list(leaving)] = False
            bar, entering = self._best_pair(rest, closed, bar)
            if entering:
                best = Move("double swap", entering, leaving, bar - self.objective)
                if first:
                    break
        return best

    def _best_pair(self, rest: Bools, closed: Ints, bar: float) -> tuple[float, tuple[int, ...]]:
        """The two closed sites that best join ``rest``, with the cost; or ``bar`` and none."""
        sets, best = self._sets, tuple[int, ...]()
        nearest, opening = (
            sets.costs[rest].min(axis=0, initial=sets.no_site_cost),
            sets.site_costs[rest].sum(),
        )
        alone = np.minimum(sets.costs[closed], nearest)
        checkpoint(2 * sets.costs.size)
        order, bounds = self._in_order_of_promise(nearest, alone, sets.site_costs[closed])
        checkpoint(4 * alone.size)
        closed = closed[order]
        alone = alone[order]
        for place, site in enumerate(closed[:-1].tolist()):
            if opening + bounds[place] >= bar or self._run.should_stop():
                break
            both, partners = np.minimum(alone[place + 1 :], alone[place]), closed[place + 1 :]
            # Loads are ignored here, so under capacities these are lower bounds.
            costs = both.max(axis=1) if sets.greatest else both @ sets.demands
            costs += opening + sets.site_costs[site] + sets.site_costs[partners]
            for partner in np.argsort(costs, kind="stable"):
                if costs[partner] >= bar or self._run.should_stop():
                    break
                pair, trial = tuple(sorted((site, int(partners[partner])))), rest.copy()
                trial[list(pair)] = True
                if (cost := sets.cost(trial, bar)) < bar:
                    bar, best = cost, pair
        return bar, best

    def _in_order_of_promise(self, nearest: Floats, alone: Floats, site_costs: Floats) -> tuple[Ints, Floats]:
        """An order of the closed sites, and rising bounds on the cost of each with any later one."""
        if self._sets.greatest:
            # One of the two must take the client who is now the farthest.
            reach = alone[:, nearest.argmax()]
            return np.argsort(reach, kind="stable"), np.sort(reach)
        # Two sites together save no more than each does alone. The cap keeps the sums finite.
        cap = np.minimum(nearest, alone.max(axis=0, where=np.isfinite(alone), initial=0.0))
        changes = site_costs - (cap - np.minimum(alone, cap)) @ self._sets.demands
        order, total = np.argsort(changes, kind="stable"), float(cap @ self._sets.demands)
        return order, total * (1 - 1e-12) + changes[order][:-1] + changes[order][1:]
