"""The two greedy packing rules inside the moves."""

import numpy as np

from fl_core.model.arrays import Floats, Ints
from fl_core.model.tolerances import ROUNDING


def half_knapsack(values: Floats, sizes: Floats, room: float) -> list[int]:
    """Items by value per size while they fit, or the first that does not, whichever is worth more.

    If each item fits by itself, that is worth at least half of the best packing.
    """
    order = np.argsort(-values / sizes, kind="stable")[: np.count_nonzero(values > 0)]
    fitting = int(np.searchsorted(sizes[order].cumsum(), room, side="right"))
    packed = order[:fitting]
    following = order[fitting : fitting + 1]
    if values[packed].sum() >= values[following].sum():
        return packed.tolist()
    return following.tolist()


def share_out(costs: Floats, demands: Floats, rooms: list[float]) -> tuple[Ints, Ints, Floats]:
    """Rows, columns and amounts that assign all the demand, for which there must be room.

    Each column takes its cheapest rows that have room left; those with most to lose by a second choice go first.
    """
    if len(rooms) == 1:
        return np.zeros(len(demands), dtype=np.int64), np.arange(len(demands)), demands
    ranked = np.sort(np.minimum(costs, np.finfo(float).max), axis=0)
    regrets = ranked[1] - ranked[0]
    choices = np.argsort(costs, axis=0, kind="stable").T.tolist()
    rooms = list(rooms)
    shares = []
    for column in np.argsort(-regrets, kind="stable").tolist():
        left = float(demands[column])
        usable = [row for row in choices[column] if rooms[row] > ROUNDING * left]
        if not usable:  # only by rounding error
            usable = choices[column][:1]
        for row in usable:
            takes_rest = row == usable[-1] or rooms[row] >= left * (1 - ROUNDING)
            amount = left if takes_rest else rooms[row]
            shares.append((row, column, amount))
            rooms[row] -= amount
            left -= amount
            if not left:
                break
    rows, columns, amounts = map(np.array, zip(*shares, strict=True))
    return rows, columns, amounts
