"""Finds the best candidates with few flows: lower bounds prune, and a flow prices what is left."""

from collections.abc import Iterable, Iterator

import numpy as np

from fl_core.algorithms.compound_moves.candidates import Batch
from fl_core.algorithms.compound_moves.knapsack_items import Offers
from fl_core.algorithms.compound_moves.multi import MultiSearch
from fl_core.algorithms.compound_moves.plan import Nominee
from fl_core.model.arrays import Floats
from fl_core.model.tolerances import ROUNDING


class Shortlist:
    """The ``keep`` cheapest nominees so far. With ``keep=1`` only one that improves is of interest."""

    def __init__(self, offers: Offers, min_gain: float, first: bool, keep: int) -> None:
        current = offers.current
        self.current = current
        self.offers = offers
        self.min_gain = min_gain
        self.first = first
        self.keep = keep
        self.priced: list[tuple[float, Nominee]] = []
        """Each with its exact change in cost, the lowest first."""
        self._seen = {current.chosen.tobytes()}
        self._tolerance = ROUNDING * current.cost / 4

    @property
    def ceiling(self) -> float:
        """The change in cost that a nominee must beat to enter the list."""
        if len(self.priced) == self.keep:
            return self.priced[-1][0] - self._tolerance
        return -self.min_gain if self.keep == 1 else np.inf

    @property
    def improves(self) -> bool:
        return bool(self.priced) and self.priced[0][0] < -self.min_gain

    @property
    def _done(self) -> bool:
        return self.first and self.improves

    def price(self, batches: Iterator[Batch]) -> None:
        """Price the candidates of one kind of move; for the first improvement, a batch at a time."""
        if not self.first:
            self._price_together(batches)
            return
        while not self.improves:
            batch = next(batches, None)
            if batch is None:
                return
            self._price_together([batch])

    def price_multi(self, search: MultiSearch) -> None:
        for nominee in search:
            self._offer(nominee)
            if self._done:
                return
            if self.improves:
                # An estimate may be too low on non-metric costs, so it counts only as far as a flow confirms it.
                search.ceiling = min(search.ceiling, max(nominee.estimate or 0.0, self.priced[0][0]))

    def _price_together(self, batches: Iterable[Batch]) -> None:
        """In order of the candidates' lower bounds, until none can enter the shortlist."""
        kept: list[Batch] = []
        found = []
        for batch in batches:
            wanted = batch.estimates < self._estimate_needed(batch)
            if not wanted.any():
                continue
            bounds = self.current.bounds(batch.bases, batch.pivots, wanted)
            rows, columns = np.nonzero(bounds < self.ceiling)
            if len(rows):
                found.append((bounds[rows, columns], np.full(len(rows), len(kept)), rows, columns))
                kept.append(batch)
        if not kept:
            return
        bounds, places, rows, columns = map(np.concatenate, zip(*found, strict=True))
        for best in np.argsort(bounds, kind="stable"):
            if bounds[best] >= self.ceiling or self._done or self.offers.should_stop():
                return
            self._offer(kept[places[best]].nominee(rows[best], columns[best]))

    def _estimate_needed(self, batch: Batch) -> Floats | float:
        """What the estimate must be below, for each of the batch's pivots."""
        rules = self.offers.rules
        if not rules.by_estimate:
            return np.inf
        always_priced = self.offers.attracts[batch.pivots] & (rules.fill == "flow")
        return np.where(always_priced, np.inf, -self.min_gain)

    def _offer(self, nominee: Nominee) -> None:
        """Price a nominee, unless its stretches were priced before. On a tie the earlier one stays ahead."""
        key = nominee.chosen.tobytes()
        if key in self._seen:
            self._keep_better_plan(nominee)
            return
        self._seen.add(key)
        change = self.current.change_to(nominee.chosen, self.ceiling)
        if change < self.ceiling:
            place = sum(other <= change + self._tolerance for other, _ in self.priced)
            self.priced.insert(place, (change, nominee))
            del self.priced[self.keep :]

    def _keep_better_plan(self, nominee: Nominee) -> None:
        """Many guesses lead to the same stretches; the one to show is the one with the lowest estimate."""
        for place, (change, known) in enumerate(self.priced):
            if known.estimate is None or nominee.estimate is None:
                continue
            if nominee.estimate < known.estimate - self._tolerance and (known.chosen == nominee.chosen).all():
                self.priced[place] = change, nominee
