"""A rectangle of cells as text: what every table reader produces."""

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from fl_core.model import limits
from fl_core.model.arrays import Bools, Ints
from fl_core.model.errors import LimitError

TEXT = np.dtypes.StringDType()
"""Sixteen bytes a cell, where a list of Python strings takes about seventy."""

Texts = np.ndarray[Any, Any]
_BLOCK_CELLS = 100_000


@dataclass(frozen=True, eq=False)
class Grid:
    """Trimmed cells without the blank rows.

    Attributes
    ----------
    rows, widths
        Each row's number in the file, and how many cells the file gave it.
    typed
        The cells that were stored as numbers, and so need no guess at a decimal mark.
    separator
        What stood between the cells, if the file was text.
    unit
        What a row is called in messages.
    """

    name: str
    cells: Texts
    rows: Ints
    widths: Ints
    typed: Bools
    separator: str = ""
    unit: str = "row"

    def take(self, rows: Any = slice(None), columns: Any = slice(None)) -> "Grid":
        kept = np.arange(self.cells.shape[1])[columns]
        return dataclasses.replace(
            self,
            cells=self.cells[rows][:, columns],
            rows=self.rows[rows],
            widths=np.searchsorted(kept, self.widths[rows]),
            typed=self.typed[rows][:, columns],
        )


def grid_of(name: str, rows: Iterable[Sequence[Any]], separator: str = "", unit: str = "row") -> Grid:
    """Collect rows a block at a time. With a separator the cells are text; otherwise any values."""
    blocks: list[tuple[Texts, Bools]] = []
    pending: list[Sequence[Any]] = []
    numbers: list[int] = []
    widths, widest, room = [], 1, 0
    for number, row in enumerate(rows, 1):
        width = len(row)
        if not width:
            require_cells(number)
            continue
        if width > widest or room == 0:
            widest = max(widest, width)
            require_cells((len(numbers) + 1) * widest)
            blocks.append(_block(pending, bool(separator)))
            pending, room = [], max(1, _BLOCK_CELLS // widest)
        room -= 1
        pending.append(row)
        numbers.append(number)
        widths.append(width)
    require_cells(len(numbers) * widest)
    blocks.append(_block(pending, bool(separator)))
    cells, typed = _stack(blocks, len(numbers), widest)
    grid = Grid(name, cells, np.array(numbers, np.int64), np.array(widths, np.int64), typed, separator, unit)
    filled = (cells != "").any(axis=1)
    return grid if filled.all() else grid.take(filled)


def require_cells(cells: int) -> None:
    if cells > limits.MAX_CELLS:
        raise LimitError(
            f"The table has more than {limits.MAX_CELLS:,} cells, which is the limit. "
            "Give coordinates in place of a cost matrix, or remove unused rows and columns."
        )


def _block(rows: list[Sequence[Any]], all_text: bool) -> tuple[Texts, Bools]:
    width = max(map(len, rows), default=0)
    rows = [row if len(row) == width else [*row, *[""] * (width - len(row))] for row in rows]
    typed = np.zeros((len(rows), width), dtype=bool)
    if not all_text and rows:
        typed[:] = [[_is_typed(value) for value in row] for row in rows]
        rows = [[_text(value) for value in row] for row in rows]
    return np.strings.strip(np.array(rows, dtype=TEXT).reshape(typed.shape)), typed


def _stack(blocks: list[tuple[Texts, Bools]], height: int, width: int) -> tuple[Texts, Bools]:
    cells, typed = np.empty((height, width), dtype=TEXT), np.zeros((height, width), dtype=bool)
    while blocks:  # from the end, so that each block is freed once it is copied
        texts, marks = blocks.pop()
        height -= len(texts)
        place = np.s_[height : height + len(texts), : texts.shape[1]]
        cells[place], typed[place] = texts, marks
    return cells, typed


def _is_typed(value: Any) -> bool:
    return type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float | np.floating):
        return "" if value != value else repr(float(value)).removesuffix(".0")
    text = str(value)
    return text if text.isascii() else text.encode(errors="replace").decode()
