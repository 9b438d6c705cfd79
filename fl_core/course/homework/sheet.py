"""The ``fl-sheet/1`` file, and the exercises that it gives each student.

A sheet's marks rest on ``Task.slot``, ``Sheet.signed`` and ``Sheet.draw``, so those must never change.
"""

import hashlib
import hmac
import json
import tomllib
import unicodedata
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from fl_core import exercises
from fl_core.exercises.catalogue import find_kind
from fl_core.formats.source import gather
from fl_core.model.errors import InputError, LimitError
from fl_core.model.words import listing, quoted

FORMAT = "fl-sheet/1"
MAX_EXERCISES = 100
MAX_POINTS = 10_000

_SHORT_SECRET = 12
_STRETCHING = 100_000  # a page holds values made from the secret, so each guess at it should be slow


@dataclass(frozen=True)
class Task:
    """One exercise of a sheet.

    Attributes
    ----------
    turn
        Tells apart tasks that are otherwise alike. Unless the sheet states it, it follows from their order.

    Examples
    --------
    >>> Task("best-move", level=2, points=5).slot
    'best-move/2/1/1'
    """

    id: str
    level: int = 1
    points: float = 1
    version: int = 1
    turn: int = 1
    is_turn_stated: bool = False

    @classmethod
    def in_slot(cls, slot: str, points: float = 1) -> "Task":
        """The task that has this ``slot``."""
        kind, level, version, turn = slot.rsplit("/", 3)
        return cls(kind, int(level), points, int(version), int(turn))

    @property
    def family(self) -> str:
        """The same for tasks that differ only in their points and turn."""
        return f"{self.id}/{self.level}/{self.version}"

    @property
    def slot(self) -> str:
        """Its name in seeds and answer files."""
        return f"{self.family}/{self.turn}"

    @property
    def title(self) -> str:
        return find_kind(self.id, self.level, self.version).title


@dataclass(frozen=True)
class Sheet:
    """The exercises of one homework, and the secret that gives each student their own instances of them.

    Attributes
    ----------
    note
        Shown to students under the title.

    Examples
    --------
    >>> sheet = Sheet("Week 3", "a long secret of its own", (Task("best-move", points=5),))
    >>> sheet.points
    5
    >>> sheet.draw("1001", sheet.tasks[0]).prompt == sheet.draw("1002", sheet.tasks[0]).prompt
    False
    """

    title: str
    secret: str = field(repr=False)
    tasks: tuple[Task, ...]
    note: str = ""

    @classmethod
    def of(cls, content: dict[str, Any]) -> "Sheet":
        """From the keys of a sheet's file."""
        if content.get("format") != FORMAT:
            found = "names no format"
            if "format" in content:
                found = f"has the format {quoted(content['format'])}"
            raise InputError(f'It {found}. A sheet begins with format = "{FORMAT}".')
        _require_known(content, ("format", "title", "secret", "note", "exercises"))
        title = _text(content, "title")
        secret = _text(content, "secret")
        has_note = str(content.get("note") or "").strip()
        note = _text(content, "note") if has_note else ""
        return cls(title, secret, _tasks(content.get("exercises")), note)

    @property
    def points(self) -> float:
        return sum(task.points for task in self.tasks)

    @property
    def notices(self) -> list[str]:
        if len(self.secret) < _SHORT_SECRET:
            return [f"A secret of under {_SHORT_SECRET} characters can be guessed. Use a longer one."]
        return []

    @cached_property
    def code(self) -> str:
        """The same for all sheets with this secret."""
        return self.signed("sheet")[:8]

    def signed(self, *words: str) -> str:
        """A value that only the secret can make from these words."""
        return hmac.new(self._key, json.dumps(words).encode(), "sha256").hexdigest()[:32]

    def draw(self, student: str, task: Task) -> exercises.Exercise:
        """The instance of a task that the student with this id gets."""
        seed = int(self.signed("seed", student, task.slot), 16)
        return exercises.draw(task.id, seed, task.level, task.version)

    def to_toml(self) -> str:
        """The text of the sheet's file."""
        head = {"format": FORMAT, "title": self.title, "secret": self.secret, "note": self.note}
        lines = [f"{key} = {_toml_text(text)}" for key, text in head.items() if text]
        for task in self.tasks:
            lines += [
                "",
                "[[exercises]]",
                f'id = "{task.id}"',
                f"level = {task.level}",
                f"points = {task.points}",
                f"version = {task.version}",
            ]
            if task.is_turn_stated:
                lines.append(f"turn = {task.turn}")
        return "\n".join(lines) + "\n"

    @cached_property
    def _key(self) -> bytes:
        secret = unicodedata.normalize("NFC", self.secret).encode()
        return hashlib.pbkdf2_hmac("sha256", secret, FORMAT.encode(), _STRETCHING)


def read_sheet(source: Any) -> Sheet:
    """Read a sheet from a path, an open file or ``NamedBytes``.

    Raises
    ------
    InputError
        With the file's name, and the exercise or line at fault.

    Examples
    --------
    >>> import io
    >>> text = '''
    ... format = "fl-sheet/1"
    ... title = "Week 3"
    ... secret = "a long secret of its own"
    ... exercises = [{id = "best-move"}, {id = "run-greedy", points = 3}]
    ... '''
    >>> read_sheet(io.StringIO(text)).points
    4
    """
    (file,) = gather(source)
    try:
        return Sheet.of(tomllib.loads(file.data.decode(json.detect_encoding(file.data))))
    except UnicodeError:
        raise InputError(
            f"{file.name} is not UTF-8 text. A sheet is a TOML file; save it as UTF-8."
        ) from None
    except (InputError, LimitError) as error:
        raise type(error)(f"{file.name}: {error}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file.name} is not a sheet in valid TOML: {error}.") from None


def _tasks(entries: Any) -> tuple[Task, ...]:
    if not isinstance(entries, list) or not entries or not all(isinstance(entry, dict) for entry in entries):
        raise InputError(
            'It needs one [[exercises]] table or more, each with an id such as id = "best-move".'
        )
    if len(entries) > MAX_EXERCISES:
        raise LimitError(f"It has {len(entries):,} exercises, and the limit is {MAX_EXERCISES}.")
    tasks: list[Task] = []
    for place, entry in enumerate(entries, 1):
        try:
            task = _task(entry)
            _require_own_turn(task, tasks)
        except InputError as error:
            raise InputError(f"Exercise {place}: {error}") from None
        tasks.append(task)
    return _with_turns(tasks)


def _task(entry: dict[str, Any]) -> Task:
    _require_known(entry, ("id", "level", "points", "version", "turn"))
    kind = _text(entry, "id")
    level = entry.get("level", 1)
    # With no version a sheet means the first, so that a later release cannot change its marks.
    version = entry.get("version", 1)
    find_kind(kind, level, version)
    turn = entry.get("turn", 1)
    if type(turn) is not int or turn < 1:
        raise InputError(f"Its turn must be a whole number from 1 up, not {quoted(turn)}.")
    return Task(kind, level, _points(entry.get("points", 1)), version, turn, "turn" in entry)


def _require_own_turn(task: Task, earlier: list[Task]) -> None:
    for place, other in enumerate(earlier, 1):
        if task.is_turn_stated and other.is_turn_stated and task.slot == other.slot:
            raise InputError(f"It has turn = {task.turn}, as exercise {place} has. Give each its own.")


def _with_turns(tasks: list[Task]) -> tuple[Task, ...]:
    """A task with no stated turn takes the first that is free."""
    taken = {task.slot for task in tasks if task.is_turn_stated}
    numbered = []
    for task in tasks:
        while not task.is_turn_stated and task.slot in taken:
            task = replace(task, turn=task.turn + 1)
        taken.add(task.slot)
        numbered.append(task)
    return tuple(numbered)


def _points(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= MAX_POINTS:
        raise InputError(f"Its points must be a number from 0 to {MAX_POINTS:,}, not {quoted(value)}.")
    return int(value) if value == int(value) else value


def _text(content: dict[str, Any], key: str) -> str:
    value = content.get(key)
    if not isinstance(value, str) or not value.strip():
        raise InputError(f'It needs its {key} as text in quotes: {key} = "…".')
    return value


def _require_known(content: dict[str, Any], keys: tuple[str, ...]) -> None:
    for key in content:
        if key not in keys:
            raise InputError(f"It has no use for {quoted(key)}. The keys here are {listing(keys, 9)}.")


def _toml_text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
