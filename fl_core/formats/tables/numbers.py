"""Blocks of cells as numbers, with the decimal mark that the table itself shows."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from fl_core.formats.request import Question
from fl_core.formats.tables import spelling
from fl_core.formats.tables.grid import Texts
from fl_core.formats.tables.table import Table
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.errors import InputError
from fl_core.model.words import quoted

_CHUNK_CELLS = 50_000
_MARK_NAMES = {".": "point", ",": "comma"}
_Key = TypeVar("_Key")


@dataclass(frozen=True, eq=False)
class Block:
    """Cells that hold one kind of number. ``axis`` is ``lat`` or ``lon`` for degrees."""

    table: Table
    rows: Ints
    columns: Ints
    axis: str = ""

    def where(self, place: Any) -> str:
        row, column = divmod(int(place), len(self.columns))
        return self.table.where(self.rows[row], self.columns[column])

    def text(self, place: Any) -> str:
        row, column = divmod(int(place), len(self.columns))
        return str(self.table.body.cells[self.rows[row], self.columns[column]])

    def chunks(self) -> Iterator[tuple[int, Texts, Bools]]:
        """Flat pieces: the place of the first cell, the cells, and which were stored as numbers."""
        step, body = max(1, _CHUNK_CELLS // max(1, len(self.columns))), self.table.body
        for first in range(0, len(self.rows), step):
            part = np.ix_(self.rows[first : first + step], self.columns)
            yield first * len(self.columns), body.cells[part].ravel(), body.typed[part].ravel()

    def refuse(self, wrong: Bools, fault: str) -> None:
        """Raise for the first wrong cell. ``fault`` may use ``{}`` for its text."""
        if wrong.any():
            place = np.argmax(wrong)
            raise InputError(f"{self.where(place)}: {fault.replace('{}', quoted(self.text(place)))}")


def read_numbers(blocks: Mapping[_Key, Block], decimal: str | None) -> dict[_Key, Floats]:
    """The blocks of one table, flattened, with NaN for blanks. A block that shows no mark follows the others."""
    shown = {key: _evidence(block) for key, block in blocks.items()}
    marks = {mark for mark, _ in shown.values() if mark}
    values = {}
    for key, block in blocks.items():
        mark, unsure = shown[key]
        mark = decimal or mark or (next(iter(marks)) if len(marks) == 1 else None)
        values[key] = _convert(block, mark or ("." if unsure is None else _assume(block, unsure)))
    return values


def _evidence(block: Block) -> tuple[str | None, int | None]:
    """The mark shown by the first cell that has only one reading; else the first cell that has two."""
    unsure = None
    for offset, cells, typed in block.chunks():
        marked = ~typed & ((np.strings.find(cells, ".") >= 0) | (np.strings.find(cells, ",") >= 0))
        for place in np.flatnonzero(marked).tolist():
            text = str(cells[place])
            point, comma = (spelling.parse(text, mark, block.axis) for mark in ".,")
            if point is None and comma is None:
                continue
            if block.axis:  # degrees have no thousands
                return "." if "." in text else ",", None
            if point is None or comma is None:
                return "," if point is None else ".", None
            if point != comma and unsure is None:
                unsure = offset + place
    return None, unsure


def _assume(block: Block, place: int) -> str:
    text = block.text(place)
    point, comma = (f"{spelling.parse(text, mark):g}" for mark in ".,")
    if block.table.body.separator not in (",", " "):
        raise Question(
            f"{block.where(place)}: {quoted(text)} is {point} with a decimal point but {comma} with a decimal "
            "comma, and no other cell tells which. Set the decimal mark to 'point' or 'comma'.",
            "decimal",
            choices=_MARK_NAMES.values(),
        )
    if "," in text:
        block.table.notices.append(
            f"Read {quoted(text)} as {point}. If it is {comma}, set the decimal mark to 'comma'."
        )
    return "."


def _convert(block: Block, mark: str) -> Floats:
    values = np.empty(len(block.rows) * len(block.columns))
    currencies: dict[str, int] = {}
    for offset, cells, typed in block.chunks():
        plain = _plain_numbers(cells, typed, mark)
        values[offset : offset + len(cells)] = (
            _spelt_numbers(block, offset, cells, typed, mark, currencies) if plain is None else plain
        )
    if len(currencies) > 1:
        (first, _), (second, place) = list(currencies.items())[:2]
        raise InputError(
            f"{block.where(place)}: This is in {second}, but others are in {first}. Use one currency."
        )
    return values


def _plain_numbers(cells: Texts, typed: Bools, mark: str) -> Floats | None:
    """The fast path, for cells that are all blank or bare numbers."""
    if (np.strings.find(cells, "_") >= 0).any():  # Python would read 1_2 as 12
        return None
    if mark == ",":
        if (~typed & (np.strings.find(cells, ".") >= 0)).any():
            return None
        cells = np.strings.replace(cells, ",", ".")
    cells[cells == ""] = "nan"
    try:
        with np.errstate(over="ignore"):
            return cells.astype(np.float64)
    except ValueError:
        return None


def _spelt_numbers(
    block: Block, offset: int, cells: Texts, typed: Bools, mark: str, currencies: dict[str, int]
) -> list[float]:
    known: dict[str, float] = {"": math.nan}
    values = []
    for place, (text, stored) in enumerate(zip(cells.tolist(), typed.tolist(), strict=True), offset):
        if not stored and text not in known:
            value = spelling.parse(text, mark, block.axis)
            if value is None:
                raise InputError(f"{block.where(place)}: {quoted(text)} {_fault(text, mark)}")
            if sign := spelling.currency(text):
                currencies.setdefault(sign, place)
            known[text] = value
        values.append(float(text or "nan") if stored else known[text])
    return values


def _fault(text: str, mark: str) -> str:
    if spelling.looks_numeric(text):
        return f"does not fit the decimal {_MARK_NAMES[mark]} used elsewhere. Write all numbers one way."
    if text.startswith("="):
        return "is a formula with no saved value. Open the file in a spreadsheet and save it again."
    return "is not a number."
