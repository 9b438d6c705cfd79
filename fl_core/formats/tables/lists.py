"""A table whose rows are places: sites, clients or both, with whatever it says about them.

A ``PlaceList`` reads names, positions and amounts from any of its rows, on request. It does not know which side it
is, but has a ``lean``: a sum of weighted signs, above 0 for sites and below 0 for clients, by which ``sides`` decides.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fl_core.formats.drafting.positions import Positions
from fl_core.formats.gis.projections import DEGREES, system_named
from fl_core.formats.gis.shapes import Shapes
from fl_core.formats.grids.cells import as_index
from fl_core.formats.request import Question
from fl_core.formats.tables.names import folded
from fl_core.formats.tables.numbers import Block
from fl_core.formats.tables.table import Column, Table
from fl_core.formats.vocabulary import flag_words
from fl_core.formats.vocabulary.headings import (
    CODE_RANK,
    ENDING_RANK,
    LABEL_ROLES,
    ROLES,
    SIDE_OF,
    side_named,
    words,
)
from fl_core.formats.vocabulary.units import factor, unit_in
from fl_core.model.arrays import Floats, Ints
from fl_core.model.errors import InputError
from fl_core.model.words import count, quoted

SIDES = ("site", "client")
PREFIXES = {"site": "facility", "client": "client"}
"""How each side's arguments of ``Instance`` begin."""

AREAS = {"state", "st", "country", "province", "region", "county", "land", "pays", "pais"}

# What each sign adds to a list's lean. A word in its title or its file's name adds 1.
_STATED_WEIGHT = 1000
_CHOSEN_WEIGHT = 100
_TYPE_WEIGHT = 8
_AMOUNT_WEIGHT = 4
_SURE_HEADING_WEIGHT = 3
_HEADING_WEIGHT = 2

# The share of a column's names that must be labels of the costs: to keep the usual column, or to prefer another.
_SHARE_TO_KEEP = 0.5
_SHARE_TO_PREFER = 0.9
_COMPARED_NAMES = 1000

# A list may be joined through its likeliest columns of names, or through whole numbers in its first columns.
_KEY_LABELS = 6
_KEY_NUMBERS = 3

_MOST_ANSWERS = 20
_MOST_TYPES = 100

_EAST_OF_AMERICA = 50
"""In degrees west. Daskin's cities all lie beyond it."""


def side_of_lean(lean: int) -> str:
    return "client" if lean < 0 else "site"


def other_side(side: str) -> str:
    return "client" if side == "site" else "site"


@dataclass(eq=False)
class Side:
    """The sites or the clients. ``aliases`` are their other names; ``origins`` say where each value came from."""

    source: str
    size: int
    names: list[str] | None
    aliases: list[list[str]] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)
    origins: dict[str, tuple[Table, Column]] = field(default_factory=dict)
    positions: Positions | None = None

    @property
    def spellings(self) -> list[list[str]]:
        """The names, and then each list of aliases."""
        return [names for names in (self.names, *self.aliases) if names]


class Beside(NamedTuple):
    """The part of a table of costs that is a list: its column of names, its rows, and the roles to be had."""

    names: Column
    rows: Ints
    roles: set[str]


class PlaceList:
    """A whole table as a list of places, or the part of one that stands ``beside`` costs.

    Attributes
    ----------
    types
        The rows of each side, where a column says.
    axes
        The roles that give positions.
    """

    def __init__(self, table: Table, beside: Beside | None = None) -> None:
        self.table = table
        self.beside = beside
        self.types: dict[str, Ints] = {}
        if beside:
            self.rows = beside.rows
            self.axes = table.axes if beside.roles.issuperset(table.axes) else ()
            self.label_columns = [beside.names]
            self.lean = 0
        else:
            self.rows = np.arange(len(table))
            self.types = _typed_rows(table)
            self.axes = table.axes
            self.label_columns = [column for column in table.label_columns if not column.role]
            self.lean = self._lean()

    @property
    def roles(self) -> set[str]:
        """The amounts that it gives. A column of names gives none, even under a heading such as "rent"."""
        columns = [column for column in self.table.columns if column.role not in LABEL_ROLES]
        roles = {column.hint for column in columns if column.hint in SIDE_OF}
        if self._plain_cost():
            roles.add("opening_cost")
        return roles & self.beside.roles if self.beside else roles

    @property
    def has_both_sides(self) -> bool:
        return len(self.types) == 2

    @cached_property
    def keys(self) -> list[set[str]]:
        """The names in each column that may join it to another table."""
        return [set(map(folded, column.texts)) for column in self.key_columns]

    @cached_property
    def key_columns(self) -> list[Column]:
        """The columns that may join it to another table."""
        columns = self.label_columns[:_KEY_LABELS]
        if not self.beside:
            leading = self.table.columns[:_KEY_NUMBERS]
            columns += [column for column in leading if not column.hint and column.whole and column.sample]
        return list(dict.fromkeys(columns))

    def _lean(self) -> int:
        """Above 0 where the table seems to list sites, below 0 for clients. Surer signs weigh more."""
        table = self.table
        if table.side:
            return _STATED_WEIGHT if table.side == "site" else -_STATED_WEIGHT
        file_name = table.name.split(", ")[0]
        lean = side_named(table.title) or side_named(table.grid.sheet) or side_named(file_name)
        has_cost = any(column.rank <= ENDING_RANK + 1 for column in table.having("cost"))
        if has_cost or table.having("opening_cost", "capacity"):
            lean += _AMOUNT_WEIGHT
        if table.having("demand"):
            lean -= _AMOUNT_WEIGHT
        if "site" in self.types:
            lean += _TYPE_WEIGHT
        if "client" in self.types:
            lean -= _TYPE_WEIGHT
        names = next((column for column in table.having(*SIDES) if not column.role), None)
        if names:
            lean += _heading_weight(names) if names.hint == "site" else -_heading_weight(names)
        return lean

    def side(self, rows: Ints, labels: set[str]) -> Side:
        """These rows under their names. If costs use other ``labels``, the column that holds those names them."""
        likely = self.label_columns
        if labels and not self._usual_names_fit(rows, labels):
            likely = [column for column in self.key_columns if _holds(column, rows, labels)] + likely
        names = self._names(likely, rows) if likely else None
        return Side(self.table.name, len(rows), names)

    def _usual_names_fit(self, rows: Ints, labels: set[str]) -> bool:
        if not self.label_columns:
            return False
        usual = self.label_columns[0]
        return usual.chosen or _shared(pick(usual.texts, rows), labels) > _SHARE_TO_KEEP

    def _names(self, likely: list[Column], rows: Ints) -> list[str]:
        """From the likeliest column. Where its names repeat, another takes its place or adds an area to them."""
        first = likely[0]
        names = pick(first.texts, rows)
        if _is_distinct(names):
            first.role = first.hint if first.hint in LABEL_ROLES else "name"
            return names
        others = [] if first.chosen else likely[1:]
        for other in others:
            own = pick(other.texts, rows)
            is_area = not AREAS.isdisjoint(words(other.heading))
            if is_area:
                own = [f"{name} ({area})" for name, area in zip(names, own, strict=True)]
            if _is_distinct(own) and (other.hint or other.is_id or is_area or not first.hint):
                other.role = "name"
                first.role = "name" if is_area else ""
                self.table.notices.append(
                    f"The names in {quoted(first.key)} repeat or are blank, "
                    f"so {quoted(other.key)} tells the rows apart."
                )
                return own
        return self.refuse_names(first, rows) if first.hint else []

    def refuse_names(self, column: Column, rows: Ints) -> list[str]:
        """Raise for the first name that is blank or repeated. If there is none, return the names."""
        seen: dict[str, int] = {}
        for row, name in zip(rows.tolist(), pick(column.texts, rows), strict=True):
            if not name:
                raise InputError(f"{self.table.where(row, column)}: The name is blank.")
            if seen.setdefault(name, row) != row:
                raise Question(
                    f"{self.table.where(row)}: The name {quoted(name)} is repeated from {self.table.body.unit} "
                    f"{self.table.body.rows[seen[name]]:,}. Rename one, or give another column the role 'name'.",
                    "columns",
                    offers={"Number the rows": {"columns": {self.table.address(column): "ignore"}}},
                )
        return list(seen)

    def aliases(self, rows: Ints) -> Iterator[list[str]]:
        return filter(_is_distinct, (pick(column.texts, rows) for column in self.key_columns))

    def positions(self, rows: Ints, decimal: str | None, needed: bool) -> Positions:
        """Where these rows lie. Unless they are ``needed``, some may be blank."""
        table = self.table
        claimed = [table.claim(role) for role in self.axes]
        columns = [column for column in claimed if column]
        if len(columns) == 1:
            return self._centres(columns[0], rows)
        blocks = [Block(table, [column], column.role, rows) for column in columns]
        xy = np.column_stack([block.checked(decimal) for block in blocks])
        if needed:
            for block, values in zip(blocks, xy.T, strict=True):
                fault = f"The {ROLES[block.role]} is missing. Fill it in, or remove the row."
                block.refuse(np.isnan(values), fault)
        if self._counts_westwards(xy):
            xy[:, 0] *= -1
            table.notices.append(
                "These are the headings of Daskin's cities, so longitudes are counted westwards."
            )
        x_unit, y_unit = (unit_in(column.caption, "x").measure for column in columns)
        scale = factor(y_unit, x_unit) or 1
        if scale != 1:
            xy[:, 1] *= scale
            table.notices.append(f"Converted {quoted(columns[1].key)} to {x_unit}.")
        system = DEGREES if "lat" in self.axes else system_named(table.grid.crs)
        return Positions(table.name, xy, system, x_unit or y_unit)

    def _centres(self, column: Column, rows: Ints) -> Positions:
        table = self.table
        shapes = Shapes(pick(column.texts, rows), lambda place: table.where(rows[place], column))
        if not shapes.are_points:
            table.notices.append("Each polygon or other shape stands at its centroid.")
        system = system_named(table.grid.crs) or system_named(shapes.system)
        return Positions(table.name, shapes.centres(), system, unsure=not (system or table.grid.crs))

    def _counts_westwards(self, xy: Floats) -> bool:
        if "lon" not in self.axes or not xy[:, 0].min() > _EAST_OF_AMERICA:
            return False
        return any(words(heading) == ["first", "demand"] for heading in self.table.headings)

    def values(self, role: str, rows: Ints, decimal: str | None) -> tuple[Column, Any]:
        """The column that gives an amount, and its values in these rows."""
        table = self.table
        if role == "status":
            return table.having(role)[0], self._statuses(rows)
        column = table.claim(role)
        if column is None:
            column = self._plain_cost()
            assert column
            column.role = role
            table.notices.append(f"Read the column {quoted(column.key)} as the opening cost.")
        if role == "cost_curve":
            return column, [_curve(table, row, column) for row in rows.tolist()]
        return column, Block(table, [column], role, rows).checked(decimal)

    def _plain_cost(self) -> Column | None:
        """In a list of sites, a lone "cost" is that of opening."""
        plain = []
        for column in self.table.having("cost"):
            if column.role == "cost":
                continue
            parts = words(column.key)
            if parts[:1] in (["cost"], ["costs"], ["kosten"]) and "per" not in parts:
                plain.append(column)
        return plain[0] if len(plain) == 1 else None

    def _statuses(self, rows: Ints) -> list[str | None]:
        """From every column that forces sites open or closed."""
        table = self.table
        columns = table.having("status")
        chosen = [column for column in columns if column.chosen]
        found: dict[int, str] = {}
        for column in chosen or columns:
            column.role = column.role or "status"
            own = {row: _status(table, row, column) for row in rows.tolist()}
            for row, status in own.items():
                if status and found.setdefault(row, status) != status:
                    raise InputError(f"{table.where(row)}: The site is marked both open and closed.")
            opened = sum(status == "open" for status in own.values())
            closed = sum(status == "closed" for status in own.values())
            if opened or closed:
                table.notices.append(
                    f"The column {quoted(column.key)} forces {count(opened, 'site')} open and {closed:,} closed."
                )
        return [found.get(row) for row in rows.tolist()]


def pick(texts: list[str], rows: Ints) -> list[str]:
    """The texts in these ascending rows."""
    index = as_index(rows)
    if isinstance(index, slice):
        return texts[index]
    return [texts[row] for row in rows.tolist()]


def _heading_weight(column: Column) -> int:
    if column.chosen:
        return _CHOSEN_WEIGHT
    is_first_tier = column.rank % CODE_RANK == 0
    return _SURE_HEADING_WEIGHT if is_first_tier else _HEADING_WEIGHT


def _holds(column: Column, rows: Ints, labels: set[str]) -> bool:
    names = pick(column.texts, rows)
    return _is_distinct(names) and _shared(names, labels) > _SHARE_TO_PREFER


def _shared(names: list[str], labels: set[str]) -> float:
    """The share of the names that are labels, or of the labels if those are fewer."""
    names = names[:_COMPARED_NAMES]
    return sum(folded(name) in labels for name in names) / min(len(names), len(labels))


def _is_distinct(texts: list[str]) -> bool:
    names = set(texts)
    return len(names) == len(texts) and "" not in names


def _typed_rows(table: Table) -> dict[str, Ints]:
    """The rows of each side, where a column says. One called "type" that says other things is left alone."""
    for column in table.having("type"):
        cells, codes = column.coded
        answers = [flag_words.yes_or_no(cell) for cell in cells[:_MOST_ANSWERS]]
        marks_sites = None not in answers and (column.chosen or side_named(column.heading) > 0)
        kinds = _marked_kinds(answers) if marks_sites else _kinds(table, column)
        if not kinds:
            continue
        column.role = "type"
        rows = {side: np.flatnonzero(np.isin(kinds, (side, "both"))[codes]) for side in SIDES}
        if marks_sites:
            sites = count(len(rows["site"]), "site")
            table.notices.append(
                f"Every row is a client, and the column {quoted(column.key)} marks {sites} among them."
            )
        elif "site" in kinds and any(flag_words.status_word(cell) == "open" for cell in cells):
            column.hint = "status"  # as in "existing site"
        return {side: own for side, own in rows.items() if len(own)}
    return {}


def _marked_kinds(is_site: list[bool | None]) -> list[str]:
    return ["both" if answer else "client" for answer in is_site]


def _kinds(table: Table, column: Column) -> list[str]:
    """``site``, ``client`` or ``both`` for each different cell; nothing if the column is about something else."""
    cells, codes = column.coded
    kinds = flag_words.type_words(cells[:_MOST_TYPES])
    are_grades = None in kinds and max(map(len, cells)) == 1
    are_too_many = len(cells) > _MOST_TYPES
    if not column.chosen and (are_grades or are_too_many or set(kinds) <= {None, "either"}):
        return []
    if are_too_many:
        kinds.append(None)
    # A word such as "store" is the side that the other words leave free, if they leave one.
    if "site" not in kinds:
        either = "site"
    elif "client" not in kinds:
        either = "client"
    else:
        either = None
    kinds = [either if kind == "either" else kind for kind in kinds]
    if None in kinds:
        code = kinds.index(None)
        raise Question(
            f"{table.where(int(np.argmax(codes == code)), column)}: {quoted(cells[code])} is not 'site', 'client' "
            "or 'both'. Correct it, or give the column the role 'ignore'.",
            "columns",
            choices=[column.key],
            role="ignore",
            table=table.name,
        )
    return [str(kind) for kind in kinds]


def _status(table: Table, row: int, column: Column) -> str:
    """Yes means what the heading says, and no leaves the site free."""
    text = column.texts[row]
    answer = flag_words.yes_or_no(text)
    meant = flag_words.status_word(column.heading)
    if answer is not None and (meant or column.chosen or text.lower() in ("", "na", "n/a")):
        if not answer:
            return ""
        return meant or "open"
    status = flag_words.status_word(text)
    if status is not None or column.role == "type":
        return status or ""
    offers = {}
    if answer is not None:
        offers["Yes means must open"] = {"columns": {table.address(column): "status"}}
    raise Question(
        f"{table.where(row, column)}: {quoted(text)} is not 'open', 'closed' or blank. Correct it, or give the "
        "column the role 'ignore'.",
        "columns",
        choices=[column.key],
        role="ignore",
        table=table.name,
        offers=offers,
    )


def _curve(table: Table, row: int, column: Column) -> Any:
    try:
        return json.loads(column.texts[row]) if column.texts[row] else None
    except (ValueError, RecursionError):
        raise InputError(
            f"{table.where(row, column)}: Write a cost curve as [[0, 0], [load, cost], …]."
        ) from None
