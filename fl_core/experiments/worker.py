"""A worker of ``WorkerPool``: reads pickled calls from standard input, and writes their outcomes back."""

import contextlib
import os
import pickle
import queue
import signal
import sys
import threading


def main() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS sometimes prints
    if hasattr(os, "nice"):
        os.nice(5)
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(calls, os.dup(0)), daemon=True).start()
    while True:
        try:
            function, args, kwargs = pickle.loads(calls.get())
            reply = pickle.dumps((True, function(*args, **kwargs)))
        except Exception as error:
            reply = pickle.dumps((False, error))
        pickle.dump(reply, replies)  # as bytes, so that an outcome that cannot be read spoils no later one
        replies.flush()


def _listen(calls: "queue.SimpleQueue[bytes]", descriptor: int) -> None:
    """When the pool's process is gone, stop at once, even in the middle of a task."""
    with contextlib.suppress(EOFError, pickle.UnpicklingError), os.fdopen(descriptor, "rb") as requests:
        while True:
            calls.put(pickle.load(requests))
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(0)


if __name__ == "__main__":
    main()
