"""Writes pages into a folder or a zip, and remembers beside a sheet who was given it."""

import io
import json
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from fl_core.course.homework.class_list import Student
from fl_core.course.homework.page_files import is_page
from fl_core.formats.destination import make_folder, write_file
from fl_core.model.errors import InputError

_RECORD_FORMAT = "fl-assigned/1"


def write_pages(folder: Path, pages: Iterable[tuple[str, bytes]]) -> None:
    """An earlier page is replaced, but no other file. The pages should have been named for this folder."""
    make_folder(folder)
    for name, content in pages:
        path = folder / name
        if path.is_file() and not is_page(path):
            raise InputError(f"{path} is a file of your own. Move it, or choose another folder.")
        write_file(path, content)


def zipped(pages: Iterable[tuple[str, bytes]]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in pages:
            archive.writestr(name, content)
    return file.getvalue()


def record_path(sheet_file: Path) -> Path:
    return sheet_file.with_name(f"{sheet_file.stem}.assigned.json")


def assigned(sheet_file: Path) -> list[Student]:
    """Everyone who has been given this sheet. With no record, nobody."""
    path = record_path(sheet_file)
    if not path.exists():
        return []
    try:
        record = json.loads(path.read_bytes())
        if record["format"] == _RECORD_FORMAT:
            return [Student(str(student), str(name)) for student, name in record["students"].items()]
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        pass
    raise InputError(f"{path} is not a record of who was given the sheet.")


def record_assigned(sheet_file: Path, students: Sequence[Student]) -> int:
    """Add to the record, since a late joiner does not replace the class. Returns how many it now holds."""
    names = {student.id: student.name for student in (*assigned(sheet_file), *students)}
    record = json.dumps({"format": _RECORD_FORMAT, "students": names}, indent=1, ensure_ascii=False)
    write_file(record_path(sheet_file), record.encode(errors="replace"))
    return len(names)
