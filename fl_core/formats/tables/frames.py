"""pandas frames as tables."""

from typing import Any

from fl_core.formats.tables.grid import grid_of, require_cells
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
    body = grid_of(name, zip(*values, strict=True))
    if side == "costs" and numbered and len(body.rows) < len(frame):
        raise InputError("A row of the costs is wholly blank. Use infinity for forbidden pairs.")
    return Table(
        body, None if numbered else grid_of(name, [[*headings, "."]]).take(columns=slice(-1)), side=side
    )
