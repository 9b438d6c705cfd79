"""CSV, TSV and text pasted from a spreadsheet."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from fl_core.formats.tables.grid import Grid, grid_of, require_cells
from fl_core.formats.tables.headings import count_recognised
from fl_core.model.errors import InputError

_SEPARATORS = "\t;|,"
_LINE = re.compile(r"[^\n]*\n|[^\n]+")


def read(name: str, text: str) -> Grid:
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.I):  # Excel's own hint
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _separator(text)
    if separator not in _SEPARATORS + " :":
        raise InputError("Cells must be set apart by commas, semicolons, tabs or bars.")
    require_cells(text.count("\n") + (text.count(separator) if separator != " " else 0))
    try:
        rows = _checked_rows(text, separator) if '"' in text else _rows(_lines(text, separator), separator)
        return grid_of(name, rows, separator)
    except csv.Error:
        raise InputError(
            f"A cell is longer than {csv.field_size_limit():,} characters, so this is no table."
        ) from None


def _rows(lines: Iterable[str], separator: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _lines(text: str, separator: str) -> Iterator[str]:
    lines = map(re.Match.group, _LINE.finditer(text))
    return (line.strip() + "\n" for line in lines) if separator == " " else lines


def _separator(text: str) -> str:
    """The one that yields most known headings; then the first that splits nearly as many rows as any."""
    head = [line[:4000] for line in islice((line for line in _lines(text, "") if line.strip()), 40)]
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
        raise InputError(
            f"Row {number:,} has a quotation mark that is never closed. Was the file cut off?"
        ) from None


def _ends_open(line: str) -> bool:
    return not line.endswith("\n") and line.count('"') % 2 == 1
