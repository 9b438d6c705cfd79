"""The tree whose paths are an instance's costs, if there is one. A matrix may hide its branch points."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from fl_core.algorithms.single_source.tree import Points, Tree
from fl_core.model.arrays import Bools, Floats
from fl_core.model.overlays import Anchor, Centre, Node
from fl_core.model.stopping import PYTHON_STEP, checkpoint
from fl_core.model.tolerances import AGREEMENT, RESIDUE

if TYPE_CHECKING:
    import networkx as nx


def exact_tree(points: Points) -> Tree | None:
    """A tree that keeps every site-client cost: the one on the map if that does, else one rebuilt from the costs."""
    n_sites = len(points.sites)
    positive = points.costs[points.costs > 0]
    slack = AGREEMENT * positive.min() if len(positive) else 0.0
    builders = [_rebuilt] if points.sites_coincide else [_spanning, _rebuilt]
    for build in builders:
        tree = build(points)
        checkpoint(PYTHON_STEP * len(points) * 10)
        if np.allclose(tree.distances[:n_sites, n_sites:], points.costs, rtol=AGREEMENT, atol=slack):
            return tree
    return None


def _spanning(points: Points) -> Tree:
    """The minimum spanning tree of the network, or of the points."""
    import networkx as nx

    if network := points.network:
        graph = nx.minimum_spanning_tree(nx.relabel_nodes(network.to_networkx(), network.index), "length")
        for *_, edge in graph.edges(data=True):
            edge["length"] *= points.instance.rate
        anchors = [Node(node) for node in range(len(network.nodes))]
        return _rooted(graph, network.locate(points.nodes).tolist(), anchors)
    homes = range(len(points))
    graph = nx.empty_graph([1, 0, *homes[2:]])  # the order of the nodes decides between equal edges
    for point, other in np.argwhere(np.tril(_in_some_spanning_tree(points.distances), -1)).tolist():
        graph.add_edge(point, other, length=points.distances[point, other])
    return _rooted(nx.minimum_spanning_tree(graph, "length"), homes, points.anchors)


def _in_some_spanning_tree(distances: Floats) -> Bools:
    """The edges that no path of shorter edges replaces. NetworkX cannot be stopped, so it gets only these."""
    longest_edge = distances.copy()  # on the path between two points that keeps it shortest
    for middle in range(len(distances)):
        checkpoint(2 * distances.size)
        through_middle = np.maximum.outer(longest_edge[:, middle], longest_edge[middle])
        np.minimum(longest_edge, through_middle, out=longest_edge)
    return distances <= longest_edge


def _rebuilt(points: Points) -> Tree:
    """Add the points one by one, each branching off where its path from the first leaves the tree so far."""
    import networkx as nx

    apart = _completed(points.costs)
    # How far the paths from the first point to any two others run together.
    shared = (apart[0] + apart[0, :, None] - apart) / 2
    noise = RESIDUE * apart.max()
    parents = [-1]
    depths = [0.0]
    homes = [0]

    def node_at(depth: float, above: int) -> int:
        if depth <= depths[above] + noise:
            return above
        parents.append(above)
        depths.append(depth)
        return len(parents) - 1

    for point in range(1, len(points)):
        companion = int(shared[point, :point].argmax())
        depth = float(shared[point, companion])
        # Climb from the companion to the edge on which the two paths part.
        below = -1
        above = homes[companion]
        while above and depths[above] > depth + noise:
            below = above
            above = parents[above]
        if below >= 0:
            above = node_at(depth, above)
            parents[below] = above
        homes.append(node_at(float(apart[0, point]), above))
    graph = nx.empty_graph(1)
    for node, parent in enumerate(parents[1:], 1):
        graph.add_edge(parent, node, length=depths[node] - depths[parent])
    return _rooted(graph, homes, _anchors(graph, homes, points.anchors))


def _completed(costs: Floats) -> Floats:
    """The distances between all points, from those between sites and clients, if these are a tree's.

    The edges with both sites and clients on either side form a trunk, and every point hangs from it by a twig.
    Each end of the trunk has a client, so the difference of two sites' rows ranges over twice the stretch of trunk
    between them, around the difference of their twigs. The same holds for two clients' columns.
    """
    between_sites, site_twigs = _along_trunk(costs)
    between_clients, client_twigs = _along_trunk(costs.T)
    across = costs - site_twigs[:, None] - client_twigs
    twigs = np.concatenate([site_twigs, client_twigs + across.min()])
    across -= across.min()
    apart = np.block([[between_sites, across], [across.T, between_clients]]) + twigs + twigs[:, None]
    np.fill_diagonal(apart, 0)
    return np.maximum(apart, 0)


def _along_trunk(costs: Floats) -> tuple[Floats, Floats]:
    """For the rows' points: the trunk between each two, and how much longer each twig is than the shortest."""
    most = np.array([(costs - row).max(axis=1) for row in costs])
    twigs = (most[0] - most[:, 0]) / 2
    return (most + most.T) / 2, twigs - twigs.min()


def _anchors(graph: "nx.Graph", homes: Sequence[int], of_points: Sequence[Anchor]) -> list[Anchor]:
    """A branch point is drawn amid the nearest point along each of its branches."""
    import networkx as nx

    placed = dict(zip(reversed(homes), reversed(of_points), strict=True))

    def nearest(node: int, branch: int) -> Anchor:
        checkpoint(20 * PYTHON_STEP)
        if branch in placed:
            return placed[branch]
        walk = nx.bfs_edges(nx.restricted_view(graph, [node], []), branch)
        return next(placed[far] for _, far in walk if far in placed)

    return [
        placed.get(node) or Centre(tuple(nearest(node, branch) for branch in graph[node]))
        for node in range(len(graph))
    ]


def _rooted(graph: "nx.Graph", homes: Sequence[int], anchors: Sequence[Anchor]) -> Tree:
    import networkx as nx

    # Only the paths between points matter, so every other leaf goes.
    used = set().union(*(nx.shortest_path(graph, homes[0], home) for home in set(homes)))
    root = min(used)
    edges = list(nx.bfs_edges(graph.subgraph(used), root, sort_neighbors=sorted))
    nodes = [root, *(child for _, child in edges)]
    place = {node: rank for rank, node in enumerate(nodes)}
    return Tree(
        parents=(-1, *(place[parent] for parent, _ in edges)),
        lengths=(0.0, *(float(graph.edges[edge]["length"]) for edge in edges)),
        anchors=tuple(anchors[node] for node in nodes),
        homes=tuple(place[home] for home in homes),
    )
