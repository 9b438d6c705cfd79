"""Graphs in which every node is a site and a client: OR-Library pmed and plain lists of edges."""

import math
import re
from typing import Any

import numpy as np

from fl_core.formats.drafting.draft import Draft
from fl_core.formats.drafting.graph_parts import largest_part, parts_question
from fl_core.formats.request import Question, Request
from fl_core.formats.text.tokens import Tokens, first_lines, is_number, whole_numbers
from fl_core.model import limits
from fl_core.model.errors import InputError, LimitError
from fl_core.model.limits import require_size
from fl_core.model.network import Network
from fl_core.model.words import count, quoted

MAX_EDGES = 2_000_000

_ROOM_FOR_PARTS = 100
"""A graph may have ten times the nodes if only its largest part is kept, and so this many times the pairs."""


def looks_like_pmed(text: str) -> bool:
    head = first_lines(text, 2)
    sizes = whole_numbers(head[0]) if head else None
    if sizes is None or len(sizes) != 3:
        return False
    nodes, _, medians = sizes
    return 1 <= medians <= nodes


def read_pmed(text: str, request: Request) -> Draft:
    sizes = whole_numbers(text.split(None, 3)[:3])
    if not sizes or len(sizes) < 3:
        raise InputError("The file must begin with the numbers of nodes, of edges and of medians.")
    n, edge_count, k = sizes
    require_size(n, n)
    require_edges(edge_count)
    tokens = Tokens(text)
    if len(tokens) != 3 + 3 * edge_count:
        raise Question(
            f"The first line promises {count(edge_count, 'edge')}, but {len(tokens) // 3 - 1:,} follow. Was the "
            "file cut off? If that line is itself an edge, set the format to edge-list.",
            "format",
            choices=["edge-list"],
        )
    rows = tokens.values[3:].reshape(-1, 3)
    astray = np.argwhere(~np.isin(rows[:, :2], np.arange(1, n + 1)))
    if astray.size:
        row, end = astray[0]
        raise InputError(
            f"Line {tokens.line_of(3 + 3 * row):,} names node {rows[row, end]:g}; the nodes are 1 to {n}."
        )
    # The published optima take the last length of a repeated edge, not the shortest.
    lengths = {(int(min(u, v)), int(max(u, v))): length for u, v, length in rows.tolist()}
    network = Network.of([(u, v, length) for (u, v), length in lengths.items()], map(str, range(1, n + 1)))
    draft = graph_draft(network, request)
    draft.arguments["problem"] = {"kind": "k-median", "k": k}
    if repeats := edge_count - len(lengths):
        draft.distances += f" Of a repeated edge ({repeats:,} here) the last length counts, as in OR-Library."
    return draft


def read_edges(text: str, request: Request) -> Draft:
    edges = _listed_edges(text, request)
    if request.switched("one-way"):
        return graph_draft(Network.of(edges, directed=True), request, switches=("one-way",))
    shortest: dict[frozenset[str], tuple[str, str, float]] = {}
    uneven = set()
    for u, v, length in Network.of(edges).edges:  # Rocketfuel lists each edge in both directions
        ends = frozenset((u, v))
        _, _, earlier = shortest.setdefault(ends, (u, v, length))
        if length != earlier:
            uneven.add(ends)
        if length < earlier:
            shortest[ends] = (u, v, length)
    draft = graph_draft(Network.of(shortest.values()), request, switches=("one-way",))
    if uneven:
        draft.notices.append(
            f"{count(len(uneven), 'edge')} listed with two lengths: the shorter counts, both ways. "
            "Set the distance to 'one-way' to follow each."
        )
    return draft


def _listed_edges(text: str, request: Request) -> list[list[str]]:
    """The three words of each line. The lines are taken one by one, so that a limit can stop the reading."""
    require_edges(text.count("\n") - text.count("\n\n"))
    edges = []
    nodes = set()
    for number, line in enumerate(re.finditer(r".*\n?", text), 1):
        words = line[0].split()
        if not words:
            continue
        if len(words) != 3 or not is_number(words[2]):
            raise InputError(
                f"Line {number:,} must be two nodes and a length, not {quoted(line[0].strip())}."
            )
        edges.append(words)
        nodes.update(words[:2])
        require_nodes(len(nodes), request)
    return edges


def graph_draft(
    network: Network, request: Request, geographic: bool = False, switches: tuple[str, ...] = ()
) -> Draft:
    """Every node as a site and a client. A graph in several parts is asked about."""
    if not network.nodes:
        raise InputError("The graph has no nodes.")
    notices: list[str] = []
    if network.parts().any():
        if not request.largest_component:
            raise parts_question(network)
        network = largest_part(network, notices)
    arguments: dict[str, Any] = {"network": network, "geographic": geographic}
    for side in ("facility", "client"):
        arguments[f"{side}_names"] = network.nodes
        arguments[f"{side}_nodes"] = network.nodes
        arguments[f"{side}_xy"] = network.xy
    edges = "one-way edges" if network.directed else "edges"
    return Draft(arguments, f"Shortest paths along the {edges}.", notices, switches=switches)


def require_nodes(nodes: int, request: Request) -> None:
    """Where every node is a site and a client. The largest part of a graph may be within the limit yet."""
    room = _ROOM_FOR_PARTS if request.largest_component else 1
    if nodes * nodes > room * limits.MAX_PAIRS:
        raise LimitError(
            f"The graph has more than {math.isqrt(limits.MAX_PAIRS):,} nodes, which is the limit where each is "
            "a site and a client. Use a smaller graph, or give tables of sites and clients with it."
        )


def require_edges(edges: int) -> None:
    if edges > MAX_EDGES:
        raise LimitError(f"The graph has more than {MAX_EDGES:,} edges, which is the limit.")
