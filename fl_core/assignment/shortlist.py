"""The few cheapest moves met in a scan.

A shortlist has rows of (change, leaving, entering), cheapest first; −1 means no site.
"""

import numpy as np

from fl_core.assignment.compilation import in_place, inner
from fl_core.model.arrays import Floats

Priced = tuple[float, int, int]


def new_shortlist(length: int, ceiling: float) -> Floats:
    """An empty shortlist that admits only changes below ``ceiling``."""
    shortlist = np.full((length, 3), -1.0)
    shortlist[:, 0] = ceiling
    return shortlist


def entries(shortlist: Floats) -> list[Priced]:
    """The moves on a shortlist, without its empty rows."""
    return [
        (change, int(leaving), int(entering))
        for change, leaving, entering in shortlist.tolist()
        if leaving >= 0 or entering >= 0
    ]


@in_place
def offer(shortlist: Floats, change: float, leaving: int, entering: int, tolerance: float) -> None:
    """Insert a move. Within ``tolerance`` the earlier move stays ahead, so that ties break one way."""
    place = len(shortlist)
    while place > 0 and change < shortlist[place - 1, 0] - tolerance:
        place -= 1
    if place == len(shortlist):
        return
    for row in range(len(shortlist) - 1, place, -1):
        for column in range(3):
            shortlist[row, column] = shortlist[row - 1, column]
    write_move(shortlist, place, change, leaving, entering)


@inner
def write_move(moves: Floats, row: int, change: float, leaving: int, entering: int) -> None:
    moves[row, 0] = change
    moves[row, 1] = leaving
    moves[row, 2] = entering
