"""The nodes of a branch and bound."""

from dataclasses import dataclass
from typing import Literal

from fl_core.model.arrays import Bools

Fate = Literal["waiting", "split", "solution", "too dear", "infeasible"]


@dataclass(eq=False)
class Node:
    """The solutions that open all of ``must_open`` and none of ``must_close``.

    ``site`` is the one that it fixed last. While it waits, its ``bound`` is its parent's.
    """

    must_open: Bools
    must_close: Bools
    bound: float = 0.0
    parent: "Node | None" = None
    site: int | None = None
    fate: Fate = "waiting"

    def children(self, site: int) -> list["Node"]:
        """With the site open, and with it closed."""
        opened = self.must_open.copy()
        opened[site] = True
        closed = self.must_close.copy()
        closed[site] = True
        return [
            Node(opened, self.must_close, self.bound, parent=self, site=site),
            Node(self.must_open, closed, self.bound, parent=self, site=site),
        ]
