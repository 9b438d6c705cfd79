"""Measure a zipped workbook as it unpacks, before a library spends memory on its cells."""

import re
import zipfile
from collections.abc import Iterator
from xml.parsers import expat

from fl_core.formats.grids.grid import require_cells
from fl_core.formats.source import open_archive
from fl_core.model import limits

_CHUNK = 1 << 20
_POSITION = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,7})"')
_UNSEEN = re.compile(rb"""t=["']e["']|(?:</f>|<f\b[^>]*/>)(?!<v[^>/]*>[^<])""")
"""An error value, or a formula with no saved value. Calamine reads both as blanks."""

_NO_SHEET = re.compile("(?i)strings|styles|calcchain|theme|media|drawing")
_LEADING_ZEROS = re.compile(rb'formatCode="00+"')
_ROW_PAST_THE_END = re.compile(rb'<row r="\d{8}')


def screen_xlsx(data: bytes) -> bool:
    """Refuse too many cells, and say whether the workbook is plain enough for Calamine.

    Calamine allots memory for the whole rectangle round a sheet's cells, and does not read number formats.
    """
    with open_archive(data) as archive:
        parts = [name for name in archive.namelist() if name.lower().startswith("xl/")]
        sheets = [name for name in parts if not _NO_SHEET.search(name)]
        cells = _count_cells(archive, sheets)
        styles = (piece for name in parts if "styles" in name for piece in _pieces(archive, name))
        if any(_LEADING_ZEROS.search(piece) for piece in styles):
            return False
        return _are_plain(archive, sheets, cells)


def _count_cells(archive: zipfile.ZipFile, sheets: list[str]) -> int:
    cells = 0
    for name in sheets:
        for piece in _pieces(archive, name):
            cells += piece.count(b"<c ") + piece.count(b"<c>") + piece.count(b":c ")
            require_cells(cells)
    return cells


def _are_plain(archive: zipfile.ZipFile, sheets: list[str], cells: int) -> bool:
    """Whether all the cells have a value and a position, and the rectangles round them are small enough."""
    placed = 0
    area = 0
    for name in sheets:
        bottom = right = 0
        for piece in _pieces(archive, name):
            if _UNSEEN.search(piece) or _ROW_PAST_THE_END.search(piece):
                return False
            if found := _POSITION.findall(piece):
                letters, rows = map(set, zip(*found, strict=True))
                bottom = max(bottom, *map(int, rows))
                right = max(right, *map(_column, letters))
                placed += len(found)
        area += bottom * right
    return placed == cells and area <= limits.MAX_CELLS


def _pieces(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A member in pieces that end between two cells."""
    with archive.open(name) as member:
        rest = b""
        while chunk := member.read(_CHUNK):
            piece = rest + chunk
            cut = piece.rfind(b"</c>") + len(b"</c>") if b"</c>" in chunk else len(piece)
            rest = piece[cut:]
            yield piece[:cut]
        yield rest


def _column(letters: bytes) -> int:
    """The number of a column: A is 1, and AA is 27."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def screen_ods(data: bytes) -> None:
    """One element may stand for a million rows, so add up the rectangle round each sheet's filled cells."""
    earlier = row = column = bottom = right = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal earlier, row, column, bottom, right
        if tag == "table:table":
            earlier += bottom * right
            row = bottom = right = 0
        elif tag == "table:table-row":
            row += abs(int(attributes.get("table:number-rows-repeated", 1)))
            column = 0
        elif tag.endswith("table-cell"):
            column += abs(int(attributes.get("table:number-columns-repeated", 1)))
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                bottom = row
                right = max(right, column)
                require_cells(earlier + bottom * right)

    def refuse_entities(*_: object) -> None:
        raise ValueError("An ODS file has no DOCTYPE.")

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.StartDoctypeDeclHandler = refuse_entities
    with open_archive(data) as archive, archive.open("content.xml") as content:
        parser.ParseFile(content)
