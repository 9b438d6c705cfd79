"""Workbooks (XLSX, XLS and ODS): a grid for each sheet that is wanted."""

import dataclasses
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from fl_core.formats.grids import workbook_size
from fl_core.formats.grids.grid import Grid, grid_of, require_cells
from fl_core.model.errors import FacilityLocationError, InputError
from fl_core.model.words import quoted

_XLS = b"\xd0\xcf\x11\xe0"
_Sheet = tuple[str, bool, Callable[[], Iterator[list[Any]]]]
"""A title, whether the sheet is visible, and what reads its rows."""


def kind_of(data: bytes) -> str | None:
    """``xlsx``, ``xls`` or ``ods``. An archive that cannot be opened is most likely a workbook that was cut off."""
    if not data.startswith(b"PK"):
        return "xls" if data.startswith(_XLS) else None
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except Exception:  # zipfile lets a damaged file raise whatever it will
        return "xlsx" if data.startswith((b"PK\x03\x04", b"PK\x05\x06")) else None
    if "content.xml" in names:
        return "ods"
    return "xlsx" if any(name.startswith("xl/") and name.endswith(".xml") for name in names) else None


def read(name: str, data: bytes, wanted: Callable[[str], bool | None]) -> tuple[list[Grid], list[str]]:
    """``wanted`` is asked about each title; where it answers None, a sheet is read if it is visible."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return _grids(name, _sheets(data), wanted)
    except (FacilityLocationError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException:  # the libraries raise whatever they will, and a panic in Rust is no Exception
        raise InputError(
            "The workbook is damaged or cut off, or has a password. Save it again as XLSX, or as CSV."
        ) from None


def _grids(
    name: str, sheets: list[_Sheet], wanted: Callable[[str], bool | None]
) -> tuple[list[Grid], list[str]]:
    grids = []
    notices = []
    cells = 0
    for title, visible, rows in sheets:
        choice = wanted(title)
        is_read = visible if choice is None else choice
        if not is_read:
            sheet = "sheet" if visible else "hidden sheet"
            notices.append(f"The {sheet} {quoted(title)} is not used.")
            continue
        grid = grid_of(name if len(sheets) == 1 else f"{name}, sheet {title}", rows())
        cells += grid.cells.size
        require_cells(cells)
        if len(grid.rows):
            grids.append(dataclasses.replace(grid, sheet=title))
        else:
            notices.append(f"The sheet {quoted(title)} is empty.")
    if not grids and all(wanted(title) is None for title, *_ in sheets):
        raise InputError("The workbook is empty.")
    return grids, notices


def _sheets(data: bytes) -> list[_Sheet]:
    """Calamine is ten times as quick as openpyxl, but cannot see all that an XLSX file may hold."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    kind = kind_of(data)
    if kind == "ods":
        workbook_size.screen_ods(data)
    elif kind == "xlsx" and not workbook_size.screen_xlsx(data):
        return _careful_sheets(data)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def rows(title: str) -> Iterator[list[Any]]:
        sheet = book.get_sheet_by_name(title)
        bottom, right = sheet.end or (0, 0)
        require_cells((bottom + 1) * (right + 1))
        return iter(sheet.to_python(skip_empty_area=False))

    return [
        (sheet.name, sheet.visible == SheetVisibleEnum.Visible, partial(rows, sheet.name))
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _careful_sheets(data: bytes) -> list[_Sheet]:
    from openpyxl import load_workbook

    values = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    formulas = load_workbook(io.BytesIO(data), read_only=True, data_only=False, keep_links=False)
    return [
        (sheet.title, sheet.sheet_state == "visible", partial(_careful_rows, sheet, formulas[sheet.title]))
        for sheet in values.worksheets
    ]


def _careful_rows(sheet: Any, formulas: Any) -> Iterator[list[Any]]:
    sheet.reset_dimensions()  # the stated size is often wrong
    formulas.reset_dimensions()
    for cells, sources in zip(sheet.iter_rows(), formulas.iter_rows(values_only=True), strict=False):
        values = [_value(cell) for cell in cells]
        for place, source in enumerate(sources):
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
