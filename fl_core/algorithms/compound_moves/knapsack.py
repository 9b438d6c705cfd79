"""The one dynamic program behind every compound move.

``b(i, w)`` is the least estimated cost of moving exactly w units between a centre site and the first i other
sites (§5.2). If sites can only close whole it is a 0/1 knapsack; if they take demand it is a covering knapsack.
One table answers every w, and a sliding minimum takes each straight piece of a cost curve in linear time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fl_core.assignment.compilation import compiled
from fl_core.model.arrays import Bools, Floats, Ints

_Cells = NDArray[np.int32]

_NO_PIECE = -1

# Two primes, whose product leaves room in 64 bits.
_HASH_BASE = 65521
_HASH_MODULUS = 2**46 - 21


class Items(NamedTuple):
    """Site i may use one piece from ``first[i]`` to ``first[i + 1]``.

    Piece p moves any δ from ``least[p]`` to ``most[p]`` units, changes the site's own cost by
    ``base[p] + slope[p]·δ``, and leaves it on ``stretch[p]``.
    """

    first: Ints
    least: Ints
    most: Ints
    base: Floats
    slope: Floats
    stretch: Ints


class Pick(NamedTuple):
    site: int
    piece: int
    units: int


class Knapsack:
    """The table for the sites in ``order``, each ``distances`` a unit from the centre, up to ``units``."""

    def __init__(self, items: Items, distances: Floats, order: Ints, units: int) -> None:
        self.items = items
        self.distances = distances
        self.order = order
        self._values = np.empty((len(order) + 1, units + 1))
        self._values[0] = np.inf
        self._values[0, 0] = 0.0
        self._pieces, self._units = np.empty((2, len(order), units + 1), dtype=np.int32)
        self.refill(order, 0)

    def refill(self, order: Ints, shared: int) -> None:
        """Change to an order that is no longer, and whose first ``shared`` sites are the same."""
        self.order = order
        _fill_rows(self.items, self.distances, order, shared, self._values, self._pieces, self._units)

    @property
    def costs(self) -> Floats:
        """The least cost of each total; infinite if no choice adds up to it."""
        return self._values[len(self.order)]

    def picks(self, total: int) -> list[Pick]:
        picks = []
        for row in reversed(range(len(self.order))):
            piece = int(self._pieces[row, total])
            if piece != _NO_PIECE:
                units = int(self._units[row, total])
                picks.append(Pick(int(self.order[row]), piece, units))
                total -= units
        return sorted(picks)

    def choices(self, current: Ints) -> tuple[Ints, Ints, Bools]:
        """The distinct vectors of stretches that the totals lead to, each total's row, and the sites ever used."""
        return _trace_back(self.items.stretch, self.order, self.costs, self._pieces, self._units, current)


@compiled
def _fill_rows(
    items: Items, distances: Floats, order: Ints, start: int, values: Floats, pieces: _Cells, units: _Cells
) -> None:
    """Fill the table from row ``start`` on, noting in ``pieces`` and ``units`` what each cell's site does.

    With a piece, the earlier sites move between ``total − most`` and ``total − least`` units. The queue holds
    those amounts of this window that may yet be the best, with rising scores, so its head is the best now.
    """
    width = values.shape[1]
    queue = np.empty(width, np.int64)
    scores = np.empty(width)
    for row in range(start, len(order)):
        site = order[row]
        before = values[row]
        after = values[row + 1]
        picked = pieces[row]
        for total in range(width):
            after[total] = before[total]
            picked[total] = _NO_PIECE
        for piece in range(items.first[site], items.first[site + 1]):
            least = items.least[piece]
            most = items.most[piece]
            base = items.base[piece]
            rate = items.slope[piece] + distances[site]
            head = 0
            tail = 0
            for total in range(least, width):
                earlier = total - least
                score = before[earlier] - rate * earlier
                while tail > head and scores[tail - 1] >= score:
                    tail -= 1
                queue[tail] = earlier
                scores[tail] = score
                tail += 1
                if queue[head] < total - most:
                    head += 1
                value = scores[head] + rate * total + base
                if value < after[total]:
                    after[total] = value
                    picked[total] = piece
                    units[row, total] = total - queue[head]


@compiled
def _trace_back(
    stretch: Ints, order: Ints, costs: Floats, pieces: _Cells, units: _Cells, current: Ints
) -> tuple[Ints, Ints, Bools]:
    """Follow every total back through the table. Totals with the same hash of their changes share a vector."""
    width = len(costs)
    used = np.zeros(len(current), np.bool_)
    rows = np.empty(width, np.int64)
    vectors = np.empty((width, len(current)), np.int64)
    hashes = np.empty(width, np.int64)
    count = 0
    changed_sites = np.empty(len(order), np.int64)
    new_stretches = np.empty(len(order), np.int64)
    for total in range(width):
        if costs[total] == np.inf:
            rows[total] = -1
            continue
        left = total
        n_changes = 0
        code = 0
        for row in range(len(order) - 1, -1, -1):
            piece = pieces[row, left]
            if piece == _NO_PIECE:
                continue
            site = order[row]
            used[site] = True
            left -= units[row, left]
            if stretch[piece] != current[site]:
                changed_sites[n_changes] = site
                new_stretches[n_changes] = stretch[piece]
                n_changes += 1
                code = (code * _HASH_BASE + stretch[piece] + 1) % _HASH_MODULUS
        hashes[count] = code  # so that the search ends here if the vector is new
        place = 0
        while hashes[place] != code:
            place += 1
        rows[total] = place
        if place == count:
            count += 1
            for site in range(len(current)):
                vectors[place, site] = current[site]
            for change in range(n_changes):
                vectors[place, changed_sites[change]] = new_stretches[change]
    return vectors[:count].copy(), rows, used


@compiled
def best_totals(
    costs: Floats,
    rows: Ints,
    count: int,
    to_pivot: Ints,
    pivot_costs: Floats,
    pivots: Ints,
    distances: Floats,
) -> tuple[Floats, Ints]:
    """For each of ``count`` choices and each pivot, the least estimate over its totals, and that total."""
    estimates = np.empty((count, len(pivots)))
    totals = np.zeros((count, len(pivots)), np.int64)
    for column in range(len(pivots)):
        for row in range(count):
            estimates[row, column] = np.inf
        for total in range(len(costs)):
            units = to_pivot[total]
            row = rows[total]
            moving = units * distances[column] if units else 0.0  # the distance may be infinite
            value = costs[total] + pivot_costs[pivots[column], units] + moving
            if row >= 0 and value < estimates[row, column]:
                estimates[row, column] = value
                totals[row, column] = total
    return estimates, totals


@compiled
def cheapest_split(first: Floats, second: Floats) -> Floats:
    """The least ``first[a] + second[b]`` for each total a + b below the length of ``first``."""
    best = np.empty(len(first))
    for total in range(len(first)):
        best[total] = np.inf
    for part in range(min(len(first), len(second))):
        if second[part] < np.inf:
            for other in range(len(first) - part):
                best[other + part] = min(best[other + part], first[other] + second[part])
    return best
