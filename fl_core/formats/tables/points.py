"""A table whose rows are sites, clients or both."""

import json
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fl_core.formats.request import Question
from fl_core.formats.tables.columns import Columns
from fl_core.formats.tables.headings import LABEL_ROLES, ROLES, side_named, words
from fl_core.formats.tables.numbers import Block, read_numbers
from fl_core.formats.tables.row_types import row_types
from fl_core.formats.tables.table import Table
from fl_core.model.arrays import Floats, Ints
from fl_core.model.errors import InputError
from fl_core.model.words import count, quoted

AMOUNTS = {"site": ("opening_cost", "capacity"), "client": ("demand",)}
_STATUSES = {
    **dict.fromkeys(("open", "mustopen", "forcedopen", "required", "existing"), "open"),
    **dict.fromkeys(("closed", "forcedclosed", "forbidden", "excluded"), "closed"),
    **dict.fromkeys(("", "free", "optional", "candidate", "none", "na", "null"), None),
}


@dataclass
class Points:
    """The sites or the clients: ``values`` holds a list or an array for each role that the data gives."""

    source: str
    size: int
    names: list[str] | None
    values: dict[str, Any] = field(default_factory=dict)


class PointTable:
    """Settles the roles of a table's columns, then reads any of its rows as sites or as clients."""

    def __init__(self, columns: Columns, labels: tuple[set[str], ...]) -> None:
        self.columns, self.table = columns, columns.table
        self.types = row_types(columns)
        self.axes = _axes(columns)
        self.name_column = _name_column(columns, labels)
        self.names = None if self.name_column is None else self.table.texts(self.name_column)

    def site_likeness(self) -> int:
        """Above 0 where the table seems to list sites, below 0 for clients. Surer signs weigh more."""
        columns, table = self.columns, self.table
        if table.side:
            return 1000 if table.side == "site" else -1000
        score = side_named(table.title or table.name.rpartition(", sheet ")[2])
        score += 4 * (
            bool(columns.having("opening_cost", "capacity", "cost")) - bool(columns.having("demand"))
        )
        score += 8 * (("site" in self.types) - ("client" in self.types))
        for column in [c for c in columns.having("site", "client") if columns.roles.get(c) != "type"][:1]:
            role, rank = columns.guesses[column]
            score += (100 if columns.is_chosen(column) else 3 if rank % 3 == 0 else 2) * (
                1 if role == "site" else -1
            )
        return score

    def has_both_sides(self) -> bool:
        return "both" in self.types or {"site", "client"} <= set(self.types)

    def rows_typed(self, side: str) -> Ints:
        return np.flatnonzero([kind in (side, "both") for kind in self.types])

    def read(self, sides: dict[str, Ints], decimal: str | None, placed: bool) -> dict[str, Points]:
        """Read the given rows for each side. ``placed`` is whether every point needs its coordinates."""
        self.columns.purpose = " and ".join(f"{side}s" for side in sides)
        blocks = {}
        for side, rows in sides.items():
            for role, column in (self.axes | self._amount_columns(side)).items():
                blocks[side, role] = Block(
                    self.table, rows, np.array([column]), role * (role in ("lat", "lon"))
                )
        found = {side: Points(self.table.name, len(rows), self._names(rows)) for side, rows in sides.items()}
        for (side, role), values in read_numbers(blocks, decimal).items():
            check_values(blocks[side, role], values, role)
            if placed and role in self.axes:
                blocks[side, role].refuse(
                    np.isnan(values), f"The {ROLES[role]} is missing. Fill it in, or remove the row."
                )
            found[side].values[role] = values
        if "site" in sides:
            found["site"].values |= self._site_texts(sides["site"])
        self._note_other_side(sides)
        return found

    def _amount_columns(self, side: str) -> dict[str, int]:
        claimed = {role: self.columns.claim(role) for role in AMOUNTS[side]}
        if side == "site" and claimed["opening_cost"] is None:
            plain = [
                c
                for c in self.columns.having("cost")
                if words(self.table.keys[c])[:1] in (["cost"], ["costs"])
            ]
            if len(plain) == 1 and "per" not in words(self.table.keys[plain[0]]):
                claimed["opening_cost"], self.columns.roles[plain[0]] = plain[0], "opening_cost"
                self.table.notices.append(
                    f"Read the column {quoted(self.table.keys[plain[0]])} as the opening cost."
                )
        return {role: column for role, column in claimed.items() if column is not None}

    def _names(self, rows: Ints) -> list[str] | None:
        if self.names is None:
            return None
        seen: dict[str, int] = {}
        for row in rows.tolist():
            name = self.names[row]
            if not name:
                raise InputError(f"{self.table.where(row, self.name_column)}: The name is blank.")
            if seen.setdefault(name, row) != row:
                body = self.table.body
                raise Question(
                    f"{self.table.where(row)}: The name {quoted(name)} is repeated from {body.unit} "
                    f"{body.rows[seen[name]]:,}. Rename one, or give another column the role 'name'.",
                    "columns",
                )
        return list(seen)

    def _site_texts(self, rows: Ints) -> dict[str, Any]:
        values: dict[str, Any] = {}
        if (column := self.columns.claim("status")) is not None:
            values["status"] = [_status(self.table, row, column) for row in rows]
            forced = [values["status"].count(status) for status in ("open", "closed")]
            if any(forced):
                self.table.notices.append(
                    f"The column {quoted(self.table.keys[column])} forces {count(forced[0], 'site')} open "
                    f"and {forced[1]:,} closed."
                )
        if (column := self.columns.claim("cost_curve")) is not None:
            values["cost_curve"] = [_curve(self.table, row, column) for row in rows]
        return values

    def _note_other_side(self, sides: dict[str, Ints]) -> None:
        """A demand on a site's row may mean that the site is a client too."""
        for column, role in self.columns.roles.items():
            if role == "demand" and len(sides) == 2:
                others = np.setdiff1d(sides["site"], sides["client"])
                given = [row for row in others if self.table.body.cells[row, column].strip("0.,-")]
                if given:
                    self.table.notices.append(
                        f"The demand on {count(len(given), 'site row')} is not used. The type 'both' makes a "
                        "row a site and a client."
                    )


def check_values(block: Block, values: Floats, role: str) -> None:
    """Refuse here what ``Instance`` would refuse later, since only the table knows the row."""
    what = ROLES[role]
    if role not in ("cost", "capacity"):
        block.refuse(np.isinf(values), f"The {what} must be finite, not {{}}.")
    if role in ("lat", "lon"):
        bound, hint = (90, " Are latitude and longitude swapped?") if role == "lat" else (180, "")
        block.refuse(np.abs(values) > bound, f"The {what} {{}} is outside −{bound} to {bound}.{hint}")
    elif role == "cost":
        block.refuse(values < 0, "The cost {} is negative.")
    elif role not in ("x", "y"):
        block.refuse(values < 0, f"The {what} {{}} is negative.")
        blank = np.isnan(values)
        if role != "capacity":
            block.refuse(blank, f"The {what} is missing. Write 0 if there is none.")
        elif blank.any():
            block.table.notices.append(
                f"{count(int(blank.sum()), 'blank capacity', 'blank capacities')}: read as unlimited."
            )


def _axes(columns: Columns) -> dict[str, int]:
    """The pair of coordinates: the user's choice, else degrees before x and y."""
    pairs = sorted(
        [("lon", "lat"), ("x", "y")], key=lambda pair: not any(map(columns.is_chosen, columns.having(*pair)))
    )
    for pair in pairs:
        if all(columns.having(role) for role in pair):
            return {role: column for role in pair if (column := columns.claim(role)) is not None}
    return {}


def _name_column(columns: Columns, labels: tuple[set[str], ...]) -> int | None:
    """The likeliest column of names; but where the costs use other labels, the column that holds those."""
    table = columns.table
    named = [column for column in columns.having(*LABEL_ROLES) if column not in columns.roles]
    # A number under "area" or "state" is no name.
    named = [
        c
        for c in named
        if columns.guesses[c].rank < 3 or "id" in words(table.keys[c]) or not table.is_numeric(c)
    ]
    others = [column for column in columns.unused()[:40] if column not in columns.guesses]
    likely = named + [c for c in others if not table.is_numeric(c) and _is_distinct(table.texts(c))]
    if labels and not (named and columns.is_chosen(named[0])):
        known = set().union(*labels)
        matching = [
            c for c in likely + others if _is_distinct(texts := table.texts(c)) and known.issuperset(texts)
        ]
        if not (likely and known.intersection(table.texts(likely[0]))):
            likely = matching + likely
    if not likely:
        return None
    guess = columns.guesses.get(likely[0])
    columns.roles[likely[0]] = guess.role if guess else "name"
    return likely[0]


def _is_distinct(texts: list[str]) -> bool:
    return all(texts) and len(set(texts)) == len(texts)


def _status(table: Table, row: int, column: int) -> str | None:
    text = str(table.body.cells[row, column])
    if (key := "".join(words(text))) not in _STATUSES:
        raise Question(
            f"{table.where(row, column)}: {quoted(text)} is not 'open', 'closed' or blank. "
            "Correct it, or give the column the role 'ignore'.",
            "columns",
        )
    return _STATUSES[key]


def _curve(table: Table, row: int, column: int) -> Any:
    text = str(table.body.cells[row, column])
    try:
        return json.loads(text) if text else None
    except (ValueError, RecursionError):
        raise InputError(
            f"{table.where(row, column)}: Write a cost curve as [[0, 0], [load, cost], …]."
        ) from None
