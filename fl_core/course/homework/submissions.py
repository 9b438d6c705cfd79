"""Every file that was handed in, out of folders and zips as learning platforms deliver them."""

import contextlib
import io
import os
import re
import zipfile
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO

from fl_core.formats.source import NamedBytes

MAX_FILE_BYTES = 2_000_000
MAX_INNER_ZIP_BYTES = 200_000_000
MAX_DEPTH = 3
"""Zips within zips: a student's own, in the platform's, in the lecturer's."""
MAX_INNER_FILES = 20_000
"""In all the inner zips of one zip, so that a small one cannot unfold without end."""

_CLUTTER = re.compile(
    r"(^|/)(__MACOSX/|\.DS_Store$|\._[^/]*$|Thumbs\.db$|desktop\.ini$|\.git/)", re.IGNORECASE
)
# Blackboard adds one for each student.
_RECEIPT = re.compile(rb"(\xef\xbb\xbf)?Name: .*\nAssignment: .*\nDate Submitted: ")
_DOCUMENTS = (".docx", ".xlsx", ".pptx", ".odt", ".ods", ".pages", ".numbers")  # zips inside, but no archives

# Bits of a zip member's flags.
_ENCRYPTED = 0x1
_NAMED_IN_UTF8 = 0x800

Source = str | os.PathLike[str] | NamedBytes


@dataclass(frozen=True)
class Submission:
    """A file by its whole path. If it could not be read, ``fault`` says why, in words that follow the name."""

    name: str
    data: bytes = field(default=b"", repr=False)
    fault: str = ""


def submissions(sources: Iterable[Source], skip: Collection[Path] = ()) -> Iterator[Submission]:
    """Never raises. A file that is named twice is read once, and the files and folders in ``skip`` not at all."""
    seen = {path.resolve() for path in skip}
    for source in sources:
        if isinstance(source, NamedBytes):
            yield from _Unpacker().files(source.name, io.BytesIO(source.data))
        else:
            path = Path(source)
            yield from _on_disk(path, path.resolve().name, seen)


def files_on_disk(sources: Iterable[Path]) -> Iterator[Path]:
    """Every file that ``submissions`` would open."""
    seen: set[Path] = set()
    waiting = list(sources)
    while waiting:
        path = waiting.pop()
        with contextlib.suppress(OSError, RuntimeError):  # marking will report it
            if path.is_file():
                yield path
            elif path.resolve() not in seen:
                seen.add(path.resolve())
                waiting += path.iterdir()


def _on_disk(path: Path, name: str, seen: set[Path]) -> Iterator[Submission]:
    try:
        if _CLUTTER.search(name) or path.resolve() in seen:
            return
        seen.add(path.resolve())
        if path.is_dir():
            for inner in sorted(path.iterdir()):
                yield from _on_disk(inner, f"{name}/{inner.name}", seen)
        elif path.is_file():
            with path.open("rb") as file:
                yield from _Unpacker().files(name, file)
        else:
            yield Submission(name, fault="is not a file." if path.exists() else "does not exist.")
    except (OSError, RuntimeError) as error:  # the second is a loop of links
        yield Submission(name, fault=f"cannot be read: {getattr(error, 'strerror', error)}.")


class _Unpacker:
    """Reads one file, and all that is zipped in it, in memory."""

    def __init__(self) -> None:
        self._bytes_left = MAX_INNER_ZIP_BYTES
        self._files_left = MAX_INNER_FILES

    def files(self, name: str, file: IO[bytes], depth: int = 0) -> Iterator[Submission]:
        """``depth`` is the number of zips that this file lies in."""
        data = file.read(MAX_FILE_BYTES + 1)
        is_zip = data.startswith(b"PK") and not name.lower().endswith(_DOCUMENTS)
        if is_zip and depth == 0:
            yield from self._members(name, file, depth)
        elif is_zip:
            data += file.read(max(0, self._bytes_left))
            self._bytes_left -= len(data)
            yield from self._members(name, io.BytesIO(data), depth)
        elif len(data) > MAX_FILE_BYTES:
            yield Submission(name, fault="is far too large to be an answer file.")
        elif not _RECEIPT.match(data):
            yield Submission(name, data)

    def _members(self, name: str, file: IO[bytes], depth: int) -> Iterator[Submission]:
        is_inner = depth > 0
        # Each codec has its own errors, so whatever a damaged zip raises is caught.
        try:
            archive = zipfile.ZipFile(file)
        except Exception:
            if is_inner and self._bytes_left < 0:
                yield Submission(name, fault="is too large a zip to lie in another.")
            else:
                yield Submission(name, fault="is a damaged zip.")
            return
        members = archive.infolist()
        if depth >= MAX_DEPTH or (is_inner and len(members) > self._files_left):
            yield Submission(name, fault="holds too many files, or zips within zips, to be unpacked.")
            return
        if is_inner:
            self._files_left -= len(members)
        for member in members:
            inner = f"{name}/{_member_name(member)}"
            if member.is_dir() or _CLUTTER.search(inner):
                continue
            try:
                with archive.open(member) as content:
                    yield from self.files(inner, content, depth + 1)
            except Exception:
                locked = member.flag_bits & _ENCRYPTED
                yield Submission(inner, fault="needs a password." if locked else "is damaged inside its zip.")


def _member_name(member: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 names without saying so."""
    name = member.filename
    if not member.flag_bits & _NAMED_IN_UTF8:
        try:
            name = name.encode("cp437").decode()
        except UnicodeError:
            name = member.filename
    return str(PurePosixPath(name.replace("\\", "/")))
