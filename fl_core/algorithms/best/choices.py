"""Every problem kind in one form: choose rows of a cost matrix, each with a fixed cost and load bounds.

A row is a usable site or, in ``universal``, one straight piece of a site's cost curve.
At most one row of a site is chosen; rows of one site are called siblings. Columns are the clients with demand.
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
from fl_core.model.tolerances import AGREEMENT, INTEGRALITY, LAST_DIGITS, ROUNDING

_LARGEST_WHOLE_COST = 1e13  # beyond it, rounding errors come near 1
_PRODUCT_ERROR = 1e-15  # of one cost times one demand, as a share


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
    """The rows and columns of an instance."""

    instance: Instance
    sites: Ints  # the site of each row
    clients: Ints  # the client of each column
    costs: Floats  # for a unit of demand
    demands: Floats
    fixed_costs: Floats
    lower: Floats  # the least load of a chosen row
    upper: Floats  # its greatest load; infinite if all the demand fits
    required: Bools  # the rows that must be chosen

    @classmethod
    def of(cls, instance: Instance) -> "Choices":
        clients = np.flatnonzero(instance.demands > 0)
        if instance.problem.rules.curves:
            sites, fixed_costs, slopes, lower, upper = np.array(list(_curve_rows(instance))).T.copy()
            require_size(len(sites), len(clients))
            sites = sites.astype(np.int64)
            required = np.zeros(len(sites), dtype=bool)
            costs = np.empty((len(sites), len(clients)))
            for rows in blocks(len(sites), 4 * len(clients)):
                costs[rows] = instance.costs[np.ix_(sites[rows], clients)] + slopes[rows, None]
        else:
            sites = np.flatnonzero(~instance.forced_closed)
            fixed_costs = instance.site_costs[sites]
            required = instance.forced_open[sites]
            lower = np.full(len(sites), instance.min_load)
            upper = instance.max_loads[sites]
            costs = instance.costs
            if costs.shape != (len(sites), len(clients)):
                costs = costs[np.ix_(sites, clients)]
        return cls(
            instance=instance,
            sites=sites,
            clients=clients,
            costs=frozen(np.ascontiguousarray(costs)),
            demands=instance.demands[clients],
            fixed_costs=fixed_costs,
            lower=lower,
            upper=np.where(upper < instance.total_demand, upper, np.inf),
            required=required,
        )

    def __len__(self) -> int:
        return len(self.sites)

    @cached_property
    def first_rows(self) -> Ints:
        """The first row of each site; a site's rows are adjacent."""
        return np.flatnonzero(np.diff(self.sites, prepend=-1))

    @property
    def has_siblings(self) -> bool:
        return len(self.first_rows) < len(self)

    @property
    def has_load_bounds(self) -> bool:
        return bool(self.lower.any() or np.isfinite(self.upper).any())

    @cached_property
    def fewest(self) -> int:
        """No fewer sites can hold the demand."""
        capacities = np.maximum.reduceat(self.upper, self.first_rows)
        held_by_the_largest = np.sort(capacities)[::-1].cumsum()
        return int(np.searchsorted(held_by_the_largest, self.instance.total_demand * (1 - AGREEMENT))) + 1

    @cached_property
    def most(self) -> int:
        """No more sites may open, or can each get the minimum load."""
        instance = self.instance
        most = min(instance.max_open, len(self.first_rows))
        if instance.min_load:
            return int(min(most, instance.total_demand * (1 + AGREEMENT) / instance.min_load))
        return int(most)

    @stoppable_property
    def has_whole_optimum(self) -> bool:
        """Whether some optimal solution costs a whole number, so that a bound may be rounded up."""
        if not _whole(self.fixed_costs):
            return False
        demand_splits = self.has_load_bounds and not self.instance.problem.rules.single_source
        if demand_splits and not (_whole(self.demands) and _whole(self.lower) and _whole(self.upper)):
            return False
        # With whole amounts, some optimal flow moves whole units. Demand that never splits moves all at once.
        amounts = 1.0 if demand_splits else self.demands
        return all(_whole(self.costs[rows] * amounts) for rows in blocks(*self.costs.shape))

    def hopeless_from(self, cost: float, precision: float) -> float:
        """The least bound which proves that nothing beats ``cost``.

        Unless the optimum is whole, it proves only that nothing does so by more than the share ``precision``.
        """
        if self.has_whole_optimum and cost < _LARGEST_WHOLE_COST:
            next_cheaper = float(np.ceil(cost * (1 - LAST_DIGITS))) - 1
            return next_cheaper + INTEGRALITY + LAST_DIGITS * cost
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
        loads = solution.loads[self.sites]
        fitting = np.flatnonzero((loads > 0) & (loads <= self.upper + self.instance.load_slack))
        _, first_of_each_site = np.unique(self.sites[fitting], return_index=True)
        chosen = np.zeros(len(self), dtype=bool)
        chosen[fitting[first_of_each_site]] = True
        return chosen

    def solution(self, flows: Flows) -> Solution:
        """Back in the instance's terms, without the sites that serve nobody."""
        flows = Flows.of(self.sites[flows.sites], self.clients[flows.clients], flows.amounts)
        return in_use(self.instance, flows)

    def repair(self, chosen: Bools, priority: Floats, spare: float = 0.0) -> Bools:
        """Add the rows of highest priority and remove the lowest, until the load bounds could hold the demand.

        ``spare`` asks for that share of capacity on top.
        """
        chosen = chosen | self.required
        order = np.argsort(-priority, kind="stable")
        capacity = self.instance.total_demand * (1 + spare - ROUNDING)
        self._add_rows(chosen, order, capacity)
        self._remove_rows(chosen, order)
        if self.most < len(self.first_rows):
            self._swap_for_larger_rows(chosen, order, capacity)
        return chosen

    def _add_rows(self, chosen: Bools, order: Ints, capacity: float) -> None:
        """Choose rows in this order until they hold ``capacity``. A row replaces a smaller sibling."""
        for row in order[~chosen[order]]:
            if self.upper[chosen].sum() >= capacity:
                break
            siblings = self.sites == self.sites[row]
            if not (self.upper[siblings & chosen] >= self.upper[row]).any():
                chosen[siblings] = False
                chosen[row] = True

    def _remove_rows(self, chosen: Bools, order: Ints) -> None:
        """Give up rows, last in the order first, until their number and their minimum loads are allowed."""
        removable = chosen & ~self.required
        for row in order[removable[order]][::-1]:
            enough_demand = self.lower[chosen].sum() <= self.instance.total_demand * (1 + ROUNDING)
            if enough_demand and chosen.sum() <= self.most:
                break
            chosen[row] = False

    def _swap_for_larger_rows(self, chosen: Bools, order: Ints, capacity: float) -> None:
        """With no more rows allowed, swap the smallest for the first larger one until they hold ``capacity``."""
        while self.upper[chosen].sum() < capacity:
            removable = np.flatnonzero(chosen & ~self.required)
            if not len(removable):
                return
            smallest = removable[self.upper[removable].argmin()]
            larger = order[~chosen[order] & (self.upper[order] > self.upper[smallest])]
            if not len(larger):
                return
            chosen[smallest] = False
            chosen[larger[0]] = True


def _curve_rows(instance: Instance) -> Iterator[tuple[float, ...]]:
    """(site, cost at load 0 of the piece's line, slope, least load, most load) for each piece."""
    for site in np.flatnonzero(~instance.forced_closed).tolist():
        curve = instance.curves[site]
        for piece in pieces_of(curve, instance.total_demand):
            # A line that stays above the curve to its left may take the lower loads too, which eases moves.
            above = all(piece.at(load) >= cost for load, cost in curve.points if load < piece.low)
            least_load = 0.0 if above else piece.low
            yield site, piece.at(0.0), piece.slope, least_load, piece.high


def _sort_into(block: Floats, order: NDArray[np.int32], costs: Floats) -> None:
    """Sort each line with its places packed into the costs' last bits, which is several times faster than argsort."""
    lines, width = block.shape
    place_bits = (1 << width.bit_length()) - 1
    keys = block.view(np.int64) & ~place_bits  # floats that are not negative are in the order of their bits
    keys |= np.arange(width)
    keys.sort(axis=1)
    keys &= place_bits
    order[:] = keys
    keys += width * np.arange(lines)[:, None]  # now places in the flattened block
    block.take(keys, out=costs, mode="clip")

    # Costs that differ only in those last bits may still be out of order.
    unsorted = (costs[:, 1:] < costs[:, :-1]).any(axis=1)
    for line in np.flatnonzero(unsorted):
        places = costs[line].argsort(kind="stable")
        order[line] = order[line, places]
        costs[line] = costs[line, places]


def _whole(values: Floats) -> bool:
    if (values == np.rint(values)).all():
        return True
    values = values[np.isfinite(values)]
    return bool((np.abs(values - np.rint(values)) <= _PRODUCT_ERROR * np.abs(values)).all())
