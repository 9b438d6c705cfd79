"""Random whole numbers that are the same in every release of Python, NumPy and this package."""

import hashlib
from collections.abc import Sequence
from typing import TypeVar

Item = TypeVar("Item")


class StableRandom:
    """Number n is the SHA-256 hash of the labels and n. Homework marks rest on this, so it must never change."""

    def __init__(self, *labels: object) -> None:
        self._label = "/".join(map(str, labels))
        self._drawn = 0

    def between(self, low: int, high: int) -> int:
        """Both ends are included."""
        self._drawn += 1
        return low + self._hash(self._drawn) % (high - low + 1)

    @property
    def heads(self) -> bool:
        """One toss for the whole draw, so that throwing attempts away cannot favour a yes or a no."""
        return self._hash(0) % 2 == 0

    def pick(self, items: Sequence[Item]) -> Item:
        return items[self.between(0, len(items) - 1)]

    def shuffled(self, items: Sequence[Item]) -> list[Item]:
        left = list(items)
        shuffled = []
        while left:
            place = self.between(0, len(left) - 1)
            shuffled.append(left.pop(place))
        return shuffled

    def some(self, items: Sequence[Item], size: int) -> tuple[Item, ...]:
        """``size`` of the items, in their own order."""
        places = self.shuffled(range(len(items)))[:size]
        return tuple(items[place] for place in sorted(places))

    def _hash(self, place: int) -> int:
        digest = hashlib.sha256(f"{self._label}#{place}".encode()).digest()
        return int.from_bytes(digest[:8], "big")
