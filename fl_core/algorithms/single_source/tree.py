"""A rooted tree that carries the sites and clients, and the test of whether an instance's distances are one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fl_core.model.arrays import Floats, Ints
from fl_core.model.distances import point_distances
from fl_core.model.instance import Instance
from fl_core.model.overlays import Anchor, Client, Node, Site


@dataclass(frozen=True)
class Points:
    """The sites that can serve someone and the clients with demand. Points are numbered sites first."""

    instance: Instance
    sites: Ints
    clients: Ints

    @classmethod
    def of(cls, instance: Instance) -> "Points":
        clients = np.flatnonzero(instance.demands > 0)
        roomy = instance.max_loads + instance.load_slack >= instance.demands[clients].min()
        return cls(
            instance, np.flatnonzero(roomy & (instance.max_loads > 0) & ~instance.forced_closed), clients
        )

    def __len__(self) -> int:
        return len(self.sites) + len(self.clients)

    @cached_property
    def anchors(self) -> tuple[Anchor, ...]:
        return (*map(Site, self.sites.tolist()), *map(Client, self.clients.tolist()))

    @cached_property
    def costs(self) -> Floats:
        return self.instance.costs[np.ix_(self.sites, self.clients)]

    @cached_property
    def nodes(self) -> list[str]:
        """Where each point stands in the instance's network."""
        sites, clients = self.instance.facility_nodes, self.instance.client_nodes
        return [str(sites[site]) for site in self.sites] + [str(clients[client]) for client in self.clients]

    @cached_property
    def distances(self) -> Floats:
        """Between all points. A cost matrix gives them by its shortest paths, which are always a metric."""
        instance, first = self.instance, len(self.sites)
        if instance.network and instance.distance_source == "graph":
            nodes = instance.network.locate(self.nodes)
            return instance.network.distances(nodes, nodes)
        if instance.distance_source != "matrix":
            xy = np.vstack([instance.facility_xy[self.sites], instance.client_xy[self.clients]])
            return point_distances(xy, xy, instance.geographic)
        apart = np.where(np.eye(len(self), dtype=bool), 0, np.inf)
        apart[:first, first:], apart[first:, :first] = self.costs, self.costs.T
        for middle in range(len(self)):
            apart = np.minimum(apart, apart[:, middle, None] + apart[middle])
        return apart


@dataclass(frozen=True)
class Tree:
    """Node 0 is the root, and a parent comes before its children. ``homes`` is the node of each point."""

    parents: tuple[int, ...]
    lengths: tuple[float, ...]
    anchors: tuple[Anchor, ...]
    homes: tuple[int, ...]

    @cached_property
    def below(self) -> np.ndarray:
        """For each node, which points are in its subtree."""
        below = np.zeros((len(self.parents), len(self.homes)), dtype=bool)
        below[self.homes, np.arange(len(self.homes))] = True
        for node in range(len(self.parents) - 1, 0, -1):
            below[self.parents[node]] |= below[node]
        return below

    @cached_property
    def reach(self) -> Floats:
        """The length of the path from each node to each point."""
        # Sums of lengths only: a difference of depths would lose a short edge below a long one.
        reach = np.zeros(self.below.shape)
        for node in range(len(self.parents) - 1, 0, -1):
            inside = self.below[node]
            reach[self.parents[node], inside] = reach[node, inside] + self.lengths[node]
        for node in range(1, len(self.parents)):
            outside = ~self.below[node]
            reach[node, outside] = reach[self.parents[node], outside] + self.lengths[node]
        return reach

    @property
    def distances(self) -> Floats:
        return self.reach[list(self.homes)]


def exact_tree(points: Points) -> Tree | None:
    """The minimum spanning tree of the network, or of the points, if it keeps every site-client distance."""
    import networkx as nx

    network = points.instance.network
    anchors: tuple[Anchor, ...]
    if network and points.instance.distance_source == "graph":
        graph = nx.relabel_nodes(network.to_networkx(), network.index)
        homes, anchors = network.locate(points.nodes).tolist(), tuple(map(Node, range(len(network.nodes))))
    else:
        graph, homes, anchors = nx.Graph(), list(range(len(points))), points.anchors
        pairs = ((u, v, points.distances[u, v]) for u in homes for v in range(u))
        graph.add_weighted_edges_from(pairs, "length")
    spanning = nx.minimum_spanning_tree(graph, "length")
    # Only the paths between points matter, so every other leaf goes.
    used = set().union(*(nx.shortest_path(spanning, homes[0], home) for home in set(homes)))
    edges = list(nx.bfs_edges(spanning.subgraph(used), min(used), sort_neighbors=sorted))
    place = {node: rank for rank, node in enumerate([min(used), *(child for _, child in edges)])}
    tree = Tree(
        (-1, *(place[parent] for parent, _ in edges)),
        (0.0, *(float(spanning.edges[edge]["length"]) for edge in edges)),
        tuple(anchors[node] for node in place),
        tuple(place[home] for home in homes),
    )
    first = len(points.sites)
    return tree if np.allclose(tree.distances[:first, first:], points.costs, rtol=1e-11, atol=0) else None
