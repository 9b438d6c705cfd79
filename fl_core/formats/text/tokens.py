"""A text of numbers set apart by white space, as the benchmark formats are."""

import re
from collections.abc import Iterator

import numpy as np

from fl_core.model.arrays import Floats, Ints
from fl_core.model.errors import InputError
from fl_core.model.words import quoted

_CHUNK = 1 << 20
_HEAD_CHARACTERS = 20_000
_SPACE = re.compile(r"\s")


class Tokens:
    """The numbers of a text, with the line that each stands on. ``placeholder`` is a word read as NaN."""

    def __init__(self, text: str, first_line: int = 1, placeholder: str = "") -> None:
        self.first_line = first_line
        self._text = text
        pieces = [np.empty(0)]
        for offset, chunk in _chunks(text):
            words = (chunk.replace(placeholder, "nan") if placeholder else chunk).split()
            try:
                pieces.append(np.array(words, dtype=np.float64))
            except ValueError:
                raise self._not_a_number(offset, chunk, placeholder) from None
        self.values: Floats = np.concatenate(pieces)

    def __len__(self) -> int:
        return len(self.values)

    def line_ends(self) -> Ints:
        """For each line, how many numbers there are up to its end."""
        return np.cumsum([len(line.split()) for line in self._text.split("\n")], dtype=np.int64)

    def line_of(self, place: int) -> int:
        return int(np.searchsorted(self.line_ends(), place, side="right")) + self.first_line

    def require(self, size: int, what: str) -> None:
        if len(self) < size:
            raise InputError(
                f"{what} need {size:,} numbers, but the file ends after {len(self):,}. Was it cut off?"
            )

    def require_exactly(self, size: int, what: str) -> None:
        self.require(size, what)
        if len(self) > size:
            raise InputError(
                f"{what} need {size:,} numbers, but more follow from line {self.line_of(size):,}."
            )

    def _not_a_number(self, offset: int, chunk: str, placeholder: str) -> InputError:
        wrong = next(
            word for word in re.finditer(r"\S+", chunk) if not is_number(word[0]) and word[0] != placeholder
        )
        line = self._text.count("\n", 0, offset + wrong.start()) + self.first_line
        return InputError(f"Line {line:,} has {quoted(wrong[0])} where a number belongs.")


def is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True


def first_lines(text: str, most: int = 3) -> list[list[str]]:
    """The words of the first lines that are not blank."""
    lines = [line.split() for line in text[:_HEAD_CHARACTERS].split("\n")]
    return [words for words in lines if words][:most]


def whole_numbers(words: list[str]) -> list[int] | None:
    """The words of a header line as counts, or None if they are not."""
    if all(re.fullmatch(r"[0-9]{1,18}(\.0*)?", word) for word in words):
        return [int(word.partition(".")[0]) for word in words]
    return None


def _chunks(text: str) -> Iterator[tuple[int, str]]:
    """Pieces that end between words, so that a large file is never split into words all at once."""
    start = 0
    while start < len(text):
        gap = _SPACE.search(text, start + _CHUNK)
        end = gap.end() if gap else len(text)
        yield start, text[start:end]
        start = end
