"""HiGHS in this process. It cannot be interrupted, so a run that may be stopped waits for it on another thread."""

import contextlib
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from fl_core.algorithms.milp.highs_output import c_output_silenced
from fl_core.algorithms.run import Run
from fl_core.model.stopping import StoppedError, checkpoint

_POLL_SECONDS = 0.02
_WORK_OF_A_POLL = 2_000_000
_GRACE_SHARE = 0.1  # of the time left
_LEAST_GRACE_SECONDS = 0.1
_MOST_GRACE_SECONDS = 2.0


def solve_here(solver: str, arguments: dict[str, Any], run: Run) -> Any:
    """The result of ``scipy.optimize.<solver>``; None if the run stopped first.

    HiGHS then goes on unseen to its end or its own time limit, so this is for short solves only.
    """
    import scipy.optimize

    def solve() -> Any:
        # SciPy passes on the options that it has no name for, and warns that it did.
        warnings.filterwarnings("ignore", "Unrecognized options detected.*passed to HiGHS verbatim")
        with c_output_silenced:
            return getattr(scipy.optimize, solver)(**arguments)

    if run.progress is None and run.time_limit is None:
        return solve()
    pool = ThreadPoolExecutor(1, "fl-highs")
    future = pool.submit(solve)
    pool.shutdown(wait=False)
    ended = ends_in_time(lambda seconds: bool(wait([future], seconds).done), run)
    return future.result() if ended else None


def ends_in_time(ends_within: Callable[[float], bool], run: Run) -> bool:
    """Wait for HiGHS until the run is cancelled, or a little past its time limit, which HiGHS overruns."""
    grace = min(max(_GRACE_SHARE * run.seconds_left, _LEAST_GRACE_SECONDS), _MOST_GRACE_SECONDS)
    deadline = run.seconds + run.seconds_left + grace
    with contextlib.suppress(StoppedError):
        while not run.cancelled and run.seconds < deadline:
            if ends_within(_POLL_SECONDS):
                return True
            checkpoint(_WORK_OF_A_POLL)
    return False
