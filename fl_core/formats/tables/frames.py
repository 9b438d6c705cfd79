"""pandas frames as tables."""

from itertools import chain
from typing import Any

from fl_core.formats.grids.grid import grid_of, require_cells
from fl_core.formats.tables.table import Table
from fl_core.model.errors import InputError


def table_of(name: str, given: Any, side: str | None) -> Table:
    """An index that is more than the row numbers becomes the first column."""
    import pandas as pd

    try:
        frame = given if isinstance(given, pd.DataFrame) else pd.DataFrame(given)
    except (TypeError, ValueError):
        raise InputError(f"The {name} must be a pandas DataFrame, not a {type(given).__name__}.") from None
    if frame.empty:
        raise InputError(f"The {name} frame is empty.")
    require_cells(frame.size)
    numbered = isinstance(frame.columns, pd.RangeIndex)
    headings = [str(heading) for heading in frame.columns]
    columns = [frame.iloc[:, place] for place in range(frame.shape[1])]
    if not isinstance(frame.index, pd.RangeIndex) or frame.index.name is not None:
        headings = [*(str(level or "") for level in frame.index.names), *headings]
        columns = [*map(frame.index.get_level_values, range(frame.index.nlevels)), *columns]
        numbered = False
    values = [column.to_numpy(dtype=object, na_value=None) for column in columns]
    rows = zip(*values, strict=True)
    if not any(headings):  # a row of blank headings would be left out as any blank row is
        headings = [f"column {place + 1}" for place in range(len(headings))]
    if numbered:
        grid = grid_of(name, rows)
    else:
        grid = grid_of(name, chain([headings], rows))
        grid.rows[:] -= 1  # the headings are no row of the frame
    if not len(grid.rows) or (side == "costs" and numbered and len(grid.rows) < len(frame)):
        raise InputError(f"A row of the {name} is wholly blank. Use infinity for forbidden pairs.")
    return Table(grid, headed=not numbered, side=side)
