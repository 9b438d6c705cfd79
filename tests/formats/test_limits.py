"""Past a limit comes a refusal, before the memory is spent."""

import json
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

from fl_core import LimitError, generate, load, solve
from fl_core.model import limits
from tests.formats import oversized
from tests.formats.support import read, rewritten, workbook

BOOK = workbook(Points=[["x", "y"], [1, 2]])
TOO_LARGE = {
    "cap header": "100000 100000\n1 1\n",
    "ufllib header": "FILE: x\n100000 100000 0\n",
    "pmed header": "1000000000 1 5\n1 2 3\n",
    "tsplib header": "DIMENSION: 1000000000\nEDGE_WEIGHT_TYPE: EUC_2D\n",
    "points": "x,y\n" + "1,2\n" * 7100,
    "pairs": "site,client,cost\n" + "".join(f"s{place},c{place},1\n" for place in range(7100)),
    "edges": "".join(f"n{place} n{place + 1} 1\n" for place in range(7100)),
    "json points": json.dumps(
        {"format": "fl-instance", "version": 1, "facilities": [{}] * 7100, "clients": [{}] * 7100}
    ),
    "json nesting": '{"a": ' + "[" * 100_000,
    "xml nesting": "<graphml>" + "<a>" * 1000,
    "one long row": "x,y\n" + "1,2\n" * 5000 + "," * 5000,
}


@pytest.mark.parametrize("name", TOO_LARGE)
def test_too_large_is_refused_in_little_memory(name):
    import networkx  # noqa: F401  (importing is not the reader's memory)
    import scipy.sparse.csgraph  # noqa: F401

    tracemalloc.start()
    try:
        with pytest.raises(LimitError, match="limit"):
            read(TOO_LARGE[name], k=1)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces a cap on address space.")
def test_files_far_past_a_limit_are_refused_under_a_cap_on_memory():
    command = [sys.executable, "-m", "tests.formats.oversized", "300"]
    run = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2], check=False)
    assert run.returncode == 0, run.stderr
    assert list(json.loads(run.stdout)) == list(oversized.FILES)


def test_a_large_file_is_refused_unread(tmp_path):
    with (tmp_path / "big.csv").open("wb") as sparse:
        sparse.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(LimitError, match=r"big.csv takes the input past the limit of 200 MB"):
        load(tmp_path / "big.csv")


def test_a_workbook_is_measured_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "MAX_WORKBOOK_BYTES", 1_000_000)
    padded = rewritten(BOOK, b"<sheetData>", b"<sheetData>" + b" " * 2_000_000)
    assert len(padded) < 10_000
    with pytest.raises(LimitError, match="unpacks to 2 MB"):
        read(padded, k=1)


def test_a_sheet_is_as_large_as_its_cells_whatever_it_claims(monkeypatch):
    assert read(rewritten(BOOK, b"A1:B2", b"A1:XFD1048576"), k=1).n_sites == 1
    monkeypatch.setattr(limits, "MAX_CELLS", 10_000)
    with pytest.raises(LimitError, match="cells"):
        read(rewritten(BOOK, b'<row r="2"', b'<row r="999999999"'), k=1)


def test_brackets_inside_names_are_not_nesting():
    point = {"name": '\\"' + "[" * 99, "x": 0, "y": 0}
    document = {"format": "fl-instance", "version": 1, "facilities": [point], "clients": [point]}
    assert read(json.dumps(document)).client_names == (point["name"],)


@pytest.mark.parametrize(("limit", "value"), [("MAX_STEPS", 4), ("MAX_TRACE_ITEMS", 45)])
def test_a_full_trace_folds_the_later_moves_into_its_last_step(monkeypatch, limit, value):
    instance = generate("uniform", sites=20, clients=40).replace(problem="uncapacitated")
    whole = solve(instance, "greedy-drop")
    monkeypatch.setattr(limits, limit, value)
    folded = solve(instance, "greedy-drop")
    assert len(folded.steps) < len(whole.steps)
    assert any("trace is full" in notice for notice in folded.notices)
    assert folded.cost == whole.cost == pytest.approx(folded.solution_at(-1).cost)
    assert folded.solution_at(-1).open_sites == whole.solution.open_sites
