"""``fl-lab mark``"""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from fl_app.commands import flags
from fl_app.commands.assign import add_class_list_flags
from fl_app.commands.output import warn
from fl_core.model.errors import InputError

if TYPE_CHECKING:
    from fl_core.course.homework import Student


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
    from fl_core.formats.destination import make_folder, write_file
    from fl_core.formats.spreadsheets import csv_bytes, xlsx_bytes

    out, sheet = arguments.out, homework.read_sheet(arguments.sheet)
    own = [
        arguments.sheet,
        output.record_path(arguments.sheet),
        *map(Path, filter(None, [arguments.students])),
    ]
    _require_free(out, [*own, *arguments.answers])
    feedback = arguments.feedback or out.with_name(f"{out.stem}-feedback")
    skip = [*own, out, *feedback.glob("*-feedback.html")]
    report = homework.grade_class(sheet, arguments.answers, _students(arguments), skip)
    for finding in report.findings:
        print("".join(sign if sign.isprintable() else "?" for sign in finding), file=sys.stderr)
    if not report.grades:
        raise InputError("No answer file for this sheet was found.")
    rows = homework.gradebook_rows(report)
    make_folder(out.parent)
    write_file(out, xlsx_bytes({"Marks": rows}) if out.suffix.lower() == ".xlsx" else csv_bytes(rows))
    output.write_pages(feedback, homework.feedback_pages(report))
    print(f"{report.summary} Wrote {out}, and a feedback page for each to {feedback}.", file=sys.stderr)


def _require_free(out: Path, inputs: list[Path]) -> None:
    if out.is_dir():
        raise InputError(f"{out} is a folder. Name the gradebook itself, such as {out / 'marks.csv'}.")
    if out.resolve() in map(Path.resolve, inputs):
        raise InputError(f"The gradebook would overwrite {out}, which is one of the inputs.")


def _students(arguments: argparse.Namespace) -> "list[Student]":
    from fl_core.course.homework import output, read_class_list

    if arguments.students:
        listed = read_class_list(
            arguments.students, arguments.id_column, arguments.name_column, arguments.encoding
        )
        warn(listed.notices)
        return listed.students
    try:
        students, cause = (
            output.assigned(arguments.sheet),
            f"There is no {output.record_path(arguments.sheet)}.",
        )
    except InputError as error:
        students, cause = [], str(error)
    if not students:
        warn([f"{cause} To learn whose answers are missing, give the class list with --students."])
    return students
