"""What the benchmarks share: the public data, a stopwatch and a table printer."""

import os
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

_Value = TypeVar("_Value")


class MissingDataError(Exception):
    """The public instances are not at hand."""


def data_folder() -> Path:
    folder = os.environ.get("FL_LAB_DATA")
    if not folder or not Path(folder).is_dir():
        raise MissingDataError("set FL_LAB_DATA to the folder of public instances.")
    return Path(folder)


def timed(work: Callable[[], _Value], repeats: int = 1) -> tuple[float, _Value]:
    """The shortest of ``repeats`` wall-clock times, and the last value."""
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        value = work()
        seconds.append(time.perf_counter() - started)
    return min(seconds), value


def print_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is ready."""
    print(f"| {' | '.join(columns)} |\n|{'---|' * len(columns)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()
