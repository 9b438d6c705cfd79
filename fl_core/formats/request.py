"""What the user says about a file, and the error that asks for more."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from fl_core.model.errors import InputError


@dataclass(frozen=True)
class Request:
    """The keywords of ``load``."""

    problem: str | None = None
    k: int | None = None
    min_load: float | None = None
    capacity: float | None = None
    opening_cost: float | None = None
    format: str | None = None
    columns: Mapping[str, str] | None = None
    largest_component: bool = False
    distance: str | None = None
    decimal: str | None = None
    encoding: str | None = None


class Question(InputError):
    """The data can be read once the user says something that it does not.

    Attributes
    ----------
    keywords
        The keywords of ``load`` that can answer; any one is enough.
    choices
        The possible answers, where they are few.
    heading
        The column in question, where the keyword is ``columns``.
    """

    def __init__(self, message: str, *keywords: str, choices: Iterable[str] = (), heading: str = "") -> None:
        super().__init__(message)
        self.keywords, self.choices, self.heading = keywords, tuple(choices), heading


def in_file(name: str, error: Any) -> Any:
    """The same error, with the file's name in front."""
    error.args = (f"{name}: {error}",)
    return error
