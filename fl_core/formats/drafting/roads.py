"""A graph of roads, and sites and clients placed on it by name or at the nearest node."""

from dataclasses import dataclass, field

import numpy as np

from fl_core.formats.drafting.draft import Draft
from fl_core.formats.drafting.graph_parts import largest_part, parts_question
from fl_core.formats.drafting.positions import Positions
from fl_core.formats.gis.projections import DEGREES
from fl_core.formats.request import Request
from fl_core.model.arrays import Floats, Ints
from fl_core.model.distances import EARTH_RADIUS_KM
from fl_core.model.network import Network
from fl_core.model.words import count, number, quoted

# The ways in which an edge may lead: only from its start, only to it, or both.
FORWARDS = 1
BACKWARDS = -1
BOTH_WAYS = 0


@dataclass(eq=False)
class Roads:
    """Edges between nodes given by index.

    Attributes
    ----------
    lengths
        None where they are to be measured between the nodes' ``positions``.
    ways
        For each edge, ``FORWARDS``, ``BACKWARDS`` or ``BOTH_WAYS``.
    marked
        Whether the file says that some edges are one-way.
    """

    source: str
    nodes: list[str]
    starts: Ints
    ends: Ints
    lengths: Floats | None
    ways: Ints
    marked: bool = False
    positions: Positions | None = None
    unit: str = ""
    choices: tuple[str, ...] = ()
    notices: list[str] = field(default_factory=list)

    def network(self, request: Request, draft: Draft) -> Network:
        xy = self.positions.xy if self.positions else np.full((len(self.nodes), 2), np.nan)
        lengths = self.lengths
        if lengths is None:
            lengths = spans(xy[self.starts], xy[self.ends], self.positions)
        directed = one_way_choice(request, draft, self.marked)
        edges = []
        rows = zip(
            self.starts.tolist(), self.ends.tolist(), lengths.tolist(), self.ways.tolist(), strict=True
        )
        for start, end, length, way in rows:
            if not directed or way != BACKWARDS:
                edges.append((self.nodes[start], self.nodes[end], length))
            if directed and way != FORWARDS:
                edges.append((self.nodes[end], self.nodes[start], length))
        positions = dict(zip(self.nodes, xy.tolist(), strict=True))
        network = Network.of(edges, self.nodes, positions, directed)
        draft.notices += self.notices
        return largest_part(network, draft.notices) if request.largest_component else network


def one_way_choice(request: Request, draft: Draft, marked: bool) -> bool:
    """Whether to follow the edges' directions, which the user must ask for."""
    draft.switches += ("one-way",)
    if marked and not request.switched("one-way"):
        draft.notices.append(
            "The graph is directed; every edge is read as going both ways. Set the distance to 'one-way' to "
            "follow its directions, from site to client."
        )
        draft.offers["Follow one-way streets"] = {"distance": "one-way"}
    return request.switched("one-way")


def _in_space(xy: Floats, like: Positions | None) -> Floats:
    """Points between which the nearer by straight line is the nearer on the ground."""
    if like is None or like.system != DEGREES:
        return xy
    lon, lat = np.radians(xy).T
    return EARTH_RADIUS_KM * np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )


def spans(starts: Floats, ends: Floats, like: Positions | None) -> Floats:
    """From each start to its end, in km if ``like`` is in degrees."""
    chords = np.linalg.norm(_in_space(starts, like) - _in_space(ends, like), axis=1)
    if like is None or like.system != DEGREES:
        return np.asarray(chords)
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / (2 * EARTH_RADIUS_KM), 1)))


def snap(
    network: Network, points: Positions, names: list[str], noun: str, unit: str
) -> tuple[list[str], str]:
    """Each point's nearest node, and a notice of how far they moved."""
    from scipy.spatial import KDTree

    placed = np.flatnonzero(~np.isnan(network.xy[:, 0]))
    node_xy = network.xy[placed]
    _, found = KDTree(_in_space(node_xy, points)).query(_in_space(points.xy, points))
    nearest = placed[found]
    moved = spans(points.xy, network.xy[nearest], points)
    worst = int(np.argmax(moved))
    farthest = f"{number(moved[worst])} {unit}".strip()
    notice = (
        f"Snapped {count(len(moved), noun)} to the nearest node of the graph. The farthest, {quoted(names[worst])}, "
        f"moved {farthest}; that stretch is not counted."
    )
    (width,) = spans(node_xy.min(axis=0, keepdims=True), node_xy.max(axis=0, keepdims=True), points)
    if moved[worst] > width:
        notice += " That is more than the graph's whole width: do the two cover the same area?"
    return [network.nodes[node] for node in nearest.tolist()], notice


def require_joined(network: Network, nodes: list[str]) -> None:
    """Real roads always have stray pieces, which matter only if somebody stands on one."""
    if len(set(network.parts()[network.locate(nodes)].tolist())) > 1:
        raise parts_question(network)
