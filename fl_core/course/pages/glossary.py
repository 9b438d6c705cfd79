"""The Glossary page."""

from fl_core.course.pages.page import Page
from fl_core.viz.glossary import Term, terms

_MOST_LETTERS_IN_A_SYMBOL = 2


def glossary_page() -> Page:
    """Every term in alphabetical order: first the words, then the symbols.

    Examples
    --------
    >>> glossary_page().title
    'Glossary'
    """
    ordered = sorted(terms(), key=lambda term: term.name.casefold())
    sections = {
        "Words": [term for term in ordered if not _is_symbol(term)],
        "Symbols": [term for term in ordered if _is_symbol(term)],
    }
    return Page.render("fl_core.course.pages:glossary.html", "Glossary", sections=sections)


def _is_symbol(term: Term) -> bool:
    return all(_latin_letters(form) <= _MOST_LETTERS_IN_A_SYMBOL for form in term.forms)


def _latin_letters(text: str) -> int:
    return sum(letter.isascii() and letter.isalpha() for letter in text)
