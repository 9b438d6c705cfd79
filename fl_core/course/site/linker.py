"""The site has a file in place of each of the app's addresses."""

import hashlib
import re
from functools import cache
from urllib.parse import parse_qsl, urlencode, urlsplit

from fl_core.course.pages.linker import Linker

_PAGES = ("lessons", "practice", "play", "gallery", "algorithms", "glossary", "credits")
_PAGES_OF_RUNS = ("explore", "compare")  # with no sidebar, they are of use only if the address names a run

# With at most one of these, an address's own words are enough to tell it from any other.
_NAMING_PARAMETERS = ("lesson", "about", "sample")
_READABLE_NAME = re.compile(r"[a-z0-9_-]{1,80}")
_LETTERS_BEFORE_DIGEST = 60
_DIGEST_LENGTH = 8


class SiteLinker(Linker):
    """Leads each link to a file, and notes in ``targets`` the addresses whose files are thus promised.

    Examples
    --------
    >>> linker = SiteLinker()
    >>> linker.href("lessons?lesson=covering#why"), linker.href("https://example.org"), linker.href("edit")
    ('lessons-covering.html#why', 'https://example.org', None)
    >>> linker.targets
    ['lessons?lesson=covering']
    """

    in_app = False

    def __init__(self) -> None:
        self.targets: list[str] = []

    def href(self, target: str) -> str | None:
        parts = urlsplit(target)
        page = parts.path.strip("/")
        names_a_page = page and "." not in page and not parts.scheme and not parts.netloc
        if not names_a_page:
            return target
        is_on_the_site = page in _PAGES or (page in _PAGES_OF_RUNS and parts.query)
        if not is_on_the_site:
            return None
        address = f"{page}?{parts.query}" if parts.query else page
        self.targets.append(address)
        if parts.fragment:
            return f"{file_name(address)}#{parts.fragment}"
        return file_name(address)


@cache
def file_name(address: str) -> str:
    """The file that stands for an address. Names are legal everywhere, and never clash.

    Examples
    --------
    >>> file_name("lessons?lesson=covering")
    'lessons-covering.html'
    >>> file_name("explore?sample=five_towns&algorithm=exact")
    'explore-five_towns-exact-....html'
    """
    parts = urlsplit(address)
    query = dict(parse_qsl(parts.query))
    if parts.path in ("home", "lessons") and not query:
        return "index.html"
    words = "-".join([parts.path, *query.values()])
    words_suffice = len(query) <= 1 and all(name in _NAMING_PARAMETERS for name in query)
    if words_suffice and _READABLE_NAME.fullmatch(words):
        return f"{words}.html"
    legal_words = re.sub(r"[^a-z0-9_]+", "-", words.lower())[:_LETTERS_BEFORE_DIGEST].strip("-")
    digest = hashlib.sha256(urlencode(sorted(query.items())).encode()).hexdigest()[:_DIGEST_LENGTH]
    return f"{legal_words}-{digest}.html"
