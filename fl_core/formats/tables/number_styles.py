"""One number as people write it: separators, currency signs, degrees."""

import math
import re
import unicodedata

_BLANKS = frozenset(("", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "-", "--", "–", "—"))
_INFINITE = frozenset(("inf", "+inf", "infinity", "∞", "unlimited", "no route", "unreachable"))
_CURRENCY = (
    r"(?:(?:US|[ACR])?\$|[¢-¥₠-₿円元]|Rs\.?|kr\.?|zł|Kč"
    r"|USD|EUR|GBP|CHF|JPY|INR|CAD|AUD|CNY|SEK|NOK|DKK|PLN|BRL)"
)
_MONEY = re.compile(rf"([+-]?) ?({_CURRENCY}) ?(.*)|(.*?) ?({_CURRENCY})")
_LONGEST_NUMBER = 400
_LONGEST_PREFIX = 12
"""A number has a digit within so many characters, after its sign and currency."""


def _number_pattern(point: str, group: str) -> re.Pattern[str]:
    """A number with these patterns for its decimal mark and for the mark between its thousands."""
    thousands = rf"[1-9]\d{{0,2}}(?P<gap>[{group} '’])(?:\d{{3}}(?P=gap))*\d{{3}}"
    lakhs_and_crores = rf"[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    no_whole_part = rf"(?={point}\d)"
    whole = rf"{thousands}|{lakhs_and_crores}|\d+|{no_whole_part}"
    return re.compile(rf"[+-]?(?:{whole})(?:{point}\d*)?(?:[eE][+-]?\d+)?")


_PATTERNS = {".": _number_pattern(r"\.", ","), ",": _number_pattern(",", r"\.")}
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW-]?) ?{_PART} ?(?:[°o] ?(?:{_PART} ?['′’] ?(?:{_PART} ?(?:[\"”]|''|′′))?)?)? ?([NSEW]?)"
)


def parse(text: str, mark: str, axis: str = "") -> float | None:
    """The value with ``mark`` as the decimal mark: NaN for a blank, None if it is no number.

    ``axis`` is ``lat`` or ``lon`` where compass letters and minutes are allowed.
    """
    if len(text) > _LONGEST_NUMBER:
        return None
    text = _plain(text)
    if text.lower() in _BLANKS:
        return math.nan
    if text.lower() in _INFINITE:
        return math.inf
    if axis and (angle := _ANGLE.fullmatch(text)):
        return _degrees(angle, axis)
    text = _with_leading_minus(text)
    if money := _MONEY.fullmatch(text):
        sign, currency_before, amount_after, amount_before, _ = money.groups()
        text = sign + amount_after if currency_before else amount_before
        if text == "-":  # how accounting formats show zero
            return 0.0
    if not _PATTERNS[mark].fullmatch(text):
        return None
    between_thousands = r"[, '’]" if mark == "." else r"[. '’]"
    return float(re.sub(between_thousands, "", text).replace(",", "."))


def _with_leading_minus(text: str) -> str:
    """Accounting systems write −5 as (5) or 5-."""
    if text[0] == "(" and text[-1] == ")":
        return "-" + text[1:-1].strip()
    if text[-1] == "-" and text[-2].isdigit():
        return "-" + text[:-1]
    return text


def currency(text: str) -> str | None:
    money = _MONEY.fullmatch(_plain(text[:_LONGEST_NUMBER]))
    if money is None:
        return None
    _, before, _, _, after = money.groups()
    return before or after


def looks_numeric(text: str) -> bool:
    if text.isascii() and text.replace(".", "", 1).isdigit():
        return len(text) <= _LONGEST_NUMBER
    if not any(character.isdigit() for character in text[:_LONGEST_PREFIX]):
        return False
    return parse(text, ".") is not None or parse(text, ",") is not None


def _plain(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").strip("\u200b\u200e\u200f ")
        text = re.sub(r"^–(?=\d)", "-", text)
    if text[:2] == '="' and text[-1] == '"':
        return text[2:-1]
    return text.removeprefix("'")


def _degrees(angle: re.Match[str], axis: str) -> float | None:
    before, *parts, after = angle.groups()
    whole, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    side = before + after
    letters = ("N", "S") if axis == "lat" else ("E", "W")
    if side not in ("", "-", *letters) or max(minutes, seconds) >= 60:
        return None
    degrees = whole + minutes / 60 + seconds / 3600
    return -degrees if side in ("-", "S", "W") else degrees
