"""Who is in the class, from any table with an id and a name, such as a learning platform exports."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from fl_core.formats import rows as tables
from fl_core.model.errors import InputError, LimitError
from fl_core.model.words import listing, quoted

MAX_STUDENTS = 5_000

# Headings as `_plain` writes them. Among ids and among names, the earlier is preferred.
_IDS = (
    r"(student|candidate|learner|matric\w*|registration|reg|roll|enrol\w*)(id|number|num|no|nr|code)",
    r"id|idnumber|idno|sid|sisuserid|orgdefinedid|matrikel\w*|matricul[ae]|studentnummer|numero\w*etudiant",
    r"identifier|identifiant|userid|username|user|login|loginid|sisloginid|netid|number|no|nr",
    r"(student)?email(address)?|mail",
)
_FULL_NAME = r"(full|student|students|display)name|nombrecompleto|nomcomplet"
_PERSON = r"student|candidate|learner"
_NAME = r"names?|nom|nome|naam|nombre|nazwisko"
_GIVEN_NAME = r"(first|given|fore)names?|first|vorname|prenom|voornaam|nombre|nome|imie"
_FAMILY_NAME = r"(last|family|sur)name|last|nachname|familienname|nomdefamille|achternaam|apellidos?|cognome"
_NOT_A_STUDENT = ("pointspossible",)  # a row of Canvas's gradebook
_HEADING_ROWS = 30  # how far down the headings may be, under a title


class Student(NamedTuple):
    """Known by their id, which seeds their instances. The name may be corrected at any time.

    Examples
    --------
    >>> print(Student("007", "Ada Lovelace"))
    Ada Lovelace (007)
    """

    id: str
    name: str

    def __str__(self) -> str:
        return self.id if self.name == self.id else f"{self.name} ({self.id})"


@dataclass(frozen=True)
class ClassList:
    """``notices`` say how the table was read."""

    students: list[Student]
    notices: list[str]


class _Columns(NamedTuple):
    """Where the students are in a table, counted from 0. A name may take two columns."""

    first_row: int
    id: int
    name: list[int]


def read_class_list(
    source: Any, id_column: str | None = None, name_column: str | None = None, encoding: str | None = None
) -> ClassList:
    """Read the students from a CSV file, or from each sheet of a workbook that has ids and names.

    Parameters
    ----------
    source
        As for ``load``.
    id_column, name_column
        The headings, where they are not recognised.
    encoding
        A code page, where the guess is wrong.

    Raises
    ------
    InputError
        If nobody is found, or an id is missing or shared. It names the row.

    Examples
    --------
    >>> import io
    >>> read_class_list(io.StringIO("Surname,First name,Student number\\nLovelace,Ada,007")).students
    [Student(id='007', name='Ada Lovelace')]
    """
    students: dict[str, Student] = {}
    first_seen: dict[str, str] = {}
    notices = []
    sheets = tables.read_rows(source, encoding)
    for sheet in sheets:
        columns = _find_columns(sheet.rows, id_column, name_column)
        notices.append(f"{sheet.name}: {_how_read(sheet.rows, columns)}")
        if columns is None:
            continue
        for student, where in _students(sheet, columns):
            earlier = students.get(student.id)
            if earlier is None:
                students[student.id] = student
                first_seen[student.id] = where
            elif earlier == student:
                notices.append(f"{where} repeats {student}, who is counted once.")
            else:
                raise InputError(
                    f"{where}: {quoted(student.name)} has the id {quoted(student.id)}, as {quoted(earlier.name)} "
                    f"has in {first_seen[student.id]}. Each student needs an id of their own."
                )
    if not students:
        raise _nobody(sheets, id_column, name_column)
    if len(students) > MAX_STUDENTS:
        raise LimitError(f"The class list has {len(students):,} students, and the limit is {MAX_STUDENTS:,}.")
    return ClassList(list(students.values()), notices)


def _students(sheet: tables.Sheet, columns: _Columns) -> Iterator[tuple[Student, str]]:
    """Each student, with where they stand in words."""
    start = columns.first_row
    headings = sheet.rows[start - 1] if start else None
    for row, number in zip(sheet.rows[start:], sheet.numbers[start:], strict=True):
        student_id = row[columns.id]
        name = " ".join(word for column in columns.name for word in row[column].split())
        where = f"{sheet.name}, row {number}"
        if student_id and row != headings:
            yield Student(student_id, name or student_id), where
        elif name and not student_id and _plain(name) not in _NOT_A_STUDENT:
            raise InputError(f"{where}: {quoted(name)} has no id. Give one, or take the row out.")


def _find_columns(rows: list[list[str]], id_column: str | None, name_column: str | None) -> _Columns | None:
    """By the first row that has both headings. A table of just two columns needs only one, or none."""
    if not rows:
        return None
    may_guess = len(rows[0]) == 2 and not id_column and not name_column
    for place, row in enumerate(rows[:_HEADING_ROWS]):
        headings = [_plain(cell) for cell in row]
        ids = _headed(headings, id_column) if id_column else _matching(headings, *_IDS)
        names = _headed(headings, name_column)[:1] if name_column else _names(headings)
        if may_guess and len(ids) + len(names) == 1:
            other = 1 - (ids + names)[0]
            ids = ids or [other]
            names = names or [other]
        if ids and names:
            # Platforms export id columns that nobody has filled in.
            filled = [column for column in ids if any(below[column] for below in rows[place + 1 :])]
            return _Columns(first_row=place + 1, id=(filled or ids)[0], name=names)
    return _without_headings(rows) if may_guess else None


def _without_headings(rows: list[list[str]]) -> _Columns | None:
    """Of two columns, the ids are in the first that has a digit in every row."""
    for column in (0, 1):
        if all(re.search(r"\d", row[column]) for row in rows):
            return _Columns(first_row=0, id=column, name=[1 - column])
    return None


def _headed(headings: list[str], wanted: str) -> list[int]:
    return [place for place, heading in enumerate(headings) if heading == _plain(wanted)]


def _names(headings: list[str]) -> list[int]:
    """Beside a given name, "Name" or "Nom" is the family name."""
    given = _matching(headings, _GIVEN_NAME)[:1]
    family = [column for column in _matching(headings, _FAMILY_NAME, _NAME) if column not in given][:1]
    if given and family:
        return given + family
    return _matching(headings, _FULL_NAME, _NAME, _PERSON)[:1] or given or family


def _matching(headings: list[str], *patterns: str) -> list[int]:
    """The columns whose heading fits a pattern, in the order of the patterns."""
    return [
        place for pattern in patterns for place, text in enumerate(headings) if re.fullmatch(pattern, text)
    ]


def _plain(heading: str) -> str:
    """Its letters and digits, without case or accents."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", heading.casefold()))


def _how_read(rows: list[list[str]], columns: _Columns | None) -> str:
    if columns is None:
        return "left out, since it has no columns for an id and a name."
    if not columns.first_row:
        return f"it has no headings, so column {columns.id + 1} is taken for the ids."
    headings = rows[columns.first_row - 1]
    names = listing(quoted(headings[column]) for column in columns.name)
    return f"ids are from {quoted(headings[columns.id])}, and names from {names}."


def _nobody(sheets: list[tables.Sheet], id_column: str | None, name_column: str | None) -> InputError:
    if not sheets or not sheets[0].rows:
        return InputError("The class list is empty.")
    if any(_find_columns(sheet.rows, id_column, name_column) for sheet in sheets):
        return InputError(f"{sheets[0].name} has headings, but no students under them.")
    wanted = f"{quoted(id_column or 'id')} and {quoted(name_column or 'name')}"
    return InputError(
        f"{sheets[0].name} needs columns headed {wanted}, but begins with "
        f"{listing(map(quoted, sheets[0].rows[0]), 8)}. Rename the two, or say which they are."
    )
