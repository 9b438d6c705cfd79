"""XLSX workbooks: a grid for each visible sheet."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from fl_core.formats.tables.grid import Grid, grid_of
from fl_core.model import limits
from fl_core.model.errors import FacilityLocationError, InputError, LimitError
from fl_core.model.words import quoted

_FORMULA = re.compile(rb"[<:]f[ >/]")
_CHUNK = 1 << 20


def read(name: str, data: bytes) -> tuple[list[Grid], list[str]]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return _sheets(name, data, _screen(data))
    except FacilityLocationError:
        raise
    except Exception:  # zipfile and openpyxl let a damaged file raise whatever it will
        raise InputError("The workbook is damaged or cut off. Save it again as XLSX, or as CSV.") from None


def _screen(data: bytes) -> bool:
    """Refuse what is too large or no workbook, and say whether it has formulas."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than a member's stated size, so the sum is a true bound.
        size = sum(member.file_size for member in archive.infolist())
        if size > limits.MAX_WORKBOOK_BYTES:
            raise LimitError(
                f"The workbook unpacks to {size / 1e6:,.0f} MB, and the limit is "
                f"{limits.MAX_WORKBOOK_BYTES / 1e6:g} MB. Save the sheets you need as CSV."
            )
        if not any(name.startswith("xl/") and name.endswith(".xml") for name in archive.namelist()):
            raise InputError(
                "This is an archive but not an XLSX workbook. Unpack it, or save it as XLSX or CSV."
            )
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                with archive.open(name) as sheet:
                    tail = b""
                    while chunk := sheet.read(_CHUNK):
                        if _FORMULA.search(tail + chunk):
                            return True
                        tail = chunk[-2:]
    return False


def _sheets(name: str, data: bytes, has_formulas: bool) -> tuple[list[Grid], list[str]]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    formulas = load_workbook(io.BytesIO(data), read_only=True, keep_links=False) if has_formulas else None
    grids, notices, cells = [], [], 0
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            notices.append(f"The hidden sheet {quoted(sheet.title)} is not used.")
            continue
        label = name if len(book.worksheets) == 1 else f"{name}, sheet {sheet.title}"
        grid = grid_of(label, _rows(sheet, formulas[sheet.title] if formulas else None))
        cells += grid.cells.size
        if cells > limits.MAX_CELLS:
            raise LimitError(
                f"The sheets have more than {limits.MAX_CELLS:,} cells in all, which is the limit."
            )
        grids += [grid] if len(grid.rows) else []
    if not grids:
        raise InputError("The workbook is empty.")
    return grids, notices


def _rows(sheet: Any, formulas: Any) -> Iterator[list[Any]]:
    sheet.reset_dimensions()  # the stated size is often wrong
    if formulas:
        formulas.reset_dimensions()
    sources = formulas.iter_rows(values_only=True) if formulas else iter(())
    for cells in sheet.iter_rows():
        values = [_value(cell) for cell in cells]
        for place, source in enumerate(next(sources, ())):
            # A formula that was never calculated would otherwise pass for a blank.
            if source is not None and values[place] is None and cells[place].data_type == "n":
                values[place] = source if isinstance(source, str) else "=…"
        while values and values[-1] is None:
            values.pop()
        yield values


def _value(cell: Any) -> Any:
    """A postcode stored as 1234 and shown as 01234 is the text that it shows."""
    value = cell.value
    if type(value) is int and value >= 0 and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return value
