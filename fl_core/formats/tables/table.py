"""A table and its columns: what each heading suggests, what the cells hold, and the role that was settled."""

import dataclasses
import string
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fl_core.formats.grids.cells import Cells
from fl_core.formats.grids.grid import Grid
from fl_core.formats.request import Question
from fl_core.formats.tables.names import is_counting, label, labels, visible
from fl_core.formats.tables.number_styles import looks_numeric, parse
from fl_core.formats.vocabulary import flag_words
from fl_core.formats.vocabulary.headings import AXES, LABEL_ROLES, ROLES, Guess, recognise, role_named, words
from fl_core.model.arrays import Ints
from fl_core.model.errors import InputError
from fl_core.model.words import listing, quoted

CHOSEN = -1
"""The rank of a role that the user gave, which beats every guess."""

_SAMPLE, _WIDE = 50, 100


@dataclass(eq=False)
class Column:
    """``key`` is a distinct handle, ``hint`` the role that heading and cells suggest, ``role`` the one it got."""

    body: Grid
    headed: bool
    place: int
    heading: str
    key: str
    hint: str = ""
    rank: int = 99
    role: str = ""

    @property
    def chosen(self) -> bool:
        return self.rank == CHOSEN

    @property
    def caption(self) -> str:
        """The heading with the unit that may stand below it."""
        return f"{self.heading} ({self.body.units[self.place]})" if self.body.units else self.heading

    @cached_property
    def cells(self) -> Cells:
        return self.body.cells[:, self.place]

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that are not blank."""
        cells = self.cells[:_SAMPLE]
        return (
            cells if cells.filled.all() else self.cells[np.flatnonzero(self.cells.filled)[:_SAMPLE]]
        ).texts()

    @cached_property
    def numeric(self) -> bool:
        return 2 * sum(map(looks_numeric, self.sample)) >= max(1, len(self.sample))

    @cached_property
    def textual(self) -> bool:
        """Neither numbers nor the words that stand in for them, such as NA."""
        return not self.numeric and any(parse(cell, ".") is None for cell in self.sample)

    @property
    def is_id(self) -> bool:
        return not {"id", "fid", "no", "nr", "number", "code", "index"}.isdisjoint(words(self.heading)[-1:])

    @property
    def whole(self) -> bool:
        return all(cell.isdigit() for cell in self.sample)

    @cached_property
    def texts(self) -> list[str]:
        return labels(self.cells.texts())

    @cached_property
    def different(self) -> tuple[Cells, Ints]:
        return self.cells.distinct()

    @cached_property
    def coded(self) -> tuple[list[str], Ints]:
        """The names that look different, in order of first appearance, and each row's place among them."""
        cells, codes = self.different
        names, places = labels(cells.texts()), dict[str, int]()
        merged = np.array([places.setdefault(visible(name), len(places)) for name in names], dtype=np.int64)
        return [names[first] for first in np.unique(merged, return_index=True)[1]], merged[codes]

    @cached_property
    def counts_rows(self) -> bool:
        return bool(self.sample) and is_counting(self.sample) and is_counting(self.texts)


@dataclass(eq=False)
class Table:
    """A grid whose first row is the headings, if ``headed``.

    Attributes
    ----------
    title, side
        The text above it; and ``site``, ``client`` or ``costs`` where the caller has said what it holds.
    given
        The user's roles, by heading.
    parent
        The table of costs from whose edge it was cut.
    """

    grid: Grid
    headed: bool = True
    title: str = ""
    side: str | None = None
    notices: list[str] = field(default_factory=list)
    given: Mapping[str, str] = field(default_factory=dict)
    parent: "Table | None" = None
    purpose: str = ""

    @property
    def name(self) -> str:
        return self.grid.name

    @property
    def short_name(self) -> str:
        """What the keyword ``sheets`` can call it."""
        return self.grid.sheet if self.grid.sheet and self.name.endswith(f" {self.grid.sheet}") else self.name

    def __len__(self) -> int:
        return len(self.grid.rows) - self.headed

    @cached_property
    def body(self) -> Grid:
        return self.grid.take(slice(int(self.headed), None))

    @cached_property
    def headings(self) -> list[str]:
        cells = self.grid.cells
        return [label(cell) for cell in cells[0].texts()] if self.headed else [""] * cells.shape[1]

    @cached_property
    def columns(self) -> list[Column]:
        keys = _keys(self.headings)
        columns = [
            Column(self.body, self.headed, place, *both)
            for place, both in enumerate(zip(self.headings, keys, strict=True))
        ]
        # In the middle of a very wide table there are only costs.
        letters = "".join(heading.lower() for heading in self.headings if len(heading) == 1)
        lettered = len(letters) > 4 and letters in string.ascii_lowercase  # then i, j, x and y are names too
        for column in columns[: _WIDE // 2] + columns[_WIDE // 2 :][-_WIDE // 2 :]:
            column.hint, column.rank = (not (lettered and len(column.heading) == 1) and _guess(column)) or (
                "",
                99,
            )
        for column in columns[_WIDE // 2 : -_WIDE // 2]:
            column.numeric = True
        for column in columns if self.given else ():
            if entry := self.entry_for(column.key, keys):
                column.hint, column.rank = self.given[entry], CHOSEN
        return columns

    def entry_for(self, key: str, keys: list[str]) -> str | None:
        """The user's words for a column: ``heading`` or ``table: heading``, in any case and spacing."""
        for spelling in (f"{self.name}: {key}", f"{self.short_name}: {key}", key):
            if spelling in self.given:
                return spelling
            for entry in self.given:
                if _loosely(entry) == _loosely(spelling) and entry.removeprefix(f"{self.name}: ") not in keys:
                    return entry
        return None

    def having(self, *roles: str) -> list[Column]:
        """The columns that may have one of these roles, the likeliest first."""
        return sorted((column for column in self.columns if column.hint in roles), key=lambda c: c.rank)

    def claim(self, role: str, among: list[Column] | None = None) -> Column | None:
        """Settle on the column for a role. Two that are equally likely are asked about."""
        found = [c for c in (self.having(role) if among is None else among) if c.role in ("", role)]
        tied = [column.key for column in found if column.rank == found[0].rank]
        if len(tied) > 1:
            raise Question(
                f"{self.name}: The columns {listing(map(quoted, tied))} could each be the {ROLES[role]}. "
                f"Give one the role '{role}', or the others the role 'ignore'.",
                "columns",
                choices=tied[:12],
                role=role,
                table=self.name,
            )
        for column in found[:1]:
            column.role = role
        return next(iter(found), None)

    @property
    def axes(self) -> tuple[str, ...]:
        """The roles that give positions: the user's choice, else degrees, else x and y, else shapes."""
        hints = {column.hint for column in self.columns}
        found = [roles for roles in (*AXES, ("geometry",)) if hints.issuperset(roles)]
        return min(found, key=lambda roles: not self.having(*roles)[0].chosen, default=())

    @cached_property
    def label_columns(self) -> list[Column]:
        """Those that may hold names, the likeliest first. A number under "area" or "state" is no name."""
        named = [c for c in self.having(*LABEL_ROLES) if c.rank < 3 or not c.numeric or c.is_id]
        others = [c for c in self.columns[:40] if not c.hint and (c.textual or (c.heading and c.is_id))]
        return [c for c in named if c.sample or c.rank < 3][:20] + others

    def where(self, row: int, column: Column | None = None) -> str:
        place = f"{self.name}, {self.body.unit} {self.body.rows[row]:,}"
        across = "row" if self.body.unit == "column" else "column"
        return place if column is None else f"{place}, {across} {quoted(column.key)}"

    def without_headings(self) -> "Table":
        return dataclasses.replace(self, headed=False)


def checked_roles(mapping: Mapping[str, str] | None) -> dict[str, str]:
    """The user's ``{heading: role}``, with each role under its own name."""
    if mapping is not None and not isinstance(mapping, Mapping):
        raise InputError("The columns must be given as a mapping from heading to role.")
    roles = {}
    for heading, given in (mapping or {}).items():
        if (role := "ignore" if given is None else role_named(given)) is None:
            raise InputError(f"There is no column role {quoted(given)}. Choose from {', '.join(ROLES)}.")
        roles[str(heading)] = role
    return roles


def _guess(column: Column) -> Guess | None:
    """What the cells show outright comes before what the heading suggests."""
    guess = recognise(column.heading)
    if guess and (guess.role == "status" or (guess.rank == 0 and guess.role not in ("site", "type"))):
        return guess
    few = len(set(column.sample)) <= 12 and len(column.different[0]) <= 12
    if few and (
        role := flag_words.role_of(column.heading, guess, column.different[0].texts(), len(column.cells))
    ):
        return Guess(role, 0)
    if column.sample and all(map(flag_words.SHAPE.match, column.sample)):
        return Guess("geometry", 0)
    return guess


def _keys(headings: list[str]) -> list[str]:
    keys: dict[str, None] = {}
    for place, heading in enumerate(headings, 1):
        key = heading or f"column {place}"
        while key in keys:
            key = f"{key} (column {place})"
        keys[key] = None
    return list(keys)


def _loosely(heading: str) -> str:
    return "".join(words(heading)) if len(heading) < 200 and words(heading) else heading
