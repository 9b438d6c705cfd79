"""A table whose rows are places: sites, clients or both, with whatever it says about them."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from fl_core.formats.drafting.positions import Positions
from fl_core.formats.gis.projections import DEGREES, system_named
from fl_core.formats.gis.shapes import Shapes
from fl_core.formats.request import Question
from fl_core.formats.tables.names import folded
from fl_core.formats.tables.numbers import Block
from fl_core.formats.tables.table import Column, Table
from fl_core.formats.vocabulary import flag_words
from fl_core.formats.vocabulary.headings import LABEL_ROLES, ROLES, SIDE_OF, side_named, words
from fl_core.formats.vocabulary.units import factor, unit_in
from fl_core.model.arrays import Ints
from fl_core.model.errors import InputError
from fl_core.model.words import count, quoted

SIDES = ("site", "client")
AREAS = {"state", "st", "country", "province", "region", "county", "land", "pays", "pais"}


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


class PlaceList:
    """``beside`` is set for what stands beside costs: the column of names, the rows, and the roles to be had."""

    def __init__(self, table: Table, beside: tuple[Column, Ints, set[str]] | None = None) -> None:
        self.table, self.beside = table, beside
        self.rows = beside[1] if beside else np.arange(len(table))
        self.types = {} if beside else _typed_rows(table)
        self.axes = table.axes if not beside or beside[2].issuperset(table.axes) else ()
        self.label_columns = [beside[0]] if beside else [c for c in table.label_columns if not c.role]
        self.lean = 0 if beside else self._lean()

    @property
    def roles(self) -> set[str]:
        """The amounts that it gives."""
        roles = {column.hint for column in self.table.columns} | {"opening_cost" for _ in self._plain_costs()}
        return roles & set(SIDE_OF) & (self.beside[2] if self.beside else roles)

    @property
    def has_both_sides(self) -> bool:
        return len(self.types) == 2

    @cached_property
    def keys(self) -> list[set[str]]:
        """The names in each column that may join it to another table."""
        return [set(map(folded, column.texts)) for column in self.key_columns]

    @cached_property
    def key_columns(self) -> list[Column]:
        numbers = [
            c for c in self.table.columns[:3] if not c.hint and c.whole and c.sample and not self.beside
        ]
        return list(dict.fromkeys([*self.label_columns[:6], *numbers]))

    def _lean(self) -> int:
        """Above 0 where the table seems to list sites, below 0 for clients. Surer signs weigh more."""
        table = self.table
        if table.side:
            return 1000 if table.side == "site" else -1000
        score = (
            side_named(table.title) or side_named(table.grid.sheet) or side_named(table.name.split(", ")[0])
        )
        priced = table.having("opening_cost", "capacity") or [c for c in table.having("cost") if c.rank < 12]
        score += 4 * (bool(priced) - bool(table.having("demand")))
        score += 8 * (("site" in self.types) - ("client" in self.types))
        for column in [column for column in table.having(*SIDES) if not column.role][:1]:
            score += (100 if column.chosen else 3 if column.rank % 3 == 0 else 2) * (
                1 if column.hint == "site" else -1
            )
        return score

    def side(self, rows: Ints, labels: set[str]) -> Side:
        """These rows under their names. If costs use other ``labels``, the column that holds those names them."""
        found = Side(self.table.name, len(rows), None)
        texts = {
            column: pick(column.texts, rows)
            for column in (self.key_columns if labels else self.label_columns[:1])
        }
        likely = self.label_columns
        if labels and not (likely and (likely[0].chosen or _shared(texts[likely[0]], labels) > 0.5)):
            likely = [
                c for c, names in texts.items() if _is_distinct(names) and _shared(names, labels) > 0.9
            ] + likely
        if likely:
            found.names = self._names(likely, rows)
        return found

    def _names(self, likely: list[Column], rows: Ints) -> list[str]:
        first, table = likely[0], self.table
        names = pick(first.texts, rows)
        if _is_distinct(names):
            first.role = first.hint if first.hint in LABEL_ROLES else "name"
            return names
        for other in [] if first.chosen else likely[1:]:
            own = pick(other.texts, rows)
            if is_area := not AREAS.isdisjoint(words(other.heading)):
                own = [f"{name} ({area})" for name, area in zip(names, own, strict=True)]
            if _is_distinct(own) and (other.hint or other.is_id or is_area or not first.hint):
                other.role, first.role = "name", "name" * is_area
                table.notices.append(
                    f"The names in {quoted(first.key)} repeat or are blank, "
                    f"so {quoted(other.key)} tells the rows apart."
                )
                return own
        return [] if not first.hint else self.refuse_names(first, rows)

    def refuse_names(self, column: Column, rows: Ints) -> list[str]:
        seen: dict[str, int] = {}
        for row, name in zip(rows.tolist(), pick(column.texts, rows), strict=True):
            if not name:
                raise InputError(f"{self.table.where(row, column)}: The name is blank.")
            if seen.setdefault(name, row) != row:
                raise Question(
                    f"{self.table.where(row)}: The name {quoted(name)} is repeated from {self.table.body.unit} "
                    f"{self.table.body.rows[seen[name]]:,}. Rename one, or give another column the role 'name'.",
                    "columns",
                    offers={"Number the rows": {"columns": {f"{self.table.name}: {column.key}": "ignore"}}},
                )
        return list(seen)

    def aliases(self, rows: Ints) -> Iterator[list[str]]:
        return filter(_is_distinct, (pick(column.texts, rows) for column in self.key_columns))

    def positions(self, rows: Ints, decimal: str | None, needed: bool) -> Positions:
        table, system = self.table, system_named(self.table.grid.crs)
        columns = [column for role in self.axes if (column := table.claim(role))]
        if len(columns) == 1:
            shapes = Shapes(pick(columns[0].texts, rows), lambda at: table.where(rows[at], columns[0]))
            if not shapes.are_points:
                table.notices.append("Each polygon or other shape stands at its centroid.")
            system = system or system_named(shapes.system)
            return Positions(table.name, shapes.centres(), system, unsure=not (system or table.grid.crs))
        blocks = [Block(table, [column], column.role, rows) for column in columns]
        xy = np.column_stack([block.checked(decimal) for block in blocks])
        for block, values in zip(blocks, xy.T, strict=True) if needed else ():
            block.refuse(
                np.isnan(values), f"The {ROLES[block.role]} is missing. Fill it in, or remove the row."
            )
        if (
            "lon" in self.axes
            and xy[:, 0].min() > 50
            and any(words(h) == ["first", "demand"] for h in table.headings)
        ):
            xy[:, 0] *= -1
            table.notices.append(
                "These are the headings of Daskin's cities, so longitudes are counted westwards."
            )
        across, up = (unit_in(column.caption, "x").measure for column in columns)
        if (scale := factor(up, across) or 1) != 1:
            xy[:, 1] *= scale
            table.notices.append(f"Converted {quoted(columns[1].key)} to {across}.")
        return Positions(table.name, xy, DEGREES if "lat" in self.axes else system, across or up)

    def values(self, role: str, rows: Ints, decimal: str | None) -> tuple[Column, Any]:
        table = self.table
        if role == "status":
            return table.having(role)[0], self._statuses(rows)
        column = table.claim(role)
        if column is None:
            column = self._plain_costs()[0]
            column.role = role
            table.notices.append(f"Read the column {quoted(column.key)} as the opening cost.")
        if role == "cost_curve":
            return column, [_curve(table, row, column) for row in rows.tolist()]
        return column, Block(table, [column], role, rows).checked(decimal)

    def _plain_costs(self) -> list[Column]:
        """In a list of sites, a lone "cost" is that of opening."""
        parts = {column: words(column.key) for column in self.table.having("cost") if column.role != "cost"}
        plain = [
            c for c, own in parts.items() if own[:1] in (["cost"], ["costs"], ["kosten"]) and "per" not in own
        ]
        return plain if len(plain) == 1 else []

    def _statuses(self, rows: Ints) -> list[str | None]:
        """From every column that forces sites open or closed."""
        table, found = self.table, dict[int, str]()
        columns = table.having("status")
        for column in [column for column in columns if column.chosen] or columns:
            column.role = column.role or "status"
            own = {row: _status(table, row, column) for row in rows.tolist()}
            for row, status in own.items():
                if status and found.setdefault(row, status) != status:
                    raise InputError(f"{table.where(row)}: The site is marked both open and closed.")
            forced = [list(own.values()).count(status) for status in ("open", "closed")]
            if any(forced):
                table.notices.append(
                    f"The column {quoted(column.key)} forces {count(forced[0], 'site')} open and {forced[1]:,} closed."
                )
        return [found.get(row) for row in rows.tolist()]


def pick(texts: list[str], rows: Ints) -> list[str]:
    """``rows`` ascend."""
    if len(rows) and rows[-1] - rows[0] + 1 == len(rows):
        return texts[rows[0] : rows[-1] + 1]
    return [texts[row] for row in rows.tolist()]


def _shared(names: list[str], labels: set[str]) -> float:
    return sum(folded(name) in labels for name in names[:1000]) / min(len(names), len(labels), 1000)


def _is_distinct(texts: list[str]) -> bool:
    names = set(texts)
    return len(names) == len(texts) and "" not in names


def _typed_rows(table: Table) -> dict[str, Ints]:
    """The rows of each side, where a column says. One called "type" that says other things is left alone."""
    for column in table.having("type"):
        cells, codes = column.coded
        answers = [flag_words.yes_or_no(cell) for cell in cells[:20]]
        if marks := None not in answers and (column.chosen or side_named(column.heading) > 0):
            kinds = ["both" if answer else "client" for answer in answers]
        elif not (kinds := _kinds(table, column)):
            continue
        column.role = "type"
        rows = {side: np.flatnonzero(np.isin(kinds, (side, "both"))[codes]) for side in SIDES}
        if marks:
            sites = count(len(rows["site"]), "site")
            table.notices.append(
                f"Every row is a client, and the column {quoted(column.key)} marks {sites} among them."
            )
        elif "site" in kinds and any(flag_words.status_word(cell) == "open" for cell in cells):
            column.hint = "status"  # as in "existing site"
        return {side: own for side, own in rows.items() if len(own)}
    return {}


def _kinds(table: Table, column: Column) -> list[str]:
    cells, codes = column.coded
    kinds = flag_words.type_words(cells[:100])
    grades = None in kinds and max(map(len, cells)) == 1
    if not column.chosen and (grades or set(kinds) <= {None, "either"} or len(cells) > 100):
        return []
    unclear = (None, "either") if {"site", "client"} <= set(kinds) else (None,)
    for code in (code for code, kind in enumerate(kinds + [None] * (len(cells) > 100)) if kind in unclear):
        raise Question(
            f"{table.where(int(np.argmax(codes == code)), column)}: {quoted(cells[code])} is not 'site', 'client' "
            "or 'both'. Correct it, or give the column the role 'ignore'.",
            "columns",
            choices=[column.key],
            role="ignore",
            table=table.name,
        )
    return [("client" if "site" in kinds else "site") if kind == "either" else str(kind) for kind in kinds]


def _status(table: Table, row: int, column: Column) -> str:
    """Yes means what the heading says, and no leaves the site free."""
    text = column.texts[row]
    answer, meant = flag_words.yes_or_no(text), flag_words.status_word(column.heading)
    if answer is not None and (meant or column.chosen or not text or text.lower() in ("na", "n/a")):
        return (meant or "open") * answer
    if (status := flag_words.status_word(text)) is not None or column.role == "type":
        return status or ""
    raise Question(
        f"{table.where(row, column)}: {quoted(text)} is not 'open', 'closed' or blank. Correct it, or give the "
        "column the role 'ignore'.",
        "columns",
        choices=[column.key],
        role="ignore",
        table=table.name,
        offers={"Yes means must open": {"columns": {f"{table.name}: {column.key}": "status"}}}
        if answer is not None
        else {},
    )


def _curve(table: Table, row: int, column: Column) -> Any:
    try:
        return json.loads(column.texts[row]) if column.texts[row] else None
    except (ValueError, RecursionError):
        raise InputError(
            f"{table.where(row, column)}: Write a cost curve as [[0, 0], [load, cost], …]."
        ) from None
