"""Calls to SciPy's HiGHS, which can be cancelled."""

import pickle
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from fl_core.algorithms.milp.program import Program
from fl_core.algorithms.run import Run
from fl_core.model.arrays import Floats
from fl_core.model.errors import LimitError

_SECONDS_IN_PROCESS = 1.0
_VARIABLES_IN_PROCESS = 20_000
_GRACE_SECONDS = 2.0

# HiGHS cannot be interrupted, and overruns its time limit on large models, so those run in a process that
# can be killed. It imports nothing of ours, which keeps its start short, and ends when its standard input
# closes, so that it never outlives us.
_CHILD = """
import os, pickle, sys, threading
threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
from scipy.optimize import milp
with open(sys.argv[1], "rb") as file: arguments = pickle.load(file)
result = dict(milp(**arguments))
with open(sys.argv[1], "wb") as file: pickle.dump(result, file)
"""


@dataclass(frozen=True)
class Answer:
    status: Literal["optimal", "stopped", "infeasible"]
    values: Floats | None = None
    bound: float = -np.inf


def call_highs(program: Program, run: Run, relax: bool = False) -> Answer:
    """Solve to a gap of 0, or until the run should stop."""
    from scipy.optimize import milp

    unit = _unit(program.objective)
    arguments = program.arguments(relax) | {"c": program.objective / unit}

    def limited_to(seconds: float) -> dict[str, Any]:
        return arguments | {"options": {"mip_rel_gap": 0.0, "time_limit": seconds}}

    small = len(program.objective) <= _VARIABLES_IN_PROCESS
    if run.should_stop():
        return Answer("stopped")
    if run.progress is None and (small or run.time_limit is None):
        return _answer(milp(**limited_to(run.seconds_left)), unit)
    answer = Answer("stopped")
    if small:
        answer = _answer(milp(**limited_to(min(run.seconds_left, _SECONDS_IN_PROCESS))), unit)
    if answer.status != "stopped" or run.should_stop():
        return answer
    result = _in_child(limited_to(run.seconds_left), run)
    later = Answer("stopped") if result is None else _answer(result, unit)
    return answer if later.status == "stopped" and later.values is None else later


def _unit(objective: Floats) -> float:
    """A power of two that brings the costs to where HiGHS's absolute tolerances are harmless."""
    positive = np.abs(objective[objective != 0])
    if not len(positive):
        return 1.0
    low = max(np.quantile(positive, 0.05) / 100, positive.max() / 1e15)
    return float(2.0 ** np.floor(np.log2(low))) if low < 1e-2 or low > 1e4 else 1.0


def _answer(result: Any, unit: float) -> Answer:
    if result["status"] == 2:
        return Answer("infeasible")
    if result["status"] not in (0, 1):
        raise LimitError(
            "HiGHS could not solve the model; its numbers may span too many orders of magnitude."
        )
    bound = result.get("mip_dual_bound")
    if result["status"] == 0:
        return Answer("optimal", result["x"], unit * result["fun"])
    return Answer("stopped", result["x"], -np.inf if bound is None else unit * bound)


def _in_child(arguments: dict[str, Any], run: Run) -> dict[str, Any] | None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model")
        path.write_bytes(pickle.dumps(arguments))
        deadline = run.seconds + run.seconds_left * 1.1 + _GRACE_SECONDS
        command: list[str] = [sys.executable, "-c", _CHILD, str(path)]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as child:
            try:
                while not run.cancelled and run.seconds < deadline:
                    try:
                        failed = child.wait(0.05)
                    except subprocess.TimeoutExpired:
                        continue
                    if failed:
                        raise LimitError("HiGHS ended without an answer, most likely for lack of memory.")
                    return pickle.loads(path.read_bytes())
            finally:
                child.kill()
    return None
