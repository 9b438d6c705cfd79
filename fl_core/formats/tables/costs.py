"""Read a table of costs: a matrix, or a list with a row for each pair."""

import dataclasses
import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fl_core.formats.grids.cells import first_places
from fl_core.formats.grids.grid import Grid
from fl_core.formats.request import Question, Request
from fl_core.formats.tables.layouts.evidence import Layout
from fl_core.formats.tables.lists import SIDES, PlaceList, pick
from fl_core.formats.tables.numbers import Block
from fl_core.formats.tables.table import Column, Table
from fl_core.formats.vocabulary import flag_words
from fl_core.formats.vocabulary.headings import SIDE_OF, side_named
from fl_core.model.arrays import Floats, Ints
from fl_core.model.errors import InputError
from fl_core.model.limits import MAX_MAGNITUDE, require_size
from fl_core.model.words import count, quoted


@dataclass(eq=False)
class Costs:
    """Costs along two axes, whose ``labels`` are None where the file gives none.

    Attributes
    ----------
    listed, codes
        The numbers as the table lists them; for pairs, each one's place along each axis.
    first, sure
        The side that the first axis seems to be, and whether the table says so outright.
    beside
        The lists that stand beside the costs, each with its axis.
    caption
        The text that may name the costs' unit.
    """

    layout: Layout
    block: Block
    listed: Floats
    labels: list[list[str] | None]
    shape: tuple[int, int]
    caption: str
    codes: tuple[Ints, Ints] | None = None
    first: str = "site"
    sure: bool = False
    beside: list[tuple[int, PlaceList]] = field(default_factory=list)
    offers: dict[str, dict[str, object]] = field(default_factory=dict)

    @property
    def table(self) -> Table:
        return self.layout.table

    @cached_property
    def matrix(self) -> Floats:
        require_size(*self.shape)
        if self.codes is None:
            return self.listed.reshape(self.shape)
        matrix = np.full(self.shape, np.nan)
        matrix[self.codes] = self.listed
        kept = matrix[self.codes]
        again = (kept != self.listed) & ~(np.isnan(kept) & np.isnan(self.listed))
        self.block.refuse(again, "This pair is listed again with a cost other than {}.")
        return matrix

    def axis_of(self, side: str) -> int:
        return int(side != self.first)

    def lean(self, lean: int, sure: bool = True) -> None:
        """Above 0 makes the first axis the sites. What the table has said outright stays."""
        if lean and not self.sure:
            self.first, self.sure = SIDES[lean < 0], sure


def read_costs(layout: Layout, request: Request) -> Costs:
    costs = (_read_pairs if layout.kind == "pairs" else _read_matrix)(layout, request)
    signs = {(SIDE_OF[role] == "site") == (axis == 0) for axis, one in costs.beside for role in one.roles}
    costs.lean((True in signs) - (False in signs))
    _forbid(costs, request)
    if costs.block.units:
        costs.caption += f" ({costs.block.units[0]})"
        if len(costs.block.units) > 1:
            costs.table.notices.append(
                f"The costs are in several units, and all were converted to {costs.block.units[0]}."
            )
    return costs


def _read_pairs(layout: Layout, request: Request) -> Costs:
    table, pair = layout.table, sorted(layout.labels, key=lambda column: -_leaning(column))
    table.purpose = "pairs and their costs"
    pair[0].role, pair[1].role = SIDES
    (down, rows), (across, columns) = (column.coded for column in pair)
    for column in pair:
        if "" in column.coded[0]:
            raise InputError(
                f"{table.where(int(np.argmin(column.cells.filled)), column)}: The name is blank."
            )
    chosen = table.claim("cost", layout.costs)
    assert chosen
    block = Block(table, [chosen], "cost")
    shape = len(down), len(across)
    costs = Costs(
        layout,
        block,
        block.read(request.decimal_mark),
        [down, across],
        shape,
        chosen.caption,
        (rows, columns),
    )
    costs.sure = _leaning(pair[0]) - _leaning(pair[1]) >= 3 or (_leaning(pair[0]), _leaning(pair[1])) == (
        2,
        0,
    )
    for other in [column for column in layout.costs if column is not chosen][:3]:
        costs.offers[f"Use {quoted(other.key)} as the cost"] = {
            "columns": {f"{table.name}: {other.key}": "cost"}
        }
    for role in SIDE_OF:
        found = [c for c in table.having(role) if role != "status" or flag_words.are_statuses(c.sample)]
        if found and found[0] is not chosen:
            axis = _owner(costs, found[0], role, request.decimal_mark)
            costs.beside.append(
                (axis, PlaceList(table, (pair[axis], first_places(pair[axis].coded[1]), {role})))
            )
    return costs


def _leaning(column: Column) -> int:
    """How surely a heading names the sites (above 0) or the clients."""
    if column.hint not in SIDES:
        return 3 * side_named(column.heading)
    weight = 100 if column.chosen else (5, 2, 1)[column.rank % 3]
    return weight if column.hint == "site" else -weight


def _owner(costs: Costs, column: Column, role: str, decimal: str | None) -> int:
    """The axis of an amount that is repeated on every row of its site or client."""
    assert costs.codes
    block, usual = Block(costs.table, [column], role), int(SIDE_OF[role] == "client")
    values = column.coded[1] if column.textual else np.nan_to_num(block.read(decimal), nan=-1)
    faults = {axis: values[first_places(codes)][codes] != values for axis, codes in enumerate(costs.codes)}
    for axis in (usual,) if costs.sure else (usual, 1 - usual):
        if not faults[axis].any():
            return axis
    raise Question(
        f"{block.where(np.argmax(faults[usual]))}: Another row gives this {SIDE_OF[role]} a different value. "
        "Make them agree, or give the column the role 'ignore'.",
        "columns",
        choices=[column.key],
        role="ignore",
        table=costs.table.name,
    )


def _read_matrix(layout: Layout, request: Request) -> Costs:
    table, rows, side = layout.table, layout.rows, next(iter(layout.labels), None)
    assert rows is not None
    table.purpose = "a cost matrix"
    for column in layout.costs:
        column.role = column.hint = "cost"
    require_size(len(rows), len(layout.costs))
    _require_full_rows(table, rows, layout.costs[-1].place)
    across, unit = _without_unit([column.heading for column in layout.costs])
    labels = [pick(side.texts, rows) if side else None, across if table.headed else None]
    _require_labels(layout, labels)
    block = Block(table, layout.costs, "cost", rows)
    caption = " ".join([table.title, side.heading if side else "", unit])
    costs = Costs(layout, block, block.read(request.decimal_mark), labels, (len(rows), len(across)), caption)
    if side:
        side.role = "name"
        costs.beside.append((0, PlaceList(table, (side, rows, {*SIDE_OF, *table.axes}))))
        costs.beside += [(1, _edge_list(layout, side, across))] if len(rows) < len(table) else []
        corner = side_named(re.split(r"[\\/]", side.heading)[0])
        costs.lean(_leaning(side) if side.chosen else corner)
        costs.lean(side_named(side.texts[rows[0]]) - side_named(across[0]))  # labels such as "Customer 1"
        costs.lean(_leaning(side), sure=False)
    return costs


def _edge_list(layout: Layout, side: Column, across: list[str]) -> PlaceList:
    """The rows along a matrix's top or foot, turned into a list of the places that head its columns."""
    table, places = layout.table, [side.place, *(column.place for column in layout.costs)]
    rows = np.setdiff1d(np.arange(len(table)), np.asarray(layout.rows)) + table.headed
    cells = table.grid.cells[np.r_[0, rows]][:, places].turned()
    grid = Grid(
        table.name,
        cells,
        np.array(places) + 1,
        np.full(len(places), len(rows) + 1),
        table.grid.separator,
        "column",
    )
    turned = dataclasses.replace(table, grid=grid, headed=True, given={}, parent=table)
    names = turned.columns[0]
    names.texts, names.hint, names.role = across, "name", "name"
    return PlaceList(turned, (names, np.arange(len(across)), set(SIDE_OF)))


def _without_unit(headings: list[str]) -> tuple[list[str], str]:
    """From "Leeds (km)" and "York (km)", the names and the unit."""
    unit = re.search(r" ?[(\[](km|mi|miles|m|min|minutes|h|[$€£][^)\]]*)[)\]]$", headings[0])
    if unit and all(heading.endswith(unit[0]) and heading != unit[0] for heading in headings):
        return [heading.removesuffix(unit[0]) for heading in headings], unit[0]
    return headings, ""


def _require_labels(layout: Layout, labels: list[list[str] | None]) -> None:
    table = layout.table
    for axis, texts in enumerate(labels):
        seen: set[str] = set()
        for place, text in enumerate(texts or ()):
            if not text or text in seen:
                column = f"{table.name}, column {layout.costs[place].place + 1}" if axis else ""
                fault = (
                    f"The label {quoted(text)} is repeated. Rename one." if text else "The label is blank."
                )
                raise InputError(f"{column or table.where(np.asarray(layout.rows)[place])}: {fault}")
            seen.add(text)


def _require_full_rows(table: Table, rows: Ints, last: int) -> None:
    """A short row is not a row of blanks: a cell is missing somewhere, and the rest have shifted."""
    short = table.body.widths[rows] <= last
    if table.grid.separator and short.any():
        row = int(rows[np.argmax(short)])
        raise InputError(
            f"{table.where(row)}: The row has {count(int(table.body.widths[row]), 'cell')} where "
            f"{last + 1:,} are needed. Was the file cut off? A forbidden pair needs an empty cell."
        )


def _forbid(costs: Costs, request: Request) -> None:
    """Routing tools write a huge number, or −1, where there is no route."""
    values, notices = costs.listed, costs.table.notices
    marked = (values > MAX_MAGNITUDE) & (values < np.inf)
    if request.no_route is not None:
        marked |= values == request.no_route
    if marked.any() or request.no_route is not None:
        example = f" of {values[marked][0]:,.12g}" if marked.any() else ""
        notices.append(f"Read {count(int(marked.sum()), 'cost')}{example} as no route.")
        values[marked] = np.inf
    negative = values < 0
    if len(marks := np.unique(values[negative])) == 1 and re.fullmatch(r"-(1|9+)", f"{marks[0]:.12g}"):
        raise Question(
            f"{costs.block.where(np.argmax(negative))}: The cost '{marks[0]:.12g}' is negative.",
            "no_route",
            choices=[f"{marks[0]:.12g}"],
            hint=" If it marks a pair with no route, set no_route to it.",
        )
    costs.block.refuse(negative, "The cost {} is negative.")
    top = values.max(where=np.isfinite(values), initial=0)
    below = values.max(where=values < top, initial=0)
    made_up = re.fullmatch(r"9{3,}|10{4,}|32767|65535|2147483647|4294967295", f"{top:.0f}") and top == round(
        top
    )
    if top > (3 if made_up else 1000) * below and (below or (made_up and top > 1e5)):
        notices.append(
            f"The cost {top:,.15g} ({count(int((values == top).sum()), 'cell')}) is far above all others, and "
            "looks like a mark for no route. It is read as a real cost; to forbid those pairs, set no_route "
            f"to {str(top).removesuffix('.0')}."
        )
        costs.offers[f"{top:,.15g} means no route"] = {"no_route": float(top)}
