import platform
import subprocess
import sys
import threading

import pytest

from fl_core import Instance, Progress
from fl_core.algorithms.milp.highs_thread import solve_here
from fl_core.algorithms.run import Run

# HiGHS prints only on rare models, and which ones changes with its version. This stand-in prints as it does.
NOISY = """
import ctypes, threading
import scipy.optimize
import fl_core
from fl_core.algorithms.milp.highs import call_highs
from fl_core.algorithms.milp.program import Program
from fl_core.algorithms.run import Run

c = ctypes.CDLL(None)

def noisy(solver):
    def call(*arguments, **keywords):
        c.puts(b"HiGHS")
        c.fflush(None)
        other = threading.Thread(target=print, args=("thread",), kwargs={"flush": True})
        other.start()
        other.join()
        return solver(*arguments, **keywords)
    return call

scipy.optimize.milp = noisy(scipy.optimize.milp)
scipy.optimize.linprog = noisy(scipy.optimize.linprog)
instance = fl_core.Instance([[1, 2], [2, 1]], opening_costs=3)
program = Program()
program.rows(1, (0, program.variables([1.0], integer=True), 1), lower=1)
call_highs(program, Run(instance))
call_highs(program, Run(instance, time_limit=600))
fl_core.lp_bound(instance)
fl_core.solve(instance, "lp-rounding")
c.puts(b"afterwards")
"""


@pytest.mark.slow
@pytest.mark.skipif(
    platform.libc_ver()[0] != "glibc" and sys.platform != "darwin", reason="C's stdout cannot be set here."
)
def test_highs_prints_nothing_while_other_threads_still_can():
    printed = subprocess.check_output([sys.executable, "-c", NOISY], text=True)
    assert printed.split() == ["thread"] * 4 + ["afterwards"]


def test_a_cancelled_run_does_not_wait_for_highs(monkeypatch):
    progress = Progress()
    released = threading.Event()

    def endless():
        progress.cancel()
        released.wait(60)
        return "too late"

    monkeypatch.setattr("scipy.optimize.milp", endless)
    answer = solve_here("milp", {}, Run(Instance([[1]]), progress=progress))
    released.set()
    assert answer is None
