"""An instance's sites or clients as a table to type in, and the instance that such a table describes."""

import math
from dataclasses import dataclass, replace
from typing import Any

from fl_core import InputError, Instance
from fl_core.formats.tables import number_styles
from fl_core.instances import editing
from fl_core.instances.editing import Noun
from fl_core.model.words import quoted

Cell = str | float
"""Text as it was typed, or a number of the instance. A blank is the empty text."""

FREE = "free"
STATUSES = (FREE, "open", "closed")


class CellError(InputError):
    """A cell that cannot be read. ``row`` counts from 0."""

    def __init__(self, row: int, column: str, cause: str) -> None:
        super().__init__(f"Row {row + 1}: {cause}")
        self.row = row
        self.column = column


@dataclass(frozen=True)
class Fault:
    """Why a table describes no instance, with the cell to blame if there is one."""

    message: str
    row: int | None = None
    column: str | None = None


@dataclass(frozen=True)
class Table:
    """``places`` says where each row is in the instance, and is None for a new row."""

    noun: Noun
    columns: dict[str, list[Cell]]
    places: list[int | None]
    fault: Fault | None = None

    @classmethod
    def of(cls, instance: Instance, noun: Noun) -> "Table":
        names = instance.facility_names if noun == "site" else instance.client_names
        columns: dict[str, list[Cell]] = {"name": list(names)}
        positions = instance.facility_xy if noun == "site" else instance.client_xy
        for axis, heading in enumerate(_axes(instance)):
            columns[heading] = positions[:, axis].tolist()
        if noun == "site":
            columns["opening cost"] = instance.opening_costs.tolist()
            columns["capacity"] = ["" if math.isinf(most) else most for most in instance.capacities.tolist()]
            columns["status"] = [status or FREE for status in instance.status]
        else:
            columns["demand"] = instance.demands.tolist()
        return cls(noun, columns, list(range(len(names))))

    def edited(self, edit: dict[str, Any]) -> "Table":
        """The table after an ``Edit`` of ``features/edit/web/sheet.js``, whose ``edited`` is this method's twin."""
        columns = {heading: list(cells) for heading, cells in self.columns.items()}
        for change in edit["changed"]:
            row = self._find(change, edit["size"])
            for heading in change["cells"].keys() & columns.keys():
                columns[heading][row] = str(change["cells"][heading])
        for added in edit["added"]:
            for heading, cells in columns.items():
                cells.append(str(added.get(heading, "")))
        places = self.places + [None] * len(edit["added"])

        deleted = {self._find(one, edit["size"]) for one in edit["deleted"]}
        kept = [row for row in range(len(places)) if row not in deleted]
        columns = {heading: [cells[row] for row in kept] for heading, cells in columns.items()}
        return Table(self.noun, columns, [places[row] for row in kept])

    def applied_to(self, instance: Instance) -> Instance:
        """The instance that this table was made of, with the table's rows. Raises ``InputError``."""
        prefix = "facility" if self.noun == "site" else "client"
        arrays: dict[str, Any] = {f"{prefix}_names": self._names()}
        if axes := _axes(instance):
            arrays[f"{prefix}_xy"] = list(zip(*map(self._numbers, axes), strict=True))
        if self.noun == "site":
            arrays["opening_costs"] = self._numbers("opening cost")
            arrays["capacities"] = self._numbers("capacity")
            arrays["status"] = self._statuses()
        else:
            arrays["demands"] = self._numbers("demand")
        return editing.select(instance, self.noun, self.places, **arrays)

    def refused(self, error: Exception) -> "Table":
        if isinstance(error, CellError):
            return replace(self, fault=Fault(str(error), error.row, error.column))
        return replace(self, fault=Fault(str(error)))

    def _find(self, seen: dict[str, Any], size_seen: int) -> int:
        """The row that the user saw. An Undo or a click on the map may have moved or renamed it since."""
        names = self.columns["name"]
        row = seen["row"]
        is_there = 0 <= row < len(names)
        if is_there and names[row] == seen["name"]:
            return row
        if seen["name"] in names:
            return names.index(seen["name"])
        if is_there and size_seen == len(names):
            return row
        raise InputError(f"The {self.noun} {quoted(seen['name'])} is no longer in the table.")

    def _names(self) -> list[str]:
        rows: dict[str, int] = {}
        for row, name in enumerate(map(str, self.columns["name"])):
            if not name:
                raise CellError(row, "name", "The name is missing.")
            if name in rows:
                raise CellError(row, "name", f"{quoted(name)} is also the name in row {rows[name] + 1}.")
            rows[name] = row
        return list(rows)

    def _numbers(self, heading: str) -> list[float]:
        return [
            _read_number(cell, row, heading) if isinstance(cell, str) else cell
            for row, cell in enumerate(self.columns[heading])
        ]

    def _statuses(self) -> list[str | None]:
        statuses = [_read_status(str(cell), row) for row, cell in enumerate(self.columns["status"])]
        return [None if status == FREE else status for status in statuses]


def _axes(instance: Instance) -> list[str]:
    """The headings of the coordinates, where these can be edited."""
    if not editing.has_free_geometry(instance):
        return []
    return ["lon", "lat"] if instance.geographic else ["x", "y"]


def _read_number(text: str, row: int, heading: str) -> float:
    """As in an uploaded file. A comma is a decimal mark only where it cannot separate thousands."""
    axis = heading if heading in ("lon", "lat") else ""
    value = number_styles.parse(text, ".", axis)
    if value is None:
        value = number_styles.parse(text, ",", axis)
    if value is None:
        raise CellError(row, heading, f"The {heading} {quoted(text)} is not a number.")
    if math.isnan(value) and heading != "capacity":
        raise CellError(row, heading, f"The {heading} is missing.")
    if value < 0 and heading in ("demand", "opening cost", "capacity"):
        raise CellError(row, heading, f"The {heading} is {text}, but it may not be negative.")
    return value


def _read_status(text: str, row: int) -> str:
    """The first letter is enough, and a blank is free."""
    for status in STATUSES:
        if status.startswith(text.lower()):
            return status
    raise CellError(row, "status", f"The status is {quoted(text)}. Use free, open or closed.")
