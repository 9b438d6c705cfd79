"""HiGHS in a process of its own, which can be killed: it cannot be interrupted, and overruns its time limit."""

import pickle
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

from fl_core.algorithms.child_process import command
from fl_core.algorithms.milp.highs_thread import ends_in_time
from fl_core.algorithms.run import Run
from fl_core.model.errors import LimitError

_KILLED = -9  # the exit status after SIGKILL
_LONGEST_MESSAGE = 300


def solve_in_child(solver: str, arguments: dict[str, Any], run: Run) -> dict[str, Any] | None:
    """The result of ``scipy.optimize.<solver>``; None if the run was cancelled or its time ran out first."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        model = Path(folder, "model")
        log = Path(folder, "log")
        model.write_bytes(pickle.dumps((solver, arguments, time.time() + run.seconds_left)))
        child_command = command(f"{__package__}.highs_worker", str(model))
        with (
            log.open("wb") as errors,
            subprocess.Popen(
                child_command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=errors
            ) as child,
        ):
            try:
                if not ends_in_time(lambda seconds: _ends_within(child, seconds), run):
                    return None
            finally:
                child.kill()
        if child.returncode:
            raise LimitError(_why_it_ended(child.returncode, log.read_text("utf-8", "replace")))
        return pickle.loads(model.read_bytes())


def _ends_within(child: subprocess.Popen[bytes], seconds: float) -> bool:
    try:
        child.wait(seconds)
    except subprocess.TimeoutExpired:
        return False
    return True


def _why_it_ended(code: int, errors: str) -> str:
    if "MemoryError" in errors or "bad_alloc" in errors:
        return "HiGHS ran out of memory. Use best, which needs far less."
    if last_lines := errors.strip().splitlines():
        return f"HiGHS's process failed: {last_lines[-1][:_LONGEST_MESSAGE]}"
    if code == _KILLED:
        return "HiGHS's process was killed, by a user or by a system that was short of memory."
    return f"HiGHS's process ended without an answer, with exit status {code}."
