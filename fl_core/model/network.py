"""A graph whose shortest paths are an instance's distances."""

import contextlib
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fl_core.model.arrays import Floats, Ints, frozen
from fl_core.model.errors import InputError
from fl_core.model.limits import MAX_COORDINATE, MAX_MAGNITUDE
from fl_core.model.stopping import checkpoint
from fl_core.model.words import count, quoted

if TYPE_CHECKING:
    import networkx as nx

_BLOCK_PAIRS = 250_000
"""The path lengths found at once. Dijkstra returns a column for every node, wanted or not."""

_FEWEST_SOURCES = 8
"""In one call of Dijkstra, each of which first checks the whole graph."""

_WORK_OF_A_PATH = 100


@dataclass(frozen=True, eq=False)
class Network:
    """A graph whose shortest paths are an instance's distances. Make one with ``of`` or ``from_networkx``.

    Attributes
    ----------
    nodes, edges
        The nodes' names, and each edge as ``(u, v, length)``.
    xy
        The nodes' positions. They are only for drawing, and NaN where unknown.
    directed
        Whether an edge leads from u to v only. An instance's distances then run from site to client.

    Examples
    --------
    >>> from fl_core import Instance, Network
    >>> roads = Network.of([("a", "b", 1), ("b", "c", 2), ("a", "c", 5)])
    >>> roads
    <Network: 3 nodes, 3 edges>
    >>> Instance(network=roads, facility_nodes=["a"], client_nodes=["b", "c"]).distances
    array([[1., 3.]])
    """

    nodes: tuple[str, ...]
    edges: tuple[tuple[str, str, float], ...]
    xy: Floats
    directed: bool = False

    def __repr__(self) -> str:
        noun = "one-way edge" if self.directed else "edge"
        return f"<Network: {count(len(self.nodes), 'node')}, {count(len(self.edges), noun)}>"

    @classmethod
    def of(
        cls,
        edges: Iterable[Sequence[Any]],
        nodes: Iterable[str] = (),
        positions: Mapping[str, Sequence[float]] | None = None,
        directed: bool = False,
    ) -> "Network":
        """Build a network from its edges.

        Parameters
        ----------
        edges
            Rows of ``(u, v, length)``.
        nodes
            Fixes the order of the nodes, and adds those that have no edge.
        positions
            The (x, y) of any nodes, by name.
        directed
            Whether each edge leads from u to v only.

        Examples
        --------
        >>> Network.of([("a", "b", 1)], nodes=["c"]).nodes
        ('c', 'a', 'b')
        """
        checked = tuple(_edge(row, edge) for row, edge in enumerate(edges, 1))
        ends = (end for edge in checked for end in edge[:2])
        names = tuple(dict.fromkeys([*map(str, nodes), *ends]))
        known = positions or {}
        xy = np.array([_position(name, known.get(name)) for name in names]).reshape(-1, 2)
        return cls(names, checked, frozen(xy), directed)

    @classmethod
    def from_networkx(cls, graph: "nx.Graph", length: str = "length") -> "Network":
        """Build a network from a NetworkX graph. Its edges are read as going both ways.

        Parameters
        ----------
        graph
            Positions are taken from the node attribute ``pos``.
        length
            The edge attribute that holds the lengths.

        Examples
        --------
        >>> import networkx as nx
        >>> graph = nx.Graph([("a", "b", {"km": 4})])
        >>> Network.from_networkx(graph, length="km").edges
        (('a', 'b', 4.0),)
        """
        positions = {str(node): xy for node, xy in graph.nodes(data="pos") if xy is not None}
        return cls.of(graph.edges(data=length), graph.nodes, positions)

    def to_networkx(self) -> "nx.Graph":
        """A NetworkX graph with the attribute ``length``. Of parallel edges, it has the shortest."""
        import networkx as nx

        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(self.nodes)
        for (u, v), length in self._shortest_edges().items():
            graph.add_edge(self.nodes[u], self.nodes[v], length=length)
        return graph

    @cached_property
    def index(self) -> dict[str, int]:
        """Each node's place in ``nodes``."""
        return {name: place for place, name in enumerate(self.nodes)}

    def locate(self, nodes: Iterable[str]) -> Ints:
        """The indices of these nodes."""
        return np.array([self.index[node] for node in nodes], dtype=np.int64)

    def distances(self, sources: Ints, targets: Ints) -> Floats:
        """Shortest path lengths between nodes given by index; infinite where there is no path."""
        from scipy.sparse.csgraph import dijkstra

        lengths = np.empty((len(sources), len(targets)))
        block = max(_FEWEST_SOURCES, _BLOCK_PAIRS // len(self.nodes))
        for first in range(0, len(sources), block):
            rows = slice(first, first + block)
            lengths[rows] = dijkstra(self._matrix, self.directed, sources[rows])[:, targets]
            checkpoint(_WORK_OF_A_PATH * len(sources[rows]) * len(self.nodes))
        return lengths

    def predecessors(self, sources: Ints) -> Ints:
        """For each source and node, the next node on the way to the source; negative where none."""
        from scipy.sparse.csgraph import dijkstra

        _, before = dijkstra(self._matrix, self.directed, sources, return_predecessors=True)
        return before.astype(np.int64)

    def parts(self) -> Ints:
        """For each node, the number of its connected component, whichever way the edges lead."""
        from scipy.sparse.csgraph import connected_components

        _, parts = connected_components(self._matrix, directed=False)
        return parts.astype(np.int64)

    def _shortest_edges(self) -> dict[tuple[int, int], float]:
        shortest: dict[tuple[int, int], float] = {}
        for u, v, length in self.edges:
            start = self.index[u]
            end = self.index[v]
            ends = (start, end) if self.directed or start < end else (end, start)
            if start != end:
                shortest[ends] = min(length, shortest.get(ends, length))
        return shortest

    @cached_property
    def _matrix(self) -> Any:
        from scipy.sparse import csr_array

        shortest = self._shortest_edges()
        ends = np.array(list(shortest), dtype=np.int32).reshape(-1, 2)
        lengths = np.array(list(shortest.values()), dtype=float)
        return csr_array((lengths, (ends[:, 0], ends[:, 1])), shape=(len(self.nodes),) * 2)


def _position(node: str, given: Any) -> tuple[float, float]:
    if given is None:
        return math.nan, math.nan
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        x, y = map(float, given)
        in_range = abs(x) <= MAX_COORDINATE and abs(y) <= MAX_COORDINATE
        if in_range or (math.isnan(x) and math.isnan(y)):
            return x, y
    raise InputError(f"The position of node {quoted(node)} must be two finite numbers, not {quoted(given)}.")


def _edge(row: int, edge: Sequence[Any]) -> tuple[str, str, float]:
    try:
        u, v, given = edge
        length = float(given)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"Edge {row} must be [node, node, length], not {quoted(edge)}.") from None
    if not 0 <= length <= MAX_MAGNITUDE:
        raise InputError(
            f"Edge {row} ({quoted(u)} to {quoted(v)}) has length {length:g}; a length is finite and at least 0."
        )
    return str(u), str(v), length
