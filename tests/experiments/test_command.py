import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import fl_core
from fl_app.cli import main
from fl_core.experiments import Results, pool, thesis
from tests.support import tiny


@pytest.fixture(autouse=True)
def quick(monkeypatch, tmp_path):
    """Threads for processes, which have their own tests and take a second each to start."""
    monkeypatch.setattr(pool, "WorkerPool", ThreadPoolExecutor)
    monkeypatch.chdir(tmp_path)


def command(line):
    return main(["experiment", *line.split()])


def test_files_and_generators_go_to_a_csv_that_resumes(capsys):
    fl_core.save(tiny(0, "uncapacitated", name="=Mine"), "mine.json")
    line = (
        "mine.json --generators uniform:sites=4:clients=9:opening-scale=2 --instances 2 --k 2 "
        "--algorithms greedy-add,add-drop-swap:start=random --out runs.csv"
    )
    assert command(line) == 0
    printed, first = capsys.readouterr(), Results.load("runs.csv")
    assert "add-drop-swap start=random  3 of 3" in printed.out and "Finished 6 runs" in printed.err
    assert {row.family for row in first} == {"=Mine", "Uniform 4×9 opening_scale=2"}
    assert {row.problem for row in first} == {"k-median"}
    assert command(line) == 2 and "Add --resume" in capsys.readouterr().err
    assert command(f"{line} --resume --seeds 2 --json") == 0
    rows = json.loads(capsys.readouterr().out)["rows"]
    assert [row for row in rows if row["seed"] == 0] == first.to_dicts() and len(rows) == 12


def test_the_preset_prints_the_published_errors(capsys):
    assert command("--preset thesis --sizes 50 --algorithms greedy-add --reference-seconds 0") == 0
    printed = capsys.readouterr()
    assert "11.53 %" in printed.out and "15 of 15" in printed.out and thesis.CAVEAT in printed.err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "Give --algorithms"),
        ("--preset thesis --resume", "needs --out"),
        ("--preset thesis --sizes big", "thesis's sizes"),
        ("--preset thesis --generators cdn", "own instances"),
        ("--generators cdn --algorithms exact:fast", "then = and a value"),
        ("--generators cdn:seed=1 --algorithms exact", "seeds from 0 up"),
        ("--generators cdn --algorithms exact --seeds -1", "at least one"),
        ("missing.json --algorithms exact", "missing.json"),
    ],
)
def test_mistakes_exit_with_2_and_a_sentence(line, message, capsys):
    assert command(line) == 2
    assert message in capsys.readouterr().err
