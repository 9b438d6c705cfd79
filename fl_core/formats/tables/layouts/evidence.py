"""A scored reading of a table, and what the other tables and its own headings say for it."""

import string
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fl_core.formats.tables.names import folded, is_series, labels, stem
from fl_core.formats.tables.number_styles import looks_numeric
from fl_core.formats.tables.table import Column, Table

# What a cell is worth.
NAMED = 1.3  # its labels are names from another table
SIZED = 0.9  # its table has the size of another
LIKELY = 0.5  # it may well be a cost
MISFIT = 0.1  # it may be one, but the other tables leave no place for it

HEAD = 100_000
"""The rows of a long table that are enough to tell its layout."""

LABEL_COLUMNS = 5
"""So many of a table's likeliest columns of names are tried."""

_COMPASS = {"south", "west", "central", "midwest"}


@dataclass(eq=False)
class Layout:
    """``points`` (which without coordinates are attributes), ``matrix`` or ``pairs`` (which may be edges).

    Attributes
    ----------
    labels, costs
        The columns of names; and a matrix's columns, or the candidates for the cost in a list of pairs.
    rows
        The rows of a matrix that hold costs.
    firm
        Whether the cells bear the reading out, and do not merely fit it.
    """

    kind: str
    table: Table
    score: float
    labels: list[Column] = field(default_factory=list)
    costs: list[Column] = field(default_factory=list)
    rows: np.ndarray | None = None
    firm: bool = False


@dataclass
class Others:
    """What the other tables know, and the layout that the user named."""

    tables: list[Table]
    wanted: str | None

    @cached_property
    def names(self) -> list[set[str]]:
        """The names in each column that may hold some."""
        found = []
        for table in self.tables:
            for column in dict.fromkeys([table.columns[0], *table.label_columns[:LABEL_COLUMNS]]):
                different, _ = column.cells[:HEAD].distinct()
                found.append(set(map(folded, labels(different.texts()))))
        return found

    @cached_property
    def listed(self) -> set[str]:
        """The names in tables that are surely lists. These are places even if they are called "demand"."""
        lists = [table for table in self.tables if _is_surely_a_list(table)]
        names = self.names if len(lists) == len(self.tables) else Others(lists, None).names
        return set().union(*names)

    @cached_property
    def sizes(self) -> set[int]:
        """The numbers of rows in each table, and of each type in a table that has types."""
        sizes = set(map(len, self.tables))
        for table in self.tables:
            for column in table.having("type"):
                _, codes = column.coded
                sizes.update(np.bincount(codes).tolist())
        return sizes

    def named(self, texts: list[str], own: list[set[str]] | None = None) -> float:
        """Above 0 if most of these are names in one list, and greatest if they are the whole of it."""
        lists = self.names + (own or [])
        wanted = set(map(folded, texts)) if lists else set()
        best = 0.0
        for names in lists:
            shared = len(wanted & names)
            if 2 * shared > len(wanted):
                best = max(best, 1 + (NAMED - 1) * shared / len(wanted | names))
        return best

    def worth(self, texts: list[str] | None, size: int) -> float:
        """Of one axis of a matrix."""
        named = self.named(texts) if texts else 0
        if named:
            return named
        if size in self.sizes and (texts is None or is_series(texts)):
            return SIZED
        has_names_of_its_own = texts and not looks_numeric(texts[0])
        return LIKELY if len(self.tables) < 2 or has_names_of_its_own else MISFIT


def _is_surely_a_list(table: Table) -> bool:
    """Whether it has coordinates, or no column of numbers that is not accounted for."""
    return bool(table.axes) or all(column.hint or not column.numeric for column in table.columns)


def axes_in_doubt(table: Table) -> bool:
    """Whether x and y are two of a family of headings: W, X, Y, Z; x1, x2, y1, y2; or the points of the compass."""
    if table.axes != ("x", "y") or any(column.chosen for column in table.having("x", "y")):
        return False
    family = [column.heading for column in table.columns if column.numeric and column.hint in ("", "x", "y")]
    if len(family) <= 2:
        return False
    x, *other_xs = table.having("x")
    letters = "".join(heading[-1:].lower() for heading in family)
    lettered = len({stem(heading) for heading in family}) == 1 and letters in string.ascii_lowercase
    compass = x.heading.lower() == "east" and not _COMPASS.isdisjoint(map(str.lower, family))
    numbered = any(other.rank == x.rank for other in other_xs)
    return lettered or compass or numbered
