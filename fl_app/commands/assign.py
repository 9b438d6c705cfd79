"""``fl-lab assign``"""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from fl_app.commands import flags
from fl_app.commands.output import warn
from fl_core.model.errors import InputError
from fl_core.model.words import count

if TYPE_CHECKING:
    from fl_core.course.homework import Student


def register(subparsers: flags.Subparsers) -> None:
    parser = subparsers.add_parser(
        "assign", help="write a homework page for each student", allow_abbrev=False
    )
    parser.add_argument("sheet", type=Path, metavar="SHEET", help="an fl-sheet/1 file")
    add_class_list_flags(parser, required=True)
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the pages")
    parser.set_defaults(run=run)


def add_class_list_flags(parser: argparse.ArgumentParser, required: bool) -> None:
    parser.add_argument(
        "--students", required=required, metavar="ROSTER", help="a table with an id and a name"
    )
    parser.add_argument("--id-column", metavar="HEADING", help="the column of ids, if it is not found")
    parser.add_argument("--name-column", metavar="HEADING", help="the column of names, if it is not found")
    parser.add_argument(
        "--encoding", metavar="NAME", help="the table's text encoding, if it is guessed wrongly"
    )


def read_students(arguments: argparse.Namespace) -> "list[Student]":
    """The class that the flags of ``add_class_list_flags`` name."""
    from fl_core.course.homework import read_class_list

    listed = read_class_list(
        arguments.students, arguments.id_column, arguments.name_column, arguments.encoding
    )
    warn(listed.notices)
    return listed.students


def run(arguments: argparse.Namespace) -> None:
    """No input can be overwritten, since only an earlier page or record is ever replaced."""
    from fl_core.course import homework
    from fl_core.course.homework import output

    folder = arguments.out
    sheet = homework.read_sheet(arguments.sheet)
    warn(sheet.notices)
    students = read_students(arguments)
    output.write_pages(folder, homework.homework_pages(sheet, students, folder))
    if folder.resolve() == arguments.sheet.resolve().parent:
        warn([f"{folder} also holds the sheet. Hand out only the pages, since the sheet has the secret."])
    pages = count(len(students), "page")
    print(f"Wrote {pages} of {count(len(sheet.tasks), 'exercise')} to {folder}.", file=sys.stderr)

    try:
        expected = count(output.record_assigned(arguments.sheet, students), "student")
    except InputError as error:
        warn([f"{error} Give fl-lab mark the class list with --students."])
        return
    warn(
        [f"{output.record_path(arguments.sheet)} lists the {expected} whose answers fl-lab mark will expect."]
    )
