"""The city tables of Daskin's *Network and Discrete Location*, with or without their line of headings."""

import re

from fl_core.formats.grids.grid import Grid, grid_of
from fl_core.formats.text.tokens import is_number
from fl_core.model.errors import InputError
from fl_core.model.words import quoted

_HEADINGS = ["longitude", "latitude", "demand", "second demand", "opening cost", "name", "state"]
_HEADING_LINE = re.compile(
    r"\s*(no\.?|number|id|node|#)\s+long\w*\.?\s+lat\w*\.?\s+(first demand|demand ?1)\s", re.I
)


def looks_like_daskin(text: str) -> bool:
    first = text.lstrip()[:500].partition("\n")[0]
    return any(map(_HEADING_LINE.match, text[:1000].split("\n")[:6])) or (
        "<" in first and _fields(first) is not None
    )


def read(name: str, text: str) -> Grid:
    rows: list[list[object]] = []
    lines = text.split("\n")
    heading = next((number for number, line in enumerate(lines[:20], 1) if _HEADING_LINE.match(line)), 0)
    for number, line in enumerate(lines, 1):
        fields = _fields(line) if line.strip() and number > heading else []
        if fields is None:
            raise InputError(
                f"Line {number:,} must be a number, longitude, latitude, two demands, an opening cost "
                f"and a name, not {quoted(line.strip())}."
            )
        rows.append(fields)
    grid = grid_of(name, [_HEADINGS[: max(6, *map(len, rows))], *rows], unit="line")
    grid.rows[:] -= 1
    return grid


def _fields(line: str) -> list[object] | None:
    """Longitudes count westwards. A name stands in angle brackets, or before the two letters of its state."""
    *words, name = line.replace("<", " <", 1).split(None, 6)
    numbers = [re.sub(r",(?=\d{3}\b)", "", word) for word in words]
    place = re.fullmatch(r"<(.*)>|([^<].*?)(?:,?\s+([A-Z]{2}))?", name.strip())
    if not place or len(numbers) != 6 or not all(map(is_number, numbers)):
        return None
    west, *others = map(float, numbers[1:])
    return [
        -abs(west) if place[2] else -west,
        *others,
        *(part for part in place.groups() if part is not None),
    ]
