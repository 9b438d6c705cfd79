"""Rests the garbage collector during work that makes many objects and little garbage."""

import gc
import threading


class _Rest:
    """A context that threads may enter at once; the collector is put back as it was when the last leaves."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._depth = 0
        self._collecting = False

    def __enter__(self) -> None:
        with self._lock:
            if self._depth == 0:
                self._collecting = gc.isenabled()
                gc.disable()
            self._depth += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0 and self._collecting:
                gc.enable()


collector_resting = _Rest()
