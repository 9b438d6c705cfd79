"""Sums written out, in symbols and in numbers."""

from collections.abc import Iterable

from fl_core.algorithms.proofs.argument import Mix
from fl_core.model.tolerances import ROUNDING
from fl_core.model.words import number

_LETTERS = ("F", "C", "F*", "C*")


def joined(terms: Iterable[str]) -> str:
    """``a − b + c`` from ``a``, ``−b`` and ``c``."""
    text, *rest = list(terms) or ["0"]
    for term in rest:
        if term.startswith("−"):
            text += f" − {term.removeprefix('−')}"
        else:
            text += f" + {term}"
    return text


def in_symbols(mix: Mix) -> str:
    """``F* + 2C* − C``"""
    return _written_out(mix, _LETTERS, times_sign="")


def in_numbers(mix: Mix, costs: Mix) -> str:
    """``40 + 2 × 15 = 70``"""
    text = _written_out(mix, [number(cost) for cost in costs], times_sign=" × ")
    total = number(mix.at(costs))
    return text if text == total else f"{text} = {total}"


def sides(bound: Mix) -> tuple[Mix, Mix]:
    """The two sides of ``0 ≤ bound``, once what is subtracted has moved to the left."""
    left = Mix(*(max(0, -times) for times in bound))
    right = Mix(*(max(0, times) for times in bound))
    return left, right


def at_most(left: float, right: float, noise: float) -> str:
    """The sign to write between two numbers, of which the first should be the smaller."""
    return "≤" if left <= right + noise else ">"


def how_often(times: float) -> str:
    return {"0": "never", "1": "once", "2": "twice"}.get(number(times), f"{number(times)} times")


def _written_out(mix: Mix, names: Iterable[str], times_sign: str) -> str:
    """What is added comes before what is subtracted, and a factor of 1 is not written."""
    added = []
    subtracted = []
    for times, name in zip(mix, names, strict=True):
        factor = number(abs(times))
        term = name if factor == "1" else f"{factor}{times_sign}{name}"
        if times > ROUNDING:
            added.append(term)
        elif times < -ROUNDING:
            subtracted.append(f"−{term}")
    return joined(added + subtracted)
