"""Names in cells: what is shown, and when two of them mean the same place."""

import re
import unicodedata
from collections.abc import Callable, Sequence

_GUARDED = re.compile(r"'(?='*[=+\-@\s])")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")


def label(cell: str) -> str:
    """A name without the marks that keep a spreadsheet from taking it for a formula or a number."""
    if cell[:1] == "'" and _GUARDED.match(cell):
        cell = cell[1:]
    elif cell[:2] == '="' and cell[-1] == '"' and cell.count('"') == 2:
        cell = cell[2:-1]
    return cell if cell.isascii() else unicodedata.normalize("NFC", cell).strip("\u200b\u200e\u200f")


def labels(cells: list[str]) -> list[str]:
    """``label`` for many cells, which seldom need it."""
    joined = "".join(cells)
    if joined.isascii() and "'" not in joined and '"' not in joined:
        return cells
    return list(map(label, cells))


def visible(name: str) -> str:
    """The same for names that look the same."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", _INVISIBLE.sub("", name))
    return " ".join(name.split())


def folded(name: str) -> str:
    return visible(name).casefold()


def _as_in_r(name: str) -> str:
    """R heads the columns "New York" and 29601 as New.York and X29601."""
    return re.sub(r"^x(?=\d)", "", re.sub(r"[ _'-]", ".", folded(name)))


def places_in(listed: Sequence[str], wanted: Sequence[str]) -> list[int]:
    """Where each wanted name is listed, or −1. A looser spelling counts only if it tells the names apart."""
    best: list[int] = []
    spellings: tuple[Callable[[str], str], ...] = (str, visible, folded, _as_in_r)
    for spell in spellings:
        index = {spell(name): place for place, name in enumerate(listed)}
        keys = list(map(spell, wanted))
        places = [index.get(key, -1) for key in keys]
        apart = len(index) == len(listed) and len(set(keys)) == len(set(wanted))
        if not best or (apart and places.count(-1) < best.count(-1)):
            best = places
        if -1 not in best:
            break
    return best


def is_counting(names: Sequence[str]) -> bool:
    """Whether the names are 0, 1, 2, … or 1, 2, 3, …"""
    first = 1 if names and names[0] == "1" else 0
    return all(text == str(place) for place, text in enumerate(names, first))


def is_series(names: Sequence[str]) -> bool:
    """Whether the names only number their places, as 1, 2, 3 and x1, x2, x3 do."""
    stem = re.sub(r"\d+$", "", names[0]) if names else ""
    return all(name.startswith(stem) for name in names) and is_counting([name[len(stem) :] for name in names])


def stem(name: str) -> str:
    """What "Site A" and "Site B", or W1 and W2, have in common."""
    return re.sub(r"(\d+|(?<![^\W\d_])[^\W\d_])$", "", name)
