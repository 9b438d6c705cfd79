"""A rectangle of cells as text: what every table reader produces."""

import dataclasses
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from fl_core.formats.grids.cells import Cells
from fl_core.model import limits
from fl_core.model.arrays import Ints
from fl_core.model.errors import LimitError

_BLOCK_CELLS = 100_000


@dataclass(frozen=True, eq=False)
class Grid:
    """Trimmed cells without the blank rows.

    Attributes
    ----------
    rows, widths
        Each row's number in the file, and how many cells the file gave it.
    separator
        What stood between the cells, if the file was text.
    unit
        What a row is called in messages.
    sheet, crs
        The title of the sheet or layer, and the coordinate system that the file names.
    units
        For each column, its cell in a row of units under the headings.
    """

    name: str
    cells: Cells
    rows: Any
    widths: Any
    separator: str = ""
    unit: str = "row"
    sheet: str = ""
    crs: str = ""
    units: tuple[str, ...] = ()

    @cached_property
    def counts(self) -> Ints:
        """How many cells of each row are filled."""
        filled = self.cells.filled
        if filled.all():
            return np.broadcast_to(filled.shape[1], len(filled))
        return np.einsum("ij->i", filled.view(np.uint8), dtype=np.int32)  # sum() is slow on narrow rows

    def take(self, rows: Any = slice(None), columns: Any = None) -> "Grid":
        """The part in these rows and columns, each given as NumPy takes an index."""
        cells = self.cells[rows]
        widths = self.widths[rows]
        units = self.units
        if columns is not None:
            kept = np.arange(cells.shape[1])[columns]
            cells = cells[:, columns]
            widths = np.searchsorted(kept, widths)
            if units:
                units = tuple(units[column] for column in kept)
        return dataclasses.replace(self, cells=cells, rows=self.rows[rows], widths=widths, units=units)


def grid_in_rows(name: str, flat: Cells, widths: Any, separator: str = "", unit: str = "row") -> Grid:
    """Cut a flat array of cells into rows of these widths, and fill up the short ones."""
    lasts = np.cumsum(widths, dtype=np.int32) - 1
    numbers = np.arange(1, len(widths) + 1, dtype=np.int32)
    if not flat.size:
        return Grid(name, flat[:, None], numbers[:0], widths[:0], separator, unit)
    width = int(widths.max())
    if width * len(widths) == flat.size:
        cells = flat.reshaped((-1, width))
    else:
        # Blank lines go first, since filling them up could pass the limit.
        kept = (widths > 1) | ((widths == 1) & flat.filled[lasts])
        require_cells(int(kept.sum()) * width)
        cells = _filled_up(flat, np.repeat(kept, widths), widths[kept], lasts[kept], width)
        numbers = numbers[kept]
        widths = widths[kept]
    grid = Grid(name, cells, numbers, widths, separator, unit)
    return grid if grid.counts.all() else grid.take(grid.counts > 0)


def _filled_up(flat: Cells, given: Any, widths: Any, lasts: Any, width: int) -> Cells:
    """The ``given`` cells in rows of one width. A cell that is added is empty, and stands where its row ends."""
    present = np.arange(width) < widths[:, None]
    starts = np.repeat(flat.ends[lasts, None], width, axis=1)
    ends = starts.copy()
    typed = np.zeros(present.shape, dtype=bool)
    starts[present] = flat.starts[given]
    ends[present] = flat.ends[given]
    typed[present] = flat.typed[given]
    return Cells(flat.data, starts, ends, typed)


def grid_of(name: str, rows: Iterable[Sequence[Any]], separator: str = "", unit: str = "row") -> Grid:
    """Collect rows of any values, a block at a time and counting as it goes."""
    blocks: list[Cells] = []
    pending: list[Any] = []
    widths = []
    widest = 1
    used_rows = 0
    for row in rows:
        widths.append(len(row))
        widest = max(widest, len(row))
        if len(row):
            used_rows += 1
        require_cells(max(used_rows * widest, len(widths)))
        pending += row
        if len(pending) > _BLOCK_CELLS:
            blocks.append(_block(pending))
            pending = []
    blocks.append(_block(pending))
    return grid_in_rows(name, _joined(blocks), np.array(widths, np.int32), separator, unit)


def _joined(blocks: list[Cells]) -> Cells:
    """Flat arrays whose cells touch each other, as one."""
    shifts = np.cumsum([0, *(len(block.data) for block in blocks)]).tolist()
    if shifts[-1] > limits.MAX_WORKBOOK_BYTES:
        raise LimitError(f"The cells hold over {limits.MAX_WORKBOOK_BYTES / 1e6:g} MB, which is the limit.")
    ends = [block.ends + shift for block, shift in zip(blocks, shifts, strict=False)]
    edges = np.concatenate([np.zeros(1, np.int32), *ends])
    data = b"".join(block.data for block in blocks)
    typed = np.concatenate([block.typed for block in blocks])
    return Cells(data, edges[:-1], edges[1:], typed)


def require_cells(cells: int) -> None:
    if cells > limits.MAX_CELLS:
        raise LimitError(
            f"The table has more than {limits.MAX_CELLS:,} cells, which is the limit. "
            "Give coordinates in place of a cost matrix, or remove unused rows and columns."
        )


def _block(values: list[Any]) -> Cells:
    typed = np.array([type(value) is not str and _is_number(value) for value in values], dtype=bool)
    return dataclasses.replace(Cells.of(list(map(_text, values))), typed=typed)


def _is_number(value: Any) -> bool:
    return type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))


def _text(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    return "" if value is None else str(value).strip()
