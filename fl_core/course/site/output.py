"""Writes the site into a folder that may hold other things, none of which is changed."""

import hashlib
import json
from collections.abc import Container, Mapping
from pathlib import Path

from fl_core import InputError
from fl_core.formats.destination import make_folder, write_file
from fl_core.model.words import listing

RECORD = "fl-lab-site.json"


def write_site(folder: Path, files: Mapping[str, bytes]) -> None:
    """Only a file that an earlier build wrote, and that nobody has edited since, is replaced or removed."""
    try:
        ours = _still_ours(folder)
        _require_room(folder, files, ours)
    except OSError as error:
        raise InputError(f"{error.filename or folder} cannot be read: {error.strerror}.") from None

    digests = {name: [_digest(content)] for name, content in files.items()}
    # Until the last file is written, both versions are on record, so that a failed build can be repeated.
    _record(folder, {name: digests.get(name, []) + ours.get(name, []) for name in {*digests, *ours}})
    for name, content in files.items():
        make_folder((folder / name).parent)
        write_file(folder / name, content)
    for name in ours.keys() - files.keys():
        _remove(folder / name)
    _record(folder, digests)


def _still_ours(folder: Path) -> dict[str, list[str]]:
    """The digest of each file that is as an earlier build left it."""
    if not (folder / RECORD).exists():
        return {}
    ours = {}
    try:
        recorded = json.loads((folder / RECORD).read_bytes())["files"]
        for name, known in recorded.items():
            is_inside = folder.resolve() in (folder / name).resolve().parents
            digest = _digest_at(folder / name) if is_inside else None
            if digest and digest in known:
                ours[name] = [digest]
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            f"{folder / RECORD} is not the record of a site. Move it, or choose another folder."
        ) from None
    return ours


def _require_room(folder: Path, files: Mapping[str, bytes], ours: Container[str]) -> None:
    theirs = [name for name in files if name not in ours and (folder / name).exists()]
    in_the_way = [name for name in theirs if _digest_at(folder / name) != _digest(files[name])]
    if in_the_way:
        raise InputError(
            f"The site would overwrite your own {listing(in_the_way)} in {folder}. "
            "Nothing was written. Move what is in the way, or choose another folder."
        )


def _remove(path: Path) -> None:
    try:
        path.unlink()
    except OSError as error:
        raise InputError(f"{path} cannot be removed: {error.strerror}.") from None


def _record(folder: Path, digests: Mapping[str, list[str]]) -> None:
    make_folder(folder)
    write_file(folder / RECORD, json.dumps({"files": digests}, indent=0, sort_keys=True).encode())


def _digest_at(path: Path) -> str | None:
    return _digest(path.read_bytes()) if path.is_file() else None


def _digest(content: bytes) -> str:
    # Git may change line endings on Windows, which is no edit.
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]
