"""The site's file names, and its care for the folder that it is written to."""

import re

import pytest

from fl_app.cli import main
from fl_core import InputError
from fl_core.course.site.linker import file_name
from fl_core.course.site.output import RECORD, write_site


def held(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != RECORD)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_building_again_removes_only_what_the_last_build_wrote(tmp_path):
    write_site(tmp_path, {"index.html": b"1\n", "old.html": b"1", "edited.html": b"1", "assets/a.js": b"1"})
    (tmp_path / "index.html").write_bytes(b"1\r\n")
    for name in ("edited.html", "assets/notes.txt"):
        (tmp_path / name).write_bytes(b"mine")
    write_site(tmp_path, {"index.html": b"2"})
    assert held(tmp_path) == {"index.html": b"2", "edited.html": b"mine", "assets/notes.txt": b"mine"}


@pytest.mark.parametrize("built_before", [False, True])
def test_a_users_file_is_never_overwritten(tmp_path, built_before):
    if built_before:
        write_site(tmp_path, {"index.html": b"1"})
    (tmp_path / "index.html").write_bytes(b"mine")
    with pytest.raises(InputError, match=r"your own index\.html .* Nothing was written"):
        write_site(tmp_path, {"glossary.html": b"2", "index.html": b"2"})
    assert held(tmp_path) == {"index.html": b"mine"}


def test_a_build_that_failed_halfway_can_be_repeated(tmp_path):
    write_site(tmp_path, {"a.html": b"1", "b.html": b"1"})
    (tmp_path / "assets").write_bytes(b"mine")
    with pytest.raises(InputError, match="cannot be written"):
        write_site(tmp_path, {"a.html": b"2", "assets/c.js": b"2", "b.html": b"2"})
    write_site(tmp_path, {"a.html": b"3", "b.html": b"3"})
    assert held(tmp_path) == {"a.html": b"3", "b.html": b"3", "assets": b"mine"}


def test_file_names_are_legal_everywhere_and_differ_in_more_than_case():
    lessons = ["week-1", "Week-1", "week+1", "%C3%A9t%C3%A9", "a%3Ab%2F..", "x" * 300]
    names = [file_name(f"lessons?lesson={name}") for name in lessons]
    assert names[0] == "lessons-week-1.html"
    assert len(set(names)) == len(names)
    assert all(re.fullmatch(r"[a-z0-9_-]{1,80}\.html", name) for name in names)


def test_a_fault_in_a_lecturers_lesson_stops_the_build_before_anything_is_written(tmp_path, capsys):
    (tmp_path / "mine.md").write_text("# Mine\n```player\nlink = 'sample=nothing'\n```\n")
    assert main(["site", "--out", str(tmp_path / "site"), "--lessons", str(tmp_path)]) == 2
    assert "mine.md, line 2: There is no sample 'nothing'" in capsys.readouterr().err
    assert main(["site", "--out", str(tmp_path / "site"), "--lessons", str(tmp_path / "gone")]) == 2
    assert not (tmp_path / "site").exists()
