"""Files, from disk or memory, as named bytes within the size limit."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fl_core.model import limits
from fl_core.model.errors import InputError, LimitError


@dataclass(frozen=True)
class NamedBytes:
    """A file in memory. The name appears in messages; it never decides the format."""

    name: str
    data: bytes = field(repr=False)


def gather(source: Any) -> list[NamedBytes]:
    """Read a path, a file object, ``NamedBytes``, or a list of them."""
    files: list[NamedBytes] = []
    room = limits.MAX_FILE_BYTES
    for item in source if isinstance(source, list | tuple) else [source]:
        file = _read(item, room)
        _require_room(file.name, len(file.data), room)
        room -= len(file.data)
        files.append(file)
    if not files:
        raise InputError("No file was given.")
    return files


def _read(item: Any, room: int) -> NamedBytes:
    if isinstance(item, NamedBytes):
        return item
    if isinstance(item, str | os.PathLike):
        return _read_path(Path(item), room)
    if not hasattr(item, "read"):
        raise InputError(f"Give a path, an open file or a list of them, not a {type(item).__name__}.")
    if hasattr(item, "seekable") and item.seekable():
        item.seek(0)
    data = item.read(room + 1)
    name = Path(str(getattr(item, "name", "data"))).name
    return NamedBytes(name, data.encode() if isinstance(data, str) else data)


def _read_path(path: Path, room: int) -> NamedBytes:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name the file or files in it.")
        size = path.stat().st_size
        _require_room(path.name, size, room)
        with path.open("rb") as file:  # a pipe has no size, so the read is bounded too
            return NamedBytes(path.name, file.read((size or room) + 1))
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def _require_room(name: str, size: int, room: int) -> None:
    if size > room:
        raise LimitError(
            f"{name} takes the input past the limit of {limits.MAX_FILE_BYTES / 1e6:g} MB. "
            "Give coordinates in place of a cost matrix, or use fewer points."
        )
