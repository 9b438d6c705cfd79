"""TSPLIB files, in which every point is a site and a client."""

import re

import numpy as np

from fl_core.formats.drafting.draft import Draft
from fl_core.formats.request import Request
from fl_core.formats.text.tokens import Tokens, whole_numbers
from fl_core.formats.vocabulary import metrics
from fl_core.model.arrays import Floats, frozen
from fl_core.model.errors import InputError
from fl_core.model.limits import MAX_COORDINATE, require_size
from fl_core.model.words import count, quoted

_KEYWORD = re.compile(r"^[ \t]*(?:([A-Z_]+_SECTION|EOF)\b[ \t]*:?|([A-Z_]+)[ \t]*:(.*))", re.MULTILINE | re.I)
_RULES: dict[str, metrics.Rule] = {
    "EUC_2D": metrics.RULES["round"][1],
    "CEIL_2D": metrics.RULES["ceil"][1],
    "MAN_2D": lambda dx, dy: np.floor(abs(dx) + abs(dy) + 0.5),
    "MAX_2D": lambda dx, dy: np.floor(np.maximum(abs(dx), abs(dy)) + 0.5),
    "ATT": lambda dx, dy: np.ceil(np.sqrt((dx * dx + dy * dy) / 10)),
}
# Whether the numbers fill the lower triangle row by row, and whether they include the diagonal.
_TRIANGLES = {
    "LOWER_ROW": (True, False),
    "UPPER_COL": (True, False),
    "UPPER_ROW": (False, False),
    "LOWER_COL": (False, False),
    "LOWER_DIAG_ROW": (True, True),
    "UPPER_DIAG_COL": (True, True),
    "UPPER_DIAG_ROW": (False, True),
    "LOWER_DIAG_COL": (False, True),
}
_HEAD_CHARACTERS = 4000

# TSPLIB's own values, on which its published distances depend.
_PI = 3.141592
_EARTH_RADIUS_KM = 6378.388


def looks_like_tsplib(text: str) -> bool:
    head = text[:_HEAD_CHARACTERS]
    return bool(re.search(r"^[ \t]*(DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*:", head, re.MULTILINE | re.I))


def read(text: str, request: Request) -> Draft:
    header, sections = _split(text)
    (size,) = whole_numbers([header.get("DIMENSION", "")]) or [0]
    if not size:
        raise InputError("The header must give DIMENSION, the number of points.")
    require_size(size, size)
    rule = header.get("EDGE_WEIGHT_TYPE", "").upper()
    if rule not in (*_RULES, "GEO", "EXPLICIT"):
        raise InputError(f"EDGE_WEIGHT_TYPE is {quoted(rule)}; use {', '.join(_RULES)}, GEO or EXPLICIT.")
    names = [str(place) for place in range(1, size + 1)]
    draft = Draft({"facility_names": names, "client_names": names, "description": header.get("COMMENT", "")})
    drawn = "DISPLAY_DATA" if "DISPLAY_DATA" in sections and "NODE_COORD" not in sections else "NODE_COORD"
    if rule != "EXPLICIT" or drawn in sections:
        draft.arguments["facility_xy"] = draft.arguments["client_xy"] = _by_node(sections, drawn, size, 2)
    if "DEMAND" in sections:
        draft.arguments["demands"] = _by_node(sections, "DEMAND", size, 1)[:, 0]
    if rule == "EXPLICIT":
        layout = header.get("EDGE_WEIGHT_FORMAT", "").upper()
        draft.arguments["costs"] = _explicit(_section(sections, "EDGE_WEIGHT"), layout, size)
        draft.distances = "The file's matrix."
    elif rule == "GEO":
        _measure_on_the_globe(draft, request.measure)
    else:
        _measure_in_the_plane(draft, rule, request.measure)
    return draft


def _split(text: str) -> tuple[dict[str, str], dict[str, tuple[str, int]]]:
    """The ``KEY: value`` lines, and each section's text with the line on which it starts."""
    header = {}
    sections = {}
    marks = list(_KEYWORD.finditer(text))
    ends = [*(mark.start() for mark in marks[1:]), len(text)]
    line = 1
    counted_to = 0
    for mark, end in zip(marks, ends, strict=False):
        line += text.count("\n", counted_to, mark.end())
        counted_to = mark.end()
        section, key, value = mark.groups()
        if key:
            header[key.upper()] = value.strip()
        else:
            sections[section.upper().removesuffix("_SECTION")] = (text[mark.end() : end], line)
    return header, sections


def _section(sections: dict[str, tuple[str, int]], name: str) -> Tokens:
    if name not in sections:
        raise InputError(f"There is no {name}_SECTION. Was the file cut off?")
    return Tokens(*sections[name])


def _by_node(sections: dict[str, tuple[str, int]], name: str, size: int, width: int) -> Floats:
    tokens = _section(sections, name)
    tokens.require_exactly(size * (width + 1), f"The {count(size, 'point')} of {name}_SECTION")
    rows = tokens.values.reshape(size, width + 1)
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    if not np.array_equal(rows[:, 0], np.arange(1, size + 1)):
        raise InputError(f"{name}_SECTION must number its points 1 to {size}, each once.")
    if not (np.abs(rows) < MAX_COORDINATE).all():
        raise InputError(f"{name}_SECTION holds a number that is missing or too large.")
    return rows[:, 1:]


def _explicit(tokens: Tokens, layout: str, size: int) -> Floats:
    what = f"The {count(size, 'point')} of a {layout}"
    if layout == "FULL_MATRIX":
        tokens.require_exactly(size * size, what)
        matrix = tokens.values.reshape(size, size).copy()
    elif layout in _TRIANGLES:
        lower, diagonal = _TRIANGLES[layout]
        side = size if diagonal else size - 1
        tokens.require_exactly(side * (side + 1) // 2, what)
        filled = np.tri(size, k=0 if diagonal else -1, dtype=bool)
        filled = filled if lower else filled.T
        matrix = np.zeros((size, size))
        matrix[filled] = matrix.T[filled] = tokens.values
    else:
        raise InputError(
            f"EDGE_WEIGHT_FORMAT is {quoted(layout)}; use FULL_MATRIX or one of {', '.join(_TRIANGLES)}."
        )
    np.fill_diagonal(matrix, 0)  # tours never use the diagonal, so files put anything there
    return frozen(matrix)


def _measure_on_the_globe(draft: Draft, chosen: str | None) -> None:
    written = draft.arguments["facility_xy"]  # latitude and longitude, as degrees.minutes
    whole = np.trunc(written)
    degrees = whole + (written - whole) * 5 / 3
    draft.arguments["facility_xy"] = draft.arguments["client_xy"] = degrees[:, ::-1]
    draft.arguments["geographic"] = True
    draft.distance_choices = ("tsplib", "great-circle")
    if chosen != "great-circle":
        draft.arguments["costs"] = _geo(degrees)
        draft.distances = "TSPLIB's GEO rule, in whole numbers."


def _measure_in_the_plane(draft: Draft, rule: str, chosen: str | None) -> None:
    """The file's own rule is the default, except that straight lines are left unrounded."""
    if rule == "EUC_2D":
        draft.distance_choices = (*metrics.RULES, "tsplib")
    else:
        draft.distance_choices = ("tsplib", *metrics.RULES)
    if (chosen or draft.distance_choices[0]) == "tsplib":
        xy = draft.arguments["facility_xy"]
        draft.arguments["costs"] = metrics.measure(_RULES[rule], xy, xy)
        draft.distances = f"TSPLIB's {rule} rule, in whole numbers."
    elif chosen is None:
        draft.notices.append(
            "Distances are not rounded. Set the distance to 'tsplib' or 'floor' for whole numbers."
        )


def _geo(degrees: Floats) -> Floats:
    lat, lon = (degrees * _PI / 180).T
    lengths = np.empty((len(lat), len(lat)))
    for place, row in enumerate(lengths):
        across = np.cos(lon[place] - lon)
        cosine = ((1 + across) * np.cos(lat[place] - lat) - (1 - across) * np.cos(lat[place] + lat)) / 2
        row[:] = np.floor(_EARTH_RADIUS_KM * np.arccos(np.clip(cosine, -1, 1)) + 1)
    np.fill_diagonal(lengths, 0)
    return frozen(lengths)
