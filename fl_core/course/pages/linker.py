"""Where a page's links lead. Pages name the app's addresses, and the static site has files in their place."""

from urllib.parse import urlencode


def address(page: str, /, **query: str) -> str:
    """The app's address of a page, relative to any other.

    Examples
    --------
    >>> address("lessons", lesson="next week")
    'lessons?lesson=next+week'
    """
    if not query:
        return page
    return f"{page}?{urlencode(query, safe=',/')}"


class Linker:
    """Gives each link its ``href``. This one is the app's, where an address needs no change.

    Examples
    --------
    >>> Linker().to("algorithms", about="exact")
    'algorithms?about=exact'
    """

    in_app = True

    def href(self, target: str) -> str | None:
        """Where a link to any address leads, or None if that page is not to be had here."""
        return target

    def to(self, page: str, /, **query: str) -> str | None:
        """Where a link to one of our pages leads."""
        return self.href(address(page, **query))


IN_APP = Linker()
