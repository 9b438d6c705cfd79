"""The memory of a large solve, and what a newcomer waits for: imports and the first compilation."""

import os
import subprocess
import sys
import tempfile
import tracemalloc

import fl_core
from benchmarks.harness import print_table
from benchmarks.published import verdict

_SOLVE = "fl_core.solve(fl_core.generate('uniform', problem={!r}), {})"
_STAGES = {
    "`import fl_core`": "import fl_core",
    "Listing the algorithms, which imports NumPy and Numba": "fl_core.list_algorithms()",
    "First search without capacities": _SOLVE.format("uncapacitated", "'add-drop-swap'"),
    "First search with capacities": _SOLVE.format("capacitated", "'add-drop-swap'"),
    "First `best` without capacities": _SOLVE.format("uncapacitated", "'best', iterations=1"),
    "First `best` with capacities": _SOLVE.format("capacitated", "'best', iterations=1"),
    "First `best`, single-source": _SOLVE.format("single-source", "'best', iterations=1"),
}
_TIMER = """
import sys, time
for stage in sys.argv[1:]:
    started = time.perf_counter()
    exec(stage)
    print(f"{time.perf_counter() - started:.2f} s")
"""


def main() -> None:
    instance = fl_core.generate("uniform", sites=1000, clients=10_000)
    print_table(
        ("1,000 × 10,000, uncapacitated", "Peak memory", "÷ cost matrix", "Target"),
        (_memory_row(instance, algorithm) for algorithm in ("add-drop-swap", "best")),
    )
    with tempfile.TemporaryDirectory() as cache:
        cold, warm = _stage_times(cache), _stage_times(cache)
    print_table(
        ("In one process, in turn", "Nothing compiled", "Compiled"), zip(_STAGES, cold, warm, strict=True)
    )


def _memory_row(instance: fl_core.Instance, algorithm: str) -> tuple[str, ...]:
    """Everything that Python, NumPy and the kernels allocate during a recorded solve."""
    fl_core.solve(fl_core.generate("uniform"), algorithm)  # so that the compiler's memory is not counted
    tracemalloc.start()
    fl_core.solve(instance, algorithm)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    ratio = peak / instance.costs.nbytes
    return f"`{algorithm}`", f"{peak / 1e6:.0f} MB", f"{ratio:.2f}", verdict("< 4", ratio < 4)


def _stage_times(cache: str) -> list[str]:
    command, environment = [sys.executable, "-c", _TIMER, *_STAGES.values()], {"NUMBA_CACHE_DIR": cache}
    return subprocess.check_output(command, env=os.environ | environment, text=True).splitlines()
