"""The one form of all three problems: choose sites, paying for each and for every client left uncovered.

In a set cover, leaving a client out costs infinity. In a maximal cover it costs the client's demand, and the
sites are free but limited in number. k-center poses one set cover for each radius. A ``Cover`` never changes:
deciding sites or applying a reduction gives a smaller one, which remembers what was opened and what that cost.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fl_core.algorithms.covering.subsets_kernel import mark_subsets
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.instance import Instance
from fl_core.model.stopping import checkpoint, stoppable_property
from fl_core.model.tolerances import ROUNDING

_BITS_IN_A_WORD = 64


class Lists(NamedTuple):
    """The columns of each row of a table of truths: those of row r are ``items[starts[r] : starts[r + 1]]``."""

    starts: Ints
    items: NDArray[np.uint32]

    @classmethod
    def of(cls, table: Bools) -> "Lists":
        checkpoint(4 * table.size)
        columns = np.broadcast_to(np.arange(table.shape[1], dtype=np.uint32), table.shape)
        ends = table.sum(axis=1).cumsum()
        starts = np.append(0, ends).astype(np.int64)
        return cls(starts, columns[table])


@dataclass(frozen=True, eq=False)
class Cover:
    """What is left to decide.

    Attributes
    ----------
    sites, covers
        The instance's index of each site left, and which of the clients left it covers.
    penalties
        What each client costs if left uncovered; infinite if it must be covered.
    most
        How many more sites may open.
    taken, base
        The sites already open, as a mask over the instance, and the cost so far; infinite at a dead end.
    """

    sites: Ints
    covers: Bools
    costs: Floats
    penalties: Floats
    most: int
    taken: Bools
    base: float = 0.0

    @classmethod
    def of(cls, instance: Instance) -> "Cover":
        """A set cover or a maximal cover."""
        optional = instance.problem.rules.service == "uncovered"
        penalties = instance.demands if optional else np.full(instance.n_clients, np.inf)
        return cls._posed(instance, instance.costs == 0, instance.site_costs, penalties, instance.max_open)

    @classmethod
    def at(cls, instance: Instance, radius: float) -> "Cover":
        """The fewest sites that bring every client within ``radius``: k-center asks whether k will do."""
        costs = np.ones(instance.n_sites)
        penalties = np.full(instance.n_clients, np.inf)
        return cls._posed(instance, instance.distances <= radius, costs, penalties, instance.n_sites)

    @classmethod
    def _posed(
        cls, instance: Instance, covers: Bools, costs: Floats, penalties: Floats, most: int
    ) -> "Cover":
        none_taken = np.zeros(instance.n_sites, bool)
        whole = cls(np.arange(instance.n_sites), covers, costs, penalties, most, none_taken)
        with_demand = whole._with_clients(instance.demands > 0)
        return with_demand.decided(instance.forced_open, instance.forced_closed)

    @stoppable_property
    def clients_of(self) -> Lists:
        return Lists.of(self.covers)

    @stoppable_property
    def sites_of(self) -> Lists:
        return Lists.of(self.covers.T)

    @property
    def is_settled(self) -> bool:
        return not self.covers.size or self.base == np.inf

    @property
    def is_limited(self) -> bool:
        return self.most < len(self.sites)

    def open_set(self, chosen: Bools | None = None) -> Bools:
        """The instance's open sites, given a choice among those left."""
        is_open = self.taken.copy()
        if chosen is not None:
            is_open[self.sites[chosen]] = True
        return is_open

    def decided(self, opened: Bools, closed: Bools) -> "Cover":
        """With these sites opened and those closed, and without the clients whose fate that settles."""
        checkpoint(2 * self.covers.size)
        most = self.most - int(opened.sum())
        waiting = ~self.covers[opened].any(axis=0)
        kept = ~opened & ~closed & (most > 0)
        reached = self.covers[kept].any(axis=0)
        base = self.base + self.costs[opened].sum() + self.penalties[waiting & ~reached].sum()
        clients = waiting & reached
        return Cover(
            sites=self.sites[kept],
            covers=self.covers[kept][:, clients],
            costs=self.costs[kept],
            penalties=self.penalties[clients],
            most=most,
            taken=self.open_set(opened),
            base=float(base) if most >= 0 else np.inf,
        )

    def within(self, target: float) -> "Cover":
        """Without whatever alone costs more than ``target``, and so without the huge numbers."""
        room = target * (1 + ROUNDING) - self.base
        penalties = np.where(self.penalties > room, np.inf, self.penalties)  # such a client must be covered
        stricter = replace(self, penalties=penalties)
        return stricter.decided(opened=np.zeros(len(self.sites), bool), closed=self.costs > room)

    def reduced(self) -> "Cover":
        """A smaller problem with the same optimum (Toregas and ReVelle's rules), applied until none does."""
        cover = self
        last_shape = None
        while cover.covers.shape != last_shape and not cover.is_settled:
            last_shape = cover.covers.shape
            cover = cover._without_implied_clients()
            depends_on_one_site = (cover.covers.sum(axis=0) == 1) & np.isinf(cover.penalties)
            needed = cover.covers[:, depends_on_one_site].any(axis=1)
            if not cover.is_limited:
                needed |= cover.costs == 0
            # A site is dominated if one that costs no more covers all its clients.
            dominated = _subsets(cover.covers, cover.costs, drop_larger=False)
            cover = cover.decided(opened=needed & ~dominated, closed=dominated)
        return cover

    def _without_implied_clients(self) -> "Cover":
        """A client is covered for nothing if all the sites of one who must be covered reach it too."""
        must = np.isinf(self.penalties)
        if not must.any():
            return self
        ranks = np.where(must, 0.0, np.inf)
        implied = _subsets(self.covers.T, ranks, drop_larger=True)
        return self._with_clients(~implied)

    def _with_clients(self, kept: Bools) -> "Cover":
        checkpoint(2 * self.covers.size)
        return replace(self, covers=self.covers[:, kept], penalties=self.penalties[kept])


def _subsets(table: Bools, ranks: Floats, drop_larger: bool) -> Bools:
    """Each row is a set. Of two nested ones, mark the larger or the smaller, if the other ranks no higher."""
    n_sets, n_members = table.shape
    n_words = math.ceil(n_members / _BITS_IN_A_WORD)
    padded = np.zeros((n_sets, n_words * _BITS_IN_A_WORD), dtype=bool)
    padded[:, :n_members] = table
    holders = Lists.of(table.T)
    checkpoint(2 * table.size)

    rarest = np.zeros(n_sets, np.int64)  # the member of each set that the fewest sets hold
    if n_members:
        by_rarity = np.argsort(np.diff(holders.starts), kind="stable")
        rarest[:] = by_rarity[table[:, by_rarity].argmax(axis=1)]
    dropped = np.zeros(n_sets, dtype=bool)
    if not drop_larger:
        dropped[~table.any(axis=1)] = True  # an empty set lies within every other
    words = np.packbits(padded, axis=1).view(np.uint64)
    mark_subsets(words, rarest, holders, np.array(ranks), drop_larger, dropped)
    return dropped
