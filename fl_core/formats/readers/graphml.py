"""GraphML networks, such as those of the Internet Topology Zoo."""

import io
import math
import statistics
import warnings
from collections import Counter
from typing import Any

import numpy as np

from fl_core.formats.drafting.draft import Draft
from fl_core.formats.drafting.positions import Positions
from fl_core.formats.drafting.roads import Roads
from fl_core.formats.gis.projections import DEGREES, system_named
from fl_core.formats.readers.edge_lists import graph_draft, require_edges, require_nodes
from fl_core.formats.request import Question, Request
from fl_core.formats.text.tokens import is_number
from fl_core.formats.vocabulary.headings import recognise
from fl_core.formats.vocabulary.units import unit_in
from fl_core.model import limits
from fl_core.model.distances import point_distances
from fl_core.model.errors import InputError, LimitError
from fl_core.model.network import Network
from fl_core.model.words import count, listing, quoted

_LENGTHS = ("length", "distance", "dist", "latency", "delay", "cost", "weight")
_AMOUNTS = {"demand": "demands", "opening_cost": "opening_costs", "capacity": "capacities"}
Attributes = dict[str, Any]
Edge = tuple[str, str, Attributes]


def read(text: str, request: Request) -> Draft:
    """Every node is a site and a client."""
    require_nodes(text.count("<node "), request)
    roads, nodes, sentence = _roads("", text, request)
    limits.require_size(len(nodes), len(nodes))
    own = Draft({})
    geographic = bool(roads.positions and roads.positions.system == DEGREES)
    draft = graph_draft(roads.network(request, own), request, geographic, own.switches)
    for role, argument in _AMOUNTS.items():
        if any(role in node for node in nodes.values()):
            draft.arguments[argument] = [
                _number(nodes[name], role, name) for name in draft.arguments["client_names"]
            ]
    draft.arguments |= {"distance_unit": roads.unit} if roads.unit else {}
    draft.distances, draft.distance_choices, draft.offers = sentence, roads.choices, own.offers
    draft.notices[:0] = own.notices
    return draft


def read_roads(name: str, text: str, request: Request) -> Roads:
    """A graph on which other tables' sites and clients will stand."""
    roads, nodes, _ = _roads(name, text, request)
    if any(role in node for node in nodes.values() for role in _AMOUNTS):
        roads.notices.append(
            f"{name}: The nodes' own demands, costs and capacities are not used beside tables."
        )
    return roads


def _roads(name: str, text: str, request: Request) -> tuple[Roads, dict[str, Attributes], str]:
    """The graph, its nodes' attributes by role, and the sentence that says how it is measured."""
    require_edges(text.count("<edge "))
    graph = _parse(text)
    if not len(graph):
        raise InputError("The graph has no nodes.")
    names = _names(graph)
    nodes = {
        names[node]: _by_role(graph.graph.get("node_default", {}) | data)
        for node, data in graph.nodes(data=True)
    }
    edges = [
        (names[u], names[v], graph.graph.get("edge_default", {}) | data)
        for u, v, data in graph.edges(data=True)
    ]
    geographic = any("lat" in node for node in nodes.values())
    axes = ("lon", "lat") if geographic else ("x", "y")
    positions = {
        own: [_number(node, axis, own) for axis in axes]
        for own, node in nodes.items()
        if set(axes) <= set(node)
    }
    system = DEGREES if geographic else system_named(str(graph.graph.get("crs", "")))
    choices = _distance_choices(edges, positions, system == DEGREES)
    chosen = request.measure if request.measure in choices else choices[0]
    lengths, sentence, notices = _lengths(edges, chosen, positions)
    checked = Network.of(
        [(u, v, length) for (u, v, _), length in zip(edges, lengths, strict=True)], nodes, positions
    )
    starts, ends = (checked.locate(edge[end] for edge in edges) for end in (0, 1))
    ways = np.full(len(edges), int(graph.is_directed()))
    roads = Roads(
        name,
        list(nodes),
        starts,
        ends,
        np.array([edge[2] for edge in checked.edges]),
        ways,
        graph.is_directed(),
    )
    roads.positions = Positions(name, np.array(checked.xy), system, unsure=not system) if positions else None
    osmnx = chosen == "length" and "crs" in graph.graph
    roads.unit = "km" if chosen == "great-circle" else "m" if osmnx else unit_in(chosen, "cost").measure
    roads.choices, roads.notices = choices, notices
    return roads, nodes, sentence


def _parse(text: str) -> Any:
    import networkx as nx

    _screen(text)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return nx.parse_graphml(text.lstrip(), force_multigraph=True)
    except Exception as error:  # NetworkX lets a damaged file raise whatever it will
        raise InputError(f"The GraphML cannot be read: {quoted(error, 100)}.") from None


def _screen(text: str) -> None:
    """Refuse entities, deep nesting and other XML before a tree is built."""
    from defusedxml import DefusedXmlException, ElementTree

    depth = 0
    try:
        for event, element in ElementTree.iterparse(io.StringIO(text.lstrip()), ("start", "end")):
            if depth == 0 and element.tag.rpartition("}")[2] != "graphml":
                raise InputError("This is XML or a web page, but not GraphML. Save a table as CSV or XLSX.")
            depth += 1 if event == "start" else -1
            if depth > limits.MAX_NESTING:
                raise LimitError(
                    f"The XML is nested more than {limits.MAX_NESTING} levels deep, which is the limit."
                )
            if event == "end":
                element.clear()
    except DefusedXmlException:
        raise InputError("The XML defines entities, which are not read. Remove its DOCTYPE.") from None
    except ElementTree.ParseError as error:
        raise InputError(f"This is not well-formed XML ({error}). Was the file cut off?") from None


def _names(graph: Any) -> dict[str, str]:
    """Labels where they tell the nodes apart, else with the id beside them."""
    labels = {
        node: str(data.get("label", data.get("name", ""))).strip() or node
        for node, data in graph.nodes(data=True)
    }
    times = Counter(labels.values())
    names = {node: label if times[label] == 1 else f"{label} ({node})" for node, label in labels.items()}
    return names if len(set(names.values())) == len(names) else {node: node for node in names}


def _by_role(attributes: Attributes) -> Attributes:
    guesses = [(guess, value) for key, value in attributes.items() if (guess := recognise(str(key)))]
    return {guess.role: value for guess, value in sorted(guesses, key=lambda pair: -pair[0].rank)}


def _number(node: Attributes, role: str, name: str) -> float:
    value = node.get(role, math.nan)
    if not is_number(str(value)):
        raise InputError(f"The {role} of node {quoted(name)} is {quoted(value)}, which is not a number.")
    return float(str(value))


def _distance_choices(
    edges: list[Edge], positions: dict[str, list[float]], geographic: bool
) -> tuple[str, ...]:
    keys = dict.fromkeys(
        str(key) for _, _, data in edges for key, value in data.items() if is_number(str(value))
    )
    usual = [key for word in _LENGTHS for key in keys if key.lower().split("_")[0] == word]
    placed = any(u in positions and v in positions for u, v, _ in edges)
    drawn = ["great-circle" if geographic else "euclidean"] if placed else []
    return tuple(dict.fromkeys([*usual, *drawn, "hops", *(key for key in keys if key not in ("id", "key"))]))


def _lengths(
    edges: list[Edge], chosen: str, positions: dict[str, list[float]]
) -> tuple[list[Any], str, list[str]]:
    """Each edge's length, the sentence that says what was used, and notices."""
    if chosen == "hops":
        return [1.0] * len(edges), "The fewest edges between two nodes.", ["Every edge counts as length 1."]
    if chosen not in ("great-circle", "euclidean"):
        for u, v, data in edges:
            if chosen not in data:
                raise Question(
                    f"The edge from {quoted(u)} to {quoted(v)} has no {quoted(chosen)}. "
                    "Give it one, or set the distance to 'hops'.",
                    "distance",
                    choices=["hops"],
                )
        return [data[chosen] for _, _, data in edges], f"Shortest paths by the edges' {quoted(chosen)}.", []
    ends = np.array([[positions.get(node, [math.nan] * 2) for node in edge[:2]] for edge in edges])
    with np.errstate(all="ignore"):
        spans = [float(point_distances(pair[:1], pair[1:], chosen == "great-circle")[0, 0]) for pair in ends]
    typical = statistics.median([span for span in spans if not math.isnan(span)] or [1.0])
    unit = "great-circle km" if chosen == "great-circle" else "straight lines"
    notices = [f"The edges have no lengths, so they are measured as {unit} between their ends."]
    if lost := [
        quoted(node) for node in dict.fromkeys(n for e in edges for n in e[:2]) if node not in positions
    ]:
        notices.append(
            f"No coordinates for {count(len(lost), 'node')} ({listing(lost)}): their edges get the median "
            f"length, {typical:,.0f}. Set the distance to 'hops' to count edges instead."
        )
    return [typical if math.isnan(span) else span for span in spans], f"Shortest paths, in {unit}.", notices
