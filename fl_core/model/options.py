"""Typed options of algorithms and generators. Keywords, flags, widgets and links all pass through here."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from fl_core.model.errors import InputError
from fl_core.model.words import did_you_mean, number, quoted

_TRUE_WORDS = ("true", "yes", "on", "1")
_FALSE_WORDS = ("false", "no", "off", "0")
_LARGEST_SEED = 2**53 - 1
"""A browser holds whole numbers exactly up to here."""


@dataclass(frozen=True)
class Option:
    """One setting. A ``sites`` option takes one of ``choices`` or a list of site names.

    An option whose default is None may be left unset.
    """

    name: str
    type: Literal["number", "integer", "switch", "choice", "sites"]
    default: Any
    label: str
    help: str = ""
    choices: tuple[str, ...] = ()
    minimum: float | None = None
    maximum: float | None = None

    def read(self, given: Any) -> Any:
        """Check a value, or the text of one, and return it in the option's own type."""
        if given is None:
            return self.default
        if self.type in ("number", "integer"):
            return self._number(given)
        if self.type == "switch":
            return self._switch(given)
        if isinstance(given, str) and given in self.choices:
            return given
        if self.type == "sites" and isinstance(given, Iterable):
            return (given,) if isinstance(given, str) else tuple(map(str, given))
        raise InputError(
            f"{self.name} must be one of {', '.join(self.choices)}, not {quoted(given)}."
            + did_you_mean(given, self.choices)
        )

    def _switch(self, given: Any) -> bool:
        word = str(given).lower()
        if word not in (*_TRUE_WORDS, *_FALSE_WORDS):
            raise InputError(f"{self.name} must be true or false, not {quoted(given)}.")
        return word in _TRUE_WORDS

    def _number(self, given: Any) -> float:
        try:
            value = math.nan if isinstance(given, bool) else float(given)
        except (TypeError, ValueError, OverflowError):
            value = math.nan
        whole = self.type == "integer"
        if not math.isfinite(value) or (whole and value != int(value)):
            wanted = "a whole number" if whole else "a number"
            raise InputError(f"{self.name} must be {wanted}, not {quoted(given)}.")
        if self.minimum is not None and value < self.minimum:
            raise InputError(f"{self.name} must be at least {number(self.minimum)}, not {value:g}.")
        if self.maximum is not None and value > self.maximum:
            raise InputError(f"{self.name} must be at most {number(self.maximum)}, not {value:g}.")
        return int(value) if whole else value

    def to_dict(self) -> dict[str, Any]:
        described = {"name": self.name, "type": self.type, "default": self.default, "help": self.help}
        if self.choices:
            described["choices"] = list(self.choices)
        return described


SEED = Option(
    "seed", "integer", 0, "Seed", "The same seed gives the same run.", minimum=0, maximum=_LARGEST_SEED
)


def read_options(owner: str, options: Sequence[Option], given: Mapping[str, Any]) -> dict[str, Any]:
    """Every option's checked value, with defaults filled in."""
    known = {option.name: option for option in options}
    for name in given:
        if name not in known:
            raise InputError(
                f"{owner} has no option {quoted(name)}. Its options are {', '.join(known)}."
                + did_you_mean(name, known)
            )
    return {name: option.read(given.get(name)) for name, option in known.items()}
