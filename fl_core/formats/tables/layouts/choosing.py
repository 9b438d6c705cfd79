"""Choose among the readings of each table, and ask where two are close."""

import re
from typing import NamedTuple

from fl_core.formats.request import FORMATS, Question
from fl_core.formats.tables.layouts import matrix, pairs
from fl_core.formats.tables.layouts.evidence import Layout, Others, axes_in_doubt
from fl_core.formats.tables.number_styles import looks_numeric, parse
from fl_core.formats.tables.table import Table
from fl_core.formats.vocabulary.headings import SIDE_OF, recognise

_CLOSE = 0.4
"""Scores closer than this are a doubt."""

_RIVAL_SHARE = 0.9
"""Another table that gains this share of what the best does, by being read as costs, is a rival to it."""

_DOUBTFUL_AXIS = 0.75
"""The worth of an x or a y that may be only one of a family of headings."""

_SEEN_COLUMNS = 60


class _Candidate(NamedTuple):
    """A table's best reading as costs, and how much more it explains of each column than the reading as points."""

    place: int
    layout: Layout
    gain: float


def choose(tables: list[Table], wanted: str | None) -> tuple[list[Layout], list[Layout]]:
    """Each table's layout, with at most one of costs; and the tables of costs, if there are several."""
    layouts = []
    candidates = []
    for place, table in enumerate(tables):
        others = Others([other for other in tables if other is not table], wanted)
        forms = _forms(table)
        points = _points(forms[0])
        layouts.append(points)
        best = _best(points, _as_costs(forms, others), others)
        if best:
            candidates.append(_Candidate(place, best, (best.score - points.score) / len(table.columns)))
    if not candidates:
        return layouts, []

    winner = max(candidates, key=lambda candidate: candidate.gain)
    rivals = []
    for candidate in candidates:
        can_be_nothing_else = candidate.layout.firm and layouts[candidate.place].score <= 1
        if candidate is winner or candidate.gain >= _RIVAL_SHARE * winner.gain or can_be_nothing_else:
            rivals.append(candidate.layout)
    layouts[winner.place] = winner.layout
    return layouts, rivals if len(rivals) > 1 else []


def _as_costs(forms: list[Table], others: Others) -> list[Layout]:
    found: list[Layout] = []
    for form in forms:
        if len(form):
            found += pairs.readings(form, others)
            found += matrix.readings(form, others)
    return found


def _best(points: Layout, found: list[Layout], others: Others) -> Layout | None:
    """The best reading as costs, if it beats the reading as points."""
    table = points.table
    wanted = others.wanted
    if table.side in ("site", "client") or (wanted == "points" and (table.axes or not others.tables)):
        return None
    found = [layout for layout in found if layout.kind == wanted] or found
    best = max(found, key=lambda layout: layout.score, default=None)
    if best is None or table.side == "costs" or (best.kind == wanted and not others.tables):
        return best
    rivals = [*found, points] if table.axes else found
    close = dict.fromkeys(rival.kind for rival in rivals if abs(rival.score - best.score) < _CLOSE)
    if len(close) > 1 and best.score > points.score - _CLOSE:
        if wanted in close:
            return best
        readings = " or ".join(f"a {FORMATS[kind]}" for kind in close)
        raise Question(
            f"{table.name}: With the columns {table.listed_columns(6)}, this may be {readings}. "
            f"Set the format to {' or '.join(close)}.",
            "format",
            choices=close,
        )
    return best if best.score > points.score else None


def _forms(table: Table) -> list[Table]:
    """The table without its headings too, and first, if they could be a row of data."""
    if _headings_could_be_data(table):
        return [table.without_headings(), table]
    return [table]


def _headings_could_be_data(table: Table) -> bool:
    """Whether no heading is known, and a number heads every column of numbers."""
    if not table.headed or table.side or table.grid.unit != "row":
        return False
    columns = table.columns[:_SEEN_COLUMNS]
    corner = columns[0].heading
    if re.search(r"[\\/]", corner) or (not corner and not columns[0].numeric):
        return False
    headings = [column.heading for column in columns]
    # A single letter, such as i or u, is as likely to be a name.
    if any(recognise(heading) for heading in headings if len(heading) > 1 or heading in "xyXY"):
        return False
    over_numbers = [column.heading for column in columns if column.numeric]
    all_fit = all(
        parse(heading, ".", "lat") is not None or looks_numeric(heading) for heading in over_numbers
    )
    return all_fit and any(map(looks_numeric, headings))


def _points(table: Table) -> Layout:
    """The reading as a list of places, which explains its names, its coordinates and its amounts."""
    names = 1 if table.label_columns else 0
    axis_worth = _DOUBTFUL_AXIS if axes_in_doubt(table) else 1
    amounts = {column.hint for column in table.columns} & {*SIDE_OF, "type"}
    return Layout("points", table, names + axis_worth * len(table.axes) + len(amounts))
