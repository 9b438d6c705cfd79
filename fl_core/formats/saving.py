"""Write instances and results."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fl_core.formats.instance_writer import instance_csv, instance_json
from fl_core.formats.result_writer import result_csv, result_geojson, result_json, result_xlsx
from fl_core.model.errors import InputError
from fl_core.model.instance import Instance
from fl_core.model.result import Result
from fl_core.model.words import quoted

_Writers = dict[str, Callable[[Any], bytes]]
_INSTANCE: _Writers = {"json": instance_json, "csv": instance_csv}
_RESULT: _Writers = {"json": result_json, "csv": result_csv, "xlsx": result_xlsx, "geojson": result_geojson}


def export(subject: Instance | Result, extension: str) -> bytes:
    """The content of a file: an instance as ``json`` or ``csv``; a result also as ``xlsx`` or ``geojson``."""
    if not isinstance(subject, Instance | Result):
        raise InputError(f"Only an instance or a result can be saved, not a {type(subject).__name__}.")
    noun, writers = ("An instance", _INSTANCE) if isinstance(subject, Instance) else ("A result", _RESULT)
    writer = writers.get(extension.lstrip(".").lower())
    if writer is None:
        ways = ", ".join(f".{known}" for known in writers)
        raise InputError(
            f"{noun} cannot be saved as {quoted(extension)}. End the file's name with one of {ways}."
        )
    return writer(subject)


def save(subject: Instance | Result, path: str | os.PathLike[str]) -> None:
    """Write an instance or a result in the format that the path's extension names."""
    content = export(subject, Path(path).suffix)
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
