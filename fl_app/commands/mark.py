"""``fl-lab mark``"""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from fl_app.commands import destinations, flags
from fl_app.commands.assign import add_class_list_flags, read_students
from fl_app.commands.output import warn
from fl_app.commands.parsing import warn_unused
from fl_core.model.errors import FacilityLocationError, InputError

if TYPE_CHECKING:
    from fl_core.course.homework import Report, Student


def register(subparsers: flags.Subparsers) -> None:
    parser = subparsers.add_parser("mark", help="mark homework, and write feedback", allow_abbrev=False)
    parser.add_argument("sheet", type=Path, metavar="SHEET", help="the sheet that was assigned")
    parser.add_argument(
        "answers", type=Path, nargs="+", metavar="ANSWERS", help="answer files, folders or zips"
    )
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help="the gradebook: .csv or .xlsx"
    )
    parser.add_argument(
        "--feedback", type=Path, metavar="DIR", help="by default FILE-feedback, beside the gradebook"
    )
    add_class_list_flags(parser, required=False)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from fl_core.course import homework
    from fl_core.course.homework import output
    from fl_core.course.homework.page_files import FEEDBACK_ENDING

    out = arguments.out
    sheet = homework.read_sheet(arguments.sheet)
    own_files = [arguments.sheet, output.record_path(arguments.sheet)]
    if arguments.students:
        own_files.append(Path(arguments.students))
    destinations.require_safe(arguments, [*own_files, *arguments.answers], {"--out": out}, makes_folders=True)
    _require_nothing_lost(out, arguments.answers)
    feedback = _feedback_folder(arguments)

    not_answers = [*own_files, out, *feedback.glob(f"*{FEEDBACK_ENDING}")]
    report = homework.grade_class(sheet, arguments.answers, _students(arguments), not_answers)
    for finding in report.findings:
        print(_printable(finding), file=sys.stderr)
    if not report.grades:
        raise InputError("No answer file for this sheet was found.")
    _write_gradebook(out, report)
    output.write_pages(feedback, homework.feedback_pages(report, feedback))
    print(f"{report.summary} Wrote {out}, and a feedback page for each to {feedback}.", file=sys.stderr)


def _require_nothing_lost(out: Path, answers: list[Path]) -> None:
    """The class list and the answers in a folder are the lecturer's inputs, though no argument names them."""
    from fl_core.course.homework.gradebook import is_gradebook
    from fl_core.course.homework.submissions import files_on_disk
    from fl_core.formats.destination import is_stream

    earlier = out.resolve()
    if is_stream(out) or not earlier.is_file() or not earlier.stat().st_size or is_gradebook(earlier):
        return
    if _is_table(earlier):
        raise InputError(
            f"--out would overwrite {out}, which is no gradebook and may be your class list. Name another file."
        )
    if any(destinations.is_same_file(out, path) for path in files_on_disk(answers)):
        raise InputError(f"--out would overwrite {out}, which is among the answers. Name another file.")


def _is_table(path: Path) -> bool:
    """Any table may be a class list, since one with unusual headings or a faulty row does not read as such."""
    from fl_core.formats.rows import read_rows

    try:
        tables = read_rows(path)
    except FacilityLocationError:
        return False
    return any(table.rows and len(table.rows[0]) > 1 for table in tables)


def _feedback_folder(arguments: argparse.Namespace) -> Path:
    from fl_core.formats.destination import is_stream

    out = arguments.out
    if arguments.feedback is None and is_stream(out):
        return Path("marks-feedback")  # nothing belongs beside /dev/stdout
    folder = arguments.feedback or out.with_name(f"{out.stem}-feedback")
    if folder.is_file() or folder.resolve() == out.resolve():
        raise InputError(f"{folder} cannot be written: it is a file, and the feedback needs a folder.")
    return folder


def _students(arguments: argparse.Namespace) -> "list[Student]":
    from fl_core.course.homework import output

    if arguments.students:
        return read_students(arguments)
    warn_unused(arguments, ("id_column", "name_column", "encoding"), "without --students")
    try:
        students = output.assigned(arguments.sheet)
        cause = f"There is no {output.record_path(arguments.sheet)}."
    except InputError as error:
        students = []
        cause = str(error)
    if not students:
        warn([f"{cause} To learn whose answers are missing, give the class list with --students."])
    return students


def _write_gradebook(out: Path, report: "Report") -> None:
    from fl_core.course.homework import gradebook_rows
    from fl_core.formats.destination import make_folder, write_file
    from fl_core.formats.spreadsheets import csv_bytes, xlsx_bytes

    rows = gradebook_rows(report)
    extension = out.suffix.lower()
    if extension not in ("", ".csv", ".xlsx"):
        warn([f"{out} is written as CSV. For a workbook, end its name with .xlsx."])
    make_folder(out.parent)
    write_file(out, xlsx_bytes({"Marks": rows}) if extension == ".xlsx" else csv_bytes(rows))


def _printable(text: str) -> str:
    """A student names their own file, and must not send codes to the lecturer's terminal."""
    return "".join(sign if sign.isprintable() else "?" for sign in text)
