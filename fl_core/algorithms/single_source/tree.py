"""The sites and clients that take part, and a rooted tree that carries them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fl_core.model.arrays import Floats, Ints
from fl_core.model.distances import point_distances
from fl_core.model.instance import Instance
from fl_core.model.network import Network
from fl_core.model.overlays import Anchor, Client, Site
from fl_core.model.stopping import checkpoint, stoppable_property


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
        sites = np.flatnonzero(roomy & (instance.max_loads > 0) & ~instance.forced_closed)
        return cls(instance, sites, clients)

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
        sites = [str(self.instance.facility_nodes[site]) for site in self.sites]
        clients = [str(self.instance.client_nodes[client]) for client in self.clients]
        return sites + clients

    @property
    def network(self) -> Network | None:
        """The instance's network, if its paths are the distances both ways."""
        network = self.instance.network
        if network and self.instance.distance_source == "graph" and not network.directed:
            return network
        return None

    @property
    def sites_coincide(self) -> bool:
        """Whether each client costs the same at every site, as in bin packing."""
        return bool((self.costs == self.costs[0]).all())

    @stoppable_property
    def distances(self) -> Floats:
        """Between all points, in units of cost. A matrix gives them by its shortest paths, which are a metric."""
        instance = self.instance
        n_sites = len(self.sites)
        if self.network:
            nodes = self.network.locate(self.nodes)
            return self.network.distances(nodes, nodes) * instance.rate
        if instance.distance_source not in ("matrix", "graph"):
            xy = np.vstack([instance.facility_xy[self.sites], instance.client_xy[self.clients]])
            apart = point_distances(xy, xy, instance.geographic)
            farthest = apart[:n_sites, n_sites:].max()
            return apart * (self.costs.max() / farthest if farthest else 1)  # the rate, and miles
        apart = np.where(np.eye(len(self), dtype=bool), 0, np.inf)
        apart[:n_sites, n_sites:] = self.costs
        apart[n_sites:, :n_sites] = self.costs.T
        for middle in range(len(self)):
            checkpoint(2 * apart.size)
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
