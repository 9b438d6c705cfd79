"""Find the tables in a grid: their headings, and what above, below and between them is not data."""

import dataclasses
import re
import unicodedata
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from fl_core.formats.tables.grid import Grid
from fl_core.formats.tables.headings import count_recognised, recognise, side_named
from fl_core.formats.tables.spelling import looks_numeric
from fl_core.model.errors import InputError
from fl_core.model.words import count, quoted

_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt):?", re.I)
_NOTE = re.compile(r"[#*]\s|\(?\d+ rows?\b|(sources?|notes?|exported|generated|total)\b.*[:\d]", re.I)
_GUARDED = re.compile(r"'(?='*[=+\-@\s])")


@dataclass(eq=False)
class Table:
    """Headings over a body. ``head`` is the row of the headings, and None where the file has none."""

    body: Grid
    head: Grid | None
    title: str = ""
    side: str | None = None
    notices: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        width = self.body.cells.shape[1]
        self.headings = [label(cell) for cell in self.head.cells[0].tolist()] if self.head else [""] * width
        self.keys = _keys(self.headings)

    @property
    def name(self) -> str:
        return self.body.name

    def __len__(self) -> int:
        return len(self.body.rows)

    def texts(self, column: int) -> list[str]:
        cells = self.body.cells[:, column].tolist()
        changed = {cell: name for cell in set(cells) if (name := label(cell)) != cell}
        return [changed.get(cell, cell) for cell in cells] if changed else cells

    def is_numeric(self, column: int) -> bool:
        cells = [cell for cell in self.body.cells[:50, column].tolist() if cell]
        return 2 * sum(map(looks_numeric, cells)) >= max(1, len(cells))

    def counts_rows(self, column: int) -> bool:
        return is_counting(self.body.cells[:, column].tolist())

    def where(self, row: int, column: int | None = None) -> str:
        place = f"{self.name}, {self.body.unit} {self.body.rows[row]:,}"
        return place if column is None else f"{place}, column {quoted(self.keys[column])}"

    def without_headings(self) -> "Table":
        """The same table with its first row taken as data."""
        if self.head is None:
            return self
        parts = {
            name: np.concatenate([getattr(self.head, name), getattr(self.body, name)])
            for name in ("cells", "rows", "widths", "typed")
        }
        return dataclasses.replace(self, body=dataclasses.replace(self.body, **parts), head=None)  # type: ignore[arg-type]


def label(cell: str) -> str:
    """A name without the marks that keep a spreadsheet from taking it for a formula or a number."""
    if cell[:1] == "'" and _GUARDED.match(cell):
        cell = cell[1:]
    elif cell[:2] == '="' and cell[-1] == '"' and cell.count('"') == 2:
        cell = cell[2:-1]
    return cell if cell.isascii() else unicodedata.normalize("NFC", cell).strip("\u200b\u200e\u200f")


def is_counting(labels: list[str]) -> bool:
    first = int(labels[:1] == ["1"])
    return all(text == str(place) for place, text in enumerate(labels, first))


def tables_in(grid: Grid) -> list[Table]:
    """Usually one, but tables may stand below or beside each other with a blank row or column between."""
    if not len(grid.rows):
        raise InputError(f"{grid.name}: Every cell is blank.")
    parts = [part for block in _blocks(grid) for part in _beside(block)]
    if len(parts) > 1:
        parts = [
            dataclasses.replace(part, name=f"{grid.name}, table {at}") for at, part in enumerate(parts, 1)
        ]
    return [_table(part) for part in parts]


def _keys(headings: list[str]) -> list[str]:
    """A distinct handle for each column, for messages and for the user's mapping."""
    keys: dict[str, None] = {}
    for place, heading in enumerate(headings, 1):
        key = heading or f"column {place}"
        while key in keys:
            key = f"{key} (column {place})"
        keys[key] = None
    return list(keys)


def has_matrix_corner(cells: list[str]) -> bool:
    """Whether the first heading names both axes, as ``site \\ client`` does."""
    down, _, across = cells[0].partition("\\")
    return side_named(down) * side_named(across) < 0


def _is_header(cells: list[str]) -> bool:
    if has_matrix_corner(cells) or [cell.lower() for cell in cells[:2]] == ["setting", "value"]:
        return True
    return not any(map(looks_numeric, cells[:60])) and count_recognised(cells) >= 2


def _blocks(grid: Grid) -> list[Grid]:
    lone = (grid.cells != "").sum(axis=1) == 1
    apart = np.flatnonzero((np.diff(grid.rows) > 1) | lone[:-1]) + 1
    first, starts = _header_row(grid), [0]
    for row in apart[apart > first + 1].tolist():
        cells = grid.cells[row].tolist()
        corner = not cells[0] and grid.cells[row - 1, 0] and not any(map(looks_numeric, cells))
        if not lone[row] and (_is_header(cells) or (corner and row + 1 < len(lone))):
            titled = lone[row - 1] and grid.rows[row - 1] - grid.rows[row - 2] > 1
            starts.append(row - int(titled))
    if len(starts) > 20:
        raise InputError(
            f"{grid.name}: The headings start afresh {len(starts):,} times. Keep one row of headings."
        )
    return [grid.take(slice(*ends)) for ends in pairwise([*starts, len(lone)]) if ends[0] < ends[1]]


def _beside(grid: Grid) -> list[Grid]:
    """Split at a blank column only where a role comes again after it, since columns are also spaced for looks."""
    filled = grid.cells != ""
    headings = grid.cells[_header_row(grid), :60].tolist()
    roles = [
        cell.lower() if (guess := recognise(cell)) is None or guess.role == "name" else guess.role
        for cell in headings
    ]
    for gap in np.flatnonzero(~filled[:, :60].any(axis=0)).tolist():
        if set(roles[:gap]) & set(roles[gap:]) - {""} and count_recognised(headings) >= 2:
            return [grid.take(filled[:, part].any(axis=1), part) for part in (np.s_[:gap], np.s_[gap:])]
    return [grid]


def _header_row(grid: Grid) -> int:
    """The first row that reaches across the data, unless a row just below has more known headings."""
    filled = grid.cells[:60] != ""
    reach = filled.shape[1] - filled[:, ::-1].argmax(axis=1)
    usual = np.median(reach[filled.sum(axis=1) > 1]) if (filled.sum(axis=1) > 1).any() else 1
    rows = [[cell for cell in row if cell] for row in grid.cells[:30].tolist()]
    numeric = [len(row) > 1 and all(map(looks_numeric, row[:60])) for row in rows]
    first = next((at for at in range(len(rows)) if reach[at] >= usual or numeric[at]), 0)
    data = next(
        (at for at in range(first + 1, len(rows)) if any(map(looks_numeric, rows[at][1:60]))), first + 1
    )
    known = [0 if any(map(looks_numeric, row[:60])) else count_recognised(row) for row in rows[:data]]
    best = max(range(len(known)), key=lambda at: (known[at], at))
    if has_matrix_corner(grid.cells[first].tolist()):
        return first
    if known[best] >= 2:
        return best
    if first and len(rows[first - 1]) == usual - 1 > 1 and any(map(looks_numeric, rows[first][:60])):
        return first - 1  # the labels of a matrix with no cell for its corner
    return next(
        (at for at, row in enumerate(rows) if at > first and _is_header(row) and len(row) >= usual), first
    )


def _table(grid: Grid) -> Table:
    top = _header_row(grid)
    title = " ".join(cell for cell in grid.cells[:top, :20].ravel().tolist() if cell)
    notices = [f"Skipped {count(top, 'row')} above the headings, from {quoted(title)}."] if top else []
    grid = _data_rows(grid.take(slice(top, None)), notices)
    used = (grid.cells != "").any(axis=0)
    grid = grid if used.all() else grid.take(columns=used)
    return Table(
        grid.take(slice(1, None)), grid.take(slice(1)), title if side_named(title) else "", notices=notices
    )


def _is_units(cells: list[str], below: list[str]) -> bool:
    """A row under the headings with no name, and words such as "km" over every number."""
    over_numbers = [cell for cell, lower in zip(cells, below, strict=True) if looks_numeric(lower)]
    others = [cell for cell, lower in zip(cells, below, strict=True) if lower and not looks_numeric(lower)]
    return (
        bool(others) and not any(others) and any(over_numbers) and not any(map(looks_numeric, over_numbers))
    )


def _data_rows(grid: Grid, notices: list[str]) -> Grid:
    """Without repeated headings, comments, and the totals and notes at the foot."""
    filled = grid.cells != ""
    leading = grid.cells[np.arange(len(filled)), filled.argmax(axis=1)]
    lone = (filled.sum(axis=1) == 1) & (filled[0].sum() > 1)
    if has_matrix_corner(grid.cells[0].tolist()) and not lone.any():
        return grid
    keep = ~(lone & np.strings.startswith(leading, "#"))
    if _is_header(grid.cells[0].tolist()):
        again = np.flatnonzero(leading == leading[0])[1:]
        keep[again[(grid.cells[again] == grid.cells[0]).all(axis=1)]] = False
    if len(keep) > 2 and _is_units(grid.cells[1].tolist(), grid.cells[2].tolist()):
        keep[1] = False
    keep[0] = True
    for row in range(len(keep) - 1, max(1, len(keep) - 12), -1):
        text = str(leading[row])
        apart = (
            (np.diff(grid.rows)[np.flatnonzero(~lone[: row + 1])[-1] : row] > 1).any() if lone[row] else False
        )
        if not (_TOTAL.fullmatch(text) or (lone[row] and (apart or _NOTE.match(text))) or not keep[row]):
            break
        keep[row] = False
    if keep.all():
        return grid
    first = int(np.argmin(keep))
    notices.append(
        f"Skipped {count(int((~keep).sum()), 'row')} of units, totals, notes or repeated headings, "
        f"from {grid.unit} {grid.rows[first]:,} ({quoted(leading[first])})."
    )
    return grid.take(keep)
