"""The binary form of a tree, with every site and client at a leaf of its own."""

from dataclasses import dataclass

import numpy as np

from fl_core.algorithms.single_source.tree import Tree
from fl_core.model.arrays import Bools


@dataclass
class Fork:
    """A leaf that holds one ``point``, or a node with two ``children``.

    It stands at the node ``origin`` of the first tree, and ``length`` below its parent.
    """

    origin: int
    below: Bools
    point: int = -1
    children: tuple[int, ...] = ()
    length: float = 0.0


def binarise(tree: Tree, n_sites: int) -> list[Fork]:
    """The nodes, children first and the root last. New edges have length 0, so no distance changes."""
    forks: list[Fork] = []
    waiting: list[list[int]] = [[] for _ in tree.parents]
    for point, home in enumerate(tree.homes):
        below = np.zeros(len(tree.homes), dtype=bool)
        below[point] = True
        waiting[home].append(len(forks))
        forks.append(Fork(home, below, point))
    for node in reversed(range(len(tree.parents))):
        # Parts without a site have one state each, so joining them first costs nothing.
        top, *others = sorted(waiting[node], key=lambda part: int(forks[part].below[:n_sites].sum()))
        for other in others:
            forks.append(Fork(node, forks[top].below | forks[other].below, children=(top, other)))
            top = len(forks) - 1
        if node:
            forks[top].length += tree.lengths[node]
            waiting[tree.parents[node]].append(top)
    return forks
