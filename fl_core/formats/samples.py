"""The instances that ship with the product."""

import json
from dataclasses import dataclass
from pathlib import Path

from fl_core.formats.loading import load
from fl_core.model.errors import InputError
from fl_core.model.instance import Instance
from fl_core.model.words import listing, quoted

_PACKAGE = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Sample:
    """A bundled instance: ``load_sample(id)`` loads it."""

    id: str
    name: str
    description: str
    kind: str


def list_samples() -> list[Sample]:
    """Every bundled instance, in order of id."""
    samples = []
    for stem, path in _paths().items():
        document = json.loads(path.read_bytes())
        kind = document["problem"]["kind"]
        samples.append(Sample(stem, document["name"], document.get("description", ""), kind))
    return samples


def load_sample(id: str) -> Instance:
    """The bundled instance with this id."""
    paths = _paths()
    if not isinstance(id, str) or id not in paths:
        raise InputError(f"There is no sample {quoted(id)}. The samples are {listing(paths, 40)}.")
    return load(paths[id])


def _paths() -> dict[str, Path]:
    installed = _PACKAGE / "sample_data"
    folder = installed if installed.is_dir() else _PACKAGE.parent / "sample_data"
    return {path.stem: path for path in sorted(folder.glob("*.json"))}
