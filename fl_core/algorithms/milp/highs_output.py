"""Keeps HiGHS's stray lines off standard output. No option turns them off.

HiGHS prints through the C library's ``stdout``, and Python writes to the file descriptor itself. So pointing
that one variable elsewhere silences HiGHS, while whatever other threads ``print`` still arrives at once.
The C libraries of Linux (glibc) and macOS allow this. Elsewhere the variable is fixed, and nothing is done.
"""

import contextlib
import ctypes
import os
import sys
import threading
from functools import cache


class _Silence(contextlib.AbstractContextManager[None]):
    """Lasts from the first thread that enters until the last one leaves."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._inside = 0
        self._usual: int | None = None

    def __enter__(self) -> None:
        with self._lock:
            streams = _c_streams()
            if streams and self._inside == 0:
                stdout, nowhere = streams
                self._usual = stdout.value
                stdout.value = nowhere
            self._inside += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._inside -= 1
            streams = _c_streams()
            if streams and self._inside == 0:
                stdout, _nowhere = streams
                stdout.value = self._usual


@cache
def _c_streams() -> tuple[ctypes.c_void_p, int] | None:
    """C's variable ``stdout``, and a stream that leads nowhere; None if the variable cannot be set."""
    if os.name != "posix":
        return None
    library = ctypes.CDLL(None)
    if sys.platform == "darwin":
        name = "__stdoutp"
    elif hasattr(library, "gnu_get_libc_version"):
        name = "stdout"
    else:
        return None
    library.fopen.restype = ctypes.c_void_p
    nowhere = library.fopen(os.fsencode(os.devnull), b"w")
    return (ctypes.c_void_p.in_dll(library, name), nowhere) if nowhere else None


c_output_silenced = _Silence()
