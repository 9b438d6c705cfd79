"""Find the tables in a grid: their headings, and what above, below and between them is not data."""

import dataclasses
import re
from itertools import pairwise

import numpy as np

from fl_core.formats.grids.cells import Cells
from fl_core.formats.grids.grid import Grid
from fl_core.formats.tables.number_styles import looks_numeric
from fl_core.formats.tables.table import Table
from fl_core.formats.vocabulary.headings import LABEL_ROLES, SIDE_OF, count_recognised, recognise, side_named
from fl_core.model.errors import InputError
from fl_core.model.words import count, quoted

_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt):?", re.I)
_NOTE = re.compile(r"[#*]\s|\(?\d+ rows?\b|(sources?|notes?|exported|generated|total)\b.*[:\d]", re.I)
_SEEN = 60
"""How many columns are looked at to tell headings from data."""


def tables_in(grid: Grid) -> list[Table]:
    """Usually one, but tables may stand below or beside each other with a blank row or column between."""
    if grid.unit != "row":  # made by a reader, so there is nothing to search for
        return [Table(grid)]
    if not len(grid.rows):
        raise InputError(f"{grid.name}: Every cell is blank.")
    parts = [part for block in _blocks(grid) for part in _beside(block)]
    if len(parts) > 1:
        parts = [
            dataclasses.replace(part, name=f"{grid.name}, table {at}") for at, part in enumerate(parts, 1)
        ]
    return [_aligned(_table(part)) for part in parts]


def has_matrix_corner(cells: list[str]) -> bool:
    """Whether the first heading names both axes, as ``site \\ client`` does."""
    down, _, across = cells[0].partition("\\")
    return side_named(down) * side_named(across) < 0


def is_settings(cells: list[str]) -> bool:
    return [cell.lower() for cell in cells[:2]] in (["setting", "value"], ["parameter", "value"])


def _row(grid: Grid, row: int) -> list[str]:
    return grid.cells[row, :_SEEN].texts()


def _is_header(cells: list[str]) -> bool:
    if has_matrix_corner(cells) or is_settings(cells):
        return True
    return not any(map(looks_numeric, cells)) and count_recognised(cells) >= 2


def _blocks(grid: Grid) -> list[Grid]:
    lone = grid.counts == 1
    apart = np.flatnonzero((np.diff(grid.rows) > 1) | lone[:-1]) + 1
    first, starts = _header_row(grid), [0]
    apart = apart[(apart > first + 1) & ~lone[apart]]
    # A row with a cell that begins with a digit is seldom headings, and a double-spaced file has many.
    for row in (
        apart if len(apart) < 200 else apart[~_has_digits(grid.cells[apart, :_SEEN])][:2000]
    ).tolist():
        cells, above = _row(grid, row), _row(grid, row - 1)
        words_only = not any(map(looks_numeric, cells)) and row + 1 < len(lone)
        corner = not cells[0] and above[0]
        over_numbers = words_only and len(apart) < 20 and sum(map(looks_numeric, _row(grid, row + 1))) > 1
        labelled = over_numbers and grid.counts[row] == grid.counts[row + 1] and count_recognised(cells[:1])
        if _is_header(cells) or (words_only and (corner or labelled)):
            titled = lone[row - 1] and grid.rows[row - 1] - grid.rows[row - 2] > 1
            starts.append(row - int(titled))
    if len(starts) > 20:
        raise InputError(
            f"{grid.name}: The headings start afresh {len(starts):,} times. Keep one row of headings."
        )
    if len(starts) == 1:
        return [grid]
    return [grid.take(slice(*ends)) for ends in pairwise([*starts, len(lone)]) if ends[0] < ends[1]]


def _has_digits(cells: Cells) -> np.ndarray:
    first = cells.byte(0)
    return np.asarray(((first >= ord("0")) & (first <= ord("9"))).any(axis=1))


def _blank_columns(grid: Grid) -> list[int]:
    filled = grid.cells.filled
    return [at for at in np.flatnonzero(~filled[:50].any(axis=0)).tolist() if not filled[:, at].any()]


def _beside(grid: Grid) -> list[Grid]:
    """Split at a blank column only where a role comes again after it, since columns are also spaced for looks."""
    gaps = [gap for gap in _blank_columns(grid) if gap < _SEEN]
    headings = _row(grid, _header_row(grid)) if gaps else []
    guesses = [recognise(cell) for cell in headings]
    roles = [
        g.role if g and g.role != "name" else cell.lower() for g, cell in zip(guesses, headings, strict=True)
    ]
    for gap in gaps:
        both_sides = {"site", "client"} <= {
            next(filter(None, part), "") for part in (roles[:gap], roles[gap:])
        }
        again = set(roles[:gap]) & set(roles[gap:]) - {""}
        if (again or (both_sides and "cost" not in roles)) and count_recognised(headings) >= 2:
            left, right = (grid.take(columns=part) for part in (np.s_[:gap], np.s_[gap:]))
            return [left.take(left.counts > 0), *_beside(right.take(right.counts > 0))]
    return [grid]


def _header_row(grid: Grid) -> int:
    """The first row that reaches across the data, unless a row just below has more known headings."""
    filled = grid.cells[:60].filled
    reach, counts = filled.shape[1] - filled[:, ::-1].argmax(axis=1), filled.sum(axis=1)
    usual = np.median(reach[counts > 1]) if (counts > 1).any() else 1
    rows = [[cell for cell in _row(grid, row) if cell] for row in range(min(30, len(filled)))]
    numeric = [len(row) > 1 and all(map(looks_numeric, row)) for row in rows]
    first = next((at for at in range(len(rows)) if reach[at] >= usual or numeric[at]), 0)
    data = next(
        (at for at in range(first + 1, len(rows)) if any(map(looks_numeric, rows[at][1:]))), first + 1
    )
    known = [0 if any(map(looks_numeric, row)) else count_recognised(row) for row in rows[:data]]
    best = max(range(len(known)), key=lambda at: (known[at], counts[at], -at))
    if has_matrix_corner(_row(grid, first)):
        return first
    if known[best] >= 2 and (best <= first or counts[first] < usual or known[first] < 2):
        return best
    if first and counts[first - 1] == usual - 1 > 1 and any(map(looks_numeric, rows[first])):
        return first - 1  # the labels of a matrix with no cell for its corner
    later = (
        at for at, row in enumerate(rows) if at > first and row and counts[at] >= usual and _is_header(row)
    )
    return first if known[first] >= 2 else next(later, first)


def _table(grid: Grid) -> Table:
    top = _header_row(grid)
    title = " ".join(cell for cell in grid.cells[:top, :20].texts() if cell)
    notices = [f"Skipped {count(top, 'row')} above the headings, from {quoted(title)}."] if top else []
    grid = _data_rows(grid.take(slice(top, None)) if top else grid, notices)
    if blank := _blank_columns(grid):
        grid = grid.take(columns=np.delete(np.arange(grid.cells.shape[1]), blank))
    return Table(grid, title=title, notices=notices)


def _units_row(grid: Grid) -> bool:
    """Whether the row under the headings has no name, and words such as "km" over every number."""
    pairs = list(zip(_row(grid, 1), _row(grid, 2), strict=True))
    over_numbers = [cell for cell, lower in pairs if looks_numeric(lower)]
    others = [cell for cell, lower in pairs if lower and not looks_numeric(lower)]
    return (
        bool(others) and not any(others) and any(over_numbers) and not any(map(looks_numeric, over_numbers))
    )


def _data_rows(grid: Grid, notices: list[str]) -> Grid:
    """Without repeated headings, comments, and the totals and notes at the foot."""
    head, lone = _row(grid, 0), (grid.counts == 1) & (grid.counts[0] > 1)
    if has_matrix_corner(head) and not lone.any():
        return grid

    def leading(row: int) -> str:
        return grid.cells.text(row, int(grid.cells.filled[row].argmax()))

    keep = np.ones(len(lone), dtype=bool)
    keep[lone] = ~(grid.cells[lone].byte(0) == ord("#")).any(axis=1)
    if _is_header(head):
        again = grid.cells[:, head.index(leading(0))].equal_to(leading(0))[1:5000].tolist()
        keep[[row for row in again if _row(grid, row) == head]] = False
    if len(keep) > 2 and _units_row(grid):
        keep[1], grid = False, dataclasses.replace(grid, units=tuple(grid.cells[1].texts()))
    for row in range(len(keep) - 1, max(1, len(keep) - 12), -1):
        apart = lone[row] and (np.diff(grid.rows)[np.flatnonzero(~lone[: row + 1])[-1] : row] > 1).any()
        if not (
            _TOTAL.fullmatch(leading(row))
            or apart
            or (lone[row] and _NOTE.match(leading(row)))
            or not keep[row]
        ):
            break
        keep[row] = False
    keep[0] = True
    if keep.all():
        return grid
    first = int(np.argmin(keep))
    notices.append(
        f"Skipped {count(int((~keep).sum()), 'row')} of units, totals, notes or repeated headings, "
        f"from {grid.unit} {grid.rows[first]:,} ({quoted(leading(first))})."
    )
    return grid.take(keep)


def _aligned(table: Table) -> Table:
    """Rows longer than the headings have either a label that no heading covers, or a stray separator."""
    grid, width = table.grid, int(table.grid.widths[0])
    if not grid.separator or width >= grid.cells.shape[1]:
        return table
    longer = table.body.cells[:, width:].filled.any(axis=1)
    first, second = table.columns[:2] if width else (table.columns[0],) * 2
    if table.having(*LABEL_ROLES):  # as R writes them: row numbers, or the names of a matrix
        row_labels = first.counts_rows and not second.numeric
    else:
        plain = grid.separator != "," or not table.having("x", "y", "lat", "lon", "cost", *SIDE_OF)
        row_labels = plain and not first.numeric
    if longer.all() and grid.cells.shape[1] == width + 1 and row_labels:
        starts, ends, widths = grid.cells.starts.copy(), grid.cells.ends.copy(), grid.widths.copy()
        starts[0], ends[0], widths[0] = np.roll(starts[0], 1), np.roll(ends[0], 1), width + 1
        starts[0, 0] = ends[0, 0] = starts[0, 1]
        cells = dataclasses.replace(grid.cells, starts=starts, ends=ends)
        return dataclasses.replace(table, grid=dataclasses.replace(grid, cells=cells, widths=widths))
    row = int(np.argmax(longer))
    raise InputError(
        f"{table.where(row)}: The row has {count(int(table.body.widths[row]), 'cell')}, but the first has "
        f"{width:,}. Put quotation marks round a name or number that contains {quoted(grid.separator)}."
    )
