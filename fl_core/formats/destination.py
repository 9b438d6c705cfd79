"""Write a file whole or not at all. Everything that writes a user's file does so here.

The content goes to a draft in the same folder, which takes the file's name in one move once it is all on
the disk. So a full disk, a crash or Ctrl-C leaves the earlier file as it was.
"""

import contextlib
import errno
import os
import secrets
import stat
import sys
from collections.abc import Iterator
from pathlib import Path

from fl_core.model.errors import InputError

_DESCRIPTORS = "/dev/fd"  # where /dev/stdout and its like lead


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    """Write ``content`` to ``path``, or raise and leave what was there.

    A file that is replaced keeps its permissions, and a link keeps pointing at it. A pipe or a device, such
    as ``/dev/stdout``, cannot be replaced, so it is written to as it is.

    Raises
    ------
    InputError
        If the folder is missing, the file or its folder is read-only, or the disk is full.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_file(Path(folder, "note.txt"), b"whole")
    ...     Path(folder, "note.txt").read_bytes()
    b'whole'
    """
    path = Path(path)
    require_writable(path)
    with _explained(path):
        if is_stream(path):
            _send(path, content)
        else:
            _replace(path.resolve(), content)


def require_writable(path: Path) -> None:
    """Raise now what ``write_file`` would raise after the work is done, as far as that can be foreseen."""
    with _explained(path):
        if path.is_dir():
            raise OSError(errno.EISDIR, "it is a folder, so name a file in it")
        if is_stream(path):
            return
        target = path.resolve()
        folder = target.parent
        if not folder.is_dir():
            raise OSError(errno.ENOENT, f"there is no folder {folder}")
        # Renaming a draft would replace a read-only file without a murmur.
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, "it is read-only")
        if not os.access(folder, os.W_OK):
            raise OSError(errno.EACCES, "its folder is read-only")


def make_folder(folder: Path) -> None:
    """Make the folder and those above it, unless they exist."""
    with _explained(folder):
        if folder.exists() and not folder.is_dir():
            raise OSError(errno.ENOTDIR, "it is a file, and a folder is needed")
        folder.mkdir(parents=True, exist_ok=True)


def is_stream(path: Path) -> bool:
    """Whether the path is a pipe, a device or an open descriptor, and so has no content to replace."""
    try:
        mode = path.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        return False
    is_on_disk = stat.S_ISREG(mode) or stat.S_ISDIR(mode)
    return not is_on_disk or _descriptor(path) is not None


@contextlib.contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}.") from None


def _descriptor(path: Path) -> int | None:
    """The open descriptor that a path names: 1 for ``/dev/stdout``, even if the shell sent that to a file."""
    while path.parent.resolve() != Path(_DESCRIPTORS).resolve():
        if not path.is_symlink():
            return None
        path = path.parent / path.readlink()
    return int(path.name)


def _send(path: Path, content: bytes) -> None:
    descriptor = _descriptor(path)
    if descriptor is None:
        path.write_bytes(content)
        return
    # Opening it again by name would empty a file that the shell is appending to.
    sys.stdout.flush()
    with open(descriptor, "wb", closefd=False) as stream:
        stream.write(content)


def _replace(target: Path, content: bytes) -> None:
    # The target's own name may be too long to add to.
    draft = target.with_name(f".fl-lab-{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            if target.exists():
                _copy_permissions(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink(missing_ok=True)


def _copy_permissions(target: Path, draft: Path) -> None:
    """As far as the system allows: only root may give a file away, and a memory stick keeps no permissions."""
    earlier = target.stat()
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.chown(draft, -1, earlier.st_gid)
            os.chown(draft, earlier.st_uid, -1)
    with contextlib.suppress(OSError):
        draft.chmod(stat.S_IMODE(earlier.st_mode))
