"""CSV, TSV and text pasted from a spreadsheet."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from fl_core.formats.grids.cells import Cells
from fl_core.formats.grids.grid import Grid, grid_in_rows, grid_of, require_cells
from fl_core.formats.vocabulary.headings import count_recognised
from fl_core.model.errors import InputError

_SEPARATORS = "\t;|,"
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_CHUNK = 1 << 18
_QUOTE, _NEWLINE = b'"\n'
_SPACE = np.array([code < 128 and chr(code).isspace() for code in range(256)])
_WIDE_SPACE = re.compile(rb"\xc2[\x85\xa0]|\xe2\x80[\x80-\x8a\xa8\xa9\xaf]|\xe2\x81\x9f|\xe3\x80\x80")


def read(name: str, data: bytes) -> Grid:
    """``data`` is UTF-8 with plain line ends."""
    if declared := re.match(rb'"?sep=([ -~\t])"?[,;\t]*\n', data, re.I):  # Excel's own hint
        separator, data = declared[1].decode(), data[declared.end() - 1 :]
    else:
        separator = _separator(_head(data))
    if separator not in _SEPARATORS + " :":
        raise InputError("Cells must be set apart by commas, semicolons, tabs or bars.")
    data += b"" if data.endswith(b"\n") else b"\n"
    if separator == " " and b'"' not in data and b"\t" not in data:
        while b"  " in data:
            data = data.replace(b"  ", b" ")
        data = data.replace(b" \n", b"\n").replace(b"\n ", b"\n").lstrip(b" ")
    elif separator == " ":
        return _read_slowly(name, data, separator)
    return _read_at_once(name, data, separator) or _read_slowly(name, data, separator)


def _read_at_once(name: str, data: bytes, separator: str) -> Grid | None:
    """Find the cells with array operations, counting as it goes. None where quotation marks are irregular."""
    codes, quoted = np.frombuffer(data, dtype=np.uint8), b'"' in data
    pieces, total, inside = [np.full(1, -1, np.int32)], 0, False
    for first in range(0, len(codes), _CHUNK):
        chunk = codes[first : first + _CHUNK]
        marks = (chunk == ord(separator)) | (chunk == _NEWLINE)
        if quoted:
            within = np.logical_xor.accumulate(chunk == _QUOTE) ^ inside
            if not _quotes_are_regular(codes, first, within, separator):
                return None
            marks, inside = marks & ~within, within[-1]
        pieces.append(np.flatnonzero(marks).astype(np.int32) + first)
        total += len(pieces[-1])
        require_cells(total)
    if inside:
        return None
    edges = np.concatenate(pieces)
    pieces.clear()
    starts, ends = edges[:-1] + 1, edges[1:]
    widths = np.diff(np.flatnonzero(codes[ends] == _NEWLINE).astype(np.int32), prepend=np.int32(-1))
    if quoted:
        wrapped = codes[starts] == _QUOTE
        starts += wrapped
        ends -= wrapped
        data = _without_doubled_quotes(data, starts, ends)
    _trim(data, starts, ends, separator)
    return grid_in_rows(name, Cells(data, starts, ends, np.broadcast_to(False, total)), widths, separator)


def _quotes_are_regular(codes: Any, first: int, within: Any, separator: str) -> bool:
    """Whether every mark that opens follows the edge of a cell or another mark, and so for those that close."""
    places = np.flatnonzero(codes[first : first + len(within)] == _QUOTE)
    beside = codes[first + places + np.where(within[places], -1, 1)]  # the text ends with a line end
    return bool(((beside == ord(separator)) | (beside == _NEWLINE) | (beside == _QUOTE)).all())


def _without_doubled_quotes(data: bytes, starts: Any, ends: Any) -> bytes:
    """A cell with "" in it is rewritten where it stands, and ends sooner."""
    if b'""' not in data:
        return data
    changed = bytearray(data)
    for cell in np.flatnonzero(Cells(data, starts, ends, starts).containing(b'"')).tolist():
        text = data[starts[cell] : ends[cell]].replace(b'""', b'"')
        ends[cell] = starts[cell] + len(text)
        changed[starts[cell] : ends[cell]] = text
    return bytes(changed)


def _trim(data: bytes, starts: Any, ends: Any, separator: str) -> None:
    """Move the ends of cells past white space: the usual amount with arrays, and the rest one by one."""
    codes = np.frombuffer(data, dtype=np.uint8)
    wide = not data.isascii() and bool(_WIDE_SPACE.search(data))
    if not (wide or any(mark in data for mark in b' \t"\x0b\x0c' if mark != ord(separator))):
        return
    for first in range(0, len(starts), _CHUNK):
        left, right = starts[first : first + _CHUNK], ends[first : first + _CHUNK]
        odd = np.flatnonzero((codes[left] > 127) | (codes[right - 1] > 127)).tolist() if wide else []
        for edge, step in ((left, 1), (right, -1)):
            loose = np.flatnonzero(_SPACE[codes[edge - (step < 0)]] & (left < right))
            for _ in range(40 if loose.size else 0):
                edge[loose] += step
                loose = loose[_SPACE[codes[edge[loose] - (step < 0)]] & (left[loose] < right[loose])]
            odd += loose.tolist()
        for cell in odd:
            text = data[left[cell] : right[cell]].decode().lstrip()
            left[cell] = right[cell] - len(text.encode())
            right[cell] = left[cell] + len(text.rstrip().encode())


def _read_slowly(name: str, data: bytes, separator: str) -> Grid:
    require_cells(data.count(b"\n") + (data.count(separator.encode()) if separator != " " else 0))
    return grid_of(name, _checked_rows(data.decode(), separator), separator)


def _head(data: bytes) -> list[str]:
    """The beginnings of the first lines that are not blank."""
    lines = islice(re.finditer(rb"[^\n]+", data), 2000)
    texts = (
        data[line.start() : min(line.end(), line.start() + 4000)].decode(errors="ignore") for line in lines
    )
    return list(islice((re.sub(r"SRID=\d+;", "", text) for text in texts if text.strip()), 40))


def _rows(lines: Iterable[str], separator: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _lines(text: str, separator: str) -> Iterator[str]:
    lines = map(re.Match.group, _LINE.finditer(text))
    return (line.strip() + "\n" for line in lines) if separator == " " else lines


def _separator(head: list[str]) -> str:
    """The one that yields most known headings; then the first that splits nearly as many rows as any."""
    headings, split = {}, {}
    for separator in _SEPARATORS + " ":
        rows = [next(_rows([line.strip(" \n")], separator)) for line in head]
        split[separator] = sum(len(row) > 1 for row in rows)
        headings[separator] = max((count_recognised(row) for row in rows[:12] if len(row) > 1), default=0)
    usual = [separator for separator in _SEPARATORS if split[separator] > len(head) / 3]
    if not usual:
        spaced = headings[" "] > max(1, *(headings[mark] for mark in _SEPARATORS)) or split[" "] == len(head)
        return " " if spaced else max(_SEPARATORS[::-1], key=split.__getitem__)
    most = max(split[separator] for separator in usual)
    return max(usual, key=lambda mark: (headings[mark] > 1 and headings[mark], split[mark] >= 0.7 * most))


def _checked_rows(text: str, separator: str) -> Iterator[list[str]]:
    """An unclosed quote swallows the rows after it, so a row that spans lines must be strictly valid."""
    consumed: list[str] = []

    def remembered() -> Iterator[str]:
        for line in _lines(text, separator):
            consumed.append(line)
            yield line

    number = 1
    try:
        for row in _rows(remembered(), separator):
            if len(consumed) > 1 or (row and row[-1].endswith("\n")) or _ends_open(consumed[0]):
                next(_rows(consumed, separator, strict=True))
            consumed.clear()
            yield row
            number += 1
    except csv.Error:
        if len(consumed) == 1 and len(consumed[0]) > csv.field_size_limit():
            raise InputError(
                f"Row {number:,} has a cell of over {csv.field_size_limit():,} characters."
            ) from None
        raise InputError(
            f"Row {number:,} has a quotation mark that is never closed. Was the file cut off?"
        ) from None


def _ends_open(line: str) -> bool:
    return not line.endswith("\n") and line.count('"') % 2 == 1
