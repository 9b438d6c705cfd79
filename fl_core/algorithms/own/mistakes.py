"""A mistake in a student's code, told at the student's own line."""

import linecache
import traceback
from pathlib import Path

from fl_core.model.errors import FacilityLocationError, InputError


def at_line(filename: str, line: int | None, cause: str) -> InputError:
    """``mine.py, line 3: cause``, and the line itself. A notebook's cell has no file name worth showing."""
    is_cell = filename.startswith("<") or Path(filename).stem.isdecimal()
    place = "Your code" if is_cell else Path(filename).name
    if line is None:
        return InputError(f"{place}: {cause}")
    code = linecache.getline(filename, line).strip()
    message = f"{place}, line {line}: {cause}"
    if code:
        message += f"\n    {code}"
    return InputError(message)


def explained(error: BaseException, filename: str, fallback: int | None = None) -> InputError:
    """``error`` at the last line of ``filename`` that it passed through."""
    if isinstance(error, SyntaxError) and error.filename == filename:
        return at_line(filename, error.lineno, f"{type(error).__name__}: {error.msg}")
    cause = str(error) if isinstance(error, FacilityLocationError) else f"{type(error).__name__}: {error}"
    return at_line(filename, last_line(error, filename) or fallback, cause.removesuffix(": "))


def last_line(error: BaseException, filename: str) -> int | None:
    passed = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in passed if frame.f_code.co_filename == filename]
    return lines[-1] if lines else None
