"""The states of one node, and the joining of two children's states into their parent's.

A join adds each state of the left child to each state of the right one: the counts add up, and so do the costs.
Most sums cannot be part of a good solution. The right states are sorted, so those that agree in their first
classes stand together, and one bound rules out such a block whole. The sums that pass go into a hash table,
which keeps the cheapest way to each.
"""

from typing import NamedTuple

import numpy as np

from fl_core.algorithms.single_source.pruning_bound import Outside
from fl_core.assignment.compilation import compiled, in_place
from fl_core.model.arrays import Floats, Ints

_PAIRS_AT_ONCE = 500_000
_HASH_MULTIPLIER = 6364136223846793005  # that of Knuth's 64-bit linear congruential generator


class States(NamedTuple):
    """A row a state, sorted by ``nets``.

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


class Blocks(NamedTuple):
    """An index of sorted states, so that a join can pass over all that begin with the same counts at once.

    For row b and class k: ``ends`` is where the block that agrees with b up to class k ends, ``worths`` is
    the part of b's own bound for that class, and ``least`` and ``lightest`` are the least cost plus worths and
    the least net demand in the block. ``samples[starts[k]:starts[k + 1]]`` has a row for each count of class k.
    """

    ends: Ints
    worths: Floats
    least: Floats
    lightest: Floats
    samples: Ints
    starts: Ints

    @classmethod
    def of(cls, states: States, outside: Outside, sizes: Sizes) -> "Blocks":
        nets = states.nets
        worths = outside.by_net[outside.zeros + nets]
        scores = states.costs.min(axis=1) + worths.sum(axis=1)
        weights = nets @ sizes.firm_units
        # All the classes are indexed in one pass, laid end to end.
        starts_block = np.ones(nets.T.shape, dtype=bool)
        starts_block[:, 1:] = np.logical_or.accumulate((nets[1:] != nets[:-1]).T)
        firsts = np.flatnonzero(starts_block)
        block = (starts_block.cumsum() - 1).reshape(starts_block.shape).T.copy()
        lasts = np.append(firsts[1:] - 1, starts_block.size - 1)
        ends = lasts % len(nets) + 1
        least = np.minimum.reduceat(np.tile(scores, nets.shape[1]), firsts)[block]
        lightest = np.minimum.reduceat(np.tile(weights, nets.shape[1]), firsts)[block]
        _, first_of_each_count = np.unique(outside.zeros + nets, return_index=True)
        rows, classes = np.divmod(first_of_each_count, nets.shape[1])
        starts = np.searchsorted(classes, np.arange(nets.shape[1] + 1))
        return cls(ends[block], worths, least, lightest, rows, starts)


@compiled
def join_rows(
    left: States,
    right: States,
    blocks: Blocks,
    sizes: Sizes,
    outside: Outside,
    limit: float,
    joined: States,
    slots: Ints,
    first: int,
    size: int,
) -> tuple[int, int, int]:
    """Add rows of ``left``, from ``first`` on, to the rows of ``right``, keeping the sums bounded by ``limit``.

    ``joined`` holds ``size`` states so far, hashed in ``slots``. It returns when that is nearly full, or after
    a moment's work, with the next row of ``left``, the new size, and the number of pairs tried.
    """
    n_classes = left.nets.shape[1]
    n_guesses = left.costs.shape[1]
    least_added = np.empty(n_classes)
    tried = 0
    for a in range(first, len(left.nets)):
        if size + len(right.nets) >= len(joined.nets) or tried > _PAIRS_AT_ONCE:
            return a, size, tried
        own_weight = _bound_left_row(left, a, right, blocks, sizes, outside, least_added)
        following = 0
        while following < len(right.nets):
            b = following
            tried += 1

            # Add up the counts class by class, and pass over b's block as soon as its bound is too high.
            worth = 0.0  # of the counts so far, in the parent's bound
            old_worth = 0.0  # of b's, in its own
            largest = 0.0
            cover = 0
            pruned = False
            for k in range(n_classes):
                net = left.nets[a, k] + right.nets[b, k]
                if net > 0 and sizes.units[k] < sizes.window * largest:
                    net = 0
                if net != 0 and largest == 0:
                    largest = sizes.units[k]
                joined.nets[size, k] = net
                following = blocks.ends[b, k]
                worth += outside.by_net[outside.zeros[k] + net]
                old_worth += blocks.worths[b, k]
                while outside.cover_rooms[cover] < own_weight + blocks.lightest[b, k]:
                    cover += 1
                if (
                    blocks.least[b, k] - old_worth + worth + least_added[k] + outside.cover_losses[cover]
                    > limit
                ):
                    pruned = True
                    break
            if pruned:
                continue

            bound = np.inf
            for guess in range(n_guesses):
                cost = left.costs[a, guess] + right.costs[b, guess]
                loss = max(outside.cover_losses[cover], outside.guess_floors[guess])
                bound = min(bound, cost + loss + outside.guess_prices[guess])
            bound += worth
            if bound > limit:
                continue

            # Keep the sum as a new state, or as a cheaper way to a known one.
            row = find_row(joined.nets, size, slots)
            is_new = row == size
            for guess in range(n_guesses):
                cost = left.costs[a, guess] + right.costs[b, guess]
                if is_new or cost < joined.costs[row, guess]:
                    joined.costs[row, guess] = cost
                    joined.sources[row, guess] = a * len(right.nets) + b
            if is_new:
                joined.bounds[row] = bound
                size += 1
            else:
                joined.bounds[row] = min(joined.bounds[row], bound)
    return len(left.nets), size, tried


@in_place
def _bound_left_row(
    left: States, a: int, right: States, blocks: Blocks, sizes: Sizes, outside: Outside, least_added: Floats
) -> float:
    """Write into ``least_added[k]`` the least that row a and the classes after k can add to a block's own bound.

    Returns the row's net demand that is sure to need room.
    """
    added = np.inf
    for guess in range(left.costs.shape[1]):
        added = min(added, left.costs[a, guess] + outside.guess_prices[guess])
    weight = 0.0
    for k in range(len(least_added) - 1, -1, -1):
        least_added[k] = added
        change = np.inf
        for sample in range(blocks.starts[k], blocks.starts[k + 1]):
            b = blocks.samples[sample]
            net = left.nets[a, k] + right.nets[b, k]
            worth = outside.by_net[outside.zeros[k] + net]
            if net > 0 and sizes.firm_units[k] == 0:  # the window may let these clients go
                worth = min(worth, 0.0)
            change = min(change, worth - blocks.worths[b, k])
        added += change
        weight += left.nets[a, k] * sizes.firm_units[k]
    return weight


@compiled
def find_row(nets: Ints, row: int, slots: Ints) -> int:
    """The earlier row that equals ``row``; or ``row`` itself, which is then entered in the hash table."""
    code = 0
    for k in range(nets.shape[1]):
        code = (code + nets[row, k]) * _HASH_MULTIPLIER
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
