"""Match a cost table to the sites and clients, by label wherever there are labels."""

import numpy as np

from fl_core.formats.tables.costs import SIDE_OF, Costs
from fl_core.formats.tables.points import Points
from fl_core.formats.tables.spelling import looks_numeric
from fl_core.formats.tables.table import is_counting
from fl_core.model.arrays import Floats, frozen
from fl_core.model.errors import InputError
from fl_core.model.words import count, listing, quoted

SIDES = ("site", "client")


def folded(names: list[str] | None) -> set[str]:
    return {name.casefold() for name in names or ()}


def match(costs: Costs, found: dict[str, Points]) -> Floats:
    """The matrix with a row for each site. A side that no table lists is added to ``found``."""
    if costs.labels is None:
        return _by_position(costs, found)
    flipped = _first_side(costs, found) == "client"
    _note_doubts(costs, alone=not found)
    for column, side in zip(costs.label_columns, SIDES[::-1] if flipped else SIDES, strict=False):
        costs.columns.roles[column] = side
    places = []
    for side, axis in zip(SIDES, (1, 0) if flipped else (0, 1), strict=True):
        labels = costs.labels[axis]
        points = found.setdefault(side, Points(costs.columns.table.name, len(labels), labels))
        places.append(_places(costs, labels, points, side))
        for role, (margin_axis, values) in costs.margins.items():
            if SIDE_OF[role] == side:
                _add_margin(costs, points, role, values[places[-1]] if margin_axis == axis else None)
    return frozen(np.ascontiguousarray((costs.values.T if flipped else costs.values)[np.ix_(*places)]))


def _first_side(costs: Costs, found: dict[str, Points]) -> str:
    """The labels decide which way round the matrix is; where they fit both ways, its headings do."""
    assert costs.labels
    down, across = map(folded, costs.labels)
    sites, clients = (folded(found[side].names) if side in found else set() for side in SIDES)
    straight, turned = len(down & sites) + len(across & clients), len(down & clients) + len(across & sites)
    if straight != turned:
        return "site" if straight > turned else "client"
    square = _square(costs)
    if not costs.sure and (square is None or not np.array_equal(square, square.T, equal_nan=True)):
        table, key = costs.columns.table, costs.columns.table.keys[costs.label_columns[0]]
        other = SIDES[costs.first == "site"]
        table.notices.append(
            f"Read {listing(map(quoted, costs.labels[0]), 3)} (under {quoted(key)}) as the {costs.first}s. "
            f"If they are the {other}s, give that column the role '{other}'."
        )
    return costs.first


def _square(costs: Costs) -> Floats | None:
    """The matrix with its columns in the order of its rows, if both have the same labels."""
    assert costs.labels
    down, across = costs.labels
    if set(down) != set(across):
        return None
    order = {label: place for place, label in enumerate(across)}
    return costs.values if down == across else costs.values[:, [order[label] for label in down]]


def _note_doubts(costs: Costs, alone: bool) -> None:
    assert costs.labels
    notices, square = costs.columns.table.notices, _square(costs)
    if square is None:
        if alone and costs.sure and not costs.margins and len(costs.label_columns) == 1:
            notices.append(
                f"Read as a cost matrix, with {listing(map(quoted, costs.labels[1]), 3)} as names."
            )
        return
    blank = np.isnan(square)
    if blank.diagonal().all():
        notices.append("The diagonal is blank, so no place may serve itself. Write 0 there if it may.")
    if len(square) > 2 and (blank | blank.T | np.eye(len(square), dtype=bool)).all():
        notices.append("Half of the matrix is blank. If the costs hold both ways, fill in the other half.")


def _places(costs: Costs, labels: list[str], points: Points, side: str) -> list[int]:
    """For each point, its place along the axis."""
    table = costs.columns.table
    if points.names is None or (is_counting(labels) and not any(map(looks_numeric, points.names))):
        if len(labels) != points.size:
            raise InputError(
                f"{table.name} has costs for {count(len(labels), side)}, but {points.source} lists {points.size:,}."
            )
        table.notices.append(f"No names match the {side} labels, so the {side}s are matched in order.")
        points.names = points.names or labels
        return list(range(points.size))
    index = {label: place for place, label in enumerate(labels)}
    names = points.names
    if (
        not index.keys() >= set(names)
        and len(folded(labels)) == len(labels)
        and len(folded(names)) == len(names)
    ):
        index, names = (
            {label.casefold(): place for label, place in index.items()},
            [name.casefold() for name in names],
        )
    places = [index.get(name, -1) for name in names]
    spare = [quoted(labels[place]) for place in sorted(set(range(len(labels))) - set(places))]
    if missing := [quoted(name) for name, place in zip(points.names, places, strict=True) if place < 0]:
        instead = f" It has {listing(spare)}, which {points.source} lacks." if spare else ""
        raise InputError(
            f"{table.name} has no costs for the {side}{'s' * (len(missing) > 1)} {listing(missing)} "
            f"of {points.source}.{instead} Names must match letter for letter."
        )
    if spare:
        table.notices.append(
            f"Left out {count(len(spare), side)} that {points.source} does not list: {listing(spare)}."
        )
    return places


def _add_margin(costs: Costs, points: Points, role: str, values: Floats | None) -> None:
    table, what = costs.columns.table, role.replace("_", " ")
    if values is None:
        raise InputError(
            f"{table.name}: The {what} is given for the wrong side; it belongs to the {SIDE_OF[role]}s."
        )
    if not np.array_equal(points.values.setdefault(role, values), values, equal_nan=True):
        table.notices.append(f"Its {what} differs from that in {points.source}, which is the one used.")


def _by_position(costs: Costs, found: dict[str, Points]) -> Floats:
    """Without labels nothing shows that a matrix is the other way round, so it is never turned."""
    table, shape = costs.columns.table, costs.values.shape
    for side, size in zip(SIDES, shape, strict=True):
        found.setdefault(side, Points(table.name, size, None))
    sites, clients = (found[side].size for side in SIDES)
    if shape != (sites, clients):
        raise InputError(
            f"{table.name}: The cost matrix is {shape[0]}×{shape[1]}, but {count(sites, 'site')} and "
            f"{count(clients, 'client')} need {sites}×{clients}: a row a site, a column a client. "
            "With names along its top and side it may be either way round."
        )
    table.notices.append(
        "The matrix has no labels: its rows are the sites and its columns the clients, in order."
    )
    return costs.values
