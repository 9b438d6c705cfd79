import pytest

from fl_core import InputError
from fl_core.course.homework import read_class_list
from fl_core.course.homework.page_files import file_names
from fl_core.formats.source import NamedBytes
from fl_core.formats.spreadsheets import xlsx_bytes


def read(content, **columns):
    data = content.encode() if isinstance(content, str) else content
    return read_class_list(NamedBytes("class.csv", data), **columns).students


@pytest.mark.parametrize(
    "content",
    [
        "id,name\n007,Zoë Na\nNA,None Null\n",
        "Name;Student No.\r\nZoë Na;007\r\n\r\nNone Null;NA\r\n".encode("cp1252"),
        "ID\tFull name\n007\tZoë Na\nNA\tNone Null\n".encode("utf-16"),
        "OR101 class list,,\n,,\nSurname,Student ID,Forename\nNa,007,Zoë\nNull,NA,None\n",
        "First name,Last name,ID number,Email address\nZoë,Na,,007\nNone,Null,,NA\n",
        "Student,ID,SIS User ID,Section\n    Points Possible,,,\nZoë Na,007,x,A\nNone Null,NA,y,A\n",
        "Matrikelnummer;Name;Vorname\n007;Na;Zoë\nNA;Null;None\n",
        "Code,Name\n007,Zoë Na\nNA,None Null\n007,Zoë Na\nCode,Name\n",
        xlsx_bytes(
            {
                "Read me": [["Notes"]],
                "A": [["id", "name"], ["007", "Zoë Na"]],
                "B": [["name", "id"], ["None Null", "NA"]],
            }
        ),
    ],
    ids=["plain", "cp1252", "utf-16", "titled", "moodle", "canvas", "german", "repeats", "workbook"],
)
def test_a_class_list_is_read_as_it_comes(content):
    assert read(content) == [("007", "Zoë Na"), ("NA", "None Null")]


def test_numbers_no_headings_and_named_columns():
    assert read(xlsx_bytes({"A": [["id", "name"], [20261234567, "Ada"]]})) == [("20261234567", "Ada")]
    assert read("Ada,s1\nBen,s2\n") == [("s1", "Ada"), ("s2", "Ben")]
    assert read("id,学号,姓名\n1,77,王\n", id_column="学号", name_column="姓名") == [("77", "王")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "id,name\n1,Ada\n\n1,Ben\n",
            "class.csv, row 4: 'Ben' has the id '1', as 'Ada' has in class.csv, row 2",
        ),
        ("id,name,email\n1,Ada,a\n,Ben,b\n", "class.csv, row 3: 'Ben' has no id"),
        ("id,name\n", "no students"),
        ("x,y,z\n1,2,3\n", "needs columns headed 'id' and 'name', but begins with 'x', 'y' and 'z'"),
        ("", "class.csv.*empty"),
    ],
)
def test_a_fault_is_named(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_file_names_are_legal_and_distinct_whatever_the_names():
    students = [
        ("../a", "x/y\\z:*?"),
        ("A", "b"),
        ("a", "B"),
        ("CON", "CON"),
        ("..", "<>"),
        ("9", "देवी " * 99),
    ]
    names = file_names(read("id,name\n" + "".join(f"{one},{name}\n" for one, name in students)))
    assert names[:5] == ["a-x-y-z", "A-b", "a-B-2", "CON-2", "student"]
    assert names[5].startswith("9-देवी-") and len(names[5].encode()) < 100
