"""The HTML document round each page of the site."""

import zlib
from functools import cache

import plotly

from fl_core.course.pages.linker import Linker
from fl_core.course.pages.page import Page, asset_files
from fl_core.viz.templating import render_str

PLOTLY_FILE = "plotly.min.js"

_MENU = {
    "lessons": "Lessons",
    "practice": "Practice",
    "play": "Play",
    "gallery": "Gallery",
    "algorithms": "Algorithms",
    "glossary": "Glossary",
}
# What the menu marks on the pages that are not in it.
_SECTIONS = {"home": "lessons", "explore": "gallery", "compare": "gallery"}


def framed(page: Page, name: str, site_title: str, linker: Linker) -> str:
    """A page as a whole document, under the site's menu. ``name`` is its path in the app.

    Examples
    --------
    >>> from fl_core.course.pages.glossary import glossary_page
    >>> "<title>Glossary · OR 201</title>" in framed(glossary_page(), "glossary", "OR 201", Linker())
    True
    """
    plotly_js = ""
    if page.needs_plotly:
        plotly_js = f"assets/{PLOTLY_FILE}?v={plotly.__version__}"
    return render_str(
        "fl_core.course.site:frame.html",
        page=page,
        site_title=site_title,
        menu=_MENU,
        section=_SECTIONS.get(name, name),
        linker=linker,
        course_css=_versioned("course.css"),
        course_js=_versioned("course.js"),
        plotly_js=plotly_js,
    )


@cache
def _versioned(name: str) -> str:
    """So that a browser does not put last term's script with this term's pages."""
    return f"assets/{name}?v={zlib.crc32(asset_files()[name]):x}"
