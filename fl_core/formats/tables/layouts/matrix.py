"""A table read as a matrix of costs, with whatever stands beside and below it."""

import re
from collections.abc import Iterator

import numpy as np

from fl_core.formats.tables.finding import has_matrix_corner
from fl_core.formats.tables.layouts.evidence import HEAD, SIZED, Layout, Others, axes_in_doubt
from fl_core.formats.tables.names import folded, is_series, stem
from fl_core.formats.tables.number_styles import looks_numeric, parse
from fl_core.formats.tables.table import Column, Table
from fl_core.formats.vocabulary import flag_words
from fl_core.formats.vocabulary.headings import LABEL_ROLES, SIDE_OF, recognise, words

_NOT_COSTS = re.compile(
    r"(?i)(grand )?totals?|sum|summe|notes?|comments?|remarks|#|no\.?|nr\.?|index|row|unnamed: 0"
)
_QUANTITY = re.compile(
    r"(?i)(\b|_)(costs?|price|time|fee|capacity|rate|year|size|max|min|limit|total|sq ?(ft|m))(\b|_)"
)


def readings(table: Table, others: Others) -> Iterator[Layout]:
    """One with no labels down the side, and one for each column that could hold them."""
    unknown = [c.heading for c in table.columns if not c.hint and c.numeric and c.heading]
    stated = others.wanted == "matrix" and (not others.tables or bool(unknown))
    # Beside coordinates, numbers are costs only under names that are known to be places.
    placed = bool(table.axes) and not axes_in_doubt(table) and not (stated and len(unknown) < 2)
    if placed and not stated and (not unknown or len(table) > 10_000):
        headings = unknown or [column.heading for column in table.having(*table.axes)]
        if not others.named(headings):
            return
    sides: list[Column | None] = [*dict.fromkeys([*table.label_columns[:5], *table.columns[:2]])]
    if not any(column.textual for column in table.columns[:60]) and not table.having(*LABEL_ROLES):
        sides.insert(0, None)
    for side in [c for c in table.having(*LABEL_ROLES) if c.chosen][:1] or sides:
        # A long column in which a name comes again and again holds the ends of pairs.
        ends = side and len(table) > 1000 and side.cells.equal_to(side.cells.text(999)).size > 2
        if not ends and (layout := _reading(table, side, others, placed, stated)):
            yield layout


def _reading(table: Table, side: Column | None, others: Others, placed: bool, stated: bool) -> Layout | None:
    rows = np.delete(np.arange(len(table)), _edge_rows(side, others))
    down = [side.texts[row] for row in rows[:HEAD].tolist()] if side else []
    own = (
        set(map(folded, down))
        if side and len(down) <= 10_000 and (side.textual or side.hint or not side.heading)
        else set()
    )
    costs = _cost_columns(table, side, others.listed | (set() if placed else own), placed)
    stated |= table.side == "costs" or has_matrix_corner(table.headings) or any(c.chosen for c in costs)
    label_worth = _label_worth(side, down, others) if side and down else 0
    if not (costs and len(rows) and (label_worth if side else len(costs) > 1 or stated)):
        return None
    across = [column.heading for column in costs] if table.headed else []
    named = others.named(across, [own])
    if across and not named and looks_numeric(across[0]) and not _could_be_ids(across, side):
        return None
    worths = others.worth(down or None, len(rows)), named or others.worth(across or None, len(costs))
    # Where coordinates give the distances already, a table that shares nothing with the rest is no part of them.
    stranger = max(worths) < SIZED and bool(side) and any(other.axes for other in others.tables)
    fits = (
        worths[1] >= SIZED
        or len(rows) < len(table)
        or (not stranger and _is_likely(table, side, costs, others))
    )
    if not (stated or named or (fits and not placed)):
        return None
    explained = sum(bool(named or column.chosen) or column.hint in ("", "x", "y") for column in costs)
    score = label_worth + explained * sum(worths) / 2 + len(table) - len(rows)
    score += len({c.hint for c in table.columns if c not in costs} & {*SIDE_OF, "type", *table.axes})
    # Small rewards settle which rows and columns are labels; a corner or known names settle the layout.
    score += 3 * has_matrix_corner(table.headings) + SIZED * (named > 0)
    score += 0.3 * (len({len(rows), len(costs)} & others.sizes) == 2)
    score += 0.01 * bool(across and side and not _is_sibling(side.heading, down))
    return Layout("matrix", table, score, [side] if side else [], costs, rows, min(worths) >= 1)


def _cost_columns(table: Table, side: Column | None, known: set[str], placed: bool) -> list[Column]:
    """Among the names of places, a heading such as "unit cost", or f before c1, c2 and c3, is something else."""
    costs = [column for column in table.columns if column is not side and _is_cost(column, known, placed)]
    numbered = is_series([column.heading for column in costs[2:]]) or is_series(
        [c.heading for c in costs[1:]]
    )
    odd = [
        column
        for column in costs[:50] + costs[50:][-50:]
        if (
            _QUANTITY.search(column.heading)
            or (numbered and len(costs) > 3 and re.fullmatch("[a-z]", column.heading))
        )
        and not (column.chosen or folded(column.heading) in known)
    ]
    return [column for column in costs if column not in odd] if 2 * len(odd) < len(costs) else costs


def _edge_rows(side: Column | None, others: Others) -> list[int]:
    """The rows, near the top or the foot, that give demands, capacities or the like, and not costs."""
    if side is None or (
        side.numeric and not any(cell[:1].isalpha() for cell in side.cells[-6:].texts() + side.sample[:6])
    ):
        return []
    size = len(side.cells)
    texts = {row: side.cells.text(row) for row in (*range(min(size, 20)), *range(max(20, size - 20), size))}
    found = [
        row
        for row, text in texts.items()
        if _is_amount(text) or _NOT_COSTS.fullmatch(text) or _is_flag_row(side, row)
    ]
    return [row for row in found if folded(texts[row]) not in others.listed]


def _is_flag_row(side: Column, row: int) -> bool:
    text = side.cells.text(row)
    if not flag_words.status_word(text) or len(words(text)) > 2 or stem(text) != text:
        return False
    return all(
        flag_words.yes_or_no(cell) is not None for cell in side.body.cells[row, side.place + 1 :][:60].texts()
    )


def _is_amount(text: str) -> bool:
    guess = recognise(text)
    if not guess or guess.role not in SIDE_OF or guess.rank % 10 > 1:
        return False
    return not re.search(r"(?<!\d)\d{1,3}\s*$", text)


def _is_cost(column: Column, known: set[str], placed: bool) -> bool:
    if column.chosen:
        return column.hint == "cost"
    if not column.hint and column.numeric and not _NOT_COSTS.fullmatch(column.heading):
        return bool(column.heading) or not (column.place == 0 and column.headed and column.counts_rows)
    name = folded(column.heading)
    if name in known:
        return bool(name)
    if column.textual or _NOT_COSTS.fullmatch(column.heading) or column.hint in ("status", "type", "rate"):
        return False
    if column.hint in SIDE_OF:
        return not _is_amount(column.heading)
    if column.hint in ("x", "y", "lat", "lon"):
        return not placed
    return column.hint not in LABEL_ROLES or not (
        words(column.heading)[-1] in ("id", "code", "zip") or column.counts_rows
    )


def _label_worth(side: Column, down: list[str], others: Others) -> float:
    if side.hint in ("status", "type", "geometry") or not (
        side.textual or side.hint in ("", "cost", *LABEL_ROLES)
    ):
        return 0
    repeats = 1 - len(set(down)) / len(down)
    if named := others.named(down):
        return named - repeats
    if side.textual or side.hint in LABEL_ROLES or has_matrix_corner([side.heading]):
        return 1 - repeats - 0.001 * min(side.rank, 20) if repeats < 0.5 else 0
    if repeats or side.place or not all(map(str.isdigit, down)):
        return 0
    like_ids = is_series(down) or (
        len(set(map(len, down))) == 1 and len(down[0]) > 2 and down == sorted(down)
    )
    return (
        SIZED if side.headed and (not side.heading or (like_ids and not looks_numeric(side.heading))) else 0.4
    )


def _could_be_ids(across: list[str], side: Column | None) -> bool:
    if side and (side.hint or (side.textual and not side.heading)):
        return True
    whole = len(set(across)) == len(across) and all(map(str.isdigit, across))
    return whole and (side is not None or is_series(across))


def _is_sibling(corner: str, down: list[str]) -> bool:
    """Whether the corner is one more of the names below it, as "Site A" is above "Site B"."""
    return bool(corner) and stem(corner) != corner and all(stem(name) == stem(corner) for name in down[:20])


def _is_likely(table: Table, side: Column | None, costs: list[Column], others: Others) -> bool:
    """Whether columns of numbers, under headings that no other table knows, are costs."""
    across, corner = [column.heading for column in costs], side.heading if side else "?"
    if not table.headed or _is_sibling(corner, side.sample if side else []) or looks_numeric(corner):
        return bool(others.tables) and not table.headed and (side is None or bool(others.named(side.sample)))
    vouched = not corner or bool(side and side.hint in ("site", "client"))
    if len(across) > 1 and len(set(map(stem, across))) == 1 and stem(across[0]) != across[0]:
        if table.axes and len(across) < 4:
            return vouched
        if not looks_numeric(across[0]) or (
            side and (vouched or side.hint or (len(across) > 2 and is_series(across)))
        ):
            return True
    if side is None or re.search(r"[\\/]", corner):
        return side is not None
    amounts = {column.hint for column in table.columns if column not in costs} & set(SIDE_OF)
    attributes = amounts or (corner and all(heading.islower() and len(heading) > 2 for heading in across))
    if attributes and any(other.axes for other in others.tables):
        return False
    if not corner:
        return bool(others.tables) or not side.counts_rows
    return _look_like_costs(costs, vouched, amounts, bool(others.tables))


def _look_like_costs(costs: list[Column], vouched: bool, amounts: set[str], accompanied: bool) -> bool:
    """Costs are of like size. Coordinates stay close together, and each keeps to a range of its own."""
    samples = [(column.sample * 8)[:8] or [""] * 8 for column in costs[:30]]
    values = np.array([[parse(cell, ".") or parse(cell, ",") or 0 for cell in sample] for sample in samples])
    values = np.where(np.isfinite(values), values, 0)
    low, high = values.min(axis=1), values.max(axis=1)
    like_axes = len(costs[0].cells) > 2 and (high - low < 0.1 * high).sum() == 2 and low.max() > high.min()
    if low.min() < 0 or (like_axes and amounts) or any(column.hint == "cost" for column in costs):
        return False
    if vouched or (accompanied and not amounts):
        return len(costs) > 1 or (vouched and not amounts)
    if (
        (values == 0).sum(axis=0) > 1
    ).any():  # a point may be the origin, but no site is at two clients at once
        return False
    enough = 5 if not amounts else 3 if "demand" in amounts or costs[0].heading.islower() else 2
    return bool(
        len(costs) >= enough and high.max() <= 20 * high.min() and not looks_numeric(costs[0].heading)
    )
