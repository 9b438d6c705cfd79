"""The city tables of Daskin's *Network and Discrete Location*."""

import re
from collections.abc import Iterator

from fl_core.formats.tables.grid import Grid, grid_of
from fl_core.formats.tokens import is_number
from fl_core.model.errors import InputError
from fl_core.model.words import quoted

_HEADINGS = ["longitude", "latitude", "demand", "second demand", "opening cost", "name"]


def looks_like_daskin(text: str) -> bool:
    return _fields(text.lstrip()[:500].partition("\n")[0]) is not None


def read(name: str, text: str) -> Grid:
    grid = grid_of(name, _rows(text), unit="line")
    grid.rows[:] -= 1
    return grid


def _fields(line: str) -> list[object] | None:
    match = re.fullmatch(r"([^<]*)<(.*)>", line.strip())
    words = match[1].split() if match else []
    if not match or len(words) != 6 or not all(map(is_number, words)):
        return None
    west, *others = map(float, words[1:])
    return [-west, *others, match[2]]


def _rows(text: str) -> Iterator[list[object]]:
    yield list(_HEADINGS)
    for number, line in enumerate(text.split("\n"), 1):
        fields = _fields(line) if line.strip() else []
        if fields is None:
            raise InputError(
                f"Line {number:,} must be a number, longitude, latitude, two demands, an opening cost "
                f"and a <name>, not {quoted(line.strip())}."
            )
        yield fields
