"""GraphML networks, such as those of the Internet Topology Zoo.

The XML is screened, parsed by NetworkX and turned into ``Roads``. A node's attributes are recognised as a table's
headings are. An edge's length is the attribute that the user names, else one with a usual name, else the distance
between its ends, else 1.
"""

import io
import math
import statistics
import warnings
from collections import Counter
from typing import Any

import numpy as np

from fl_core.formats.drafting.draft import Draft
from fl_core.formats.drafting.positions import Positions
from fl_core.formats.drafting.roads import BOTH_WAYS, FORWARDS, Roads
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
    findings = Draft({})  # gathers what building the network has to say
    network = roads.network(request, findings)
    geographic = bool(roads.positions and roads.positions.system == DEGREES)
    draft = graph_draft(network, request, geographic, findings.switches)
    kept = draft.arguments["client_names"]
    for role, argument in _AMOUNTS.items():
        if any(role in node for node in nodes.values()):
            draft.arguments[argument] = [_number(nodes[name], role, name) for name in kept]
    if roads.unit:
        draft.arguments["distance_unit"] = roads.unit
    draft.distances = sentence
    draft.distance_choices = roads.choices
    draft.offers = findings.offers
    draft.notices[:0] = findings.notices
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
    nodes, edges = _nodes_and_edges(graph)
    geographic = any("lat" in node for node in nodes.values())
    positions = _positions(nodes, ("lon", "lat") if geographic else ("x", "y"))
    system = DEGREES if geographic else system_named(str(graph.graph.get("crs", "")))

    choices = _distance_choices(edges, positions, system == DEGREES)
    chosen = request.measure if request.measure in choices else choices[0]
    lengths, sentence, notices = _lengths(edges, chosen, positions)
    measured = [(u, v, length) for (u, v, _), length in zip(edges, lengths, strict=True)]
    checked = Network.of(measured, nodes, positions)

    roads = Roads(
        source=name,
        nodes=list(nodes),
        starts=checked.locate(u for u, _, _ in edges),
        ends=checked.locate(v for _, v, _ in edges),
        lengths=np.array([length for _, _, length in checked.edges]),
        ways=np.full(len(edges), FORWARDS if graph.is_directed() else BOTH_WAYS),
        marked=graph.is_directed(),
        unit=_unit(chosen, graph),
        choices=choices,
        notices=notices,
    )
    if positions:
        roads.positions = Positions(name, np.array(checked.xy), system, unsure=not system)
    return roads, nodes, sentence


def _nodes_and_edges(graph: Any) -> tuple[dict[str, Attributes], list[Edge]]:
    """Under the nodes' names, and with the file's defaults filled in."""
    names = _names(graph)
    node_default = graph.graph.get("node_default", {})
    edge_default = graph.graph.get("edge_default", {})
    nodes = {names[node]: _by_role(node_default | data) for node, data in graph.nodes(data=True)}
    edges = [(names[u], names[v], edge_default | data) for u, v, data in graph.edges(data=True)]
    return nodes, edges


def _positions(nodes: dict[str, Attributes], axes: tuple[str, str]) -> dict[str, list[float]]:
    """Of the nodes that have both coordinates."""
    return {
        name: [_number(node, axis, name) for axis in axes]
        for name, node in nodes.items()
        if all(axis in node for axis in axes)
    }


def _unit(chosen: str, graph: Any) -> str:
    if chosen == "great-circle":
        return "km"
    if chosen == "length" and "crs" in graph.graph:
        return "m"  # as OSMnx saves it
    return unit_in(chosen, "cost").measure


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
    """For each role, the value of the likeliest attribute."""
    best: dict[str, tuple[int, Any]] = {}
    for key, value in attributes.items():
        guess = recognise(str(key))
        if guess and (guess.role not in best or guess.rank <= best[guess.role][0]):
            best[guess.role] = (guess.rank, value)
    return {role: value for role, (_, value) in best.items()}


def _number(node: Attributes, role: str, name: str) -> float:
    value = node.get(role, math.nan)
    if not is_number(str(value)):
        raise InputError(f"The {role} of node {quoted(name)} is {quoted(value)}, which is not a number.")
    return float(str(value))


def _distance_choices(
    edges: list[Edge], positions: dict[str, list[float]], geographic: bool
) -> tuple[str, ...]:
    """The ways to measure an edge, the likeliest first."""
    numeric = dict.fromkeys(
        str(key) for _, _, data in edges for key, value in data.items() if is_number(str(value))
    )
    choices = [key for word in _LENGTHS for key in numeric if key.lower().split("_")[0] == word]
    if any(u in positions and v in positions for u, v, _ in edges):
        choices.append("great-circle" if geographic else "euclidean")
    choices.append("hops")
    choices += [key for key in numeric if key not in ("id", "key")]
    return tuple(dict.fromkeys(choices))


def _lengths(
    edges: list[Edge], chosen: str, positions: dict[str, list[float]]
) -> tuple[list[Any], str, list[str]]:
    """Each edge's length, the sentence that says what was used, and notices."""
    if chosen == "hops":
        return [1.0] * len(edges), "The fewest edges between two nodes.", ["Every edge counts as length 1."]
    if chosen in ("great-circle", "euclidean"):
        return _spans(edges, positions, geographic=chosen == "great-circle")
    for u, v, data in edges:
        if chosen not in data:
            raise Question(
                f"The edge from {quoted(u)} to {quoted(v)} has no {quoted(chosen)}. "
                "Give it one, or set the distance to 'hops'.",
                "distance",
                choices=["hops"],
            )
    return [data[chosen] for _, _, data in edges], f"Shortest paths by the edges' {quoted(chosen)}.", []


def _spans(
    edges: list[Edge], positions: dict[str, list[float]], geographic: bool
) -> tuple[list[Any], str, list[str]]:
    """The same, measured between each edge's ends."""
    nowhere = [math.nan, math.nan]
    ends = np.array([[positions.get(u, nowhere), positions.get(v, nowhere)] for u, v, _ in edges])
    with np.errstate(all="ignore"):
        spans = [float(point_distances(pair[:1], pair[1:], geographic)[0, 0]) for pair in ends]
    typical = statistics.median([span for span in spans if not math.isnan(span)] or [1.0])
    unit = "great-circle km" if geographic else "straight lines"
    notices = [f"The edges have no lengths, so they are measured as {unit} between their ends."]
    joined = dict.fromkeys(node for u, v, _ in edges for node in (u, v))
    unplaced = [quoted(node) for node in joined if node not in positions]
    if unplaced:
        notices.append(
            f"No coordinates for {count(len(unplaced), 'node')} ({listing(unplaced)}): their edges get the median "
            f"length, {typical:,.0f}. Set the distance to 'hops' to count edges instead."
        )
    lengths = [typical if math.isnan(span) else span for span in spans]
    return lengths, f"Shortest paths, in {unit}.", notices
