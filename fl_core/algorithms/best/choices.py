"""Every problem kind in one form: choose rows of a cost matrix, each with a fixed cost and load bounds.

A row is a usable site or, in ``universal``, one straight piece of a site's cost curve.
At most one row of a site is chosen. Columns are the clients with demand.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fl_core.assignment.curves_pieces import pieces_of
from fl_core.model.arrays import Bools, Floats, Ints, frozen
from fl_core.model.instance import Instance
from fl_core.model.limits import require_size
from fl_core.model.solution import Flows, Solution, in_use
from fl_core.model.stopping import SORTING, blocks, checkpoint, stoppable_property

_LARGEST_WHOLE_COST = 1e13  # beyond it, rounding errors come near 1


class Found(NamedTuple):
    """A solution by rows and columns."""

    cost: float
    chosen: Bools
    flows: Flows


class Ranking(NamedTuple):
    """For each column, every row and its cost, cheapest first."""

    rows: NDArray[np.int32]
    costs: Floats


@dataclass(frozen=True, eq=False)
class Choices:
    instance: Instance
    sites: Ints
    clients: Ints
    costs: Floats
    demands: Floats
    fixed_costs: Floats
    lower: Floats
    upper: Floats
    required: Bools

    @classmethod
    def of(cls, instance: Instance) -> "Choices":
        clients, costs = np.flatnonzero(instance.demands > 0), instance.costs
        if instance.problem.rules.curves:
            sites, fixed, slopes, lower, upper = np.array(list(_curve_rows(instance))).T.copy()
            require_size(len(sites), len(clients))
            sites, required = sites.astype(np.int64), np.zeros(len(sites), dtype=bool)
            costs = np.empty((len(sites), len(clients)))
            for rows in blocks(len(sites), 4 * len(clients)):
                costs[rows] = instance.costs[np.ix_(sites[rows], clients)] + slopes[rows, None]
        else:
            sites = np.flatnonzero(~instance.forced_closed)
            fixed, required = instance.site_costs[sites], instance.forced_open[sites]
            lower, upper = np.full(len(sites), instance.min_load), instance.max_loads[sites]
            if costs.shape != (len(sites), len(clients)):
                costs = costs[np.ix_(sites, clients)]
        upper = np.where(upper < instance.total_demand, upper, np.inf)
        costs, demands = frozen(np.ascontiguousarray(costs)), instance.demands[clients]
        return cls(instance, sites, clients, costs, demands, fixed, lower, upper, required)

    def __len__(self) -> int:
        return len(self.sites)

    @cached_property
    def first_rows(self) -> Ints:
        """The first row of each site; a site's rows are adjacent."""
        return np.flatnonzero(np.diff(self.sites, prepend=-1))

    @property
    def has_siblings(self) -> bool:
        return len(self.first_rows) < len(self)

    @cached_property
    def fewest(self) -> int:
        """No fewer sites can hold the demand."""
        room = np.sort(np.maximum.reduceat(self.upper, self.first_rows))[::-1].cumsum()
        return int(np.searchsorted(room, self.instance.total_demand * (1 - 1e-9))) + 1

    @cached_property
    def most(self) -> int:
        instance = self.instance
        fed = instance.total_demand * (1 + 1e-9) / instance.min_load if instance.min_load else np.inf
        return int(min(instance.max_open, len(self.first_rows), fed))

    @stoppable_property
    def has_whole_optimum(self) -> bool:
        """Whether some optimal solution costs a whole number, so that a bound may be rounded up."""
        bounds_bind = self.lower.any() or np.isfinite(self.upper).any()
        splits = bounds_bind and not self.instance.problem.rules.single_source
        amounts = (self.demands, self.lower, self.upper) if splits else ()
        weights = 1.0 if splits else self.demands
        return all(map(_whole, (self.fixed_costs, *amounts))) and all(
            _whole(self.costs[rows] * weights) for rows in blocks(*self.costs.shape)
        )

    def hopeless_from(self, cost: float, precision: float) -> float:
        """A bound of this much proves that nothing beats ``cost``: at all if the optimum is whole, else by
        more than the share ``precision``."""
        if self.has_whole_optimum and cost < _LARGEST_WHOLE_COST:
            return float(np.ceil(cost * (1 - 1e-14))) - 1 + 1e-6 + 1e-14 * cost
        return cost * (1 - precision)

    def rank(self, should_stop: Callable[[], bool]) -> Ranking | None:
        """Sort each column; None if told to stop first."""
        shape = self.costs.T.shape
        ranking = Ranking(np.empty(shape, np.int32), np.empty(shape))
        for columns in blocks(*shape):
            if should_stop():
                return None
            block = np.ascontiguousarray(self.costs[:, columns].T)
            _sort_into(block, ranking.rows[columns], ranking.costs[columns])
            checkpoint(SORTING * block.size)
        return ranking

    def rows_of(self, solution: Solution) -> Bools:
        """The rows that carry a solution's loads."""
        if not self.instance.problem.rules.curves:
            return solution.is_open[self.sites]
        loads, slack = solution.loads[self.sites], self.instance.load_slack
        fitting = np.flatnonzero((loads > 0) & (loads <= self.upper + slack))
        chosen = np.zeros(len(self), dtype=bool)
        chosen[fitting[np.unique(self.sites[fitting], return_index=True)[1]]] = True
        return chosen

    def solution(self, flows: Flows) -> Solution:
        """Back in the instance's terms, without the sites that serve nobody."""
        flows = Flows.of(self.sites[flows.sites], self.clients[flows.clients], flows.amounts)
        return in_use(self.instance, flows)

    def mend(self, chosen: Bools, liking: Floats, spare: float = 0.0) -> Bools:
        """Add the best-liked rows and remove the least until the load bounds could hold the demand.

        ``spare`` asks for that share of capacity on top.
        """
        chosen, demand = chosen | self.required, self.instance.total_demand
        order = np.argsort(-liking, kind="stable")
        for row in order[~chosen[order]]:
            if self.upper[chosen].sum() >= demand * (1 + spare - 1e-12):
                break
            siblings = self.sites == self.sites[row]
            if not (self.upper[siblings & chosen] >= self.upper[row]).any():
                chosen[siblings], chosen[row] = False, True
        for row in order[(chosen & ~self.required)[order]][::-1]:
            if self.lower[chosen].sum() <= demand * (1 + 1e-12) and chosen.sum() <= self.most:
                break
            chosen[row] = False
        if self.most < len(self.first_rows):
            self._trade_up(chosen, order, demand * (1 + spare - 1e-12))
        return chosen

    def _trade_up(self, chosen: Bools, order: Ints, room: float) -> None:
        """With no more rows allowed, swap the smallest for a well-liked larger one until they hold ``room``."""
        while self.upper[chosen].sum() < room and len(movable := np.flatnonzero(chosen & ~self.required)):
            smallest = movable[self.upper[movable].argmin()]
            larger = order[~chosen[order] & (self.upper[order] > self.upper[smallest])]
            if not len(larger):
                return
            chosen[smallest], chosen[larger[0]] = False, True


def _curve_rows(instance: Instance) -> Iterator[tuple[float, ...]]:
    """(site, cost at load 0 of the piece's line, slope, least load, most load) for each piece."""
    for site in np.flatnonzero(~instance.forced_closed).tolist():
        curve = instance.curves[site]
        for piece in pieces_of(curve, instance.total_demand):
            # A line that stays above the curve to its left may take the lower loads too, which eases moves.
            above = all(piece.at(load) >= cost for load, cost in curve.points if load < piece.low)
            yield site, piece.at(0.0), piece.slope, 0.0 if above else piece.low, piece.high


def _sort_into(block: Floats, order: NDArray[np.int32], costs: Floats) -> None:
    """Sort each line with its places packed into the costs' last bits, which is several times faster than argsort."""
    lines, width = block.shape
    mask = (1 << width.bit_length()) - 1
    keys = block.view(np.int64) & ~mask
    keys |= np.arange(width)
    keys.sort(axis=1)
    keys &= mask
    order[:] = keys
    keys += width * np.arange(lines)[:, None]
    block.take(keys, out=costs, mode="clip")
    for line in np.flatnonzero(
        (costs[:, 1:] < costs[:, :-1]).any(axis=1)
    ):  # costs that differ only in those bits
        mended = costs[line].argsort(kind="stable")
        order[line], costs[line] = order[line, mended], costs[line, mended]


def _whole(values: Floats) -> bool:
    if (values == np.rint(values)).all():
        return True
    values = values[np.isfinite(values)]
    return bool((np.abs(values - np.rint(values)) <= 1e-15 * np.abs(values)).all())
