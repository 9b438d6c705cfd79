"""A Python file of a student's algorithms, read again whenever it is saved.

Only ``--plugin`` names such a file. Code never comes from an upload or a link.
"""

import contextlib
import inspect
import linecache
import sys
import threading
from dataclasses import replace
from pathlib import Path
from types import FunctionType
from typing import Any, NoReturn

from fl_core.algorithms.own import mistakes
from fl_core.algorithms.own.entry import digest, own_algorithm
from fl_core.algorithms.spec import Algorithm
from fl_core.model.errors import InputError

_MODULE = "fl_lab_plugin"


class Plugin:
    """A file that is broken at the start is an error. One that breaks later keeps its entries, which say so."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = threading.RLock()
        self._seen = self._content()
        self._entries = self._load(self._seen)

    @property
    def version(self) -> str:
        """Changes when the file does."""
        return self.entries()[0].version

    def entries(self) -> tuple[Algorithm, ...]:
        with self._lock:
            content = self._content()
            if content != self._seen:
                self._seen = content
                try:
                    self._entries = self._load(content)
                except InputError as error:
                    self._entries = self._broken(str(error), digest(content or b""))
            return self._entries

    def _content(self) -> bytes | None:
        try:
            return self.path.read_bytes()
        except OSError:
            return None

    def _load(self, content: bytes | None) -> tuple[Algorithm, ...]:
        if content is None:
            raise InputError(f"The plugin {self.path} cannot be read. Is that the name of a Python file?")
        functions = _algorithms(self._run(content))
        if not functions:
            raise InputError(
                f"{self.path.name} holds no algorithm. One is a function such as def mine(instance) "
                "that yields lists of open sites."
            )
        return tuple(own_algorithm(function, digest(content)) for function in functions)

    def _run(self, content: bytes) -> dict[str, Any]:
        filename = str(self.path)
        linecache.cache.pop(filename, None)
        if str(self.path.parent) not in sys.path:
            sys.path.append(str(self.path.parent))  # last, so that a random.py beside it hides nothing
        # Dataclasses look their module up by name. Its functions are not in it, so they pickle by value.
        sys.modules.setdefault(_MODULE, type(sys)(_MODULE))
        names: dict[str, Any] = {"__name__": _MODULE, "__file__": filename}
        try:
            with contextlib.redirect_stdout(sys.stderr):
                exec(compile(content, filename, "exec"), names)
        except (Exception, SystemExit) as error:
            raise mistakes.explained(error, filename) from error
        return names

    def _broken(self, message: str, version: str) -> tuple[Algorithm, ...]:
        def refuse(*_: object) -> NoReturn:
            raise InputError(message)

        return tuple(replace(entry, function=refuse, version=version) for entry in self._entries)


def _algorithms(names: dict[str, Any]) -> list[FunctionType]:
    """The file's public generators that need only an instance; the others are its helpers."""
    needs: dict[Any, list[str]] = {}
    for name, function in names.items():
        is_public_generator = not name.startswith("_") and inspect.isgeneratorfunction(function)
        if is_public_generator and getattr(function, "__module__", None) == _MODULE:
            needs[function] = _required(function)
    taking_instance = [function for function, needed in needs.items() if needed == ["instance"]]
    if taking_instance:
        return taking_instance
    # The student may have given the one parameter another name.
    return [function for function, needed in needs.items() if len(needed) == 1]


def _required(function: FunctionType) -> list[str]:
    parameters = list(inspect.signature(function).parameters.values())
    return [one.name for one in parameters if one.default is one.empty and one.name not in ("rng", "seed")]
