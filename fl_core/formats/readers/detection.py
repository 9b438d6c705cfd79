"""Tell a text's format from its content."""

import re

from fl_core.formats.grids import daskin
from fl_core.formats.readers import edge_lists, tsplib, warehouse_benchmarks
from fl_core.formats.request import Question
from fl_core.formats.text.tokens import first_lines, is_number

TABLE_FORMATS = ("table", "matrix", "pairs", "points", "xlsx", "geojson", "gis", "daskin")
"""Those of which several files can make one instance."""

_JSON_START = re.compile(r'(//.*\s+)*\{\s*(["}\'/]|\w+\s*:|$)|\[\s*([\[\]{]|$)')
_XML_START = re.compile(r"<(\?xml|!|graphml|html|table|kml)", re.I)
_HEAD_CHARACTERS = 40_000
_HEAD_LINES = 6


def without_comments(text: str) -> str:
    """Blank the lines that begin with #, so that line numbers stay true."""
    return re.sub(r"(?m)^[ \t]*#.*", "", text) if "#" in text else text


def detect(text: str, alone: bool) -> str:
    """``orlib-cap`` also stands for Holmberg's layout, and ``json`` for GeoJSON, until they are parsed."""
    head = without_comments(text[:_HEAD_CHARACTERS]).lstrip()
    if _JSON_START.match(head):
        return "json"
    if _XML_START.match(head):
        return "graphml"
    if tsplib.looks_like_tsplib(head):
        return "tsplib"
    # Daskin's line of headings may begin with #, and so look like a comment.
    if daskin.looks_like_daskin(head) or daskin.looks_like_daskin(text[: daskin.LONGEST_LINE]):
        return "daskin"
    lines = first_lines(head, _HEAD_LINES)
    # Beside other files, rows of equally many numbers are a cost matrix.
    if not lines or (not alone and len({len(words) for words in lines}) == 1):
        return "table"
    return _numeric_format(head, lines)


def _numeric_format(head: str, lines: list[list[str]]) -> str:
    if warehouse_benchmarks.looks_like_ufllib(head):
        return "ufllib"
    if warehouse_benchmarks.looks_like_cap(head):
        return "orlib-cap"
    if edge_lists.looks_like_pmed(head):
        return "orlib-pmed"
    if not all(len(words) == 3 and is_number(words[2]) for words in lines):
        return "table"
    if not all(is_number(words[1]) for words in lines):
        has_separators = any(";" in words[0] or words[1].endswith(",") for words in lines)
        return "table" if has_separators else "edge-list"
    if all(words[0].isdigit() and words[1].isdigit() for words in lines):
        raise Question(
            "Each line has three numbers, which may be two nodes and a length, or a row of a table. Set the "
            "format to edge-list or matrix, or add a row of headings such as name, x, y.",
            "format",
            choices=("edge-list", "matrix", "table"),
        )
    return "table"
