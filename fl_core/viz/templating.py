"""All our HTML comes from Jinja templates, through the one environment here.

A template is named ``package:file``, and lies in that package's ``templates`` folder. Every value that it shows
is escaped, unless it is ``Markup``, as the output of another template is. A whole document extends ``shell.html``.
"""

from importlib.resources import files
from typing import Any

from jinja2 import Environment, FunctionLoader, StrictUndefined
from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup

from fl_core.model.words import number
from fl_core.viz.payload import dumps


def render(template: str, /, **values: Any) -> Markup:
    """Fill a template, as a part of another. A value that it uses and is not given is an error.

    Examples
    --------
    >>> render("fl_core.viz:linked_head.html", folder="Q&A", plotly_js=False)
    Markup('<link rel="stylesheet" href="Q&amp;A/player.css">...')
    """
    return Markup(render_str(template, **values))


def render_str(template: str, /, **values: Any) -> str:
    """Fill a template, for a file or for other people's code, where ``"<p>" + Markup(...)`` would escape the tag.

    Examples
    --------
    >>> "<title>Q&amp;A</title>" in render_str("fl_core.viz:shell.html", title="Q&A")
    True
    """
    return _ENVIRONMENT.get_template(template).render(values)


def macros(template: str) -> Any:
    """A template's macros, as functions that return ``Markup``.

    Examples
    --------
    >>> print(macros("fl_core.viz:player.html").json_script([1, 2]))
    <script type="application/json">[1,2]</script>
    """
    return _ENVIRONMENT.get_template(template).module


def inert_json(document: Any) -> Markup:
    r"""JSON in which no name can end the script that holds it. Templates call it as the filter ``tojson``.

    Examples
    --------
    >>> print(inert_json("</script>"))
    "\u003c/script\u003e"
    """
    return htmlsafe_json_dumps(document, dumps)


def _load(template: str) -> tuple[str, str, None]:
    """Its text, its path for tracebacks, and no way to tell that it has changed: it is read once."""
    package, name = template.split(":")
    file = files(package) / "templates" / name
    return file.read_text("utf-8"), str(file), None


_ENVIRONMENT = Environment(
    loader=FunctionLoader(_load),
    autoescape=True,
    undefined=StrictUndefined,
    # A line that holds only a {% tag %} leaves nothing in the page.
    trim_blocks=True,
    lstrip_blocks=True,
)
_ENVIRONMENT.filters["tojson"] = inert_json
_ENVIRONMENT.filters["number"] = number
