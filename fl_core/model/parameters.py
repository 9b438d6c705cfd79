"""The parameters of a problem, each declared once.

A field of ``ParameterValues`` is all that a parameter needs. ``Problem`` inherits the fields, and
``PARAMETERS`` lists their declarations. From that list come the keywords of ``Instance``, ``replace``, ``load``
and ``generate``, the keys of saved files, the flags, the links and the sidebar's boxes.
"""

import functools
import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any, Literal, TypeVar

from fl_core.model.errors import InputError
from fl_core.model.limits import MAX_MAGNITUDE
from fl_core.model.options import Option
from fl_core.model.words import quoted

_Function = TypeVar("_Function", bound=Callable[..., Any])

_MOST_SITES = 1e9


@dataclass(frozen=True)
class Declaration:
    """What there is to say about a parameter.

    Attributes
    ----------
    label, help
        What a form calls it, and a phrase that can follow its name in a sentence.
    minimum, maximum
        The range of a form's box and of a link.
    optional_in
        The kinds in which it may be set or left unset. A kind that needs it says so in its own ``Rules``.
    positive
        Whether 0 is refused, as it is for a divisor.
    below, or_else
        A bound that it must stay under, and what would go wrong at that bound.
    """

    type: Literal["number", "integer", "choice"]
    label: str
    help: str = ""
    choices: tuple[str, ...] = ()
    minimum: float | None = None
    maximum: float | None = None
    optional_in: tuple[str, ...] = ()
    positive: bool = False
    below: float = math.inf
    or_else: str = ""


def _declare(default: Any, *description: Any, **details: Any) -> Any:
    return field(default=default, metadata={"declaration": Declaration(*description, **details)})


@dataclass(frozen=True, repr=False)
class ParameterValues:
    """A kind and a value for every parameter. Add new ones at the end: programs pass them by position."""

    kind: str = "uncapacitated"
    k: int | None = _declare(
        None,
        "integer",
        "k, the most sites open",
        "the most sites that may open",
        minimum=1,
        maximum=_MOST_SITES,
    )
    min_load: float | None = _declare(
        None, "number", "Minimum load", "the least an open site may serve", minimum=0
    )
    max_response_time: float = _declare(
        400.0, "number", "Response time limit (ms)", minimum=0.001, positive=True
    )
    service_time: float = _declare(20.0, "number", "Service time (ms)", minimum=0)
    utilisation: float = _declare(
        0.5,
        "number",
        "Utilisation at preferred load",
        minimum=0,
        maximum=0.999,
        below=1,
        or_else="the queue never empties",
    )
    penalty: float = _declare(1.0, "number", "Penalty at the limit", minimum=0.001, positive=True)
    radius: float | None = _declare(
        None, "number", "Radius", "the greatest distance that a site covers", minimum=0
    )
    max_sites: int | None = _declare(
        None,
        "integer",
        "Most sites open",
        "the most sites that may open",
        minimum=1,
        maximum=_MOST_SITES,
        optional_in=("uncapacitated", "capacitated", "single-source"),
    )


_FIELDS = [one for one in fields(ParameterValues) if one.metadata]

DECLARATIONS: dict[str, Declaration] = {one.name: one.metadata["declaration"] for one in _FIELDS}
DEFAULTS: dict[str, Any] = {one.name: one.default for one in _FIELDS}

PARAMETERS = {
    name: Option(name, one.type, None, one.label, one.help, one.choices, one.minimum, one.maximum)
    for name, one in DECLARATIONS.items()
}
"""Each parameter as an option, which a form can show and a link can read."""


def given_parameters(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the keywords that are parameters and have a value."""
    return {name: keywords[name] for name in PARAMETERS if keywords.get(name) is not None}


def checked(name: str, given: Any) -> Any:
    """A parameter's value in its own type."""
    declaration = DECLARATIONS[name]
    if declaration.type == "choice":
        return PARAMETERS[name].read(given)
    is_number = isinstance(given, Real) and not isinstance(given, bool)
    if not (is_number and abs(given) <= MAX_MAGNITUDE):
        raise InputError(f"{name} must be a number, not {quoted(given)}.")
    value = float(given)
    if declaration.type == "integer":
        if value < 1 or value != math.floor(value):
            raise InputError(f"{name} must be a whole number of at least 1, not {given}.")
        return int(value)
    if value < 0:
        raise InputError(f"{name} may not be negative, but it is {given}.")
    if declaration.positive and value < 1 / MAX_MAGNITUDE:
        raise InputError(f"{name} must be above 0.")
    if value >= declaration.below:
        raise InputError(
            f"{name} must be below {declaration.below:g}, or {declaration.or_else}; it is {given}."
        )
    return value


def takes_keywords(names: Iterable[str]) -> Callable[[_Function], _Function]:
    """Let a function's ``**keywords`` be these only, and show them in ``help()`` and in a notebook's hints."""

    def decorate(function: _Function) -> _Function:
        signature = inspect.signature(function)
        *named, _ = signature.parameters.values()
        added = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in names]
        signature = signature.replace(parameters=[*named, *added])

        @functools.wraps(function)
        def strict(*arguments: Any, **keywords: Any) -> Any:
            for name in keywords:
                if name not in signature.parameters:
                    raise TypeError(f"{function.__qualname__}() got an unexpected keyword argument {name!r}")
            return function(*arguments, **keywords)

        strict.__signature__ = signature  # type: ignore[attr-defined]
        return strict  # type: ignore[return-value]

    return decorate
