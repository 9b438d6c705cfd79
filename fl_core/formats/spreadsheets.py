"""Write rows as CSV or XLSX, with every name left as text."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from fl_core.model.errors import LimitError

Rows = Iterable[Sequence[Any]]
_FORMULA = re.compile(r"'*[=+\-@\s]")
_NO_CHARACTER = re.compile("[\ud800-\udfff\ufffe\uffff]")
_SHEET_ROWS = 1_048_576

# A column is as wide as the longest of its first cells and a margin, in characters.
_MEASURED_ROWS = 100
_MARGIN = 3
_WIDEST = 40


def as_text(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula. Our reader takes it off."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def csv_bytes(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([as_text(cell) for cell in row] for row in rows)
    content = text.getvalue()
    # Excel takes a file with no byte-order mark for a legacy code page.
    return content.encode("ascii" if content.isascii() else "utf-8-sig", "replace")


def xlsx_bytes(sheets: Mapping[str, Sequence[Sequence[Any]]]) -> bytes:
    """The first row of each sheet is its headings."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def text_cell(sheet: Any, text: str, bold: bool) -> Any:
        allowed = _NO_CHARACTER.sub("?", ILLEGAL_CHARACTERS_RE.sub("?", text))
        cell = WriteOnlyCell(sheet, allowed)
        cell.data_type = "s"  # or "=1+1" would be stored as a formula
        if bold:
            cell.font = Font(bold=True)
        return cell

    if any(len(rows) > _SHEET_ROWS for rows in sheets.values()):
        raise LimitError(f"A sheet holds at most {_SHEET_ROWS:,} rows. Save as CSV instead.")
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for column in range(len(rows[0])):
            longest = max(len(str(row[column])) for row in rows[:_MEASURED_ROWS])
            sheet.column_dimensions[get_column_letter(column + 1)].width = min(longest + _MARGIN, _WIDEST)
        for place, row in enumerate(rows):
            sheet.append(
                [text_cell(sheet, cell, place == 0) if isinstance(cell, str) else cell for cell in row]
            )
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
