"""The app, or the bare Streamlit page that it is compared with, as a process that can be measured."""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path

import psutil

from tests.browser.driver import serving

ROOT = Path(__file__).resolve().parent.parent

Server = Callable[..., AbstractContextManager[str]]
APP: Server = serving
BARE_PAGE: Server = partial(
    serving,
    (sys.executable, "-m", "streamlit", "run", ROOT / "benchmarks" / "rerun_peer.py"),
    ("--server.address", "--server.port"),
)


@contextmanager
def measured(server: Server) -> Iterator[tuple[str, psutil.Process]]:
    """Start the server, and yield its address and its process."""
    before = set(psutil.Process().children())
    with server(cwd=ROOT, env={"PYTHONPATH": str(ROOT)}) as address:
        (process,) = set(psutil.Process().children()) - before
        yield address, process
