"""Reads the flags so that none is dropped in silence.

A flag that has no effect gets a note and not an error, since a script may always pass the same flags.
"""

import argparse
from collections.abc import Iterable
from typing import Any

from fl_app.commands.output import warn


class Parser(argparse.ArgumentParser):
    """Notes a flag that is empty or repeated. The commands' own parsers take this class from their parent."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.register("action", None, _Store)
        self.register("action", "append", _Append)


def given(arguments: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    """The values of those of these flags that were given."""
    values = {name: getattr(arguments, name) for name in names}
    return {name: value for name, value in values.items() if value is not None}


def warn_unused(arguments: argparse.Namespace, names: Iterable[str], when: str) -> None:
    """Note each of these flags that was given, as having no effect ``when``."""
    for name in given(arguments, names):
        warn([f"--{name.replace('_', '-')} has no effect {when}."])


class _Store(argparse.Action):
    """A flag with one value."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        value: Any,
        flag: str | None = None,
    ) -> None:
        met = vars(namespace).setdefault("flags_met", set())
        if flag and flag in met:
            warn([f"{flag} is given more than once, and only the last counts."])
        if flag and value == "":
            warn([f"{flag} is given no value."])
        met.add(flag)
        setattr(namespace, self.dest, value)


class _Append(argparse.Action):
    """A flag that may be repeated, though with each ``KEY=VALUE`` only once."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        value: Any,
        flag: str | None = None,
    ) -> None:
        earlier = getattr(namespace, self.dest)
        key = _key(value)
        if key and key in map(_key, earlier):
            warn([f"{flag} {key} is given more than once, and only the last counts."])
        setattr(namespace, self.dest, [*earlier, value])


def _key(pair: str) -> str:
    return pair.rpartition("=")[0].replace("-", "_")
