"""What the family sub-packages offer, each in its ``entries`` module."""

import importlib
import pkgutil
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any


def offered(name: str) -> Iterator[Any]:
    """The value of ``name`` in each family that defines it."""
    for family in pkgutil.iter_modules([str(Path(__file__).parent)]):
        entries = f"{__package__}.{family.name}.entries"
        if family.ispkg and find_spec(entries):
            module = importlib.import_module(entries)
            if hasattr(module, name):
                yield getattr(module, name)
