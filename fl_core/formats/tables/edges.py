"""Tables that are a graph: pairs of nodes with a length, or lines on a map."""

import numpy as np

from fl_core.formats.drafting import roads
from fl_core.formats.drafting.draft import Draft
from fl_core.formats.drafting.positions import Positions
from fl_core.formats.drafting.roads import Roads
from fl_core.formats.gis.projections import system_named
from fl_core.formats.gis.shapes import Shapes
from fl_core.formats.request import Question, Request
from fl_core.formats.tables.costs import Costs
from fl_core.formats.tables.lists import SIDES, PlaceList, Side
from fl_core.formats.tables.names import places_in
from fl_core.formats.tables.numbers import Block
from fl_core.formats.tables.table import Table
from fl_core.formats.vocabulary import flag_words
from fl_core.formats.vocabulary.units import unit_in
from fl_core.model.arrays import Ints
from fl_core.model.errors import InputError
from fl_core.model.limits import require_size
from fl_core.model.words import listing, quoted

_WAYS = {"-1": -1, "reverse": -1, "tf": -1, "ft": 1, "b": 0, "both": 0, "reversible": 0, "alternating": 0}


def may_be_graph(costs: Costs) -> bool:
    """Whether this is a list of pairs in which some name stands on both sides."""
    return bool(costs.codes) and not set(costs.labels[0] or ()).isdisjoint(costs.labels[1] or ())


def is_graph(costs: Costs, request: Request) -> bool:
    """Names on both sides, none paired with itself, may be roads or may be all the pairs allowed: ask."""
    if not (costs.codes and may_be_graph(costs)) or request.measure == "listed":
        return False
    if request.measure == "paths" or request.switched("one-way") or costs.table.having("one_way"):
        return True
    own = np.array(places_in(costs.labels[1] or (), costs.labels[0] or ()))[costs.codes[0]] == costs.codes[1]
    # A few loops are usual among roads, whereas a table of all pairs has one for nearly every name.
    if costs.sure or 10 * (own & ~np.isnan(costs.listed)).sum() > min(costs.shape):
        return False
    raise Question(
        f"{costs.table.name}: The same names stand on both sides, so this may be a network. Set the "
        "distance to 'paths' for shortest paths along these edges, or to 'listed' to forbid every other pair.",
        "distance",
        choices=("paths", "listed"),
    )


def roads_of_pairs(costs: Costs, lists: list[PlaceList], request: Request) -> Roads:
    """The list that has coordinates for most of the nodes places them."""
    assert costs.codes and costs.labels[0] and costs.labels[1]
    table, (rows, columns) = costs.table, costs.codes
    table.purpose, costs.beside = "edges of a graph", []
    order = np.lexsort((columns, rows))
    order = order[np.isfinite(costs.listed[order])]
    ends = np.column_stack(
        [np.array(costs.labels[0], object)[rows[order]], np.array(costs.labels[1], object)[columns[order]]]
    )
    nodes: dict[str, int] = {}
    codes = np.array(
        [nodes.setdefault(name, len(nodes)) for name in ends.ravel().tolist()], np.int64
    ).reshape(-1, 2)
    ways = _ways(table, 1)[order]
    found = Roads(
        table.name,
        list(nodes),
        codes[:, 0],
        codes[:, 1],
        costs.listed[order],
        ways,
        bool(table.having("one_way")),
    )
    for one in (one for one in lists if one.axes and nodes):
        for column in one.key_columns:
            places = np.array(places_in(column.texts, found.nodes))
            if found.positions is None and (places >= 0).mean() > 0.9 and len(lists) > 1:
                found.positions, column.role = one.positions(one.rows, request.decimal_mark, False), "name"
                found.positions.xy = np.where(places[:, None] < 0, np.nan, found.positions.xy[places])
                one.table.purpose = "nodes"
    return found


def holds_lines(table: Table) -> bool:
    shapes = [column for column in table.having("geometry") if table.axes == ("geometry",) and column.sample]
    return bool(shapes) and all("LINESTRING" in cell[:60].upper() for cell in shapes[0].sample)


def roads_of_lines(table: Table, request: Request) -> Roads:
    """Lines join where they share a point, so a bridge is no crossing. Every point of a line is a node."""
    column, table.purpose = table.having("geometry")[0], "roads"
    column.role = "geometry"
    shapes = Shapes(column.texts, lambda row: table.where(row, column))
    starts, ends, rows = shapes.segments()
    xy, codes = np.unique(np.concatenate([starts, ends]).round(9), axis=0, return_inverse=True)
    system = system_named(table.grid.crs) or system_named(shapes.system)
    positions = Positions(table.name, xy, system, unsure=not (system or table.grid.crs))
    nodes, ways = [f"N{place}" for place in range(1, len(xy) + 1)], _ways(table, 0)[rows]
    found = Roads(
        table.name,
        nodes,
        codes.ravel()[: len(rows)],
        codes.ravel()[len(rows) :],
        None,
        ways,
        bool(ways.any()),
        positions,
    )
    given = [c for c in table.having("cost") if c.numeric]
    usual = [c for c in given if c.rank < 10]
    found.choices = tuple(dict.fromkeys([*(c.key for c in usual), "paths", *(c.key for c in given)]))
    for chosen in [
        c
        for c in given
        if c.key == (request.measure if request.measure in found.choices else found.choices[0])
    ]:
        chosen.role, block = "cost", Block(table, [chosen], "cost")
        spans = roads.spans(starts, ends, positions) + 1e-300
        found.lengths = block.checked(request.decimal_mark)[rows] * (spans / np.bincount(rows, spans)[rows])
        found.unit = unit_in(chosen.caption, "cost").measure
    return found


def _ways(table: Table, default: int) -> Ints:
    if (column := table.claim("one_way")) is None:
        return np.full(len(table), default)
    cells, codes = column.coded
    # In OpenStreetMap's shapefiles, F is forwards, T backwards and B both.
    known = _WAYS | ({"f": 1, "t": -1} if "B" in cells else {})
    ways = [known.get(cell.lower(), flag_words.yes_or_no(cell)) for cell in cells]
    if None in ways:
        row = int(np.argmax(codes == ways.index(None)))
        raise InputError(f"{table.where(row, column)}: {quoted(column.texts[row])} is not yes, no or -1.")
    return np.array(ways, dtype=np.int64)[codes]


def place_on(graph: Roads, found: dict[str, Side], request: Request, draft: Draft, unit: str) -> None:
    """Points with coordinates go to the nearest node, and others to the node of their name."""
    require_size(*(found[name].size if name in found else len(graph.nodes) for name in SIDES))
    if not graph.nodes:
        raise InputError(f"{graph.source}: The graph has no nodes.")
    if graph.positions is None:
        _positions_from_points(graph, found)
    else:
        graph.unit = graph.unit if graph.lengths is not None else unit
    network, used = graph.network(request, draft), []
    for name, prefix in zip(SIDES, ("facility", "client"), strict=True):
        side = found.setdefault(name, Side(graph.source, len(network.nodes), list(network.nodes)))
        options = [
            np.array(places_in(network.nodes, names)) for names in filter(None, [side.names, *side.aliases])
        ]
        places = max(options, key=lambda own: int((own >= 0).sum()), default=np.full(side.size, -1))
        here = side.positions.xy if side.positions else network.xy[places]
        if (
            places.min() >= 0
            and (np.isnan(here) | (here == network.xy[places]) | np.isnan(network.xy[places])).all()
        ):
            nodes = [network.nodes[place] for place in places.tolist()]
            draft.arguments[f"{prefix}_xy"] = network.xy[places]
        elif side.positions and graph.positions and graph.positions.source and not np.isnan(here).any():
            nodes, notice = roads.snap(
                network,
                side.positions,
                side.names or [f"row {at + 1}" for at in range(side.size)],
                name,
                unit,
            )
            draft.notices.append(notice)
        elif not side.names:
            raise InputError(f"{side.source} needs a column of names, to place its rows in the graph.")
        else:
            lost = [quoted(own) for own, place in zip(side.names, places, strict=True) if place < 0]
            raise InputError(
                f"No edge of the graph in {graph.source} reaches {listing(lost)} of {side.source}. Name them as its "
                "nodes are named, or give both them and the nodes coordinates."
            )
        draft.arguments[f"{prefix}_nodes"] = nodes
        used += nodes
    roads.require_joined(network, used)
    draft.arguments["network"] = network
    draft.arguments |= {"distance_unit": graph.unit} if graph.unit else {}
    draft.distances = f"Shortest paths along the {'one-way ' * network.directed}edges of {graph.source}."


def _positions_from_points(graph: Roads, found: dict[str, Side]) -> None:
    """Enough to draw by. They have no source, since nothing may be snapped to so few nodes."""
    xy = np.full((len(graph.nodes), 2), np.nan)
    for side in found.values():
        if side.positions and side.names:
            places = np.array(places_in(graph.nodes, side.names))
            xy[places[places >= 0]] = side.positions.xy[places >= 0]
    graph.positions = Positions("", xy)
