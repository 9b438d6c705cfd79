"""A worker of ``WorkerPool``: reads pickled calls from standard input, and writes their outcomes back."""

import contextlib
import os
import pickle

_STDIN = 0
_STDOUT = 1
_STDERR = 2
_NICENESS = 5  # the app's pages come first


def main() -> None:
    requests = os.fdopen(os.dup(_STDIN), "rb")
    replies = os.fdopen(os.dup(_STDOUT), "wb")
    # HiGHS and students' code may print, or ask for input.
    os.dup2(os.open(os.devnull, os.O_RDONLY), _STDIN)
    os.dup2(_STDERR, _STDOUT)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    with contextlib.suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        while True:
            # As bytes both ways, so that a call or an outcome that cannot be read spoils no later one.
            pickle.dump(_outcome(pickle.load(requests)), replies)
            replies.flush()


def _outcome(call: bytes) -> bytes:
    try:
        function, args, kwargs = pickle.loads(call)
        return pickle.dumps((True, function(*args, **kwargs)))
    except Exception as error:
        return pickle.dumps((False, error))


if __name__ == "__main__":
    main()
