"""How a time limit or a cancellation reaches work that knows nothing of the run that it serves.

An algorithm's own loop asks ``run.should_stop()`` and ends tidily. Whatever lies below it, such as a flow or a
sort, calls ``checkpoint`` with the work that it has just done. That asks the same ``should_stop`` every few
milliseconds. Once the answer is yes, a little more work is allowed, so that a small run still ends tidily.
After that ``checkpoint`` raises ``StoppedError``, and ``solve`` answers with the best solution at hand.

Work is counted in costs read, so ``4 * costs.size`` is four passes over a matrix. One unit is a few nanoseconds.
The counts are rough: they decide when to look, and never change an answer.
"""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, SupportsFloat, TypeVar

from fl_core.model.errors import LimitError

WORK_BETWEEN_LOOKS = 1_000_000
WORK_TO_WIND_DOWN = 20_000_000

SORTING = 16
"""The work of sorting, for each number sorted."""

PYTHON_STEP = 2_000
"""The work of one turn of a Python loop that makes a few calls of NumPy."""

_CACHED_BLOCKS_A_LOOK = 10

_Value = TypeVar("_Value", covariant=True)


class StoppedError(LimitError):
    """The time is up, or the run was cancelled."""

    def __init__(self, message: str = "The work was stopped before its end.") -> None:
        super().__init__(message)


@dataclass
class _Watch:
    should_stop: Callable[[], bool]
    work_to_wind_down: float
    work_left: float  # until the next look or, once stopping, until the error
    stopping: bool = False


_watch: ContextVar[_Watch | None] = ContextVar("watch", default=None)


@contextlib.contextmanager
def stoppable(should_stop: Callable[[], bool], wind_down: bool = True) -> Iterator[None]:
    """Let every ``checkpoint`` that this thread reaches inside the block ask ``should_stop``.

    Examples
    --------
    >>> with stoppable(lambda: True):
    ...     while True:
    ...         checkpoint(1000)
    Traceback (most recent call last):
    fl_core.model.stopping.StoppedError: The work was stopped before its end.
    """
    token = _watch.set(_Watch(should_stop, WORK_TO_WIND_DOWN if wind_down else 0, WORK_BETWEEN_LOOKS))
    try:
        yield
    finally:
        _watch.reset(token)


def checkpoint(work: SupportsFloat) -> None:
    """Count ``work``, and raise ``StoppedError`` if it is time to give up. Outside ``stoppable`` it never is."""
    watch = _watch.get()
    if watch is None:
        return
    watch.work_left -= float(work)
    if watch.work_left > 0:
        return
    if not watch.stopping:
        watch.stopping = watch.should_stop()
        if watch.stopping:
            watch.work_left += watch.work_to_wind_down  # a long step has used up some of that already
        else:
            watch.work_left = WORK_BETWEEN_LOOKS
    if watch.work_left <= 0:
        raise StoppedError


def blocks(length: int, work_each: float, cached: bool = True) -> Iterator[slice]:
    """Cut ``range(length)`` into slices, with a checkpoint after each.

    They are small enough for NumPy's temporaries to stay ``cached`` in the processor. A kernel needs none.

    Examples
    --------
    >>> [(block.start, block.stop) for block in blocks(5, 40_000)]
    [(0, 2), (2, 4), (4, 5)]
    """
    work = WORK_BETWEEN_LOOKS / _CACHED_BLOCKS_A_LOOK if cached else WORK_BETWEEN_LOOKS
    size = max(1, int(work / max(work_each, 1)))
    for start in range(0, length, size):
        stop = min(start + size, length)
        yield slice(start, stop)
        checkpoint((stop - start) * work_each)


def in_stints(kernel: Callable[..., tuple[int, bool]], *arguments: Any) -> None:
    """Run a compiled kernel to its end, with a checkpoint after each stint.

    The kernel keeps its place in its arguments. It gets one more, the work after which it should return,
    and it returns the work that it did and whether it has finished.
    """
    finished = False
    while not finished:
        work, finished = kernel(*arguments, WORK_BETWEEN_LOOKS)
        checkpoint(work)


class stoppable_property(cached_property[_Value]):
    """A ``cached_property`` that may reach a checkpoint.

    A run can be paused there. In Python 3.11 it would hold a lock that all objects of the class share.
    """

    if not TYPE_CHECKING:  # its types are those of the base class

        def __get__(self, instance: Any, owner: Any = None) -> Any:
            if instance is None:
                return self
            return vars(instance).setdefault(self.attrname, self.func(instance))
