"""Decide what each table is: points, a list of pairs, a matrix or settings."""

import dataclasses
import re
from dataclasses import dataclass, field

import numpy as np

from fl_core.formats.request import Question
from fl_core.formats.tables.columns import ColumnMap, Columns
from fl_core.formats.tables.costs import SIDE_OF, label_column, margin_role, pair_columns
from fl_core.formats.tables.headings import LABEL_ROLES
from fl_core.formats.tables.spelling import looks_numeric
from fl_core.formats.tables.table import Table, has_matrix_corner, is_counting
from fl_core.model.errors import InputError
from fl_core.model.words import count, listing, quoted


@dataclass
class Sorted:
    """The tables by what they hold. ``names`` is every text that may name a point."""

    points: list[Columns] = field(default_factory=list)
    costs: list[Columns] = field(default_factory=list)
    settings: list[Table] = field(default_factory=list)
    names: set[str] = field(default_factory=set)


def sort_tables(tables: list[Table], mapping: ColumnMap, as_matrix: bool, seen: list[Columns]) -> Sorted:
    """``seen`` receives each table's columns, so that they can be shown even if reading fails."""
    found = Sorted(
        settings=[table for table in tables if [h.lower() for h in table.headings] == ["setting", "value"]]
    )
    tables = [_aligned(table) for table in tables if table not in found.settings]
    names = [_possible_names(table) if len(tables) > 1 else set() for table in tables]
    undecided = []
    for place, table in enumerate(tables):
        others = set().union(*names[:place], *names[place + 1 :])
        columns = mapping.apply(
            table.without_headings() if _lacks_headings(table, others, as_matrix) else table
        )
        seen.append(columns)
        if _is_notes(columns) and len(tables) > 1:
            columns.purpose = "notes"
            columns.table.notices[:] = ["Not used: it holds no numbers and no known headings."]
        elif not len(columns.table):
            raise InputError(
                f"{table.name}: There are no rows of data below {quoted(', '.join(table.headings))}."
            )
        elif _is_costs(columns, others) or (as_matrix and len(tables) == 1):
            found.costs.append(columns)
        else:
            undecided.append(columns)
    mapping.require_met([columns.table for columns in seen])
    for columns in undecided:
        is_matrix = not found.costs and _may_be_matrix(columns, as_matrix, alone=len(tables) == 1)
        (found.costs if is_matrix else found.points).append(columns)
    found.names = set().union(*(_possible_names(columns.table) for columns in found.points if found.costs))
    return found


def _aligned(table: Table) -> Table:
    """Rows longer than the headings have either a label that no heading covers, or a stray separator."""
    head, body = table.head, table.body
    if head is None or not body.separator or not len(table):
        return table
    width = int(head.widths[0])
    longer = (body.cells[:, width:] != "").any(axis=1)
    if not longer.any():
        return table
    if longer.all() and len(table.keys) == width + 1 and _has_row_labels(table):
        shifted = dataclasses.replace(head, cells=np.roll(head.cells, 1, axis=1), widths=head.widths + 1)
        return dataclasses.replace(table, head=shifted)
    row = int(np.argmax(longer))
    raise InputError(
        f"{table.where(row)}: The row has {count(int(body.widths[row]), 'cell')}, but the first has {width:,}. "
        f"Put quotation marks round a name or number that contains {quoted(body.separator)}."
    )


def _has_row_labels(table: Table) -> bool:
    """As R writes them: row numbers, or the names of a matrix, with no heading above."""
    columns = ColumnMap(None).apply(table)
    if columns.having(*LABEL_ROLES):
        return table.counts_rows(0) and not table.is_numeric(1)
    return not table.is_numeric(0) and (not columns.guesses or table.body.separator != ",")


def _possible_names(table: Table) -> set[str]:
    guessed = ColumnMap(None).apply(table).having(*LABEL_ROLES)
    textual = [column for column in range(min(len(table.keys), 20)) if not table.is_numeric(column)]
    return {text for column in {0, *guessed[:20], *textual} for text in table.texts(column)} - {""}


def _lacks_headings(table: Table, others: set[str], as_matrix: bool) -> bool:
    corner, *rest = table.headings
    if table.head is None or table.side == "costs":
        return table.head is None
    if not any(map(looks_numeric, table.headings)) or ColumnMap(None).apply(table).having(
        *LABEL_ROLES, *SIDE_OF, "x", "lat"
    ):
        return False
    if looks_numeric(corner):
        return True
    if len(set(rest)) < len(rest):
        return bool(corner) or table.is_numeric(0)
    if others.issuperset(rest) or set(rest) == set(table.texts(0)) or re.search(r"[\\/]", corner):
        return False
    if corner:
        return not as_matrix
    return table.is_numeric(0) and not all(text.isdigit() for text in [*rest, *table.texts(0)])


def _is_notes(columns: Columns) -> bool:
    table = columns.table
    numeric = any(table.is_numeric(column) for column in range(min(len(table.keys), 20)))
    if has_matrix_corner(table.headings):
        return False
    if table.side or len(table.keys) == 1:
        return not table.side and not columns.having(*LABEL_ROLES)
    return not numeric and not columns.having("site", "client", "type", "x", "lat", *SIDE_OF)


def _has_coordinates(columns: Columns) -> bool:
    return any(columns.having(a) and columns.having(b) for a, b in (("x", "y"), ("lon", "lat")))


def _labels_across(columns: Columns) -> list[str]:
    headings = columns.table.headings
    kept = range(label_column(columns.table) + 1, len(headings))
    return [
        headings[column]
        for column in kept
        if not margin_role(headings[column]) and not columns.is_chosen(column)
    ]


def _is_costs(columns: Columns, others: set[str]) -> bool:
    """Only on firm evidence: the headings of a list of pairs, or headings that are names found elsewhere."""
    table = columns.table
    if table.side:
        return table.side == "costs"
    if has_matrix_corner(table.headings) or pair_columns(columns):
        return True
    across, down = _labels_across(columns), table.texts(label_column(table))
    if table.head is None or not across:
        return False
    if _has_coordinates(columns):
        return others.issuperset(across) and others.issuperset(down)
    known = others.union(down)
    return 2 * sum(label in known for label in across) > len(across)


def _may_be_matrix(columns: Columns, as_matrix: bool, alone: bool) -> bool:
    table, corner = columns.table, label_column(columns.table)
    if table.side or _has_coordinates(columns) or columns.having("type"):
        return False
    if table.head is None:
        if alone or columns.guesses or not table.is_numeric(0):
            raise _no_headings(columns, alone)
        return True
    across = _labels_across(columns)
    plain = [guess for column, guess in columns.guesses.items() if column > corner and guess.rank < 10]
    if not across or (not table.is_numeric(len(table.keys) - 1) and not table.is_numeric(corner + 1)):
        return False
    if as_matrix or any(map(margin_role, table.texts(corner))) or re.search(r"[\\/]", table.headings[corner]):
        return True
    if any(guess.role not in LABEL_ROLES for guess in plain):
        return False
    if table.headings[corner]:
        return corner in columns.having("site", "client") or (not alone and len(across) > 1)
    return not alone or not table.counts_rows(corner) or is_counting(across)


def _no_headings(columns: Columns, alone: bool) -> Question:
    table = columns.table
    ways = "Add a row of headings such as name, x, y, demand, or give 'column 1', 'column 2', … their roles"
    return Question(
        f"{table.name}: The first row ({listing(map(quoted, table.body.cells[0, :3].tolist()))}) holds data, not "
        f"headings. {ways}{'; if it is a cost matrix, set the format to matrix' if alone else ''}.",
        *(("columns", "format") if alone else ("columns",)),
        choices=["matrix"] if alone else [],
    )
