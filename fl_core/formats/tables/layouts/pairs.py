"""A table read as a list of pairs.

Every two of the likeliest columns of names are tried as the ends. They are taken if their headings say site and
client, or if their cells show it: hardly any pair comes twice, and the names repeat, are known from other tables,
or stand on both sides as the nodes of a graph do.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from fl_core.formats.tables.finding import has_matrix_corner
from fl_core.formats.tables.layouts.evidence import HEAD, LIKELY, Layout, Others
from fl_core.formats.tables.table import Column, Table
from fl_core.formats.vocabulary.headings import SIDE_OF
from fl_core.model.limits import require_size

_TRIED_COLUMNS = 6
_LEADING_COLUMNS = 3
_COUNTED_SPARE_COLUMNS = 12
_MOST_COMPARED_NAMES = 20_000

# Of so many first rows, this share must be different pairs.
_ROWS_FOR_REPEATS = 5000
_DIFFERENT_SHARE = 0.9

# A list is full if it has this share of all possible pairs, and four at least. Bare numbers are less telling.
_FULL_OF_NAMES = 0.5
_FULL_OF_NUMBERS = 0.8
_FEWEST_FULL_ROWS = 4

_LINKED_SHARE = 0.25
"""The share of the names that stand on both sides in a list of edges."""

# What is added to a score. The small ones only break ties.
_CHOSEN_BONUS = 3
_FULL_BONUS = 0.3
_HEADINGS_BONUS = 0.2
_KNOWN_NAMES_BONUS = 0.02
_RANK_PENALTY = 0.0001


def readings(table: Table, others: Others) -> Iterator[Layout]:
    """Two columns of names that together tell the rows apart, and a column of numbers."""
    sides_headed = {column.hint for column in table.having("site", "client")}
    if has_matrix_corner(table.headings) or (table.axes and len(sides_headed) < 2):
        return
    for pair in combinations(_possible_ends(table, others), 2):
        rest = [
            column
            for column in table.columns
            if column not in pair and (column.hint == "cost" or not column.textual)
        ]
        costs = _possible_costs(table, rest)
        if not costs:
            continue
        worth = _pair_worth(table, pair, has_cost=bool(costs[0].hint), others=others)
        if not worth:
            continue
        amounts = {column.hint for column in table.columns if column not in costs} & set(SIDE_OF)
        score = worth + 1 + len(amounts)
        if not table.axes:  # further columns of numbers may be other costs
            numbers = sum(
                column.numeric and column.hint in ("", "cost") for column in rest[:_COUNTED_SPARE_COLUMNS]
            )
            score += LIKELY * max(0, numbers - 1)
        yield Layout("pairs", table, score, list(pair), costs, firm=True)


def _possible_ends(table: Table, others: Others) -> list[Column]:
    """The likeliest columns of names or of ids, from left to right."""
    columns = [*table.having("site", "client"), *table.label_columns]
    if others.tables or not any(column.textual for column in table.label_columns[1:]):
        leading = table.columns[:_LEADING_COLUMNS]
        columns += [column for column in leading if not column.hint and column.sample and column.whole]
    return sorted(dict.fromkeys(columns[:_TRIED_COLUMNS]), key=lambda column: column.place)


def _possible_costs(table: Table, rest: list[Column]) -> list[Column]:
    """Of the ``rest``, those headed as costs, or else the unknown columns of numbers."""
    costs = [
        column
        for column in table.having("cost")
        if column in rest and (not column.textual or column.sample[0][:1].isdigit())  # as in "5 km"
    ]
    if not costs:
        # A graph's "weight" is its length, though elsewhere the word means a demand.
        only_weight = len(rest) == 1 and rest[0].heading.lower() == "weight"
        costs = [column for column in rest if column.numeric and (not column.hint or only_weight)]
    if len(costs) > 1:
        costs = [column for column in costs if column.hint or not column.counts_rows]
    return costs


def _pair_worth(table: Table, pair: tuple[Column, Column], has_cost: bool, others: Others) -> float:
    """What two columns explain as the ends of pairs, or 0 if they are none."""
    ends = _Ends(pair, others)
    by_headings = ends.headed and (has_cost or any(ends.repeats))
    if not by_headings and (table.axes or not ends.look_like_pairs(has_cost, others.wanted)):
        return 0
    if not others.tables and not table.axes and others.wanted != "points":
        require_size(*ends.sizes)  # at once, and not after the whole table is read
    worth = float(len(pair))
    if ends.headed:
        worth += _HEADINGS_BONUS
    if ends.are_full:
        worth += _FULL_BONUS
    worth += sum(_tie_break(column, known) for column, known in zip(pair, ends.known, strict=True))
    if table.axes and not all(ends.repeats):
        worth -= LIKELY
    return worth


def _tie_break(column: Column, known: float) -> float:
    """The user's choice wins, then names that another table has, then the likelier heading."""
    chosen = _CHOSEN_BONUS if column.chosen else 0
    return chosen + _KNOWN_NAMES_BONUS * known - _RANK_PENALTY * column.rank


class _Ends:
    """What the cells of two columns show."""

    def __init__(self, pair: tuple[Column, Column], others: Others) -> None:
        self.pair = pair
        self.headed = {column.hint for column in pair} == {"site", "client"}
        left, self.left_codes = pair[0].cells[:HEAD].distinct()
        right, self.right_codes = pair[1].cells[:HEAD].distinct()
        self.rows = len(self.left_codes)
        self.sizes = (len(left), len(right))
        self.repeats = [size < self.rows for size in self.sizes]
        names_matter = bool(others.tables) or not self.headed
        self.names = [
            side.texts() if names_matter and len(side) < _MOST_COMPARED_NAMES else []
            for side in (left, right)
        ]
        self.known = [others.named(names) for names in self.names]

    @property
    def are_full(self) -> bool:
        """Whether most of the possible pairs are listed."""
        has_names = any(column.textual or column.hint for column in self.pair)
        share = _FULL_OF_NAMES if has_names else _FULL_OF_NUMBERS
        left, right = self.sizes
        return all(self.repeats) and self.rows >= max(_FEWEST_FULL_ROWS, share * left * right)

    def look_like_pairs(self, has_cost: bool, wanted: str | None) -> bool:
        if self._share_of_different_pairs() < _DIFFERENT_SHARE:
            return False
        if wanted == "pairs" or self.are_full or (all(self.known) and any(self.repeats)):
            return True
        are_names = all(column.textual or column.hint for column in self.pair)
        on_both_sides = set(self.names[0]) & set(self.names[1])
        are_linked = len(on_both_sides) >= _LINKED_SHARE * min(self.sizes)
        if are_linked and (has_cost or (are_names and any(self.repeats))):
            return True
        return are_names and has_cost and (all(self.repeats) or all(self.known))

    def _share_of_different_pairs(self) -> float:
        left = self.left_codes[:_ROWS_FOR_REPEATS].astype(np.int64)
        right = self.right_codes[:_ROWS_FOR_REPEATS]
        return len(np.unique(left * self.sizes[1] + right)) / len(left)
