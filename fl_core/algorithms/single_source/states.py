"""The states of one node, and the joining of two children's states into their parent's."""

from typing import NamedTuple

import numpy as np

from fl_core.algorithms.single_source.outside import Outside
from fl_core.assignment.compilation import compiled
from fl_core.model.arrays import Floats, Ints


class States(NamedTuple):
    """A row a state.

    ``nets`` counts, for each class, the units that wait at the node less the units offered there: on a tree,
    matching the two at once is never worse. ``costs`` has a column for each site that tiny clients may guess,
    or just one. ``sources`` numbers the pair of children's rows behind each cost, and ``bounds`` is the least
    that a whole solution through the state can cost.
    """

    nets: Ints
    costs: Floats
    sources: Ints
    bounds: Floats

    @classmethod
    def of(cls, nets: Ints, costs: Floats) -> "States":
        return cls(nets, costs, np.zeros(costs.shape, dtype=np.int64), np.zeros(len(nets)))

    def take(self, rows: Ints) -> "States":
        return States(self.nets[rows], self.costs[rows], self.sources[rows], self.bounds[rows])


class Sizes(NamedTuple):
    """What the kernel needs of ``Classes``."""

    units: Floats
    firm_units: Floats
    window: float


@compiled
def join_rows(
    left: States,
    right: States,
    rows: tuple[int, int],
    sizes: Sizes,
    outside: Outside,
    limit: float,
    joined: States,
    size: int,
    slots: Ints,
) -> tuple[int, int]:
    """Add each of the ``rows`` of ``left`` to every row of ``right``, keeping the sums bounded by ``limit``.

    ``joined`` holds ``size`` states so far, hashed in ``slots``. Returns the next row of ``left``, which is
    short of the end if ``joined`` is nearly full, and the new size.
    """
    n_classes, n_guesses = left.nets.shape[1], left.costs.shape[1]
    for a in range(rows[0], rows[1]):
        if size + len(right.nets) >= len(joined.nets):
            return a, size
        for b in range(len(right.nets)):
            rest, weight, largest = 0.0, 0.0, 0.0
            for k in range(n_classes):
                net = left.nets[a, k] + right.nets[b, k]
                if net > 0 and sizes.units[k] < sizes.window * largest:
                    net = 0
                if net != 0 and largest == 0:
                    largest = sizes.units[k]
                joined.nets[size, k] = net
                rest += outside.by_net[outside.zeros[k] + net]
                weight += net * sizes.firm_units[k]
            step = 0
            while step < len(outside.cover_rooms) and outside.cover_rooms[step] < weight:
                step += 1
            if rest == np.inf or step == len(outside.cover_rooms):
                continue
            bound = np.inf
            for x in range(n_guesses):
                cover = max(outside.cover_losses[step], outside.guess_floors[x])
                bound = min(bound, left.costs[a, x] + right.costs[b, x] + cover + outside.guess_prices[x])
            if bound + rest > limit or bound == np.inf:
                continue
            row = find_row(joined.nets, size, slots)
            for x in range(n_guesses):
                if row == size or left.costs[a, x] + right.costs[b, x] < joined.costs[row, x]:
                    joined.costs[row, x] = left.costs[a, x] + right.costs[b, x]
                    joined.sources[row, x] = a * len(right.nets) + b
            joined.bounds[row] = bound + rest if row == size else min(joined.bounds[row], bound + rest)
            size += row == size
    return rows[1], size


@compiled
def find_row(nets: Ints, row: int, slots: Ints) -> int:
    """The earlier row that equals ``row``; or ``row`` itself, which is then entered in the hash table."""
    code = 0
    for k in range(nets.shape[1]):
        code = (code + nets[row, k]) * 6364136223846793005
    slot = (code >> 32) & (len(slots) - 1)
    while slots[slot] >= 0:
        k = 0
        while k < nets.shape[1] and nets[slots[slot], k] == nets[row, k]:
            k += 1
        if k == nets.shape[1]:
            return slots[slot]
        slot = (slot + 1) & (len(slots) - 1)
    slots[slot] = row
    return row
