"""Users' text on a page stays text."""

import re
import textwrap
from functools import cache
from typing import Literal

import streamlit as st

from fl_core.caching import MEGABYTE, byte_cache
from fl_core.viz.glossary import Term, terms
from fl_core.viz.templating import macros

# Only what Markdown would act on, since a screen reader may be given the source.
_MARKUP = re.compile(r"[\\`*\[\]$~|]|(?<![^\W_])_|_(?![^\W_])|<(?=[\w/!?])|&(?=#?\w+;)|^[#>+-]|#(?=#*$)")
_LIST_NUMBER = re.compile(r"^(\d+)([.)](?: |$))")
# Streamlit turns these into links, emoji and arrows even when they are escaped.
_MAGIC = re.compile(r"(:(?=\S)|@(?=\w)|www(?=\.)|-(?=[->])|<(?=[-=])|[>~](?==))", re.IGNORECASE)
_WORD_JOINER = "\u2060"
_MOST_DEFINITIONS = 3
_LONGEST_FILE_STEM = 60
_TEMPLATE = "fl_app.ui:text.html"


def plain(text: str) -> str:
    """Escape text for anything in Streamlit that renders Markdown: labels, messages, captions, tables."""
    text = " ".join(text.split())
    text = _MAGIC.sub(rf"\1{_WORD_JOINER}", text)
    text = _MARKUP.sub(r"\\\g<0>", text)
    return _LIST_NUMBER.sub(r"\1\\\2", text)


@byte_cache(2 * MEGABYTE)
def defined(label: str, explanation: str = "", algorithm: str = "") -> str | None:
    """A widget's ``help``: the explanation, then the glossary on the label's terms and on the rarer ones of both."""
    found = _terms_in(label, algorithm) + _terms_in(explanation, algorithm)
    shown = list(dict.fromkeys(found))[:_MOST_DEFINITIONS]
    paragraphs = [plain(explanation)]
    paragraphs += [f"**{plain(term.name)}**: {plain(term.definition)}" for term in shown]
    return "\n\n".join(paragraph for paragraph in paragraphs if paragraph) or None


def _terms_in(text: str, algorithm: str) -> list[Term]:
    """The rarest first: the glossary runs from everyday words to those of the papers."""
    found = []
    for term, pattern in reversed(_term_patterns()):
        applies = not term.algorithms or algorithm in term.algorithms
        if applies and pattern.search(text):
            found.append(term)
    return found


@cache
def _term_patterns() -> list[tuple[Term, re.Pattern[str]]]:
    """Each term, with a pattern for its forms as whole words. A word may begin a sentence; a symbol keeps its case."""
    patterns = []
    for term in terms():
        capitalised = [form.capitalize() for form in term.forms if form[1:2].islower()]
        spellings = "|".join(re.escape(spelling) for spelling in [*term.forms, *capitalised])
        patterns.append((term, re.compile(rf"(?<![\w'’])(?:{spellings})(?!\w)")))
    return patterns


def heading(title: str, note: str = "") -> None:
    """A page's title and a line under it, in less height than ``st.title`` takes."""
    st.html(macros(_TEMPLATE).heading(title, note))


def audience(title: str) -> None:
    """A small heading that says whom the links under it are for."""
    st.html(macros(_TEMPLATE).audience(title))


def prose(text: str, look: Literal["body", "caption", "notice"] = "body") -> None:
    """A paragraph of plain text, whose glossary terms give their definitions on hover, tap or focus."""
    st.html(macros(_TEMPLATE).prose(text, look))


def style(css: str) -> None:
    """Add a style sheet of our own to the page."""
    st.html(macros(_TEMPLATE).style(css))


def show_error(error: Exception) -> None:
    """Its first line as a sentence. Further lines quote a student's code."""
    sentence, _, code = str(error).partition("\n")
    st.error(plain(sentence), icon=":material/error:")
    if code.strip():
        st.code(textwrap.dedent(code), wrap_lines=True)


def phone_hint() -> None:
    """On a narrow screen the sidebar starts closed, and nothing else says that it is there."""
    st.html(macros(_TEMPLATE).phone_hint())


def table(rows: list[dict[str, str]]) -> None:
    """A small table of text."""
    st.table(
        [{plain(column): plain(cell) for column, cell in row.items()} for row in rows], border="horizontal"
    )


def file_stem(name: str) -> str:
    """A name as the start of a download's file name."""
    words = re.sub(r"\W+", "-", name).strip("-").lower()
    return words[:_LONGEST_FILE_STEM] or "instance"
