"""Cells as numbers, with the decimal mark that the table itself shows."""

import math
import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from fl_core.formats.grids.cells import Cells, first_places
from fl_core.formats.request import Question
from fl_core.formats.tables import number_styles
from fl_core.formats.tables.table import Column, Table
from fl_core.formats.vocabulary.headings import ROLES
from fl_core.formats.vocabulary.units import factor, unit_in
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.errors import InputError
from fl_core.model.words import count, quoted

_MARK_NAMES = {".": "point", ",": "comma"}
_NUMBER_ROLES = ("x", "y", "lat", "lon", "demand", "opening_cost", "capacity", "cost", "rate")
_MEASURE = re.compile(r"(\d[\d.,]*) ?([A-Za-z]+) ?")
_CHUNK = 1 << 19


@dataclass(frozen=True, eq=False)
class Block:
    """The cells of some columns that hold one kind of number, in ascending ``rows`` or in all.

    ``units`` gathers those written in the cells, as in "800 m". The numbers are given in the first.
    """

    table: Table
    columns: list[Column]
    role: str
    rows: Ints | None = None
    units: list[str] = field(default_factory=list)

    @cached_property
    def cells(self) -> Cells:
        places = [column.place for column in self.columns]
        together = places[-1] - places[0] + 1 == len(places)
        cells = self.table.body.cells[:, slice(places[0], places[-1] + 1) if together else places]
        rows: Any = slice(None) if self.rows is None else self.rows
        if self.rows is not None and len(rows) and rows[-1] - rows[0] + 1 == len(rows):
            rows = slice(rows[0], rows[-1] + 1)
        return cells[rows].ravel()

    @property
    def axis(self) -> str:
        return self.role if self.role in ("lat", "lon") else ""

    def where(self, place: Any) -> str:
        row, column = divmod(int(place), len(self.columns))
        return self.table.where(row if self.rows is None else self.rows[row], self.columns[column])

    def refuse(self, wrong: Bools, fault: str) -> None:
        """Raise for the first wrong cell. ``fault`` may use ``{}`` for its text."""
        if wrong.any():
            place = np.argmax(wrong)
            raise InputError(f"{self.where(place)}: {fault.replace('{}', quoted(self.cells.text(place)))}")

    def read(self, decimal: str | None) -> Floats:
        """Row by row, with NaN for blanks. A block that shows no decimal mark follows the rest of its table."""
        mark, unsure = (decimal, None) if decimal else self._evidence()
        if mark is None and unsure is not None:
            whole = self.table.parent or self.table
            roles = {role: [c for c in whole.columns if (c.role or c.hint) == role] for role in _NUMBER_ROLES}
            marks = {Block(whole, columns, role)._evidence()[0] for role, columns in roles.items() if columns}
            mark = (marks - {None}).pop() if len(marks - {None}) == 1 else self._assume(unsure)
        values, currencies = np.empty(len(self.cells)), dict[str, int]()
        for first in range(0, len(values), _CHUNK):
            values[first : first + _CHUNK] = self._convert(first, mark or ".", currencies)
        if len(currencies) > 1:
            (one, _), (other, place) = list(currencies.items())[:2]
            raise InputError(
                f"{self.where(place)}: This is in {other}, but others are in {one}. Use one currency."
            )
        return values

    def checked(self, decimal: str | None) -> Floats:
        """Refuse here what ``Instance`` would refuse later, since only the table knows the row."""
        values, role, what = self.read(decimal), self.role, ROLES[self.role]
        if role != "capacity":
            self.refuse(np.isinf(values), f"The {what} must be finite, not {{}}.")
        if self.axis:
            bound, hint = (90, " Are latitude and longitude swapped?") if role == "lat" else (180, "")
            self.refuse(np.abs(values) > bound, f"The {what} {{}} is outside −{bound} to {bound}.{hint}")
        elif role not in ("x", "y"):
            self.refuse(values < 0, f"The {what} {{}} is negative.")
            if role != "capacity":
                self.refuse(np.isnan(values), f"The {what} is missing. Write 0 if there is none.")
            elif blanks := int(np.isnan(values).sum()):
                self.table.notices.append(
                    f"{count(blanks, 'blank capacity', 'blank capacities')}: read as unlimited."
                )
        return values

    def _evidence(self) -> tuple[str | None, int | None]:
        """The mark shown by the first cell that has only one reading; else the first cell that has two."""
        unsure = None
        for cells in (self.cells[:100], self.cells):
            for place in np.flatnonzero(cells.containing(b".,") & ~cells.typed)[:20_000].tolist():
                text = cells.text(place)
                point, comma = (number_styles.parse(text, mark, self.axis) for mark in ".,")
                if self.axis and (point, comma) != (None, None):  # degrees have no thousands
                    return "." if "." in text else ",", None
                if (point is None) != (comma is None):
                    return "," if point is None else ".", None
                if point != comma and unsure is None:
                    unsure = place
        return None, unsure

    def _assume(self, place: int) -> str:
        text = self.cells.text(place)
        point, comma = (f"{number_styles.parse(text, mark):g}" for mark in ".,")
        if self.table.grid.separator not in (",", " "):
            raise Question(
                f"{self.where(place)}: {quoted(text)} is {point} with a decimal point but {comma} with a decimal "
                "comma, and no other cell tells which. Set the decimal mark to 'point' or 'comma'.",
                "decimal",
                choices=_MARK_NAMES.values(),
            )
        if "," in text:
            self.table.notices.append(
                f"Read {quoted(text)} as {point}. If it is {comma}, set the decimal mark to 'comma'."
            )
        return "."

    def _convert(self, first: int, mark: str, currencies: dict[str, int]) -> Floats:
        """Bare numbers go through compiled code; each other spelling is parsed once."""
        cells = self.cells[first : first + _CHUNK]
        if not (mark == "," and cells.typed.any()) and (values := cells.floats(mark)) is not None:
            return values
        values, left = np.full(len(cells), math.nan), cells.filled.copy()
        ends_in_digit = (cells.byte(-1) >= ord("0")) & (cells.byte(-1) <= ord("9"))
        for part, own_mark in ((cells.typed, "."), (ends_in_digit & ~cells.typed, mark)):
            if (found := cells[part].floats(own_mark)) is not None:
                values[part], left[part] = found, False
        places = np.flatnonzero(left)
        texts, codes = cells[places].distinct()
        parsed = []
        for text, place in zip(texts.texts(), (first + places[first_places(codes)]).tolist(), strict=True):
            parsed.append(number_styles.parse(text, mark, self.axis))
            if parsed[-1] is None and self.role == "cost":
                parsed[-1] = self._measured(text, mark)
            if parsed[-1] is None:
                raise InputError(f"{self.where(place)}: {quoted(text)} {_fault(text, mark)}")
            if sign := number_styles.currency(text):
                currencies.setdefault(sign, place)
        values[places] = np.array(parsed, dtype=float)[codes]
        return values

    def _measured(self, text: str, mark: str) -> float | None:
        """A cell such as "1.5 km" or "1 hour 5 mins"."""
        total = 0.0
        for amount, word in (
            _MEASURE.findall(text) if len(text) < 50 and not _MEASURE.sub("", text) else [("?", "")]
        ):
            value, unit = number_styles.parse(amount, mark), unit_in(word, "cost").measure
            self.units.extend([unit] if unit and unit not in self.units else [])
            if value is None or not unit or (scale := factor(unit, self.units[0])) is None:
                return None
            total += value * scale
        return total


def _fault(text: str, mark: str) -> str:
    if number_styles.looks_numeric(text):
        return f"does not fit the decimal {_MARK_NAMES[mark]} used elsewhere. Write all numbers one way."
    if text.startswith("="):
        return "is a formula with no saved value. Open the file in a spreadsheet and save it again."
    return "is not a number."
