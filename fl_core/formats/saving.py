"""Write instances and results."""

import os
from pathlib import Path

from fl_core.formats.instance_writer import instance_json, lined_json
from fl_core.model.errors import InputError
from fl_core.model.instance import Instance
from fl_core.model.result import Result
from fl_core.model.words import quoted


def export(subject: Instance | Result, extension: str) -> bytes:
    """The content of a file with this extension."""
    if extension.lstrip(".").lower() != "json":
        raise InputError(f"Cannot save as {quoted(extension)}.")
    return (
        instance_json(subject) if isinstance(subject, Instance) else lined_json(subject.to_dict(), {})
    ).encode()


def save(subject: Instance | Result, path: str | os.PathLike[str]) -> None:
    """Write an instance or a result in the format that the path's extension names."""
    content = export(subject, Path(path).suffix)
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
