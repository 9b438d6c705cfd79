"""Tell a text's format from its content."""

import re

from fl_core.formats.grids import daskin
from fl_core.formats.readers import edge_lists, tsplib, warehouse_benchmarks
from fl_core.formats.request import Question
from fl_core.formats.text.tokens import first_lines, is_number

TABLE_FORMATS = ("table", "matrix", "pairs", "points", "xlsx", "geojson", "gis", "daskin")
"""Those of which several files can make one instance."""


def without_comments(text: str) -> str:
    """Blank the lines that begin with #, so that line numbers stay true."""
    return re.sub(r"(?m)^[ \t]*#.*", "", text) if "#" in text else text


def detect(text: str, alone: bool) -> str:
    """``orlib-cap`` also stands for Holmberg's layout, and ``json`` for GeoJSON, until they are parsed."""
    head = without_comments(text[:40_000]).lstrip()
    if re.match(r'(//.*\s+)*\{\s*(["}\'/]|\w+\s*:|$)|\[\s*([\[\]{]|$)', head):
        return "json"
    if re.match(r"<(\?xml|!|graphml|html|table|kml)", head, re.I):
        return "graphml"
    if tsplib.looks_like_tsplib(head):
        return "tsplib"
    if daskin.looks_like_daskin(head) or daskin.looks_like_daskin(text[:500]):
        return "daskin"
    lines = first_lines(head, 6)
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
        return (
            "edge-list" if not any(";" in words[0] or words[1].endswith(",") for words in lines) else "table"
        )
    if all(words[0].isdigit() and words[1].isdigit() for words in lines):
        raise Question(
            "Each line has three numbers, which may be two nodes and a length, or a row of a table. Set the "
            "format to edge-list or matrix, or add a row of headings such as name, x, y.",
            "format",
            choices=("edge-list", "matrix", "table"),
        )
    return "table"
