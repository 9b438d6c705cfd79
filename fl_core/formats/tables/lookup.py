"""Coordinates for a list that has only names."""

import numpy as np

from fl_core.formats.drafting.draft import Draft
from fl_core.formats.drafting.positions import Positions
from fl_core.formats.gis import place_names
from fl_core.formats.gis.extra import MissingExtra
from fl_core.formats.gis.projections import DEGREES
from fl_core.formats.request import Question, Request
from fl_core.formats.tables.lists import AREAS, Side, pick
from fl_core.formats.tables.sides import Roster
from fl_core.formats.tables.table import Table
from fl_core.formats.vocabulary.headings import words
from fl_core.model.errors import InputError
from fl_core.model.words import count, listing, quoted

_TOWNS = {"city", "town", "place", "location", "municipality", "village", "ort", "stadt", "ville", "ciudad"}


def look_up(roster: Roster, side: Side, request: Request, draft: Draft, alone: bool) -> Positions:
    """Unknown columns of numbers may be the coordinates or costs, so beside those a look-up must be asked for."""
    table, rows = roster.head.table, roster.rows
    unknown = [
        column
        for column in table.columns
        if column.numeric and not (column.hint or column.role or column.is_id)
    ]
    if not side.names or not table.headed or (len(unknown) > 1 and request.country is None):
        raise no_coordinates(table, alone, lookup=bool(side.names and table.headed))
    towns = [c for c in table.label_columns if not _TOWNS.isdisjoint(words(c.heading)) and c.textual][:1]
    names = pick(towns[0].texts, rows) if towns else side.names
    areas = [
        c for c in table.columns if c.textual and c not in towns and not AREAS.isdisjoint(words(c.heading))
    ]
    areas.sort(key=lambda column: "state" not in words(column.heading))
    within = pick(areas[0].texts, rows) if areas else [""] * len(names)
    sure = request.country not in (None, "any") or (bool(towns) and not unknown and max(map(len, names)) > 2)
    try:
        found = place_names.locate(names, within, request.country, sure)
    except MissingExtra as error:
        raise no_coordinates(table, alone, more=f" {error}") from None
    lost = [quoted(name) for name, town in zip(names, found, strict=True) if town is None or len(name) < 2]
    if 2 * len(lost) > len(names) and request.country is None:
        raise no_coordinates(table, alone)
    if lost:
        raise InputError(
            f"{table.name} has no coordinates, so its names were looked up, but no town of 1,000 people is called "
            f"{listing(lost, 8)}. Check the spelling and the country, or add the columns lat and lon."
        )
    for column in towns + areas[:1]:
        column.role = column.role or "name"
    places = {name: town for name, town in zip(side.names, found, strict=True) if town}
    draft.towns |= places
    table.notices.append(
        f"There are no coordinates, so {count(len(places), 'name was', 'names were')} looked up in GeoNames. Confirm "
        f"that these are meant, or else set the country: {'; '.join(map(str, list(places.values())[:30]))}"
        f"{'; …' if len(places) > 30 else '.'}"
    )
    return Positions(table.name, np.array([(town.lon, town.lat) for town in places.values()]), DEGREES)


def no_coordinates(table: Table, alone: bool, lookup: bool = False, more: str = "") -> Question:
    if table.headed:
        message = (
            f"No pair of coordinates was found among {listing([quoted(c.key) for c in table.columns], 8)}. "
            "Give two columns the roles 'x' and 'y', or 'lat' and 'lon', or add a table of costs."
        )
    else:
        message = (
            f"The first row ({listing(map(quoted, table.body.cells[0, :3].texts()))}) holds data, not headings. "
            "Add a row of headings such as name, x, y, demand, or give 'column 1', 'column 2', … their roles."
        )
    numbers = [
        column.key for column in table.columns if column.numeric and not (column.hint or column.counts_rows)
    ]
    offers: dict[str, dict[str, object]] = (
        {"Look the names up as towns": {"country": "any"}} if lookup else {}
    )
    if 2 <= len(numbers) <= 4:
        roles = {f"{table.name}: {key}": role for key, role in zip(numbers, "xy", strict=False)}
        offers[f"{quoted(numbers[0])} and {quoted(numbers[1])} are x and y"] = {"columns": roles}
    return Question(
        f"{table.name}: {message}{more}",
        *("columns", "format"),
        choices=["matrix"] if numbers else [],
        hint=f"{'.' * bool(more)} If {'this' if alone else 'one table'} is a cost matrix, set the format to matrix.",
        offers=offers,
    )
