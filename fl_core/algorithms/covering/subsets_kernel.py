"""Which sets lie within others.

A set is a row of bits, so one word of it is tested against another set in a single operation. It is tested only
against the sets that hold its rarest member. The work comes in stints, between which the run may be stopped.
"""

from typing import Any

import numpy as np

from fl_core.assignment.compilation import in_place
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.stopping import in_stints

_INFINITE_RANK = 1e300  # any rank above this


def mark_subsets(
    words: Any, rarest: Ints, holders: Any, ranks: Floats, drop_larger: bool, dropped: Bools
) -> None:
    """Of two nested sets, drop the larger or the smaller, if the other is kept and ranks no higher.

    ``words`` has each set's bits. Only the ``holders`` of a set's ``rarest`` member can contain it.
    A set of infinite rank replaces no other.
    """
    next_set = np.zeros(1, np.int64)  # where the next stint begins
    in_stints(_mark_stint, words, rarest, holders, ranks, drop_larger, dropped, next_set)


@in_place
def _mark_stint(
    words: Any,
    rarest: Ints,
    holders: Any,
    ranks: Floats,
    drop_larger: bool,
    dropped: Bools,
    next_set: Ints,
    most_work: int,
) -> tuple[int, bool]:
    starts, items = holders
    work = 0
    for small in range(next_set[0], len(words)):
        if work >= most_work:
            next_set[0] = small
            return work, False
        if dropped[small]:
            continue
        for place in range(starts[rarest[small]], starts[rarest[small] + 1]):
            work += 1
            large = int(items[place])
            if large == small or dropped[large]:
                continue
            stays = small if drop_larger else large
            goes = large if drop_larger else small
            if ranks[stays] > ranks[goes] or ranks[stays] > _INFINITE_RANK:
                continue
            word = 0
            while word < words.shape[1] and words[small, word] & ~words[large, word] == 0:
                word += 1
            work += word
            if word == words.shape[1]:  # no word has a member that the large set lacks
                dropped[goes] = True
                if goes == small:
                    break
    return work, True
