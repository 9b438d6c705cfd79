"""Decides which file counts for each student, marks it, and says what was wrong with the others."""

import itertools
import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from fl_core.algorithms.run import Progress
from fl_core.course.homework.answer_file import AnswerFile, RefusedError, read_answer_file
from fl_core.course.homework.class_list import Student
from fl_core.course.homework.sheet import Sheet, Task
from fl_core.course.homework.submissions import Source, Submission, submissions
from fl_core.course.homework.twins import UnclearError, match_tasks
from fl_core.exercises import Exercise, Mark
from fl_core.model.words import count, listing, quoted

_TELLING_ID = 4  # a shorter id turns up in paths by chance
_DECIMALS = 4  # of points, to be rid of floating-point dust
_FILES_NAMED = 20  # in the note on a student's doubled files


@dataclass
class Grade:
    """One student's row of the gradebook. It has a mark for each exercise, or none if no ``file`` counts.

    Attributes
    ----------
    drawn, answers, marks, points
        For each task of the sheet: the student's instance, their answer, its mark and what that earns.
    flags, notes
        Any of missing, broken, other sheet, edited, doubled, unclear and not listed; and sentences on them.

    Examples
    --------
    >>> grade = Grade(Student("1001", "Ada"))
    >>> grade.flag("missing", "No answer file was found.")
    >>> grade.status, grade.total
    ('missing', None)
    """

    student: Student
    file: str = ""
    saved: str = ""
    drawn: list[Exercise] = field(default_factory=list)
    answers: list[Any] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    points: list[float] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def status(self) -> str:
        words = ["marked", *self.flags] if self.marks else self.flags
        return ", ".join(dict.fromkeys(words))

    @property
    def total(self) -> float | None:
        return round(sum(self.points), _DECIMALS) if self.marks else None

    def flag(self, status: str, note: str) -> None:
        self.flags.append(status)
        self.notes.append(note)


@dataclass(frozen=True)
class Report:
    """The marks of a class.

    Attributes
    ----------
    strays
        Sentences on the files that belong to no student.
    has_class_list
        Without one, ``grades`` has only those who handed in.

    Examples
    --------
    >>> sheet = Sheet("Week 3", "a long secret of its own", (Task("best-move"),))
    >>> Report(sheet, [Grade(Student("1001", "Ada"))], strays=[]).summary
    'Marked 0 of 1 student.'
    """

    sheet: Sheet
    grades: list[Grade]
    strays: list[str]
    has_class_list: bool = True

    @property
    def findings(self) -> list[str]:
        """All that a lecturer should look at."""
        noted = [grade for grade in self.grades if grade.notes]
        on_students = [f"{grade.student}: {grade.status}. {' '.join(grade.notes)}" for grade in noted]
        return on_students + self.strays

    @property
    def summary(self) -> str:
        """How many were marked, and their mean."""
        totals = [grade.total for grade in self.grades if grade.total is not None]
        mean = ""
        if totals:
            mean = f", with a mean of {fmean(totals):.2f} out of {self.sheet.points:g}"
        if self.has_class_list:
            return f"Marked {len(totals):,} of {count(len(self.grades), 'student')}{mean}."
        return f"Marked {count(len(totals), 'student')}{mean}. With no class list, who is missing is unknown."


class _Sound(NamedTuple):
    """A file that a page of this sheet saved, by the name that it was handed in under."""

    name: str
    file: AnswerFile


class _Refused(NamedTuple):
    name: str
    error: RefusedError


def grade_class(
    sheet: Sheet,
    sources: Iterable[Source],
    students: Sequence[Student] = (),
    skip: Collection[Path] = (),
    progress: Progress | None = None,
) -> Report:
    """Mark a class. A bad file is reported, and stops nothing.

    Parameters
    ----------
    sources
        Answer files, folders and zips, as paths or ``NamedBytes``.
    students
        The class list. Without it, nobody can be found missing.
    skip
        Files and folders that lie among the answers and are none.
    progress
        ``progress.cancel()`` leaves the remaining students unmarked.

    Examples
    --------
    >>> sheet = Sheet("Week 3", "a long secret of its own", (Task("best-move"),))
    >>> grade_class(sheet, [], [Student("1001", "Ada")]).findings
    ['Ada (1001): missing. No answer file was found.']
    """
    grades = {student.id: Grade(student) for student in students}
    sound, refused = _read_all(sheet, submissions(sources, skip))
    for student_id, files in sound.items():
        if student_id not in grades:
            grades[student_id] = Grade(files[0].file.student)
            if students:
                grades[student_id].flag("not listed", "This id is not on the class list.")

    strays = []
    for name, error in refused:
        note = f"{name} {error} It is not marked."
        owner = _owner(grades, name, error)
        if owner is None:
            strays.append(note)
        else:
            owner.flag(error.status, note)

    for grade in grades.values():
        if progress and progress.cancelled:
            break
        if grade.student.id in sound:
            _mark(sheet, grade, _choose(sheet, grade, sound[grade.student.id]))
        elif not grade.flags:
            grade.flag("missing", f"No answer file was found.{_borrowed(grade.student, sound)}")
    return Report(sheet, list(grades.values()), strays, has_class_list=bool(students))


def _read_all(sheet: Sheet, handed: Iterable[Submission]) -> tuple[dict[str, list[_Sound]], list[_Refused]]:
    """The sound files by their student's id, and the others."""
    sound: dict[str, list[_Sound]] = {}
    refused = []
    for one in handed:
        try:
            if one.fault:
                raise RefusedError("broken", one.fault)
            file = read_answer_file(sheet, one.data)
            sound.setdefault(file.student.id, []).append(_Sound(one.name, file))
        except RefusedError as error:
            refused.append(_Refused(one.name, error.with_traceback(None)))
    return sound, refused


def _owner(grades: dict[str, Grade], name: str, error: RefusedError) -> Grade | None:
    """Whose a refused file is: by the id in it, else by the one student whom its path names."""
    if error.student in grades:
        return grades[error.student]
    words = _words(name)
    named = [grade for grade in grades.values() if _is_named(grade.student, words)]
    return named[0] if len(named) == 1 else None


def _choose(sheet: Sheet, grade: Grade, files: list[_Sound]) -> _Sound:
    """The last to be saved, of those that are intact."""

    def preference(one: _Sound) -> tuple[bool, bool, str]:
        return one.file.intact, one.file.title == sheet.title, one.file.saved

    chosen = max(files, key=preference)
    if len(files) > 1:
        verdict = f"The last sound one, {chosen.name}, is marked."
        if all(one.file.answers == chosen.file.answers for one in files):
            verdict = "They hold the same answers."
        names = listing((one.name for one in files), _FILES_NAMED)
        grade.flag("doubled", f"There are {len(files)} files: {names}. {verdict}")
    for one in files:
        if not one.file.intact:
            fate = "Its answers are marked as they stand." if one is chosen else "It is not marked."
            grade.flag("edited", f"{one.name} was changed after the page saved it. {fate}")
    if chosen.file.intact and chosen.file.title != sheet.title:
        title = quoted(chosen.file.title)
        grade.notes.append(f"{chosen.name} has the title {title}, but the same secret and exercises.")
    return chosen


def _mark(sheet: Sheet, grade: Grade, chosen: _Sound) -> None:
    answers = chosen.file.answers

    def score(task: Task) -> float:
        return sheet.draw(grade.student.id, task).mark(answers.get(task.slot)).score

    try:
        matching = match_tasks(sheet, chosen.file, score)
    except UnclearError as error:
        grade.flag("unclear", f"{chosen.name} is not marked. {error}")
        return
    grade.notes += matching.notes
    grade.file = chosen.name
    grade.saved = chosen.file.saved
    for task in matching.tasks:
        exercise = sheet.draw(grade.student.id, task)
        answer = answers.get(task.slot)
        # A copy is marked, so that a whole class's workings are not held in memory.
        mark = replace(exercise).mark(answer)
        grade.drawn.append(exercise)
        grade.answers.append(answer)
        grade.marks.append(mark)
        grade.points.append(round(task.points * mark.score, _DECIMALS))


def _borrowed(student: Student, sound: dict[str, list[_Sound]]) -> str:
    """A sentence on a friend's file, if any. A platform files each upload under the name of whoever made it."""
    for name, file in itertools.chain.from_iterable(sound.values()):
        is_namesake = _is_named(student, _words(str(file.student)))
        if _is_named(student, _words(name)) and not is_namesake:
            return f" {name} bears this name, but holds the answers of {file.student}."
    return ""


def _is_named(student: Student, words: str) -> bool:
    """Whether some ``_words`` hold the student's id or name."""
    if len(student.id) >= _TELLING_ID and _words(student.id) in words:
        return True
    name = _words(student.name).split()
    if not name:
        return False
    parts = set(words.split())
    joined = "".join(name)
    family_first = "".join([name[-1], *name[:-1]])  # Canvas writes "lovelaceada"
    return set(name) <= parts or joined in parts or family_first in parts


def _words(text: str) -> str:
    """Without case, accents or punctuation, and with a space on each side."""
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(sign for sign in decomposed if not unicodedata.combining(sign))
    words = re.findall(r"[^\W_]+", bare)
    return f" {' '.join(words)} "
