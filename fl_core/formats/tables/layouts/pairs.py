"""A table read as a list of pairs."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from fl_core.formats.tables.finding import has_matrix_corner
from fl_core.formats.tables.layouts.evidence import HEAD, LIKELY, Layout, Others
from fl_core.formats.tables.table import Column, Table
from fl_core.formats.vocabulary.headings import SIDE_OF
from fl_core.model.limits import require_size


def readings(table: Table, others: Others) -> Iterator[Layout]:
    """Two columns of names that together tell the rows apart, and a column of numbers."""
    headed = table.having("site", "client")
    if has_matrix_corner(table.headings) or (table.axes and len({column.hint for column in headed}) < 2):
        return
    leading = (
        table.columns[:3] if others.tables or not any(c.textual for c in table.label_columns[1:]) else []
    )
    ids = [column for column in leading if not column.hint and column.sample and column.whole]
    for pair in combinations(
        sorted(dict.fromkeys([*headed, *table.label_columns, *ids][:6]), key=lambda c: c.place), 2
    ):
        rest = [
            column
            for column in table.columns
            if column not in pair and (column.hint == "cost" or not column.textual)
        ]
        costs = [
            c for c in table.having("cost") if c in rest and (not c.textual or c.sample[0][:1].isdigit())
        ] or [
            c
            for c in rest
            if c.numeric and (not c.hint or (c.heading.lower() == "weight" and len(rest) == 1))
        ]
        costs = [c for c in costs if c.hint or not (c.counts_rows and len(costs) > 1)]
        if costs and (worth := _pair_worth(table, pair, costs[0].hint != "", others)):
            amounts = len({column.hint for column in table.columns if column not in costs} & set(SIDE_OF))
            spare = sum(column.numeric and column.hint in ("", "cost") for column in rest[:12]) - 1
            score = worth + 1 + amounts + LIKELY * max(0, spare) * (not table.axes)
            yield Layout("pairs", table, score, list(pair), costs, firm=True)


def _pair_worth(table: Table, pair: tuple[Column, Column], has_cost: bool, others: Others) -> float:
    """What two columns explain as the ends of pairs. Likelier headings, and names over ids, break ties."""
    both_words = {column.hint for column in pair} == {"site", "client"}
    (left, rows), (right, columns) = (column.cells[:HEAD].distinct() for column in pair)
    size, repeated = len(rows), [len(names) < len(rows) for names in (left, right)]
    unique = len(np.unique(rows[:5000].astype(np.int64) * len(right) + columns[:5000])) / min(size, 5000)
    names = [
        side.texts() if len(side) < 20_000 and (others.tables or not both_words) else []
        for side in (left, right)
    ]
    named = [others.named(side) for side in names]
    dense = 0.5 if any(column.textual or column.hint for column in pair) else 0.8
    full = all(repeated) and size >= max(4, dense * len(left) * len(right))
    linked = 4 * len(set(names[0]) & set(names[1])) >= min(len(left), len(right)) and (
        any(repeated) or has_cost
    )
    texts = all(column.textual or column.hint for column in pair)
    by_content = full or (all(named) and any(repeated)) or (linked and (texts or has_cost))
    by_content |= (texts and has_cost and (all(repeated) or all(named))) or others.wanted == "pairs"
    if not (both_words and (has_cost or any(repeated))) and (table.axes or unique < 0.9 or not by_content):
        return 0
    if not others.tables and not table.axes and others.wanted != "points":
        require_size(len(left), len(right))  # at once, and not after the whole table is read
    ties = sum(3 * c.chosen + 0.02 * known - 0.0001 * c.rank for c, known in zip(pair, named, strict=True))
    return 2 + 0.2 * both_words + 0.3 * full + ties - LIKELY * (not all(repeated) and bool(table.axes))
