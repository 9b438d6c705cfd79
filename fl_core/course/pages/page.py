"""A page of the course, as both the app and the static site show it, and the files that bring it to life."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from markupsafe import Markup

from fl_core.exercises import widget
from fl_core.viz import assets
from fl_core.viz.templating import render

_WEB = Path(__file__).parents[1] / "web"


@dataclass(frozen=True)
class Page:
    """What the app or the site puts inside its own frame.

    Attributes
    ----------
    title
        Plain text, for the browser's tab.
    body
        The HTML of the side menu and the article.
    needs_plotly
        Whether it has a player that draws with plotly.js, as declared by what built it. All else that a page
        may need, for mathematics, tasks and exercises, is in ``asset_files``, which every page loads.

    Examples
    --------
    >>> page = Page.render("fl_core.course.pages:page.html", "Nothing yet")
    >>> page.title, page.needs_plotly
    ('Nothing yet', False)
    """

    title: str
    body: Markup
    needs_plotly: bool = False

    @classmethod
    def render(cls, template: str, title: str, *, needs_plotly: bool = False, **values: Any) -> "Page":
        """Fill a template that extends ``page.html`` with the ``title`` and the other ``values``."""
        return cls(title, render(template, title=title, **values), needs_plotly)


@cache
def asset_files() -> dict[str, bytes]:
    """All that pages load beside plotly.js, by file name. The script holds the one player.

    Examples
    --------
    >>> list(asset_files())
    ['course.js', 'course.css', 'maths.woff2', 'maths-licence.txt']
    """
    own_styles = [path.read_text("utf-8") for path in sorted(_WEB.glob("*.css"))]
    style = assets.stylesheet() + widget.stylesheet() + "".join(own_styles)
    return {
        "course.js": assets.script(_WEB / "course.js").encode(),
        "course.css": style.encode(),
        "maths.woff2": (_WEB / "maths.woff2").read_bytes(),
        "maths-licence.txt": (_WEB / "maths-licence.txt").read_bytes(),
    }
