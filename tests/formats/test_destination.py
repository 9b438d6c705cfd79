"""Every file is written whole or not at all."""

import contextlib
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

import fl_core
from fl_app.cli import main
from fl_core import InputError
from fl_core.course.homework import Student, read_sheet
from fl_core.course.homework.output import record_assigned
from fl_core.course.site.output import write_site
from fl_core.experiments import Results
from fl_core.formats.destination import write_file
from fl_core.viz.assets import write_assets
from tests.course.homework.handing_in import ADA, SHEET_TEXT, answer_file

resource = pytest.importorskip("resource", reason="These tests need the files and limits of Unix.")


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@contextlib.contextmanager
def disk_full_after(size):
    """The system itself refuses each file's later bytes, however they are written."""
    usual, most = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, most))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, (usual, most))


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def command(line):
    def run():
        if main(line.split()) != 0:
            raise InputError("The command says that it cannot be written.")

    return run


def record_a_class():
    record_assigned(Path("week.toml"), [Student("1", "Ada")])


MARK = command("mark week.toml ada.json --out marks.csv")
RUNS = "experiment towns.json --algorithms greedy-add --workers 1 --reference-seconds 0"
# Each writer, under the file of its own that the disk will have no room for.
WRITERS = {
    "saved.json": lambda: fl_core.save(fl_core.load("towns.json"), "saved.json"),
    "made.csv": command("generate uniform --out made.csv"),
    "result.csv": command("solve towns.json --out result.csv"),
    "solve.html": command("solve towns.json --algorithm exact --html solve.html"),
    "compare.html": command("compare towns.json --algorithms exact,greedy-add --html compare.html"),
    "runs.csv": command(f"{RUNS} --out runs.csv --resume"),
    "charts.html": command(f"{RUNS} --html charts.html"),
    "rows.csv": lambda: Results().save("rows.csv"),
    "pages/1001-Ada-Lovelace.html": command("assign week.toml --students class.csv --out pages"),
    "week.assigned.json": record_a_class,
    "marks.csv": MARK,
    "marks-feedback/1001-Ada-Lovelace-feedback.html": MARK,
    "site/index.html": lambda: write_site(Path("site"), {"index.html": b"page" * 500}),
    "site/fl-lab-site.json": lambda: write_site(Path("site"), {"index.html": b"page"}),
    "assets/plotly.min.js": lambda: write_assets(Path("assets")),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", WRITERS)
def test_a_full_disk_leaves_every_writers_earlier_file(name, capsys):
    fl_core.save(fl_core.load_sample("five_towns"), "towns.json")
    Path("week.toml").write_text(SHEET_TEXT, "utf-8")
    Path("class.csv").write_text("id,name\n1001,Ada Lovelace\n", "utf-8")
    Path("ada.json").write_bytes(answer_file(read_sheet("week.toml"), ADA))
    WRITERS[name]()
    before = files()
    with pytest.raises(InputError, match="cannot be written"), disk_full_after(len(before[Path(name)]) // 2):
        WRITERS[name]()
    assert files()[Path(name)] == before[Path(name)]
    assert files().keys() == before.keys()


def test_ctrl_c_leaves_the_earlier_file_and_no_draft(monkeypatch):
    def interrupt(_descriptor):
        raise KeyboardInterrupt

    Path("marks.csv").write_bytes(b"earlier")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_file("marks.csv", b"later")
    assert files() == {Path("marks.csv"): b"earlier"}


def test_a_link_keeps_pointing_at_its_file_even_one_that_is_yet_to_be():
    Path("link").symlink_to("real")
    for content in (b"first", b"second"):
        write_file("link", content)
        assert Path("link").is_symlink()
        assert Path("real").read_bytes() == content


def test_a_new_file_has_the_usual_permissions_and_a_private_one_stays_private():
    Path("usual").touch()
    Path("private").touch(0o600)
    write_file("new", b"1")
    write_file("private", b"1")
    assert Path("new").stat().st_mode == Path("usual").stat().st_mode
    assert stat.S_IMODE(Path("private").stat().st_mode) == 0o600


def test_the_longest_name_can_be_written():
    write_file("n" * 255, b"1")
    assert files() == {Path("n" * 255): b"1"}


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("gone/a.csv", "there is no folder .*gone"),
        ("locked.csv/a.csv", "there is no folder .*locked.csv"),
        ("shut", "it is a folder"),
        ("locked.csv", "it is read-only"),
        ("shut/a.csv", "its folder is read-only"),
        ("loop", "symbolic links"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(name, cause, monkeypatch):
    Path("locked.csv").touch(0o444)
    Path("shut").mkdir(0o555)
    Path("loop").symlink_to("loop")
    # Root may write anything, so answer as the system would to anyone else.
    monkeypatch.setattr(os, "access", lambda path, _: bool(Path(path).stat().st_mode & stat.S_IWUSR))
    with pytest.raises(InputError, match=f"{name} cannot be written: .*{cause}"):
        write_file(name, b"1")
    assert files() == {Path("locked.csv"): b""}


def test_a_pipe_is_written_to_and_stays_a_pipe():
    os.mkfifo("pipe")
    with os.fdopen(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_file("pipe", b"through")
        assert reader.read() == b"through"
    assert Path("pipe").is_fifo()


@pytest.mark.slow
def test_standard_output_keeps_its_order_when_the_shell_appends_it_to_a_file():
    program = (
        "from fl_core.formats.destination import write_file\n"
        "print('two'); write_file('/dev/stdout', b'three\\n'); print('four')"
    )
    Path("log").write_text("one\n")
    with Path("log").open("a") as log:
        subprocess.run([sys.executable, "-c", program], stdout=log, check=True)
    assert Path("log").read_text().split() == ["one", "two", "three", "four"]
