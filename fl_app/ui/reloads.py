"""Work survives a reload: the server keeps each tab's workspace, and only that tab has the key to it.

A run begins by giving the tab its key. A tab that holds another one, from before a reload or a lost connection,
answers with that, and gets its work back. The run ends by reporting whether there is work, so that the tab can tell
a later server, which may have none of it, that something is missing.

What the server has not yet heard waits in the tab's own storage: edits in ``web/outbox.js``, and the text of each
box whose key begins with ``typed-`` in ``web/typed_boxes.js``.
"""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from fl_app.paths import WEB
from fl_app.ui import address, scripts
from fl_app.workspace import editor
from fl_app.workspace.session import Workspace, replace_workspace, workspace
from fl_app.workspace.store import MAX_BYTES_EACH, MAX_IDLE_HOURS, STORE
from fl_core.caching import MEGABYTE
from fl_core.course.addresses.links import PRIVATE
from fl_core.course.addresses.selection import Source

# It holds no secret. It says that this browser has been here, so that a page can wait for the key and not flicker.
_RETURNING_COOKIE = "fl-lab-returning"
_SCRIPT = WEB / "reloads.js"
_GREETING = "fl-tab"
_REPORT = "fl-report"


@dataclass
class _Tab:
    """``earlier`` is the key that this tab had before it was reloaded: None until it has said, "" if it had none.

    Whether its answer is ``expected`` is settled on arrival, since a tab that has taken its new key never answers.
    ``fits`` is whether the store had room for its work. ``ahead`` is an instance that its address did not yet name.
    """

    expected: bool
    key: str = field(default_factory=lambda: secrets.token_urlsafe(24))
    earlier: str | None = None
    fits: bool = True
    ahead: Source | None = None
    times_forgotten: int = 0


def restore() -> bool:
    """Give the tab its key, and take up its earlier work. False if the page should wait for the tab's answer."""
    tab = _tab()
    answer = _sent("earlier")
    if answer and tab.earlier is None:
        _take_up(answer)
        tab.earlier = str(answer.get("key", ""))
    answered = tab.earlier is not None
    waiting = tab.expected and not answered
    greeting = {"key": tab.key, "answered": answered, "waiting": waiting, "cookie": _RETURNING_COOKIE}
    states: dict[str, Any] = {
        f"on_{name}_change": lambda: None for name in ("earlier", "outbox", "reconnected")
    }
    scripts.mount(_SCRIPT, _GREETING, greeting, **states)
    return not waiting


def receive_edits() -> None:
    """On every page, since the user may have left Edit before its last edit was heard."""
    tab = _tab()
    if tab.ahead:
        workspace().source = tab.ahead
        tab.ahead = None
    editor.receive(_sent("outbox").get("messages", []))


def mention_lost_work() -> None:
    """Until the user has acknowledged it, on every page and after a reload."""
    space = workspace()
    if not space.lost_work:
        return

    def acknowledge() -> None:
        space.lost_work = False

    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(
            "**The server no longer has the work of this tab.** What you uploaded, edited or drafted is gone, and "
            "is not what the pages now show. The server was restarted or ran short of room, or the tab was left "
            f"for {MAX_IDLE_HOURS} hours.",
            icon=":material/warning:",
        )
        st.button("Understood", on_click=acknowledge)


@contextmanager
def keeping() -> Iterator[None]:
    """Keep whatever a run makes, even if it is cut short, and say when work could not be kept."""
    tab = _tab()
    space = workspace()
    fitted_before = tab.fits
    try:
        yield
    finally:
        tab.fits = STORE.put(tab.key, space)
    if fitted_before and not tab.fits:
        st.toast(
            f"Your work is over {MAX_BYTES_EACH // MEGABYTE} MB, which is too much to keep across a reload. "
            "Save it as a file under Share.",
            icon=":material/warning:",
            duration="infinite",
        )
    report = {
        "key": tab.key,
        "hasWork": space.has_work or space.lost_work,
        "lastMessage": space.last_message,
        "timesForgotten": tab.times_forgotten,
    }
    scripts.mount(_SCRIPT, _REPORT, report)


def forget_work() -> None:
    """Start afresh, as one would before leaving a shared computer."""
    tab = _tab()
    STORE.forget(tab.key)
    STORE.forget(tab.earlier or "")
    tab.times_forgotten += 1
    replace_workspace(Workspace(last_message=workspace().last_message))


def _tab() -> _Tab:
    if "tab" not in st.session_state:
        has_been_here = st.context.cookies.get(_RETURNING_COOKIE) == "1"
        st.session_state["tab"] = _Tab(expected=has_been_here or st.query_params.get("instance") == PRIVATE)
    return st.session_state["tab"]


def _sent(name: str) -> dict[str, Any]:
    """What the tab has sent to this session. After a lost connection it also repeats what it told the last one."""
    value = (st.session_state.get(_GREETING) or {}).get(name)
    if isinstance(value, dict) and value.get("to") == _tab().key:
        return value
    return {}


def _take_up(answer: dict[str, Any]) -> None:
    earlier = STORE.take(str(answer.get("key", "")))
    if earlier is None:
        workspace().lost_work = bool(answer.get("hadWork"))
        return
    replace_workspace(earlier if answer.get("reloaded") else earlier.without_picks())
    address.follow_again()
    if answer.get("reloaded") and answer.get("wasEditing"):
        _tab().ahead = earlier.source
