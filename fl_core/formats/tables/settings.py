"""The problem and the rate, from a table headed ``setting, value`` or a column such as "cost per km"."""

from typing import Any

import numpy as np

from fl_core.formats.drafting.draft import Draft
from fl_core.formats.request import Request
from fl_core.formats.tables.numbers import Block
from fl_core.formats.tables.table import Table
from fl_core.formats.vocabulary.headings import recognise
from fl_core.formats.vocabulary.units import unit_in
from fl_core.model.errors import InputError
from fl_core.model.parameters import PARAMETERS
from fl_core.model.problem import implied_kind
from fl_core.model.words import quoted

_CHOICES = tuple(name for name, option in PARAMETERS.items() if option.choices)
_TEXTS = ("problem", "distance_unit", "cost_unit", *_CHOICES)
_NUMBERS = (*(name for name in PARAMETERS if name not in _CHOICES), "rate")


def read_settings(table: Table, request: Request, draft: Draft) -> None:
    table.purpose = "settings"
    names, values = table.columns[:2]
    names.role = "name"
    values.role = "cost"
    given: dict[str, Any] = {}
    for row, name in enumerate(names.texts):
        key = name.lower().replace(" ", "_")
        guess = recognise(name)
        if guess and guess.role == "rate":
            key = "rate"
            draft.rate_unit = unit_in(name, "rate").measure
        if key in _TEXTS:
            given[key] = values.texts[row]
        elif key in _NUMBERS:
            cell = Block(table, [values], "cost", np.array([row]))
            given[key] = float(cell.read(request.decimal_mark)[0])
        elif names.heading.lower() == "setting":
            raise InputError(
                f"{table.where(row)}: There is no setting {quoted(name)}. Use {', '.join(_TEXTS + _NUMBERS)}."
            )
        else:
            table.notices.append(f"The row {quoted(name)} is not used.")
    for key in ("rate", "distance_unit", "cost_unit"):
        if key in given:
            draft.arguments[key] = given.pop(key)
    if given:
        kind = given.pop("problem") if "problem" in given else implied_kind(**given)
        draft.arguments["problem"] = {"kind": kind, **given}


def read_rate(table: Table, request: Request, draft: Draft) -> None:
    """An instance has one rate, so a column that varies stays unused."""
    columns = table.having("rate")
    if not columns or not columns[0].numeric:
        return
    column = columns[0]
    values = Block(table, [column], "cost").read(request.decimal_mark)
    rates = np.unique(values[~np.isnan(values)])
    if len(rates) == 1 and "rate" not in draft.arguments and request.rate is None:
        column.role = "rate"
        draft.arguments["rate"] = float(rates[0])
        draft.rate_unit = unit_in(column.caption, "rate").measure
        table.notices.append(
            f"Read the column {quoted(column.key)} as the rate: {rates[0]:g} for each unit of demand."
        )
