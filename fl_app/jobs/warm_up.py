"""Prepares the first page while the browser opens, and then has everything else compiled behind it."""

import subprocess
import threading
from collections.abc import Callable

import fl_core
from fl_core.algorithms import child_process

_not_started = threading.Lock()


def start(first: Callable[[], object] = lambda: None) -> None:
    """Only the first call in a process does anything. ``first`` is done before the rest."""
    if _not_started.acquire(blocking=False):
        threading.Thread(target=_warm_up, args=(first,), daemon=True).start()


def _warm_up(first: Callable[[], object]) -> None:
    first()
    # Imported here, so that the server is listening before Numba has loaded.
    from fl_core.assignment.compilation import cache_folder
    from fl_core.course.addresses.selection import Source
    from fl_core.precompile import is_compiled, precompile

    fl_core.solve(Source().instance())
    if cache_folder() is None:
        precompile()  # another process could not hand its work over
    elif not is_compiled():
        command = child_process.command("fl_app.cli", "compile", "--background")
        subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, check=False)
