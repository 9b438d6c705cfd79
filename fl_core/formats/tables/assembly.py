"""Put related tables together as one instance."""

from fl_core.formats.drafting.draft import Draft
from fl_core.formats.drafting.positions import unify
from fl_core.formats.drafting.roads import Roads
from fl_core.formats.request import Request
from fl_core.formats.tables import amounts, edges, lookup, settings
from fl_core.formats.tables.accounting import account
from fl_core.formats.tables.costs import Costs, read_costs
from fl_core.formats.tables.finding import is_settings
from fl_core.formats.tables.joining import Joiner
from fl_core.formats.tables.layouts.choosing import choose
from fl_core.formats.tables.lists import SIDES, PlaceList, Side
from fl_core.formats.tables.matching import match
from fl_core.formats.tables.names import folded
from fl_core.formats.tables.sides import Roster, rosters, which_tables
from fl_core.formats.tables.table import Table, checked_roles
from fl_core.formats.vocabulary.units import unit_in
from fl_core.model.errors import InputError
from fl_core.model.limits import require_size
from fl_core.model.words import listing, quoted

_ARGUMENTS = {
    "demand": "demands",
    "opening_cost": "opening_costs",
    "capacity": "capacities",
    "status": "status",
    "cost_curve": "cost_curves",
}


def assemble(tables: list[Table], graphs: list[Roads], request: Request) -> Draft:
    """``tables`` is brought up to date as the reading goes, so that it can be shown even if that fails."""
    draft = Draft({})
    lists, costs = _sort(tables, graphs, request, draft)
    if costs and edges.is_graph(costs, request):
        graphs = [*graphs, edges.roads_of_pairs(costs, lists, request)]
    if len(graphs) + bool(costs and costs.table.purpose != "edges of a graph") > 1:
        names = dict.fromkeys([*(graph.source for graph in graphs), *([costs.table.name] if costs else [])])
        raise InputError(f"Distances are given by {listing(names)}. Give only one of them.")
    graph = next(iter(graphs), None)
    if not (lists or costs or graph):
        raise InputError(f"{tables[0].name}: There is no table of points or costs.")
    listed = rosters(lists, costs, tables, on_roads=bool(graph))
    found = _name_sides(listed, costs)
    if costs and not graph:
        draft.arguments["costs"] = match(costs, found)
        draft.distances = f"The costs in {costs.table.name}, per unit of demand."
    beside = [one for _, one in costs.beside] if costs else []
    joiner = Joiner([*lists, *beside], listed, tables, request.decimal_mark, placed=not (costs or graph))
    for name, side in found.items():
        joiner.fill(name, side)
        if joiner.placed and side.positions is None:
            side.positions = lookup.look_up(listed[name], side, request, draft, len(tables) == 1)
    joiner.note_unused_rows()
    _measure(found, costs, graph, tables, request, draft)
    if request.units != "as-written":
        amounts.convert(found, costs, draft)
    for table in tables:
        if table.purpose:
            settings.read_rate(table, request, draft)
    _hand_over(found, draft)
    account([*tables, *(one.table for one in beside if one.table.parent)], draft)
    return draft


def _sort(
    tables: list[Table], graphs: list[Roads], request: Request, draft: Draft
) -> tuple[list[PlaceList], Costs | None]:
    """Read the settings and the lines, and give each other table its best layout."""
    given, rest = checked_roles(request.columns), []
    for table in tables:
        table.given = given
        if is_settings(table.headings):
            settings.read_settings(table, request, draft)
        elif edges.holds_lines(table):
            graphs.append(edges.roads_of_lines(table, request))
        else:
            rest.append(table)
    chosen, rivals = choose(rest, request.format)
    for table, layout in zip(rest, chosen, strict=True):
        tables[tables.index(table)] = layout.table
    _require_columns(tables, given)
    if rivals:
        names = [layout.table for layout in rivals]
        raise which_tables(f"There are costs in {listing([table.name for table in names])}.", names, tables)
    for table in (layout.table for layout in chosen):
        if not len(table) and (len(tables) == 1 or table.axes or table.having(*_ARGUMENTS)):
            raise InputError(
                f"{table.name}: There are no rows of data below {quoted(', '.join(table.headings))}."
            )
    lists = [PlaceList(layout.table) for layout in chosen if layout.kind == "points" and len(layout.table)]
    costs = next((read_costs(layout, request) for layout in chosen if layout.kind != "points"), None)
    for one in lists:
        bare = not one.table.headed and not any(column.chosen for column in one.table.columns)
        if bare and (len(tables) == 1 or (len(one.table) > 1 and one.table.grid.separator)):
            raise lookup.no_coordinates(one.table, len(tables) == 1)
    useful = [
        one
        for one in lists
        if one.axes or one.roles or one.types or one.table.side or one.table.having("name", *SIDES)
    ]
    return useful or ([] if costs or graphs else lists[:1]), costs


def _require_columns(tables: list[Table], given: dict[str, str]) -> None:
    keys = [(table, [column.key for column in table.columns]) for table in tables if given]
    met = {table.entry_for(key, own) for table, own in keys for key in own}
    for entry in (entry for entry in given if entry not in met):
        known = dict.fromkeys(quoted(key) for _, own in keys for key in own)
        raise InputError(f"There is no column {quoted(entry)}. The columns are {listing(known, 12)}.")


def _name_sides(listed: dict[str, Roster], costs: Costs | None) -> dict[str, Side]:
    if len(listed) == 2:
        require_size(len(listed["site"].rows), len(listed["client"].rows))
    labels = {folded(label) for axis in costs.labels for label in axis or ()} if costs and listed else set()
    return {name: roster.head.side(roster.rows, labels) for name, roster in listed.items()}


def _measure(
    found: dict[str, Side],
    costs: Costs | None,
    graph: Roads | None,
    tables: list[Table],
    request: Request,
    draft: Draft,
) -> None:
    parts = [owner.positions for owner in (*found.values(), graph) if owner and owner.positions]
    unit = (
        unify(parts, request, draft, measured=not costs and (not graph or graph.lengths is None))
        if parts
        else ""
    )
    if (
        not (costs or graph)
        and request.measure == "great-circle"
        and not any(t.having("lat") for t in tables)
    ):
        draft.distance_choices = ("great-circle", "euclidean")  # x and y, which may be taken as a plane again
    if graph:
        edges.place_on(graph, found, request, draft, unit)
        draft.distance_choices = graph.choices
    if costs:
        unit = unit_in(costs.caption, "cost").measure
        draft.offers |= costs.offers
        if edges.may_be_graph(costs):
            draft.distance_choices = ("paths", "listed") if graph else ("listed", "paths")
    if unit and (costs or not graph):
        draft.arguments.setdefault("distance_unit", unit)


def _hand_over(found: dict[str, Side], draft: Draft) -> None:
    for name, prefix in zip(SIDES, ("facility", "client"), strict=True):
        side = found[name]
        if side.names:
            draft.arguments[f"{prefix}_names"] = side.names
        if side.positions:
            draft.arguments.setdefault(f"{prefix}_xy", side.positions.xy)
        for role, (table, column) in side.origins.items():
            draft.arguments[_ARGUMENTS[role]] = side.values[role]
            draft.sources[_ARGUMENTS[role]] = (
                f"the {'row' if table.parent else 'column'} {quoted(column.key)} of {table.name}"
            )
