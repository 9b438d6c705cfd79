"""Ends a student's loop that never yields, and so never gives the run a chance to stop it."""

import contextlib
import ctypes
import sys
import threading
import traceback
from collections.abc import Iterator

from fl_core.algorithms.run import Run
from fl_core.assignment.compilation import is_compiling, this_threads_clock

_POLL_SECONDS = 0.2
_RETRY_SECONDS = 0.002  # a bare "except:" swallows most tries


class Interrupted(BaseException):
    """Raised inside the student's code, as Ctrl-C would be."""


@contextlib.contextmanager
def interrupting(run: Run, filename: str) -> Iterator[None]:
    """Once the run should stop, raise ``Interrupted`` in this thread while it runs code of ``filename``."""
    thread = threading.get_ident()
    clock = this_threads_clock()
    ended = threading.Event()
    deadline = clock() + run.seconds_left
    callers = _frames_in(thread, filename)  # a script may call solve from the algorithm's own file

    def watch() -> None:
        pause = _POLL_SECONDS
        while not ended.wait(pause):
            overdue = run.cancelled or clock() >= deadline
            if not overdue or is_compiling():
                continue
            already_overdue = pause == _RETRY_SECONDS
            if already_overdue and _frames_in(thread, filename) > callers:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(thread), ctypes.py_object(Interrupted)
                )
            pause = _RETRY_SECONDS

    watcher = threading.Thread(target=watch, name="fl-watchdog", daemon=True)
    watcher.start()
    try:
        yield
    finally:
        ended.set()
        watcher.join()


def _frames_in(thread: int, filename: str) -> int:
    stack = traceback.walk_stack(sys._current_frames()[thread])
    return sum(frame.f_code.co_filename == filename for frame, _ in stack)
