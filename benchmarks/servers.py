"""The app of this checkout or of an earlier release, as a process that can be measured."""

import os
import subprocess
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

from benchmarks.harness import MissingDataError
from tests.browser.driver import serving

ROOT = Path(__file__).resolve().parent.parent


@contextmanager
def release_folder(commit: str) -> Iterator[Path]:
    """A folder that holds this commit: the one in FL_LAB_RELEASE, or else a copy from the repository's history."""
    if given := os.environ.get("FL_LAB_RELEASE"):
        yield Path(given)
        return
    with tempfile.TemporaryDirectory() as scratch:
        archive = Path(scratch, "release.zip")
        folder = Path(scratch, "release")
        if subprocess.run(["git", "archive", "-o", archive, commit], cwd=ROOT, check=False).returncode:
            raise MissingDataError(f"set FL_LAB_RELEASE to a folder that holds release {commit}.")
        with zipfile.ZipFile(archive) as files:
            files.extractall(folder)
        yield folder


@contextmanager
def server_in(folder: Path) -> Iterator[tuple[str, psutil.Process]]:
    """The address and the process of the app whose code is in this folder."""
    before = set(psutil.Process().children())
    with serving(cwd=folder, env={"PYTHONPATH": str(folder)}) as address:
        (server,) = set(psutil.Process().children()) - before
        yield address, server
