"""The page's address carries what is shown, so that a link opens on the same picture.

On arriving at a page, ``follow`` sorts the address into three parts. The instance and the runs go into the
workspace, the page's own settings wait for ``take``, and the bookmark waits for the player. After that the page leads:
it calls ``publish``, and the browser adds the player's bookmark. Whatever could not be followed gets a notice.
"""

import uuid
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from fl_app.paths import WEB
from fl_app.ui import scripts
from fl_app.ui.text import plain
from fl_app.workspace.session import workspace
from fl_core import FacilityLocationError
from fl_core.course.addresses.links import PRIVATE, parameters, read_link, unused_parameters
from fl_core.course.addresses.page_parameters import (
    SOURCES,
    is_tracking,
    not_followed,
    parameters_of,
    unknown_parameter,
)
from fl_core.course.addresses.selection import Choice

_NO_USE = "this picture has no use for it"


@dataclass
class _Notice:
    """It stays until the page shows something other than ``about``, the address under which it was first shown."""

    is_error: bool
    about: dict[str, str] | None = None


@dataclass
class _Arrival:
    """One visit to a page: the address that it began with, and what has become of that."""

    page: str
    query: dict[str, list[str]]
    followed: bool = False
    id: str = ""  # empty unless the player is to open on ``bookmark``
    bookmark: dict[str, str] = field(default_factory=dict)
    untaken: dict[str, str] = field(default_factory=dict)
    names_instance: bool = False
    published: dict[str, str] | None = None
    notices: dict[str, _Notice] = field(default_factory=dict)


def follow(page: str) -> None:
    """Take up the address, if the user has just arrived at this page."""
    arrival = st.session_state.get("link-arrival")
    if arrival is None or arrival.page != page:
        query = {name: st.query_params.get_all(name) for name in st.query_params if not is_tracking(name)}
        arrival = st.session_state["link-arrival"] = _Arrival(page, query)
    if not arrival.followed:
        _sort_out(arrival)
        arrival.followed = True


def follow_again() -> None:
    """For a workspace that has replaced the one which the address was read into."""
    if arrival := st.session_state.get("link-arrival"):
        st.session_state["link-arrival"] = _Arrival(arrival.page, arrival.query)


def take(name: str) -> str | None:
    """A page's own parameter from the address it was reached by, once."""
    return _arrival().untaken.pop(name, None)


def names_instance() -> bool:
    """Whether the page was reached by a link that says which instance to show."""
    return _arrival().names_instance


def for_player() -> dict[str, Any]:
    """The link's bookmark, for as long as the page shows what the link named. The ``id`` tells links apart."""
    return {"id": _arrival().id, "bookmark": _arrival().bookmark}


def has_no_player() -> None:
    """For a picture in which a bookmark means nothing."""
    arrival = _arrival()
    for name, value in arrival.bookmark.items():
        refuse(name, value, _NO_USE)
    arrival.bookmark = {}


def publish(choices: Sequence[Choice] = (), **more: str) -> None:
    """Put the current instance, these runs and the page's own settings in the address."""
    query = parameters(workspace().source, choices) or {"instance": PRIVATE}
    write_address(query | more)


def write_address(query: Mapping[str, str]) -> None:
    """Make this the address, to which the browser adds the player's bookmark."""
    arrival = _arrival()
    if arrival.published not in (None, query):
        arrival.id = ""
        arrival.bookmark = {}
    arrival.published = dict(query)
    scripts.mount(WEB / "address.js", "address", {"query": arrival.published, "linked": arrival.bookmark})


def refuse(name: str, value: str, why: str, known: Iterable[str] = ()) -> None:
    """Tell the user that a parameter was not followed, and which of the ``known`` values is nearest."""
    report(not_followed(name, value, why, known))


def report(sentence: str, is_error: bool = False) -> None:
    """Say something about the link at the top of the page, until the user goes on to another picture."""
    _arrival().notices.setdefault(sentence, _Notice(is_error))


def show_notices() -> None:
    """Call it once the page has run, and so has taken all the parameters that it wants."""
    arrival = _arrival()
    if arrival.published is not None:
        for name in [name for name in arrival.untaken if name not in arrival.published]:
            refuse(name, arrival.untaken.pop(name), _NO_USE)
    for sentence, notice in list(arrival.notices.items()):
        if notice.about not in (None, arrival.published):
            del arrival.notices[sentence]
            continue
        notice.about = arrival.published
        show = st.error if notice.is_error else st.warning
        show(plain(sentence), icon=":material/link_off:")


def _arrival() -> _Arrival:
    return st.session_state.get("link-arrival") or _Arrival("", {})


def _sort_out(arrival: _Arrival) -> None:
    page = parameters_of(arrival.page)
    picks: dict[str, str] = {}
    for name, (*overruled, value) in arrival.query.items():
        for other in overruled:
            if other != value:
                refuse(name, other, f"it gives {name} again, and the last one counts")
        if not page.takes(name):
            report(unknown_parameter(arrival.page, name, value))
        elif name in page.own:
            arrival.untaken[name] = value
        elif name in page.bookmark:
            arrival.bookmark[name] = value
        else:
            picks[name] = value
    if picks or arrival.bookmark:
        arrival.id = uuid.uuid4().hex
    if not picks:
        return
    if page.sample and not picks.keys() & {*SOURCES, "problem"}:
        picks["sample"] = page.sample
    try:
        _open(picks, shows_run=page.takes("algorithm"))
    except FacilityLocationError as error:
        report(f"This link cannot be opened. {error}", is_error=True)
        arrival.bookmark = {}
        arrival.untaken = {}
        return
    arrival.names_instance = True
    for name in page.own:  # what the link leaves out is at its default, as it is for anyone else
        workspace().settings.pop(name, None)


def _open(query: dict[str, str], shows_run: bool) -> None:
    space = workspace()
    link = read_link(query, space.source)
    link.source.own = link.source.own or space.source.own
    is_private = query.get("instance") == PRIVATE  # then the workspace knows more than the address
    if link.source != space.source and not is_private:
        space.choice = Choice()
        space.compared = []
    space.source = link.source
    space.uploading = False
    if "algorithms" in query:
        space.compared = link.choices
    elif "algorithm" in query or (shows_run and not is_private):
        space.choice = link.choices[0]
    for name, why in unused_parameters(query, link).items():
        refuse(name, query[name], why)
