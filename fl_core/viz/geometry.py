"""Where an instance's sites, clients and nodes stand on the map."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from fl_core.model.arrays import Floats
from fl_core.model.distances import point_distances
from fl_core.model.instance import Instance
from fl_core.model.network import Network
from fl_core.viz import layout

_LAID_OUT = "No coordinates: positions are laid out from the costs."
_PARTLY_LAID_OUT = "Points with no coordinates are placed beside their neighbours."
_LEAST_NARROWING = 0.2  # near a pole the true factor would squeeze the map to a line
_MARGIN = 0.07  # as a share of the map's longer side
_SIDE_OF_ONE_POINT = 10
_NUDGE = 0.015  # as a share of the anchors' spread, so that points with the same costs do not hide each other


@dataclass(frozen=True)
class Projection:
    """Longitude and latitude to the map: degrees east of ``centre``, narrowed to suit the latitude."""

    centre: float
    narrowing: float

    @classmethod
    def around(cls, lon_lat: Floats) -> "Projection":
        # The map's seam goes in the widest gap, so that 179° and −179° stay neighbours.
        east = np.sort(lon_lat[:, 0])
        gaps = np.diff(east, append=east[0] + 360)
        centre = (east[gaps.argmax()] + gaps.max() / 2) % 360 - 180
        middle = (lon_lat[:, 1].min() + lon_lat[:, 1].max()) / 2
        return cls(float(centre), max(_LEAST_NARROWING, math.cos(math.radians(middle))))

    def to_map(self, lon_lat: Floats) -> Floats:
        east = (lon_lat[:, 0] - self.centre + 180) % 360 - 180
        return np.column_stack([east * self.narrowing, lon_lat[:, 1]])

    def from_map(self, x: float, y: float) -> tuple[float, float]:
        return (x / self.narrowing + self.centre + 180) % 360 - 180, y


@dataclass(frozen=True, eq=False)
class Geometry:
    """Map positions. ``unit`` is the length on the map of one unit of distance, on average."""

    sites: Floats
    clients: Floats
    nodes: Floats
    projection: Projection | None
    unit: float
    note: str

    @property
    def bounds(self) -> tuple[list[float], list[float]]:
        """The x and y ranges that show everything, with a margin for labels."""
        points = np.vstack([self.sites, self.clients, self.nodes])
        low = points.min(axis=0)
        high = points.max(axis=0)
        margin = _MARGIN * ((high - low).max() or _SIDE_OF_ONE_POINT)
        return [low[0] - margin, high[0] + margin], [low[1] - margin, high[1] + margin]


_known: WeakKeyDictionary[Instance, Geometry] = WeakKeyDictionary()


def geometry_of(instance: Instance) -> Geometry:
    if instance not in _known:
        _known[instance] = _locate(instance)
    return _known[instance]


def _locate(instance: Instance) -> Geometry:
    network = instance.network
    groups = [instance.facility_xy, instance.client_xy, network.xy if network else np.empty((0, 2))]
    given = np.vstack(groups)
    given = given[~np.isnan(given[:, 0])]
    projection = Projection.around(given) if instance.geographic and len(given) else None
    sites, clients, nodes = (projection.to_map(xy) if projection else xy.copy() for xy in groups)
    some_laid_out = False
    if network:
        _give_nodes_positions(network, nodes, instance.facility_nodes, sites)
        _give_nodes_positions(network, nodes, instance.client_nodes, clients)
        some_laid_out = bool(np.isnan(nodes).any())
        _place_nodes(network, nodes)
        _take_nodes_positions(network, nodes, instance.facility_nodes, sites)
        _take_nodes_positions(network, nodes, instance.client_nodes, clients)
    if np.isnan(sites).any() or np.isnan(clients).any():
        some_laid_out = True
        sites, clients = _place_by_costs(instance, sites, clients)

    note = ""
    if not len(given):
        note = _LAID_OUT
    elif some_laid_out:
        note = _PARTLY_LAID_OUT
    return Geometry(sites, clients, nodes, projection, _unit(instance, sites, clients), note)


def _give_nodes_positions(
    network: Network, nodes: Floats, stands_at: Sequence[str | None], xy: Floats
) -> None:
    """A node with no position takes that of a point which stands at it."""
    for place, node in enumerate(stands_at):
        if node is not None and np.isnan(nodes[network.index[node], 0]):
            nodes[network.index[node]] = xy[place]


def _take_nodes_positions(
    network: Network, nodes: Floats, stands_at: Sequence[str | None], xy: Floats
) -> None:
    """A point with no position takes that of its node."""
    for place, node in enumerate(stands_at):
        if node is not None and np.isnan(xy[place, 0]):
            xy[place] = nodes[network.index[node]]


def _place_nodes(network: Network, nodes: Floats) -> None:
    lost = np.isnan(nodes[:, 0])
    if lost.all():
        chosen = layout.landmarks(len(nodes))
        nodes[:] = layout.embed(network.distances(chosen, np.arange(len(nodes))).T, chosen)
    elif lost.any():
        chosen = np.flatnonzero(~lost)[layout.landmarks(int((~lost).sum()))]
        nodes[lost] = _beside(nodes[chosen], network.distances(chosen, np.flatnonzero(lost)).T)


def _place_by_costs(instance: Instance, sites: Floats, clients: Floats) -> tuple[Floats, Floats]:
    costs = instance.distances
    if np.isnan(sites).all() and np.isnan(clients).all():
        if instance.facility_names != instance.client_names or costs.diagonal().any():
            return layout.unfold(costs)
        chosen = layout.landmarks(len(costs))
        points = layout.embed(costs[:, chosen], chosen)
        return points, points
    for _ in range(2):  # a site may have no placed client to go by until the clients have had their turn
        _place_beside(sites, clients, costs)
        _place_beside(clients, sites, costs.T)
    return sites, clients


def _place_beside(xy: Floats, others: Floats, lengths: Floats) -> None:
    lost = np.isnan(xy[:, 0])
    placed = ~np.isnan(others[:, 0])
    if lost.any() and placed.any():
        xy[lost] = _beside(others[placed], lengths[np.ix_(lost, placed)])


def _beside(anchors: Floats, lengths: Floats) -> Floats:
    spread = np.ptp(anchors, axis=0).max() or 1
    nudge = np.random.default_rng(0).normal(0, _NUDGE * spread, (len(lengths), 2))
    return layout.between(anchors, lengths) + nudge


def _unit(instance: Instance, sites: Floats, clients: Floats) -> float:
    some_sites = layout.landmarks(len(sites))
    some_clients = layout.landmarks(len(clients))
    true = instance.distances[np.ix_(some_sites, some_clients)]
    drawn = point_distances(sites[some_sites], clients[some_clients])
    usable = np.isfinite(true) & (true > 0)
    return float(np.median(drawn[usable] / true[usable])) if usable.any() else 1.0
