"""One table, saved as people and spreadsheets save it, gives one instance."""

from pathlib import Path

import numpy as np
import pytest

from fl_core import InputError
from fl_core.formats import Question
from tests.formats.sound_files import CLEAN, FORMS, HEAD, text
from tests.formats.support import facts, noticed, read, workbook, zipped


def test_the_clean_file():
    instance = read(CLEAN)
    assert instance.facility_names == instance.client_names == ("Zürich", "NA", "01")
    assert instance.client_xy.tolist() == [[8.5417, 47.3769], [-46.6, -23.55], [6.625, 46.5]]
    assert (instance.demands.tolist(), instance.opening_costs.tolist()) == (
        [421878, 1347, 12],
        [1250.5, 98000, 0],
    )
    assert (instance.kind, instance.distance_source, instance.notices) == ("uncapacitated", "sphere", ())


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_result(form):
    assert facts(read(FORMS[form])) == facts(read(CLEAN))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Москва", "Казань"]),
        ("cp1250", ["Łódź", "Białystok", "Częstochowa", "Wrocław", "Poznań"]),
        ("cp932", ["さいたま市", "ひたちなか市", "東京都"]),
        ("cp1252", ["São Paulo", "Besançon", "Århus", "L’Haÿ"]),
    ],
)
def test_a_code_page_is_guessed_with_a_notice(encoding, names):
    instance = read(text([[name, 1, 2] for name in names], ["name", "x", "y"]).encode(encoding), k=1)
    assert list(instance.client_names) == names
    assert noticed(instance, "set the encoding")


def test_a_stated_encoding_wins():
    assert read("name,x,y\nPlzeň,1,2".encode("cp1250"), k=1, encoding="cp1250").client_names == ("Plzeň",)


@pytest.mark.parametrize(("number", "point", "comma"), [("1.234", 1.234, 1234), ("1,234", 1234, 1.234)])
@pytest.mark.parametrize("separator", ";\t")
def test_a_number_with_two_readings_is_asked_about(number, point, comma, separator):
    content = text([["a", 0, 0, number]], ["name", "x", "y", "demand"], separator)
    with pytest.raises(Question, match="row 2, column 'demand'") as caught:
        read(content, k=1)
    assert caught.value.keywords == ("decimal",)
    assert [read(content, k=1, decimal=mark).demands[0] for mark in caught.value.choices] == [point, comma]


def test_a_workbook_keeps_postcodes_as_shown_and_leaves_hidden_sheets():
    def change(book):
        book["Zips"]["A2"].number_format = "00000"
        book["Old"].sheet_state = "hidden"

    rows = [["zip", "x", "y"], [1067, 1.234, 0], [80331, 2, 0]]
    instance = read(workbook(change, Zips=rows, Old=rows), k=1)
    assert (instance.client_names, instance.client_xy[0, 0]) == (("01067", "80331"), 1.234)
    assert noticed(instance, "hidden sheet 'Old'")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "1.txt: The file is empty"),
        (" \n\n", "empty"),
        (",,\n,,\n", "Every cell is blank"),
        (text([]), "no rows of data"),
        (CLEAN[:-6], "row 4, column 'opening cost': The opening cost is missing"),
        (CLEAN.replace("NA", '"NA'), "Row 3 has a quotation mark that is never closed"),
        (CLEAN + '"Ber', "Row 5 has a quotation mark"),
        (CLEAN.replace("1347", "1,347"), "row 3: The row has 6 cells, but the first has 5"),
        (CLEAN.replace("1347", "lots"), "row 3, column 'population': 'lots' is not a number"),
        (CLEAN.replace("1347", "1_347"), "'1_347' is not a number"),
        (CLEAN.replace("1347", "12%"), "'12%' is not a number"),
        (CLEAN.replace("1347", "(5)"), r"The demand '\(5\)' is negative"),
        (
            CLEAN.replace("98000", '"98,5"'),
            "row 3, column 'opening cost': '98,5' does not fit the decimal point",
        ),
        (CLEAN.replace("98000", "€98000").replace("1250", "$1250"), "row 3.* in €, but others are in \\$"),
        (CLEAN.replace("46.5", ""), "row 4, column 'latitude': The latitude is missing"),
        (CLEAN.replace("46.5", "46.5 E"), "is not a number"),
        (CLEAN.replace("NA", ""), "row 3, column 'name': The name is blank"),
        (CLEAN.replace("NA", "São Luís, Ceará").encode() + b"\xff", "Line 5 is not valid utf-8"),
        (workbook(S=[HEAD, ["a", 1, 2, "=1+1", 3]]), "row 2.*formula with no saved value"),
        (FORMS["workbook"][:900], "damaged or cut off"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "damaged or cut off"),
        (b"\x89PNG" + bytes(range(200)), "1.txt"),
        ("<html><table></table></html>", "not GraphML"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_fault_is_named_with_its_place(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def ods(**sheets):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    # LibreOffice pads a sheet to its full size with repeated blanks.
    padding = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    body = "".join(
        f'<table:table table:name="{title}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        + f"{padding}</table:table>"
        for title, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    content = f"<office:document-content {spaces}><office:body><office:spreadsheet>{body}"
    content += "</office:spreadsheet></office:body></office:document-content>"
    parts = {"content_xml": content, "META-INF/manifest_xml": "<manifest/>"}
    return zipped(mimetype="application/vnd.oasis.opendocument.spreadsheet", **parts)


def test_xls_and_ods_are_read_as_xlsx_is():
    sheets = {
        "Costs": [["Warehouse", "Fixed cost", "Köln", "York"], ["A", 10, 1.234, 5], ["B", 3, 4, 2]],
        "Demand": [["client", "demand"], ["Köln", 1], ["York", 2]],
    }
    expected = read(workbook(**sheets))
    assert expected.distances.tolist() == [[1.234, 5], [4, 2]]
    assert facts(read(ods(**sheets))) == facts(expected)
    assert facts(read((Path(__file__).parent / "two_sheets.xls").read_bytes())) == facts(expected)


def test_a_very_long_name_is_kept():
    name = "Llanfair" * 5000
    assert read(f"name,x,y\n{name},0,0\nb,1,1", k=1).client_names == (name, "b")


@pytest.mark.slow
@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ",")])
def test_a_tall_file_takes_the_compiled_path_to_the_same_numbers(separator, mark):
    costs = np.random.default_rng(0).uniform(0, 999, (3, 9000)).round(2)
    costs[1, 77] = np.inf
    rows = [
        [f'"é {i}"', f"c{j} ", str(v).replace(".", mark).replace("inf", "NA")]
        for (i, j), v in np.ndenumerate(costs)
    ]
    content = text(rows, ["site", "client", "km"], separator, "\r\n")
    assert np.array_equal(read(content.encode(), k=1).distances, costs)
    with pytest.raises(InputError, match="row 27,002, column 'km': '1x2' is not a number"):
        read(f"{content}a{separator}b{separator}1x2".encode(), k=1)
