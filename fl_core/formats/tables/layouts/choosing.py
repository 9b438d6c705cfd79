"""Choose among the readings of each table, and ask where two are close."""

import re

from fl_core.formats.request import FORMATS, Question
from fl_core.formats.tables.layouts import matrix, pairs
from fl_core.formats.tables.layouts.evidence import Layout, Others, axes_in_doubt
from fl_core.formats.tables.number_styles import looks_numeric, parse
from fl_core.formats.tables.table import Table
from fl_core.formats.vocabulary.headings import SIDE_OF, recognise
from fl_core.model.words import listing, quoted

_CLOSE = 0.4
"""Scores closer than this are a doubt."""


def choose(tables: list[Table], wanted: str | None) -> tuple[list[Layout], list[Layout]]:
    """Each table's layout, with at most one of costs; and the tables of costs, if there are several."""
    plain, gains = [], {}
    for table in tables:
        others = Others([other for other in tables if other is not table], wanted)
        forms = _forms(table)
        plain.append(_points(forms[0]))
        found = [
            one
            for form in forms
            if len(form)
            for read in (pairs.readings, matrix.readings)
            for one in read(form, others)
        ]
        if best := _best(plain[-1], found, others):
            gains[best] = (best.score - plain[-1].score) / len(table.columns), len(plain) - 1
    if not gains:
        return plain, []
    winner = max(gains, key=lambda layout: gains[layout][0])
    rivals = [
        layout
        for layout, (gain, place) in gains.items()
        if gain >= 0.9 * gains[winner][0] or layout is winner or (layout.firm and plain[place].score <= 1)
    ]
    plain[gains[winner][1]] = winner
    return plain, rivals if len(rivals) > 1 else []


def _best(points: Layout, found: list[Layout], others: Others) -> Layout | None:
    """The best reading as costs, if it beats the reading as points."""
    table, wanted = points.table, others.wanted
    if table.side in ("site", "client") or (wanted == "points" and (table.axes or not others.tables)):
        return None
    found = [layout for layout in found if layout.kind == wanted] or found
    best = max(found, key=lambda layout: layout.score, default=None)
    if best is None or table.side == "costs" or (best.kind == wanted and not others.tables):
        return best
    rivals = [*found, points] if table.axes else found
    close = dict.fromkeys(one.kind for one in rivals if abs(one.score - best.score) < _CLOSE)
    if len(close) > 1 and best.score > points.score - _CLOSE:
        if wanted in close:
            return best
        raise Question(
            f"{table.name}: With the columns {listing([quoted(c.key) for c in table.columns], 6)}, this may be "
            f"{' or '.join(f'a {FORMATS[kind]}' for kind in close)}. Set the format to {' or '.join(close)}.",
            "format",
            choices=close,
        )
    return best if best.score > points.score else None


def _forms(table: Table) -> list[Table]:
    """The table without its headings too, and first, if they could be a row of data."""
    if not table.headed or table.side or table.grid.unit != "row" or re.search(r"[\\/]", table.headings[0]):
        return [table]
    known = any(
        recognise(heading) for heading in table.headings[:60] if len(heading) > 1 or heading in "xyXY"
    )
    columns = table.columns[:60]
    fits = all(
        parse(c.heading, ".", "lat") is not None or looks_numeric(c.heading) for c in columns if c.numeric
    )
    blank_corner = not table.headings[0] and not columns[0].numeric
    if known or blank_corner or not fits or not any(looks_numeric(column.heading) for column in columns):
        return [table]
    return [table.without_headings(), table]


def _points(table: Table) -> Layout:
    roles = {column.hint for column in table.columns} & {*SIDE_OF, "type"}
    axes = len(table.axes) * (0.75 if axes_in_doubt(table) else 1)
    return Layout("points", table, bool(table.label_columns) + axes + len(roles))
