"""Parse JSON within the nesting limit, with errors that give the line."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from fl_core.model import limits
from fl_core.model.errors import InputError, LimitError
from fl_core.model.words import quoted

_ESCAPE = re.compile(rb"\\.", re.DOTALL)
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))


def parse(text: str) -> Any:
    if _depth(text) > limits.MAX_NESTING:
        raise LimitError(
            f"The JSON is nested more than {limits.MAX_NESTING} levels deep, which is the limit."
        )
    if text.count(",") > limits.MAX_JSON_VALUES:
        raise LimitError(f"The JSON has more than {limits.MAX_JSON_VALUES:,} values, which is the limit.")
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
        if _SURROGATE.search(text):
            json.dumps(document, ensure_ascii=False).encode()
        return document
    except UnicodeEncodeError:
        raise InputError("A \\u escape in the JSON is half of a character. Was a name cut off?") from None
    except json.JSONDecodeError as error:
        if error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated"):
            raise InputError(
                f"The JSON stops short at line {error.lineno:,}. Was the file cut off?"
            ) from None
        cause = error.msg.removesuffix(" at")
        raise InputError(
            f"Line {error.lineno:,}, column {error.colno:,} is not valid JSON: {cause}."
        ) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("The JSON holds a number with thousands of digits.") from None


def _depth(text: str) -> int:
    """The deepest nesting of brackets outside strings, found without parsing. Too many brackets are refused."""
    marks = _ESCAPE.sub(b"", text.encode(errors="replace")).translate(None, _NOT_STRUCTURE)
    if marks.count(b"[") + marks.count(b"{") > limits.MAX_JSON_OBJECTS:
        raise LimitError(
            f"The JSON has more than {limits.MAX_JSON_OBJECTS:,} objects and lists, which is the limit."
        )
    codes = np.frombuffer(marks, dtype=np.uint8)
    in_string = np.logical_xor.accumulate(codes == ord('"'))
    outside = codes[~in_string]
    opens = np.isin(outside, list(b"[{")).astype(np.int8)
    closes = np.isin(outside, list(b"]}"))
    depths = (opens - closes).cumsum(dtype=np.int32)
    return int(depths.max(initial=0))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"One JSON object gives {quoted(key)} twice. Remove one.")
    return members
