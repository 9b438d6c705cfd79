"""Runs one of our modules in a child process that finds our packages and never outlives us.

The child learns of our end by watching our process. It must not wait on standard input from a thread:
on Windows that deadlocks the import of SciPy (NumPy issue 24290).
"""

import json
import os
import runpy
import signal
import sys
import threading
import time
from pathlib import Path

_WATCH_SECONDS = 0.2


def command(module: str, *arguments: str) -> list[str]:
    """Like ``python -m module arguments``, but a ``random.py`` in the working folder hides nothing."""
    return [
        sys.executable,
        "-P",
        __file__,
        str(os.getpid()),
        json.dumps(list(map(str, sys.path))),
        module,
        *arguments,
    ]


def _main() -> None:
    parent = int(sys.argv[1])
    paths = json.loads(sys.argv[2])
    module = sys.argv[3]
    home = str(Path(os.__file__).parent)
    standard = [path for path in sys.path if path == home or path.endswith(("lib-dynload", "DLLs"))]
    sys.path[:] = dict.fromkeys([*standard, *paths, *sys.path])
    del sys.argv[1:4]
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    runpy.run_module(module, run_name="__main__")


def _end_with(parent: int) -> None:
    if sys.platform == "win32":
        import _winapi

        _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(_WATCH_SECONDS)
        if os.getpgrp() == os.getpid():
            os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)


if __name__ == "__main__":
    _main()
