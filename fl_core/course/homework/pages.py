"""Each student's offline pages: the homework, and later its feedback."""

import html
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from string import Template
from typing import Any

from fl_core.course.homework.answer_file import heading
from fl_core.course.homework.class_list import Student
from fl_core.course.homework.grading import Grade, Report
from fl_core.course.homework.page_files import FEEDBACK_ENDING, file_names, file_stem
from fl_core.course.homework.sheet import Sheet, Task
from fl_core.exercises import widget
from fl_core.model.words import number
from fl_core.viz import assets
from fl_core.viz.embedding import inert_json

_WEB = Path(__file__).with_name("web")
_TITLE_LETTERS = 30  # in the name of an answer file


def homework_pages(
    sheet: Sheet, students: Sequence[Student], folder: Path | None = None
) -> Iterator[tuple[str, bytes]]:
    """Each student's page, with its file's name. None holds an answer, a seed or the secret.

    Parameters
    ----------
    folder
        Where the pages will go. No page gets the name of another student's that is already there.

    Examples
    --------
    >>> sheet = Sheet("Week 3", "a long secret of its own", (Task("best-move"),))
    >>> list(dict(homework_pages(sheet, [Student("1001", "Ada Lovelace")])))
    ['1001-Ada-Lovelace.html']
    """
    title = file_stem(sheet.title, _TITLE_LETTERS) or "homework"
    for student, name in zip(students, file_names(students, folder), strict=True):
        data = {
            "heading": heading(sheet, student),
            "savedAs": f"{title}-{name}-answers.json",
            "tasks": [
                _task(task) | widget.question_json(sheet.draw(student.id, task)) for task in sheet.tasks
            ],
        }
        yield f"{name}.html", _page(sheet.title, student, sheet.note, "", data)


def feedback_pages(report: Report, folder: Path | None = None) -> Iterator[tuple[str, bytes]]:
    """Each student's feedback, with its file's name. ``folder`` is as for ``homework_pages``.

    A student with no marks is shown no solutions, since their work may yet come.

    Examples
    --------
    >>> sheet = Sheet("Week 3", "a long secret of its own", (Task("best-move"),))
    >>> report = Report(sheet, [Grade(Student("1001", "Ada"), flags=["missing"])], strays=[])
    >>> list(dict(feedback_pages(report)))
    ['1001-Ada-feedback.html']
    """
    sheet = report.sheet
    students = [grade.student for grade in report.grades]
    for grade, name in zip(report.grades, file_names(students, folder, FEEDBACK_ENDING), strict=True):
        tasks = [_marked_task(sheet, grade, place) for place in range(len(grade.marks))]
        page = _page(f"{sheet.title}: feedback", grade.student, "", _summary(sheet, grade), {"tasks": tasks})
        yield f"{name}{FEEDBACK_ENDING}", page


def _task(task: Task) -> dict[str, Any]:
    return {"slot": task.slot, "title": task.title, "points": task.points}


def _marked_task(sheet: Sheet, grade: Grade, place: int) -> dict[str, Any]:
    task = sheet.tasks[place]
    shown = widget.marked_json(replace(grade.drawn[place]), grade.answers[place], grade.marks[place])
    return _task(task) | shown | {"earned": grade.points[place]}


def _summary(sheet: Sheet, grade: Grade) -> str:
    """The lecturer's notes are left out: they may name other students."""
    if grade.total is None:
        cause = "was found" if grade.status == "missing" else f"could be marked ({grade.status})"
        return f"<p>No answer file of yours {cause}. Please speak to your lecturer.</p>"
    items = []
    for task, mark, points in zip(sheet.tasks, grade.marks, grade.points, strict=True):
        earned = f"{html.escape(task.title)}: {number(points)} of {number(task.points)}"
        reasons = "".join(f"<p>{html.escape(line)}</p>" for line in mark.feedback.split("\n"))
        items.append(f"<li><b>{earned}</b>{reasons}</li>")
    return f"<h2>Your mark is {number(grade.total)} of {number(sheet.points)}</h2><ol>{''.join(items)}</ol>"


def _page(title: str, student: Student, note: str, summary: str, data: dict[str, Any]) -> bytes:
    words = {"title": title, "student": str(student), "note": note}
    parts = {name: html.escape(text) for name, text in words.items()}
    text = _template().substitute(parts, head=_head(), summary=summary, data=inert_json(data))
    return text.encode(errors="replace")


@cache
def _template() -> Template:
    return Template((_WEB / "page.html").read_text("utf-8"))


@cache
def _head() -> str:
    style = widget.stylesheet() + (_WEB / "homework.css").read_text("utf-8")
    return f"{assets.inline_head(_WEB / 'homework.js', plotly_js=False)}<style>{style}</style>"
