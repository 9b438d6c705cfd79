"""The sheet that a lecturer is making."""

import itertools
import secrets
from dataclasses import dataclass, field

from fl_core import exercises
from fl_core.course.homework import Sheet
from fl_core.course.homework.sheet import FORMAT

KINDS = {kind.id: kind for kind in exercises.list_exercises()}

_SECRET_BYTES = 16
_row_keys = itertools.count()


@dataclass
class Row:
    """An exercise of the draft.

    ``turn`` is set once it has a twin, and stays if the twin is removed. ``key`` names its widgets.
    """

    id: str
    level: int = 1
    points: float = 1.0
    turn: int | None = None
    key: int = field(default_factory=lambda: next(_row_keys), compare=False)


def _first_rows() -> list[Row]:
    return [Row("price-solution"), Row("run-greedy"), Row("best-move")]


def _new_secret() -> str:
    return secrets.token_hex(_SECRET_BYTES)


@dataclass
class Draft:
    """No edit changes the secret, so pages that have gone out can always be marked. Only ``start_anew`` does.

    ``first_title`` is the title under which this secret was first saved.
    """

    title: str = "Homework 1"
    note: str = ""
    rows: list[Row] = field(default_factory=_first_rows)
    first_title: str | None = None
    secret: str = field(default_factory=_new_secret, repr=False, compare=False)

    def sheet(self) -> Sheet | None:
        """None while it lacks a title or an exercise."""
        if not self.rows or not self.title.strip():
            return None
        entries = []
        for row in self.rows:
            entry = {"id": row.id, "level": row.level, "points": row.points, "version": KINDS[row.id].version}
            if row.turn is not None:
                entry["turn"] = row.turn
            entries.append(entry)
        words = {"title": self.title, "note": self.note, "secret": self.secret}
        return Sheet.of({"format": FORMAT, **words, "exercises": entries})

    def start_anew(self) -> None:
        """Give everyone new numbers: the solutions to last week's are in their feedback."""
        self.secret = _new_secret()
        self.first_title = None

    def add_row(self) -> None:
        used = {row.id for row in self.rows}
        unused = [kind for kind in KINDS if kind not in used]
        row = Row((unused or list(KINDS))[0])
        self.rows.append(row)
        self._give_turn(row)

    def remove_row(self, key: int) -> None:
        self.rows = [row for row in self.rows if row.key != key]

    def set_kind(self, row: Row, kind: str) -> None:
        row.id = kind
        self._give_turn(row)

    def set_level(self, row: Row, level: int) -> None:
        row.level = level
        self._give_turn(row)

    def _give_turn(self, row: Row) -> None:
        """The rows that were there first keep their turns, and with them their students' instances."""
        alike = [other for other in self.rows if other.id == row.id and other.level == row.level]
        twins = [other for other in alike if other is not row]
        row.turn = None
        if twins:
            for twin in twins:
                twin.turn = twin.turn or 1
            taken = {twin.turn for twin in twins}
            row.turn = next(turn for turn in itertools.count(1) if turn not in taken)
