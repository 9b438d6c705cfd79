"""Numbers and names as they appear in sentences."""

import difflib
import math
from collections.abc import Iterable

from fl_core.model.tolerances import ROUNDING

_TOO_LONG = 1e15
"""From this size on, a number is written with an exponent."""

_LONGEST_NAME = 60
"""Only so many characters are compared, since the work grows with their square."""


def number(value: float) -> str:
    """Write ``1234.5`` as ``1,234.5``: two decimals at most, but three digits of a small number."""
    size = abs(value)
    if math.isinf(value):
        text = "∞"
    elif size < ROUNDING:
        return "0"
    elif size < 1 or size >= _TOO_LONG:
        text = f"{size:.3g}"
    else:
        text = f"{size:,.2f}".rstrip("0").rstrip(".")
    return f"−{text}" if value < 0 else text


def signed(value: float) -> str:
    """Write a change with its sign, as in ``+3`` and ``−3``."""
    return f"+{number(value)}" if value >= ROUNDING else number(value)


def count(amount: int, noun: str, plural: str | None = None) -> str:
    """Write ``1 site`` or ``2 sites``."""
    if amount == 1:
        return f"{amount:,} {noun}"
    return f"{amount:,} {plural or noun + 's'}"


def listing(names: Iterable[str], most: int = 4) -> str:
    """Write ``A, B and C``, cutting a long list to ``A, B, C and 9 more``."""
    items = list(names)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    if len(items) < 2:
        return items[0] if items else "nothing"
    return f"{', '.join(items[:-1])} and {items[-1]}"


def quoted(value: object, most: int = 40) -> str:
    """Quote what a user typed, short enough for an error message."""
    text = str(value)
    if len(text) > most:
        text = text[: most - 1] + "…"
    return f"'{text}'"


def did_you_mean(given: object, names: Iterable[str]) -> str:
    """A sentence to end an error with, after a space, that names the nearest of ``names``; empty if none is near."""
    by_lower_case = {name.lower(): name for name in names}
    nearest = difflib.get_close_matches(str(given)[:_LONGEST_NAME].lower(), by_lower_case, n=1)
    return f" Did you mean {quoted(by_lower_case[nearest[0]])}?" if nearest else ""
