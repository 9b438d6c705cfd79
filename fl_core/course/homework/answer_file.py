"""The file that a student's page saves. ``web/answer_file.js`` writes it."""

import contextlib
import json
import re
import zlib
from collections import Counter
from dataclasses import dataclass
from typing import Any, Literal

from fl_core.course.homework.class_list import Student
from fl_core.course.homework.sheet import Sheet, Task
from fl_core.model.words import quoted

FORMAT = "fl-answers/1"

_TEXTS = ("sheet", "code", "id", "name", "seal", "saved", "check")
_CHECKED = ("sheet", "name", "seal", "saved", "answers")
_ID = re.compile(rf'"{FORMAT}".*?"id":\s*("(?:[^"\\]|\\.)*")', re.DOTALL)

Refusal = Literal["broken", "edited", "other sheet"]


class RefusedError(Exception):
    """A file that cannot be marked. The message follows its name, and ``student`` is the id in it, if any."""

    def __init__(self, status: Refusal, reason: str, student: str | None = None) -> None:
        super().__init__(reason)
        self.status = status
        self.student = student


@dataclass(frozen=True)
class AnswerFile:
    """What a student handed in.

    Attributes
    ----------
    saved
        The time in UTC, by the student's clock.
    answers
        By the slot of each task.
    intact
        Whether it is unchanged since the page saved it.
    tasks
        Those on the page, in its order. Their points are the page's only if the file ``has_points``.
    """

    student: Student
    title: str
    saved: str
    answers: dict[str, Any]
    intact: bool
    tasks: list[Task]
    has_points: bool


def heading(sheet: Sheet, student: Student) -> dict[str, Any]:
    """What a page copies into each file that it saves. Only the secret can make the seals."""
    slots = [task.slot for task in sheet.tasks]
    points = [task.points for task in sheet.tasks]
    seal = sheet.signed("seal", student.id, *slots)
    return {
        "format": FORMAT,
        "id": student.id,
        "name": student.name,
        "sheet": sheet.title,
        "code": sheet.code,
        "exercises": slots,
        "seal": seal,
        # Sealed apart, so that a page with other points still opens the files of an earlier one.
        "points": points,
        "points_seal": _points_seal(sheet, seal, points),
    }


def checksum(content: dict[str, Any]) -> str:
    """It shows an edit by hand. Anyone could compute it, and would gain nothing, since answers are marked afresh."""
    text = json.dumps([content[key] for key in _CHECKED], separators=(",", ":"), ensure_ascii=False)
    return f"{zlib.crc32(text.encode(errors='replace')):08x}"


def read_answer_file(sheet: Sheet, data: bytes) -> AnswerFile:
    """Raises ``RefusedError`` unless a page of this sheet saved the file."""
    content = _parsed(data)
    student = Student(content["id"], content["name"])
    title = content["sheet"]
    if content["seal"] != sheet.signed("seal", student.id, *content["exercises"]):
        if content["code"] != sheet.code:
            reason = f"is for a sheet called {quoted(title)} with another secret."
            raise RefusedError("other sheet", reason, student.id)
        reason = f"has been edited: it was not saved by the page of {quoted(student.id)}, whose id it bears."
        raise RefusedError("edited", reason, student.id)

    tasks = _tasks_on_page(sheet, content)
    if lacking := _first_lacking(sheet, tasks):
        reason = f"is for a sheet called {quoted(title)}, which lacks {lacking}."
        raise RefusedError("other sheet", reason, student.id)
    intact = content["check"] == checksum(content)
    has_points = "points" in content
    return AnswerFile(student, title, content["saved"], content["answers"], intact, tasks, has_points)


def _points_seal(sheet: Sheet, seal: str, points: list[float]) -> str:
    # JavaScript writes 5.0 as 5.
    return sheet.signed("points", seal, *(repr(float(worth)) for worth in points))


def _tasks_on_page(sheet: Sheet, content: dict[str, Any]) -> list[Task]:
    slots = content["exercises"]
    if "points" not in content:
        return [Task.in_slot(slot) for slot in slots]
    points = content["points"]
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        if content.get("points_seal") == _points_seal(sheet, content["seal"], points):
            return [Task.in_slot(slot, float(worth)) for slot, worth in zip(slots, points, strict=True)]
    raise RefusedError("edited", 'has been edited: its "points" are not those of its page.', content["id"])


def _first_lacking(sheet: Sheet, on_page: list[Task]) -> str:
    """A task of the sheet that the page did not have, in words; empty if it had them all."""
    slots = {task.slot for task in on_page}
    left = Counter(task.family for task in on_page)
    for task in sheet.tasks:
        words = f"{task.id} at level {task.level}"
        left[task.family] -= 1
        if left[task.family] < 0:
            return words
        if task.is_turn_stated and task.slot not in slots:
            return f"turn {task.turn} of {words}"
    return ""


def _parsed(data: bytes) -> dict[str, Any]:
    text = data.decode(json.detect_encoding(data), "replace")
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or not str(content.get("format")).startswith("fl-answers/"):
        raise RefusedError("broken", _what_it_is(text), _id_in(text))
    if content["format"] != FORMAT:
        raise RefusedError(
            "broken", f"has the format {quoted(content['format'])}, which needs a later release."
        )
    slots = content.get("exercises")
    fits = {key: isinstance(content.get(key), str) for key in _TEXTS}
    fits["answers"] = isinstance(content.get("answers"), dict)
    fits["exercises"] = isinstance(slots, list) and all(isinstance(slot, str) for slot in slots)
    for key, fit in fits.items():
        if not fit:
            raise RefusedError("edited", f'has been edited: its "{key}" is missing or damaged.', _id_in(text))
    return content


def _what_it_is(text: str) -> str:
    if not text.strip():
        return "is empty."
    if FORMAT not in text:
        return "is not an answer file."
    if text.lstrip().startswith("<"):
        return "is the homework page itself, which holds no answers, and not the file that it saves."
    return "is cut short or damaged."


def _id_in(text: str) -> str | None:
    """The student's id in a file too damaged to parse."""
    start = max(0, text.find(f'"{FORMAT}"'))
    found = _ID.match(text, start)
    if found is None:
        return None
    try:
        return json.loads(found[1])
    except ValueError:
        return None
