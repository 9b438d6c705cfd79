"""Give each column of a table its role, from its heading and the user's mapping."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fl_core.formats.request import Question
from fl_core.formats.tables.headings import ROLES, Guess, recognise, role_named, words
from fl_core.formats.tables.table import Table
from fl_core.model.errors import InputError
from fl_core.model.words import listing, quoted

CHOSEN = -1
"""The rank of a role that the user gave, which beats every guess."""


@dataclass(eq=False)
class Columns:
    """A table with a guess for each column. ``roles`` and ``purpose`` record how it was read in the end."""

    table: Table
    guesses: dict[int, Guess]
    roles: dict[int, str] = field(default_factory=dict)
    purpose: str = ""

    def having(self, *roles: str) -> list[int]:
        """The columns that may have one of these roles, the likeliest first."""
        found = [column for column, guess in self.guesses.items() if guess.role in roles]
        return sorted(found, key=lambda column: self.guesses[column].rank)

    def is_chosen(self, column: int) -> bool:
        return column in self.guesses and self.guesses[column].rank == CHOSEN

    def is_ignored(self, column: int) -> bool:
        return self.guesses.get(column) == ("ignore", CHOSEN)

    def claim(self, role: str, source: str | None = None) -> int | None:
        """Settle on the column for a role. Two that are equally likely are asked about."""
        found = [column for column in self.having(source or role) if column not in self.roles]
        if not found:
            return None
        tied = [column for column in found if self.guesses[column].rank == self.guesses[found[0]].rank]
        if len(tied) > 1:
            keys = [self.table.keys[column] for column in tied]
            raise Question(
                f"{self.table.name}: The columns {listing(map(quoted, keys))} could each be the {ROLES[role]}. "
                f"Give one the role '{role}', or the others the role 'ignore'.",
                "columns",
                choices=keys,
                role=role,
                table=self.table.name,
            )
        self.roles[found[0]] = role
        return found[0]

    def unused(self) -> list[int]:
        """The columns that no role took and the user did not dismiss."""
        width = len(self.table.keys)
        return [column for column in range(width) if column not in self.roles and not self.is_ignored(column)]


class ColumnMap:
    """The user's ``{heading: role}``. ``table: heading`` picks one table's column."""

    def __init__(self, mapping: Mapping[str, str] | None) -> None:
        if mapping is not None and not isinstance(mapping, Mapping):
            raise InputError("The columns must be given as a mapping from heading to role.")
        self._roles: dict[str, str] = {}
        self._unmet: dict[str, str] = {}
        for heading, given in (mapping or {}).items():
            role = "ignore" if given is None else role_named(given)
            if role is None:
                raise InputError(f"There is no column role {quoted(given)}. Choose from {', '.join(ROLES)}.")
            self._roles[str(heading)] = role
            self._unmet[str(heading)] = role
        self._loose = {_loosely(heading): heading for heading in self._roles}

    def apply(self, table: Table) -> Columns:
        guesses = {}
        for column, (key, heading) in enumerate(zip(table.keys, table.headings, strict=True)):
            if entry := self._entry(table, key):
                guesses[column] = Guess(self._roles[entry], CHOSEN)
                self._unmet.pop(entry, None)
            elif guess := recognise(heading):
                guesses[column] = guess
        return Columns(table, guesses)

    def require_met(self, tables: list[Table]) -> None:
        if self._unmet:
            known = dict.fromkeys(quoted(key) for table in tables for key in table.keys)
            raise InputError(
                f"There is no column {quoted(next(iter(self._unmet)))}. The columns are {listing(known, 12)}."
            )

    def _entry(self, table: Table, key: str) -> str | None:
        if not self._roles:
            return None
        for spelling in (f"{table.name}: {key}", key):
            loose = self._loose.get(_loosely(spelling))
            if spelling in self._roles:
                return spelling
            if loose and loose.removeprefix(f"{table.name}: ") not in table.keys:
                return loose
        return None


def _loosely(heading: str) -> str:
    return "".join(words(heading)) if len(heading) < 200 and words(heading) else heading
