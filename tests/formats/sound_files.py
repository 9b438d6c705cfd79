"""Small files that load, in many forms, for tests to read and to spoil."""

import codecs
from pathlib import Path

from tests.formats.support import workbook

FROZEN = Path(__file__).with_name("version_1.json")


SMALL = {
    "format": "fl-instance",
    "version": 1,
    "facilities": [{"name": "A", "x": 0, "y": 0, "opening_cost": 10}],
    "clients": [{"name": "p", "x": 3, "y": 4, "demand": 2}],
}


HEAD = ["name", "latitude", "longitude", "population", "opening cost"]


ROWS = [
    ["Zürich", 47.3769, 8.5417, 421878, 1250.5],
    ["NA", -23.55, -46.6, 1347, 98000],
    ["01", 46.5, 6.625, 12, 0],
]


def text(rows=ROWS, head=HEAD, separator=",", end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in [head, *rows])


CLEAN = text()


GERMAN = """Name;Breite;Längengrad;Einwohner;Fixkosten
Zürich;47,3769;8,5417;421.878;1.250,50 €
NA;-23,55;-46,6;1.347;98.000,00 €
01;46,5;6,625;12;- €
"""


FORMS = {
    "bom": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": text(separator="\t", end="\r\n").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("ü", "u\u0308"),
    "old mac line ends": text(end="\r").encode(),
    "double line ends": text(end="\r\r\n").encode(),
    "german": GERMAN.encode("cp1252"),
    "french": GERMAN.replace(".", "\u202f"),
    "swiss": text(separator=";").replace("421878", "421’878").replace("98000", "CHF 98'000"),
    "american": CLEAN.replace("421878", '"421,878"').replace("1250.5", '"$1,250.50"'),
    "indian": CLEAN.replace("421878", '"4,21,878"').replace("98000", '"₹98,000"'),
    "compass": CLEAN.replace("-23.55,-46.6", "23°33'S,46.6° W"),
    "true minus": CLEAN.replace("-", "−"),
    "sep line": "sep=|\n" + text(separator="|"),
    "spaces": text(separator="   ", head=[heading.replace(" ", "_") for heading in HEAD]),
    "padded": text(separator=" , "),
    "title": "Towns, and what they cost\nExported,2024-01-31\n\n" + CLEAN,
    "padded title": "Towns,,,,\n,,,,\n" + CLEAN,
    "footer": CLEAN + "Total,,,423237,99250.5\n\nSource: the census\n",
    "units": text([["", "deg", "deg", "people", "EUR"], *ROWS]),
    "blank rows": text(end="\n\n"),
    "blank columns": text(
        [["", *row[:2], "", *row[2:], ""] for row in ROWS], ["", *HEAD[:2], "", *HEAD[2:], ""]
    ),
    "pandas index": text([[place, *row] for place, row in enumerate(ROWS)], ["", *HEAD]),
    "r row names": text([[place, *row] for place, row in enumerate(ROWS, 1)]),
    "repeated headings": text([ROWS[0], HEAD, *ROWS[1:]]),
    "other order": text([row[::-1] for row in ROWS], HEAD[::-1]),
    "other headings": text(head=[" CITY ", "Lat", "LNG", "Annual Demand (t)", "fixedCost_EUR"]),
    "excel text guard": CLEAN.replace("\n01", '\n"=""01"""'),
    "fenced": f"```csv\n{CLEAN}```\n",
    "workbook": workbook(Towns=[HEAD, *ROWS]),
    "workbook with notes": workbook(
        Notes=[["Read me"], ["Made by us"]], Towns=[["Towns"], [], HEAD, *ROWS], Empty=[]
    ),
    "workbook with text numbers": workbook(
        Towns=[HEAD, ["Zürich", 47.3769, 8.5417, "421 878", "1250,5"], *ROWS[1:]]
    ),
}
