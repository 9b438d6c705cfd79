"""Any table file's rows as text, for tables that are not instances, such as a class list."""

from dataclasses import dataclass
from typing import Any

from fl_core.formats.grids import delimited, workbook
from fl_core.formats.source import gather
from fl_core.formats.tables.names import label
from fl_core.formats.text.decoding import as_utf8
from fl_core.model.errors import FacilityLocationError


@dataclass(frozen=True)
class Sheet:
    """The rows that are not blank, all equally long, and the number that each has in the file."""

    name: str
    rows: list[list[str]]
    numbers: list[int]


def read_rows(source: Any, encoding: str | None = None) -> list[Sheet]:
    """A CSV file in any encoding and with any separator, or each visible sheet of a workbook.

    ``source`` is as for ``load``. Cells are trimmed text, so ``007`` and ``NA`` stay as they are. No row is
    taken for headings or left out as a title.
    """
    sheets = []
    for file in gather(source):
        try:
            if workbook.kind_of(file.data):
                grids, _ = workbook.read(file.name, file.data, wanted=lambda title: None)
            else:
                text, _ = as_utf8(file.data, encoding)
                grids = [delimited.read(file.name, text)]
        except FacilityLocationError as error:
            error.args = (f"{file.name}: {error}",)
            raise
        for grid in grids:
            rows = [[label(cell) for cell in row] for row in grid.cells.rows()]
            sheets.append(Sheet(grid.name, rows, grid.rows.tolist()))
    return sheets
