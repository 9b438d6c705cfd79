"""The candidates of add, open and close: each distinct choice of a knapsack, with each pivot.

A knapsack's table gives the best set of sites for every total of units moved, and many totals lead to the same
set. The pivot is the one site that may keep spare room: t in an open, and in a close the site that takes what the
knapsack leaves. A candidate is a set with a pivot, at the total that makes its estimate least.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fl_core.algorithms.compound_moves.knapsack import Knapsack, best_totals
from fl_core.algorithms.compound_moves.knapsack_items import NO_PIVOT, Offers
from fl_core.algorithms.compound_moves.plan import Nominee, Packing, Pivot, Plan
from fl_core.model.arrays import Floats, Ints


@dataclass(frozen=True)
class Batch:
    """The candidates of one table: a row for each vector in ``bases``, a column for each pivot stretch."""

    offers: Offers
    kind: str
    bases: Ints
    pivots: Ints
    estimates: Floats
    totals: Ints
    order: Ints
    centre: int = -1
    least: int = 0
    """The units that a closing centre must lose; the pivot takes what the knapsack leaves of them."""

    def nominee(self, row: int, column: int) -> Nominee:
        chosen = self.bases[row].copy()
        pivot = int(self.pivots[column])
        if pivot != NO_PIVOT:
            chosen[self.offers.stretches.site[pivot]] = pivot
        if self.kind == "add":
            return Nominee("add", chosen, None, lambda: Plan(opener=Pivot(pivot)))
        total = int(self.totals[row, column])
        estimate = float(self.estimates[row, column])
        return Nominee(self.kind, chosen, estimate, lambda: self._plan(pivot, total))

    def _plan(self, stretch: int, total: int) -> Plan:
        offers = self.offers
        gathers = self.kind == "open"
        items = offers.giving if gathers else offers.taking
        picks = Knapsack(items, offers.distances(self.centre), self.order, total).picks(total)
        packing = Packing(gathers, self.centre, total, self.order, picks)
        if stretch == NO_PIVOT:
            return Plan(spreading=packing)
        taken = total if gathers else max(self.least - total, 0)
        saving = float(offers.savings[offers.stretches.site[stretch], offers.rooms[stretch] - taken])
        if gathers:
            return Plan(gathering=packing, opener=Pivot(stretch, 0, saving))
        return Plan(spreading=packing, pivot=Pivot(stretch, taken, saving))


def adds(offers: Offers) -> Iterator[Batch]:
    """Every higher stretch of every site. An add has no estimate, so none is ruled out by one."""
    pivots = np.flatnonzero(offers.stretches.allowed & (offers.rise > 0))
    estimates = np.full((1, len(pivots)), -np.inf)
    nothing = np.empty(0, dtype=np.int64)
    yield Batch(offers, "add", offers.current.chosen[None].copy(), pivots, estimates, nothing, nothing)


def opens(offers: Offers) -> Iterator[Batch]:
    """For each site t, the sites that give up load to it."""
    owners = offers.stretches.site[offers.pivots]
    for site in np.unique(owners).tolist():
        pivots = offers.pivots[owners == site]
        table = offers.knapsack(offers.giving, site, int(offers.rooms[pivots].max()))
        bases, rows, _ = table.choices(offers.current.chosen)
        taken = np.arange(len(rows))
        estimates, totals = best_totals(
            table.costs, rows, len(bases), taken, offers.pivot_costs, pivots, np.zeros(len(pivots))
        )
        estimates[(bases == offers.current.chosen).all(axis=1)] = np.inf  # these are adds
        yield Batch(offers, "open", bases, pivots, estimates, totals, table.order, site)


def closes(offers: Offers) -> Iterator[Batch]:
    """For each site s and each way to lower its cost, the sites that take its load."""
    giving = offers.giving
    pivots = close_pivots(offers)
    owners = offers.stretches.site[pivots]
    lowers = (offers.rise[giving.stretch] < 0) | (giving.slope < 0)
    for site in np.unique(offers.stretches.site[giving.stretch[lowers]]).tolist():
        pieces = [piece for piece in range(giving.first[site], giving.first[site + 1]) if lowers[piece]]
        table = offers.knapsack(offers.taking, site, int(giving.most[pieces].max()))
        _, _, used = table.choices(offers.current.chosen)
        unused_pivots = pivots[~used[owners] & (owners != site)]
        yield from _close_batches(offers, table, site, pieces, np.append(NO_PIVOT, unused_pivots))
        # A pivot may not also be in the knapsack. Only the sites that it ever used need a table without them.
        others = table.order[~used[table.order]]
        rivals = table.order[used[table.order]]
        shared = 0
        for left_out in np.intersect1d(rivals, owners).tolist():
            table.refill(np.append(others, rivals[rivals != left_out]), shared)
            shared = len(others)
            yield from _close_batches(offers, table, site, pieces, pivots[owners == left_out])


def close_pivots(offers: Offers) -> Ints:
    """In chapter 4 a pivot differs from the knapsack's own items only by what its spare capacity saves."""
    return offers.pivots[offers.attracts[offers.pivots]] if offers.whole_sites else offers.pivots


def _close_batches(
    offers: Offers, table: Knapsack, site: int, pieces: list[int], pivots: Ints
) -> Iterator[Batch]:
    giving = offers.giving
    choices, rows, _ = table.choices(offers.current.chosen)
    distances = table.distances[offers.stretches.site[pivots]]
    for piece in pieces:
        least = int(giving.least[piece])
        spread = np.arange(giving.most[piece] + 1)
        lost = np.maximum(spread, least)
        costs = table.costs[: len(spread)] + giving.base[piece] + giving.slope[piece] * lost
        estimates, totals = best_totals(
            costs, rows, len(choices), lost - spread, offers.pivot_costs, pivots, distances
        )
        bases = choices.copy()
        bases[:, site] = giving.stretch[piece]
        yield Batch(offers, "close", bases, pivots, estimates, totals, table.order, site, least)
