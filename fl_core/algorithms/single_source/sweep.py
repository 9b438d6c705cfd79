"""One sweep of the dynamic program from the leaves to the root.

A client's leaf has one state: the client waits. A site's leaf has a state for staying closed, and one for each
mix of clients that it could take. A fork joins its children's states, once they have paid for the edges between.
Every state gets a lower bound on the whole solutions through it, and goes if that is above the sweep's limit.
"""

import numpy as np

from fl_core.algorithms.single_source.binary_tree import Fork, binarise
from fl_core.algorithms.single_source.demand_classes import Classes
from fl_core.algorithms.single_source.join_kernel import Blocks, Sizes, States, find_row, join_rows
from fl_core.algorithms.single_source.pruning_bound import Outside, no_bound, outside_bound
from fl_core.algorithms.single_source.pruning_prices import find_prices
from fl_core.algorithms.single_source.tree import Tree
from fl_core.algorithms.single_source.work_limits import Budget
from fl_core.model.arrays import Floats, Ints
from fl_core.model.stopping import PYTHON_STEP, SORTING, checkpoint

_GOLDEN = (5**0.5 - 1) / 2


class Program:
    """A rounded instance on a binary tree, with the bounds that prune its table."""

    def __init__(self, tree: Tree, classes: Classes, opening: Floats) -> None:
        self.tree = tree
        self.classes = classes
        self.opening = opening
        self.n_sites = len(opening)
        self.forks = binarise(tree, self.n_sites)
        Budget.require_cells(3.0 * len(self.forks) * classes.totals.sum())
        self.service = tree.distances[: self.n_sites, self.n_sites :] * classes.demands
        self.prices = find_prices(classes, self.service, opening)
        self.n_guesses = self.n_sites if classes.guesses else 1
        self.sizes = Sizes(classes.units, classes.firm_units, classes.window)
        self.outsides = [self._outside(fork) for fork in self.forks]

    @property
    def only_packs(self) -> bool:
        """Whether all the sites stand at the root, so that it matters only what fits."""
        return not any(self.tree.homes[: self.n_sites])

    @property
    def dearest(self) -> float:
        """No solution costs more."""
        return float(self.opening.sum() + self.service.max(axis=0).sum())

    def _outside(self, fork: Fork) -> Outside:
        if fork.below[: self.n_sites].any():
            return outside_bound(
                self.classes, self.prices, self.service, fork.below, self.tree.reach[fork.origin]
            )
        return no_bound(self.classes, self.n_guesses)

    def lifted(self, fork: Fork, states: States) -> States:
        """The states as the parent sees them, having paid for all that crosses the edge above."""
        costs = states.costs + fork.length * (np.abs(states.nets) @ self.classes.units)[:, None]
        if self.classes.guesses:
            # A subtree that uses a site of its own does not mind which outer site its parent names.
            own = fork.below[: self.n_sites]
            costs[:, ~own] = np.minimum(costs[:, ~own], costs[:, own].min(axis=1, initial=np.inf)[:, None])
        return states._replace(costs=costs)


class Sweep:
    """Fills ``tables``, a ``States`` for each node, with the states whose bound is within ``limit``.

    With a ``width``, only that many of the most promising stay at a node, and ``cut`` is the least bound of
    those dropped. So ``cost`` is the optimum if it is at most both ``limit`` and ``cut``.
    """

    def __init__(self, program: Program, budget: Budget, limit: float, width: int | None = None) -> None:
        self.program = program
        self.budget = budget
        self.limit = limit
        self.width = width
        self.cut = np.inf
        self.cost = np.inf
        self.tables: list[States] = []

    def fill(self) -> None:
        for fork, outside in zip(self.program.forks, self.program.outsides, strict=True):
            self.tables.append(self._states(fork, outside))
            if not len(self.tables[-1].nets):
                break
        self.cost = float(self.tables[-1].costs.min(initial=np.inf))

    def _states(self, fork: Fork, outside: Outside) -> States:
        program = self.program
        if fork.children:
            left, right = fork.children
            left_states = program.lifted(program.forks[left], self.tables[left])
            right_states = program.lifted(program.forks[right], self.tables[right])
            return self._join(left_states, right_states, program.outsides[right], outside)
        nets = np.zeros((1, len(program.classes.units)), np.int64)
        costs = np.zeros((1, program.n_guesses))
        if fork.point < program.n_sites:  # joining a site's states with an empty one bounds and sorts them
            menu = self._menu(fork.point, outside)
            return self._join(menu, States.of(nets, costs), no_bound(program.classes, 1), outside)
        client = fork.point - program.n_sites
        place = program.classes.of_client[client]
        if place >= 0:
            nets[0, place] = program.classes.counts[client]
        else:  # a tiny client goes straight to the guessed site
            costs[0] = program.service[:, client]
        return States.of(nets, costs)

    def _menu(self, site: int, outside: Outside) -> States:
        """Closed, or open with each way to offer the site's capacity to the classes."""
        program = self.program
        offers = self._offers(site, outside)
        nets = np.vstack([np.zeros((1, offers.shape[1]), np.int64), -offers])
        costs = np.full((len(nets), program.n_guesses), program.opening[site])
        costs[0] = 0
        if program.classes.guesses:
            costs[0, site] = program.opening[site]
        return States.of(nets, costs)

    def _offers(self, site: int, outside: Outside) -> Ints:
        """Grow the offers a class at a time, dropping those that no filling of the rest could redeem."""
        classes = self.program.classes
        capacity = classes.capacities[site]
        step = np.searchsorted(outside.cover_rooms, -capacity)
        fixed = self.program.opening[site] + outside.cover_losses[step] + outside.guess_prices.min()
        spans = zip(outside.zeros, classes.totals, strict=True)
        values = [outside.by_net[zero - total : zero + 1][::-1] for zero, total in spans]
        offers = np.zeros((1, 0), np.int64)
        rooms = np.array([capacity])
        bounds = np.array([fixed])
        for place, unit in enumerate(classes.units):
            counts = np.arange(int(min(classes.totals[place], capacity / unit)) + 1)
            self.budget.require_cells(len(rooms) * len(counts))
            self.budget.spend(len(rooms) * len(counts))
            checkpoint(10 * PYTHON_STEP + SORTING * len(rooms) * len(counts))
            rows, count = np.nonzero(rooms[:, None] >= unit * counts)
            rooms = rooms[rows] - unit * count
            bounds = bounds[rows] + values[place][count]
            still_to_gain = _most_gained(values[place + 1 :], classes.units[place + 1 :], rooms)
            kept = self._best(bounds - still_to_gain)
            offers = np.column_stack([offers[rows[kept]], count[kept]])
            rooms = rooms[kept]
            bounds = bounds[kept]
        return offers

    def _join(self, left: States, right: States, right_outside: Outside, outside: Outside) -> States:
        sizes = self.program.sizes
        n_classes = left.nets.shape[1]
        n_guesses = left.costs.shape[1]
        n_pairs = len(left.nets) * len(right.nets)
        most_kept = self.width or self.budget.states
        room = min(n_pairs, 2 * most_kept) + len(right.nets) + 1
        self.budget.require_cells(room * max(n_classes, n_guesses))
        joined = States.of(np.empty((room, n_classes), np.int64), np.empty((room, n_guesses)))
        blocks = Blocks.of(right, right_outside, sizes)
        slots = np.full(2 ** (2 * room).bit_length(), -1)  # a hash table that is never half full
        row = 0
        size = 0
        limit = self.limit
        while row < len(left.nets):
            self.budget.check_clock()
            if size + len(right.nets) >= room:  # make room: keep the best, and admit nothing worse
                kept = self._best(joined.bounds[:size])
                size = len(kept)
                limit = float(joined.bounds[kept].max())
                self.cut = min(self.cut, limit)
                _compact(joined, kept, slots)
            row, size, tried = join_rows(left, right, blocks, sizes, outside, limit, joined, slots, row, size)
            self.budget.spend(tried)
        kept = self._best(joined.bounds[:size])
        return joined.take(kept[np.lexsort(joined.nets[kept].T[::-1])])

    def _best(self, bounds: Floats) -> Ints:
        """The rows that stay, given their bounds."""
        kept = np.flatnonzero(bounds <= self.limit)
        if self.width is None:
            self.budget.require_states(len(kept))
        elif len(kept) > self.width:
            # Ties are shuffled: neighbouring rows are alike, and would all fail together.
            kept = kept[np.argsort(kept * _GOLDEN % 1)]
            kept = kept[np.argsort(bounds[kept], kind="stable")]
            self.cut = min(self.cut, float(bounds[kept[self.width :]].min()))
            return kept[: self.width]
        return kept


def _most_gained(values: list[Floats], units: Floats, rooms: Floats) -> Floats:
    """What each room could gain from the classes with these ``values`` by count, if clients could be split."""
    gains = np.concatenate([np.zeros(0), *(value[:-1] - value[1:] for value in values)])
    sizes = np.repeat(units, [len(value) - 1 for value in values])
    order = np.argsort(-gains / sizes)[: np.count_nonzero(gains > 0)]
    return np.interp(rooms, np.append(0, sizes[order].cumsum()), np.append(0, gains[order].cumsum()))


def _compact(states: States, kept: Ints, slots: Ints) -> None:
    for column in states:
        column[: len(kept)] = column[kept]
    slots[:] = -1
    for row in range(len(kept)):
        find_row(states.nets, row, slots)
