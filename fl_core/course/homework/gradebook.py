"""The marks as a table, a row a student."""

from pathlib import Path
from typing import Any

from fl_core.course.homework.grading import Grade, Report
from fl_core.course.homework.sheet import Sheet
from fl_core.formats.rows import read_rows
from fl_core.model.errors import FacilityLocationError

_FIRST_HEADINGS = ["id", "name", "total", "out of", "percent"]
_LAST_HEADINGS = ["status", "file", "saved", "notes"]


def gradebook_rows(report: Report) -> list[list[Any]]:
    """The headings, and then a row for each student.

    A student with no file that counts has blanks, not zeros: that is the lecturer's to decide.

    Examples
    --------
    >>> from fl_core.course.homework import Student, Task, grade_class
    >>> sheet = Sheet("Week 3", "a long secret of its own", (Task("best-move", points=5),))
    >>> for row in gradebook_rows(grade_class(sheet, [], [Student("1001", "Ada")])):
    ...     print(row[:7])
    ['id', 'name', 'total', 'out of', 'percent', '1. best-move', 'status']
    ['1001', 'Ada', None, 5, None, None, 'missing']
    """
    tasks = [f"{place}. {task.id}" for place, task in enumerate(report.sheet.tasks, 1)]
    headings = [*_FIRST_HEADINGS, *tasks, *_LAST_HEADINGS]
    return [headings, *(_row(report.sheet, grade) for grade in report.grades)]


def is_gradebook(path: Path) -> bool:
    """Whether the file begins as our gradebooks do."""
    try:
        tables = read_rows(path)
    except FacilityLocationError:
        return False
    if not tables or not tables[0].rows:
        return False
    headings = tables[0].rows[0]
    return headings[: len(_FIRST_HEADINGS)] == _FIRST_HEADINGS


def _row(sheet: Sheet, grade: Grade) -> list[Any]:
    percent = None
    if grade.total is not None and sheet.points:
        percent = 100 * grade.total / sheet.points
    blanks = [None] * (len(sheet.tasks) - len(grade.points))
    figures = [grade.total, sheet.points, percent, *grade.points, *blanks]
    return [
        grade.student.id,
        grade.student.name,
        *map(_figure, figures),
        grade.status,
        grade.file,
        grade.saved,
        " ".join(grade.notes),
    ]


def _figure(value: float | None) -> float | None:
    if value is None:
        return None
    return int(value) if value == int(value) else round(value, 2)
