"""Markdown and LaTeX as HTML that needs no script and no network. HTML in the source stays text.

markdown-it cuts the text into tokens and renders each by a rule. The rules here replace its own for mathematics,
links, pictures and bare web addresses. They return ``str``, since markdown-it joins their output with ``+``.
"""

import base64
import html
import mimetypes
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markdown_it.renderer import RendererHTML
from markdown_it.rules_core import StateCore
from markdown_it.token import Token
from markupsafe import Markup
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from fl_core import InputError
from fl_core.course.lesson_format.files import lesson_name
from fl_core.course.pages.linker import IN_APP, Linker
from fl_core.model.words import quoted
from fl_core.viz.templating import macros

_TEMPLATE = "fl_core.course.pages:markdown.html"
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
_BARE_ADDRESS = re.compile(r"(?<!\S)(https?://[^\s<>]*[^\s<>.,;:!?)])")
_OWN_APP = re.compile(r"^http://(?:localhost|127\.0\.0\.1)(?::\d+)?/(?=[a-z]+(?:\?|$))")
_ALIGNED = re.compile(r"(\\(?:begin|end))\{aligned\}")
_THOUSANDS_COMMA = re.compile(r"(?<=\d),(?=\d{3}\b)")


def markdown(text: str, folder: Path | None = None, linker: Linker = IN_APP) -> Markup:
    """Markdown as paragraphs of HTML.

    Parameters
    ----------
    folder
        Where the pictures and files that the text names are. They are put into the page.
    linker
        Where its links lead.

    Examples
    --------
    >>> print(markdown("*Open* <A>"))
    <p><em>Open</em> &lt;A&gt;</p>
    """
    return Markup(_parser().render(text, {"folder": folder, "linker": linker}))


def inline(text: str, folder: Path | None = None, linker: Linker = IN_APP) -> Markup:
    """One line of ``markdown``, with no paragraph round it.

    Examples
    --------
    >>> print(inline("[words](glossary)"))
    <a href="glossary">words</a>
    """
    return Markup(_parser().renderInline(text, {"folder": folder, "linker": linker}))


def literal(text: str) -> str:
    """Markdown that shows this text as it is.

    Examples
    --------
    >>> print(inline(literal("*A*")))
    *A*
    """
    one_line = " ".join(text.split())
    return _PUNCTUATION.sub(r"\\\g<0>", one_line)


@lru_cache(maxsize=4096)
def mathml(latex: str, display: bool = False) -> Markup:
    """LaTeX as MathML: within the line, or with ``display`` on a line of its own.

    Examples
    --------
    >>> print(mathml("x"))
    <math display="inline"><mrow><mi>x</mi></mrow></math>
    """
    source = _ALIGNED.sub(r"\1{align*}", latex)
    source = _THOUSANDS_COMMA.sub(r"\\text{,}", source)  # as text, it takes no space after it
    try:
        root = convert_to_element(source, display="block" if display else "inline")
    except Exception:  # the converter's errors share no base class
        raise InputError(f"the mathematics {quoted(latex, 60)} is not valid LaTeX.") from None
    for node in root.iter():
        # The converter leaves entities in its text, and passes on addresses and styles unchecked.
        if node.text:
            node.text = html.unescape(node.text)
        for name in ("href", "style", "xmlns"):
            node.attrib.pop(name, None)
        if node.tag == "mi" and node.text == "−":
            node.tag = "mo"
    return Markup(ElementTree.tostring(root, encoding="unicode", short_empty_elements=False))


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])
    parser.use(anchors_plugin, min_level=2, max_level=3)
    parser.use(dollarmath_plugin, allow_labels=False, allow_digits=False, double_inline=True)
    parser.core.ruler.push("scroll", _let_wide_blocks_scroll)
    parser.add_render_rule("math_inline", _mathematics)
    parser.add_render_rule("math_inline_double", _mathematics)
    parser.add_render_rule("math_block", _mathematics)
    parser.add_render_rule("text", _text)
    parser.add_render_rule("link_open", _link_open)
    parser.add_render_rule("link_close", _link_close)
    parser.add_render_rule("image", _picture)
    return parser


def _let_wide_blocks_scroll(state: StateCore) -> None:
    """Put each table and formula in a box of its own, so that on a phone it does not widen the page."""
    tokens = []
    for token in state.tokens:
        if token.type in ("table_open", "math_block"):
            tokens.append(Token("scroll_open", "div", nesting=1, attrs={"class": "fc-scroll"}))
        tokens.append(token)
        if token.type in ("table_close", "math_block"):
            tokens.append(Token("scroll_close", "div", nesting=-1))
    state.tokens = tokens


def _mathematics(renderer: RendererHTML, tokens: Sequence[Token], at: int, options: Any, env: Any) -> str:
    token = tokens[at]
    return str(mathml(token.content, display=token.type != "math_inline"))


def _text(renderer: RendererHTML, tokens: Sequence[Token], at: int, options: Any, env: Any) -> str:
    """Text, in which a bare web address is a link unless it is in one already."""
    text = tokens[at].content.replace(" × ", "\u00a0×\u00a0")  # a product stays on one line
    open_links = sum(token.nesting for token in tokens[:at] if token.tag == "a")
    pieces = [text] if open_links else _BARE_ADDRESS.split(text)
    return str(macros(_TEMPLATE).text(pieces))


def _link_open(renderer: RendererHTML, tokens: Sequence[Token], at: int, options: Any, env: Any) -> str:
    """A link that works wherever the page is served: a file beside the lesson travels in the page."""
    token = tokens[at]
    target = _OWN_APP.sub("", str(token.attrGet("href")))
    file = _file_beside(target, env["folder"])
    if file is None:
        token.attrs = {"href": env["linker"].href(target)}
    elif file.suffix == ".md":
        token.attrs = {"href": env["linker"].to("lessons", lesson=lesson_name(file))}
    else:
        token.attrs = {"href": _data_address(file, "application/octet-stream"), "download": file.name}
    if token.attrs["href"] is None:
        return ""
    return renderer.renderToken(tokens, at, options, env)


def _link_close(renderer: RendererHTML, tokens: Sequence[Token], at: int, options: Any, env: Any) -> str:
    opening = next(token for token in reversed(tokens[:at]) if token.type == "link_open")
    if opening.attrs["href"] is None:
        return " (in the app)"
    return renderer.renderToken(tokens, at, options, env)


def _picture(renderer: RendererHTML, tokens: Sequence[Token], at: int, options: Any, env: Any) -> str:
    source = str(tokens[at].attrGet("src"))
    words = tokens[at].content
    if source.startswith(("http:", "https:", "//")):  # a page never asks another host for anything
        return str(macros(_TEMPLATE).link(source, words or source))
    if not source.startswith("data:"):
        path = (env["folder"] or Path()) / unquote(urlsplit(source).path)
        media_type = mimetypes.guess_type(path.name)[0] or ""
        if not (media_type.startswith("image/") and path.is_file()):
            raise InputError(f"there is no picture {quoted(unquote(source), 80)} beside the lesson.")
        source = _data_address(path, media_type)
    return str(macros(_TEMPLATE).picture(source, words))


def _file_beside(target: str, folder: Path | None) -> Path | None:
    """The file in ``folder`` that a link names, if it names one."""
    parts = urlsplit(target)
    if folder is None or parts.scheme or parts.netloc or "." not in parts.path:
        return None
    path = folder / unquote(parts.path)
    return path if path.is_file() else None


def _data_address(path: Path, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(path.read_bytes()).decode()}"
