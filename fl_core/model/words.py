"""Numbers and names as they appear in sentences."""

import math
from collections.abc import Iterable


def number(value: float) -> str:
    """Write ``1234.5`` as ``1,234.5``: two decimals at most, but three digits of a small number."""
    size = abs(value)
    if math.isinf(value):
        text = "∞"
    elif size < 1e-12:
        return "0"
    elif size < 1 or size >= 1e15:
        text = f"{size:.3g}"
    else:
        text = f"{size:,.2f}".rstrip("0").rstrip(".")
    return f"−{text}" if value < 0 else text


def signed(value: float) -> str:
    return f"+{number(value)}" if value >= 1e-12 else number(value)


def count(amount: int, noun: str, plural: str | None = None) -> str:
    return f"{amount:,} {noun if amount == 1 else plural or noun + 's'}"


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
    return f"'{text if len(text) <= most else text[: most - 1] + '…'}'"
