"""Whether columns of numbers, under headings that no other table knows, look like a matrix of costs.

The headings are asked first: a family such as W1, W2, W3, or a corner that is blank or names a side. If they do not
tell, the numbers must. Costs are of like size, whereas coordinates and other attributes each keep to their own range.
"""

import itertools
import re

import numpy as np

from fl_core.formats.tables.layouts.evidence import Others
from fl_core.formats.tables.names import is_series, stem
from fl_core.formats.tables.number_styles import looks_numeric, parse
from fl_core.formats.tables.table import Column, Table
from fl_core.formats.vocabulary.headings import SIDE_OF
from fl_core.model.arrays import Floats

_COMPARED_NAMES = 20
_SAMPLED_ROWS = 8
_SAMPLED_COLUMNS = 30

_SMALL_FAMILY = 3
"""Beside coordinates, so few numbered headings may be attributes."""

_NARROW_RANGE = 0.1
"""A column that varies by less than this share of its size may be a latitude or a longitude."""

_LIKE_SIZE = 20
"""The greatest costs of two columns differ by at most this factor."""

# The columns that it takes, with nothing else to go by: alone, beside amounts, or beside a site's amounts.
_ENOUGH_ALONE = 5
_ENOUGH_BESIDE_AMOUNTS = 3
_ENOUGH_BESIDE_SITES = 2


def looks_like_a_matrix(table: Table, side: Column | None, costs: list[Column], others: Others) -> bool:
    """``side`` holds the labels of the rows, if there are any."""
    if not table.headed:
        return bool(others.tables) and (side is None or bool(others.named(side.sample)))
    across = [column.heading for column in costs]
    if side is None:
        return _is_family(across) and not _may_be_attributes(table, across) and not looks_numeric(across[0])
    corner = side.heading
    if is_sibling(corner, side.sample) or looks_numeric(corner):
        return False  # the headings are a row of data
    vouched = not corner or side.hint in ("site", "client")
    if _is_family(across):
        if _may_be_attributes(table, across):
            return vouched
        counts_up = len(across) > 2 and is_series(across)
        if not looks_numeric(across[0]) or vouched or side.hint or counts_up:
            return True
    if re.search(r"[\\/]", corner):
        return True

    amounts = {column.hint for column in table.columns if column not in costs} & set(SIDE_OF)
    are_common_nouns = bool(corner) and all(heading.islower() and len(heading) > 2 for heading in across)
    if (amounts or are_common_nouns) and any(other.axes for other in others.tables):
        return False
    if not corner:
        return bool(others.tables) or not side.counts_rows
    return _numbers_look_like_costs(costs, vouched, amounts, accompanied=bool(others.tables))


def is_sibling(corner: str, down: list[str]) -> bool:
    """Whether the corner is one more of the names below it, as "Site A" is above "Site B"."""
    if not corner or stem(corner) == corner:
        return False
    return all(stem(name) == stem(corner) for name in down[:_COMPARED_NAMES])


def _is_family(headings: list[str]) -> bool:
    """Whether they differ only in a last number or letter."""
    return len(headings) > 1 and len(set(map(stem, headings))) == 1 and stem(headings[0]) != headings[0]


def _may_be_attributes(table: Table, family: list[str]) -> bool:
    return bool(table.axes) and len(family) <= _SMALL_FAMILY


def _numbers_look_like_costs(
    costs: list[Column], vouched: bool, amounts: set[str], accompanied: bool
) -> bool:
    """``vouched`` is whether the corner names a side, and ``accompanied`` whether there are other tables."""
    values = np.array([_first_values(column) for column in costs[:_SAMPLED_COLUMNS]])
    low = values.min(axis=1)
    high = values.max(axis=1)
    if low.min() < 0 or any(column.hint == "cost" for column in costs):
        return False
    two_are_narrow = (high - low < _NARROW_RANGE * high).sum() == 2
    like_coordinates = len(costs[0].cells) > 2 and two_are_narrow and low.max() > high.min()
    if like_coordinates and amounts:
        return False
    if vouched or (accompanied and not amounts):
        return len(costs) > 1 or (vouched and not amounts)
    # A point may be the origin, but no site is at two clients at once.
    zeros_in_each_row = (values == 0).sum(axis=0)
    if (zeros_in_each_row > 1).any():
        return False
    first_heading = costs[0].heading
    of_like_size = float(high.max()) <= _LIKE_SIZE * float(high.min())  # NumPy would warn of an overflow
    return (
        len(costs) >= _enough_columns(amounts, first_heading)
        and of_like_size
        and not looks_numeric(first_heading)
    )


def _first_values(column: Column) -> Floats:
    """Always equally many, by repeating a short column. What is no finite number counts as 0."""
    cells = itertools.islice(itertools.cycle(column.sample or [""]), _SAMPLED_ROWS)
    values = np.array([parse(cell, ".") or parse(cell, ",") or 0 for cell in cells], dtype=float)
    return np.where(np.isfinite(values), values, 0)


def _enough_columns(amounts: set[str], first_heading: str) -> int:
    if not amounts:
        return _ENOUGH_ALONE
    if "demand" in amounts or first_heading.islower():
        return _ENOUGH_BESIDE_AMOUNTS
    return _ENOUGH_BESIDE_SITES
