"""The Practice page, for the app and for the static site."""

import re
from collections.abc import Mapping
from typing import Any

from fl_core import exercises
from fl_core.course.pages.page import Page
from fl_core.exercises.widget import practice_json, served_practice_json

_STATIC_SEEDS = 10
_WHOLE_NUMBER = re.compile(r"[0-9]{1,15}")  # a longer one would lose digits in the browser


def static_practice_page() -> Page:
    """Several draws of every exercise at every level, since the site has no server to draw more."""
    return _page(practice_json(_STATIC_SEEDS))


def served_practice_page(query: Mapping[str, str]) -> Page:
    """The one draw that an address's ``exercise``, ``level`` and ``seed`` name.

    Examples
    --------
    >>> served_practice_page({"exercise": "best-move", "seed": "7"}).title
    'Practice'
    """
    kind = query.get("exercise", exercises.list_exercises()[0].id)
    level = _whole_number(query.get("level", "1"))
    seed = _whole_number(query.get("seed", "0"))
    return _page(served_practice_json(kind, level, seed))


def _whole_number(text: str) -> Any:
    """Any other text is left as it is, for ``draw`` to refuse."""
    return int(text) if _WHOLE_NUMBER.fullmatch(text) else text


def _page(draws: dict[str, Any]) -> Page:
    return Page.render("fl_core.course.pages:practice.html", "Practice", exercises=draws)
