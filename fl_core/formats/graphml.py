"""GraphML networks, such as those of the Internet Topology Zoo."""

import io
import math
import statistics
import warnings
from collections import Counter
from typing import Any

import numpy as np

from fl_core.formats.draft import Draft
from fl_core.formats.graphs import graph_draft
from fl_core.formats.request import Question, Request
from fl_core.formats.tables.headings import recognise
from fl_core.formats.tokens import is_number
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
    graph = _parse(text)
    limits.require_size(len(graph), len(graph))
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
        name: [_number(node, axis, name) for axis in axes]
        for name, node in nodes.items()
        if set(axes) <= set(node)
    }
    choices = _distance_choices(edges, positions, geographic)
    chosen = request.distance if request.distance in choices else choices[0]
    lengths, sentence, notices = _lengths(edges, chosen, positions)
    if graph.is_directed():
        notices.append("The graph is directed; every edge is read as going both ways.")
    network = Network.of(
        [(u, v, length) for (u, v, _), length in zip(edges, lengths, strict=True)], nodes, positions
    )
    draft = graph_draft(network, request, geographic)
    for role, argument in _AMOUNTS.items():
        if any(role in node for node in nodes.values()):
            draft.arguments[argument] = [
                _number(nodes[name], role, name) for name in draft.arguments["client_names"]
            ]
    return Draft(draft.arguments, sentence, [*notices, *draft.notices], choices)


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
