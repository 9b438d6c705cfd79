"""Which rows of a table are sites and which are clients, where a column says so."""

from fl_core.formats.request import Question
from fl_core.formats.tables.columns import Columns
from fl_core.formats.tables.headings import CLIENT_WORDS, EITHER_WORDS, SITE_WORDS, words
from fl_core.model.words import count, quoted

_TYPES = {
    **dict.fromkeys(f"{SITE_WORDS} candidatesite candidatefacility supply source f s".split(), "site"),
    **dict.fromkeys(f"{CLIENT_WORDS} demand destination c".split(), "client"),
    **dict.fromkeys(EITHER_WORDS.split(), "either"),
    "both": "both",
}
_FLAGS = dict.fromkeys(("1", "yes", "y", "true", "x"), "both") | dict.fromkeys(
    ("0", "no", "n", "false", ""), "client"
)


def row_types(columns: Columns) -> list[str]:
    """``site``, ``client`` or ``both`` for each row; or nothing, if no column tells."""
    for column in columns.having("type"):
        if types := _from_words(columns, column):
            columns.roles[column] = "type"
            return types
    for column in columns.having("site"):
        if types := _from_flags(columns, column):
            columns.roles[column] = "type"
            return types
    return []


def _from_words(columns: Columns, column: int) -> list[str]:
    """A column called "type" that says other things, such as "village" or "A", is left alone."""
    cells = columns.table.texts(column)
    meaning = {cell: _TYPES.get("".join(words(cell))) for cell in set(cells)}
    found = set(meaning.values())
    grades = None in found and max(map(len, meaning)) == 1
    if not columns.is_chosen(column) and (grades or found <= {None, "either"}):
        return []
    unclear = {None, "either"} if {"site", "client"} <= found else {None}
    for row, cell in enumerate(cells):
        if meaning[cell] in unclear:
            raise Question(
                f"{columns.table.where(row, column)}: {quoted(cell)} is not 'site', 'client' or 'both'. "
                "Correct it, or give the column the role 'ignore'.",
                "columns",
            )
    either = "client" if "site" in found else "site"
    return [either if meaning[cell] == "either" else str(meaning[cell]) for cell in cells]


def _from_flags(columns: Columns, column: int) -> list[str]:
    """Yes or no under a heading such as "candidate": every row is a client, and some are sites too."""
    cells = [cell.lower() for cell in columns.table.texts(column)]
    could_be_names = len(set(cells)) == len(cells) and all(len(cell) == 1 for cell in cells)
    if could_be_names or not _FLAGS.keys() >= set(cells) or not any(_FLAGS[cell] == "both" for cell in cells):
        return []
    types = [_FLAGS[cell] for cell in cells]
    columns.table.notices.append(
        f"Every row is a client, and the column {quoted(columns.table.keys[column])} marks "
        f"{count(types.count('both'), 'site')} among them."
    )
    return types
