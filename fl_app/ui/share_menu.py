"""The "Share" menu: the link, the offline player, and the data."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from fl_app.paths import WEB
from fl_app.ui import scripts
from fl_app.ui.downloads import download_button
from fl_app.ui.text import file_stem, plain, prose
from fl_app.ui.widgets import bound
from fl_app.workspace.session import workspace
from fl_core import Instance, Result
from fl_core.course.packed_instance import MAX_CHARACTERS, pack
from fl_core.experiments.optimum import explanation
from fl_core.formats import export
from fl_core.viz.export import page
from fl_core.viz.reference import Reference


def share_menu(
    instance: Instance, results: Sequence[Result] = (), reference: Reference | None = None
) -> None:
    with st.container(width="content"):
        _menu(instance, results, reference)


@st.fragment
def _menu(instance: Instance, results: Sequence[Result], reference: Reference | None) -> None:
    menu = st.popover("Share", icon=":material/share:", key="share", on_change="rerun")
    if not menu.open:
        return
    stem = file_stem(instance.name)
    with menu:
        linked = _offer_link()
        # Steps are taken in the browser, which reports them only while this menu is open.
        step = scripts.mount(
            WEB / "share.js", "share-link", {"linked": linked}, on_step_change=lambda: None
        ).step
        if results and isinstance(step, int):
            label, name = "Player as one HTML file", f"{stem}.html"
            download_button(
                label, lambda: page(results, reference, explanation(results, reference), step=step), name
            )
            prose(
                "It plays offline, and opens on this step. The player's Save has pictures and a handout.",
                "caption",
            )
        _row("Instance", stem, instance, ("json", "csv"))
        for place, result in enumerate(results, 1):
            extensions = ("json", "csv", "xlsx", *(("geojson",) if instance.geographic else ()))
            label, number = (f"Result {place}", f"-{place}") if len(results) > 1 else ("Result", "")
            _row(label, f"{stem}{number}-{result.algorithm}", result, extensions)


def _offer_link() -> bool:
    """Returns whether the page's address opens on this picture for anyone."""
    source = workspace().source
    if source.kind != "own":
        return True
    if pack(source.base()) is None:
        size = f"A link holds {MAX_CHARACTERS:,} characters of an instance, or about 300 points."
        prose(f"{size} Yours is larger, so share it as a file.", "caption")
        return False

    def choose(wanted: bool) -> None:
        source.in_link = wanted
        st.rerun(scope="app")

    bound(st.toggle, "share-instance", source.in_link, choose, label="Put my instance in the link")
    prose("Anyone who has the link can then read all of the instance.", "caption")
    return source.in_link


def _row(label: str, stem: str, saved: Instance | Result, extensions: Sequence[str]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(plain(label), width=70)
        for extension in extensions:
            make = partial(export, saved, extension)
            download_button(extension.upper(), make, f"{stem}.{extension}", key=f"{label} {extension}")
