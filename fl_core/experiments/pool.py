"""An executor of worker processes.

Unlike ``ProcessPoolExecutor`` it never runs the caller's main script again, which under Streamlit is the app.
A task can be cancelled while it runs, and a worker that dies costs only its own task.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Any

from fl_core.algorithms import child_process
from fl_core.model.errors import InputError

_IDLE_SECONDS = 60.0
_MOST_WORKERS = 256


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class WorkerPool(Executor):
    """Up to ``workers`` processes, started when needed and ended when idle. They yield the processor to others.

    A future stays pending until it has its result, so ``cancel()`` works to the last moment.
    """

    def __init__(self, workers: int | None = None) -> None:
        self.workers = usable_cores() if workers is None else workers
        if not 1 <= self.workers <= _MOST_WORKERS:
            raise InputError(f"The number of workers must be from 1 to {_MOST_WORKERS}, not {workers}.")
        self._tasks: queue.SimpleQueue[tuple[Future[Any], Any] | None] = queue.SimpleQueue()
        self._open: set[Future[Any]] = set()
        self._closed = False
        self._threads = [threading.Thread(target=self._serve, daemon=True) for _ in range(self.workers)]
        for thread in self._threads:
            thread.start()

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> "Future[Any]":
        if self._closed:
            raise RuntimeError("The pool is shut down.")
        future: Future[Any] = Future()
        self._open.add(future)
        future.add_done_callback(self._open.discard)
        self._tasks.put((future, (function, args, kwargs)))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._closed = True
        if cancel_futures:
            for future in list(self._open):
                future.cancel()
        for _ in self._threads:
            self._tasks.put(None)
        if wait:
            for thread in self._threads:
                thread.join()

    def _serve(self) -> None:
        worker = _Worker()
        while True:
            try:
                task = self._tasks.get(timeout=_IDLE_SECONDS)
            except queue.Empty:
                worker.close()
                continue
            if task is None:
                return worker.close()
            worker.complete(*task)


class _Worker:
    """One process, used by one thread. Only ``_abort`` is called from others."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._running: Future[Any] | None = None

    def complete(self, future: "Future[Any]", call: Any) -> None:
        succeeded = False
        outcome = None
        try:
            if not future.cancelled():
                succeeded, outcome = self._call(future, pickle.dumps(call))
        except Exception as error:
            outcome = error
        with self._lock:
            was_running = self._running is not None
            self._running = None
        still_wanted = future.set_running_or_notify_cancel()
        if still_wanted and succeeded:
            future.set_result(outcome)
        elif still_wanted:
            future.set_exception(outcome)
        elif was_running:
            self.close()

    def _call(self, future: "Future[Any]", call: bytes) -> tuple[bool, Any]:
        if self._process is None or self._process.poll() is not None:
            self.close()
            self._process = _start()
        assert self._process.stdin and self._process.stdout
        self._running = future
        future.add_done_callback(self._abort)
        try:
            pickle.dump(call, self._process.stdin)
            self._process.stdin.flush()
            return pickle.loads(pickle.load(self._process.stdout))
        except (EOFError, OSError, pickle.UnpicklingError):
            self.close()
            raise ChildProcessError("The worker process ended without an answer.") from None

    def _abort(self, future: "Future[Any]") -> None:
        with self._lock:
            if self._running is future and self._process:
                _kill(self._process)

    def close(self) -> None:
        with self._lock:
            process = self._process
            self._process = None
        if process:
            with contextlib.suppress(OSError), process:
                _kill(process)


def _start() -> "subprocess.Popen[bytes]":
    # Its own session keeps Ctrl-C away, and lets a solver that it starts be ended with it.
    return subprocess.Popen(
        child_process.command(f"{__package__}.worker"),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
    )


def _kill(process: "subprocess.Popen[bytes]") -> None:
    if process.returncode is None and hasattr(os, "killpg"):
        with contextlib.suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
