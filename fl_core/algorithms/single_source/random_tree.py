"""The random trees of Fakcharoenphol, Rao and Talwar (2004)."""

from collections.abc import Sequence

import numpy as np

from fl_core.algorithms.single_source.tree import Tree
from fl_core.model.arrays import Floats, Ints
from fl_core.model.overlays import Anchor, Centre


def frt_tree(distances: Floats, anchors: Sequence[Anchor], rng: np.random.Generator) -> Tree:
    """Embed a metric in a tree that shortens no distance, and stretches each by O(log n) in expectation.

    A cluster splits by sending each point to the first point, in one random order, within a radius that
    starts at random and halves. A cluster stands half its diameter above its points, which is the least
    height that shortens nothing, and no more than the radius that the paper uses.
    """
    by_rank = distances[:, rng.permutation(len(distances))]
    first_radius = distances.max() * 2 ** rng.uniform(-1, 0)
    clusters = [(np.arange(len(distances)), first_radius)]
    parents = [-1]
    heights = []
    homes = [0] * len(distances)
    for node, (members, radius) in enumerate(clusters):  # the list grows as clusters split
        heights.append(float(distances[np.ix_(members, members)].max()) / 2)
        if heights[node] == 0:
            for member in members:
                homes[member] = node
            continue
        parts, radius = _split(by_rank, members, radius)
        clusters += [(part, radius) for part in parts]
        parents += [node] * len(parts)
    lengths = [0.0]
    for node in range(1, len(parents)):
        lengths.append(heights[parents[node]] - heights[node])
    centres = [_anchor(anchors, members) for members, _ in clusters]
    return Tree(tuple(parents), tuple(lengths), tuple(centres), tuple(homes))


def _split(by_rank: Floats, members: Ints, radius: float) -> tuple[list[Ints], float]:
    """Halve the radius until the cluster falls apart; return the parts and the next radius."""
    while True:
        centres = (by_rank[members] <= radius).argmax(axis=1)
        radius /= 2
        if (centres != centres[0]).any():
            return [members[centres == centre] for centre in np.unique(centres)], radius
        if radius == 0:  # points apart only by rounding error
            return list(members[:, None]), radius


def _anchor(anchors: Sequence[Anchor], members: Ints) -> Anchor:
    own = tuple(anchors[member] for member in members.tolist())
    return own[0] if len(own) == 1 else Centre(own)
