"""A list of pairs that is really the edges of a graph."""

import numpy as np

from fl_core.formats.draft import Draft
from fl_core.formats.graphs import graph_draft
from fl_core.formats.request import Question, Request
from fl_core.formats.tables.costs import SIDE_OF, Costs
from fl_core.formats.tables.points import Points
from fl_core.model.errors import InputError
from fl_core.model.network import Network
from fl_core.model.words import listing, quoted


def may_be_graph(costs: Costs) -> bool:
    """Whether this is a list of pairs in which some name stands on both sides."""
    return len(costs.label_columns) == 2 and bool(
        costs.labels and set(costs.labels[0]) & set(costs.labels[1])
    )


def is_graph(costs: Costs, request: Request) -> bool:
    """Names on both sides, none paired with itself, may be roads or may be all the pairs allowed: ask."""
    if costs.labels is None or not may_be_graph(costs) or request.distance == "listed":
        return False
    if request.distance == "paths":
        return True
    across = {label: place for place, label in enumerate(costs.labels[1])}
    own = [costs.values[row, across[label]] for row, label in enumerate(costs.labels[0]) if label in across]
    if costs.sure or not np.isnan(own).all():
        return False
    raise Question(
        f"{costs.columns.table.name}: The same names stand on both sides, so this may be a network. Set the "
        "distance to 'paths' for shortest paths along these edges, or to 'listed' to forbid every other pair.",
        "distance",
        choices=("paths", "listed"),
    )


def as_graph(costs: Costs, found: dict[str, Points], request: Request) -> Draft:
    """Sites and clients stand at the nodes of their names. A side that no table lists is every node."""
    assert costs.labels
    table, (starts, ends) = costs.columns.table, costs.labels
    costs.columns.purpose = "edges of a graph"
    costs.columns.roles = {
        column: role for column, role in costs.columns.roles.items() if role not in SIDE_OF
    }
    edges = [
        (starts[u], ends[v], costs.values[u, v]) for u, v in np.argwhere(np.isfinite(costs.values)).tolist()
    ]
    positions = {
        name: xy
        for points in found.values()
        if points.names
        and (axes := [points.values[a] for a in ("x", "y", "lon", "lat") if a in points.values])
        for name, *xy in zip(points.names, *axes, strict=True)
    }
    draft = graph_draft(Network.of(edges, positions=positions), request)
    nodes = draft.arguments["network"].index
    for side, prefix in (("site", "facility"), ("client", "client")):
        points = found.setdefault(side, Points(table.name, len(nodes), list(nodes)))
        if points.names is None:
            raise InputError(f"{points.source} needs a column of names, to place its rows in the graph.")
        if lost := [quoted(name) for name in points.names if name not in nodes]:
            raise InputError(
                f"No edge of the graph in {table.name} reaches {listing(lost)} of {points.source}."
            )
        draft.arguments[f"{prefix}_nodes"] = points.names
        draft.arguments[f"{prefix}_xy"] = draft.arguments["network"].xy[
            [nodes[name] for name in points.names]
        ]
    return draft
