"""Columns of a few repeated words: site or client, must open or not."""

import re

from fl_core.formats.vocabulary.headings import (
    CLIENT_WORDS,
    EITHER_WORDS,
    SERVED_WORDS,
    SITE_WORDS,
    Guess,
    side_named,
    words,
)

SHAPE = re.compile(
    r"(?i)(SRID=\d+;)?(MULTI)?(POINT|POLYGON|LINESTRING|GEOMETRYCOLLECTION) ?(Z|M|ZM)? ?(\(|EMPTY)"
    r'|0[01][0-9A-F]{40}|\{"type": ?"(Multi)?(Point|Polygon|LineString|GeometryCollection)"'
)
"""The start of a geometry, as WKT, hexadecimal WKB or GeoJSON."""

_YES = {"1", "yes", "y", "true", "t", "x", "ja", "j", "oui", "si", "sim", "tak", "wahr", "vrai", "✓", "✔"}
_NO = {"0", "no", "n", "false", "f", "", "na", "nein", "nee", "non", "nao", "nie", "falsch", "faux"}
_OPEN = (
    "open opened existing exists exist required mandatory compulsory must forced force locked fixed keep built "
    "current predefined preselected committed operating operational bestehend bestand vorhanden pflicht existant "
    "obligatoire ouvert existente obligatorio abierto esistente bestaand"
)
_CLOSED = (
    "closed close forbidden excluded exclude banned prohibited unavailable geschlossen gesperrt ferme cerrado"
)
_FREE = "free optional candidate potential proposed planned new possible none null neu kandidat candidat candidato"
_STATUSES = {
    word: status
    for status, group in (("", _FREE), ("open", _OPEN), ("closed", _CLOSED))
    for word in group.split()
}
_TYPES = {
    **dict.fromkeys(f"{SITE_WORDS} supply source origin f s".split(), "site"),
    **dict.fromkeys(f"{CLIENT_WORDS} {SERVED_WORDS} demand destination buyer receiver c".split(), "client"),
    **dict.fromkeys(EITHER_WORDS.split(), "either"),
    "both": "both",
}
_PLACES = {
    "village",
    "town",
    "city",
    "community",
    "neighbourhood",
    "neighborhood",
    "district",
    "zone",
    "tract",
}
"""Clients beside a word for sites, but otherwise only kinds of place."""

_STATES_OF_A_SITE = ("existing", "required", "potential", "proposed", "new")
_MONEY_WORDS = {"cost", "costs", "rent"}
_MOST_TYPE_WORDS = 3
_MOST_STATUS_WORDS = 2


def yes_or_no(cell: str) -> bool | None:
    """What a cell answers, in any of the usual languages; None if it is no answer. A blank is no."""
    text = re.sub(r"^([01])[.,]0+$", r"\1", cell)
    key = "".join(words(text)) or text.strip("-–")
    if key.isdigit() and key != text:  # such as -1
        return None
    if key in _YES:
        return True
    return False if key in _NO else None


def status_word(text: str) -> str | None:
    """``open``, ``closed``, or empty for a site that is free; None if the text says none of these."""
    parts = words(re.sub(r"(?i)^(must|forced?|is)(?=open|close|exist)", r"\1 ", text))
    found = {_STATUSES[word] for word in parts if word in _STATUSES}
    if "not" in parts:
        return "" if found == {"open"} and "must" not in parts else None
    return next((status for status in ("closed", "", "open") if status in found), None)


def are_statuses(cells: list[str]) -> bool:
    return all(status_word(cell) is not None or yes_or_no(cell) is not None for cell in cells)


def type_word(cell: str) -> str | None:
    """``site``, ``client``, ``both``, or ``either`` for a word such as "store"."""
    parts = words(cell)
    if kind := _TYPES.get("".join(parts)):
        return kind
    if len(parts) > _MOST_TYPE_WORDS or any(word.isdigit() or len(word) == 1 for word in parts):
        return None
    if any(_TYPES.get(word) == "client" for word in parts):
        return "client"
    if side_named(cell) > 0 or cell.lower() in _STATES_OF_A_SITE:
        return "site"
    return "either" if any(_TYPES.get(word) == "either" for word in parts) else None


def type_words(cells: list[str]) -> list[str | None]:
    kinds = list(map(type_word, cells))
    beside_sites = "site" in kinds or "either" in kinds
    return [
        "client" if beside_sites and cell.lower() in _PLACES else kind
        for cell, kind in zip(cells, kinds, strict=True)
    ]


def role_of(heading: str, guess: Guess | None, cells: list[str], rows: int) -> str | None:
    """``type`` or ``status``, if a column with these different cells is one. Its heading may be any."""
    hint = guess.role if guess else ""
    if all(yes_or_no(cell) is not None for cell in cells):
        return _role_of_answers(heading, hint, cells, rows)
    repeats = len(cells) < rows
    kinds = set(type_words(cells))
    are_types = None not in kinds and len(kinds) > 1 and max(map(len, cells)) > 1
    if are_types and (repeats or not hint):
        return "type"
    statuses = {status_word(cell) if cell else "" for cell in cells}
    if None in statuses or statuses == {""} or hint == "site":
        return None
    are_short = all(len(words(cell)) <= _MOST_STATUS_WORDS for cell in cells)
    return "status" if are_short and (repeats or "" in statuses) else None


def _role_of_answers(heading: str, hint: str, cells: list[str], rows: int) -> str | None:
    """The role of a column of yes and no, whose heading must say what is asked."""
    answers = set(map(yes_or_no, cells))
    # Under "fixed", a 1 for every site is a cost.
    could_be_amount = hint == "opening_cost" and len(answers) == 1 and cells[0][:1].isdigit()
    if status_word(heading) and hint in ("", "opening_cost", "site") and not could_be_amount:
        return "status" if _MONEY_WORDS.isdisjoint(words(heading)) else None
    could_be_names = len(cells) == rows and all(len(cell) == 1 for cell in cells)
    if True not in answers or could_be_names:
        return None
    if hint:
        return "type" if hint == "site" else None
    asks_for_sites = side_named(heading) > 0 and "per" not in words(heading)
    return "type" if asks_for_sites and rows > 2 else None
