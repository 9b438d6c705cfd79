"""Where files and pasted tables come in, and what is said about them."""

import streamlit as st

from fl_app.paths import page_file
from fl_app.ui.text import plain
from fl_app.ui.upload.questions import ask
from fl_app.ui.widgets import when_changed
from fl_app.workspace.session import workspace
from fl_app.workspace.upload import Upload, current_upload
from fl_core.formats import NamedBytes, Question
from fl_core.model.words import listing

_HELP = "CSV, a workbook, a GIS file, GraphML, JSON or a benchmark. Choose related tables together."
_PASTES = {
    "Pasted table": ("Points, or sites", "name\tx\ty\tdemand\nLeeds\t0\t0\t810\nYork\t33\t18\t200"),
    "Pasted clients": ("Clients, if they are a table of their own", ""),
    "Pasted costs": ("Costs, if there are no coordinates", ""),
}


def quick_upload() -> None:
    """The compact uploader of the sidebar."""
    upload = current_upload()
    file_box(upload, "sidebar")
    if upload.reading is not None:
        if upload.reading.instance is not None and upload.reading.instance is workspace().source.own:
            st.caption(plain(f"Read {_file_names(upload.files)}. {upload.reading.distances}"))
        obstacle(upload, "sidebar")
    label = "Paste a table, or get a template" if upload.reading is None else "See how it was read"
    st.page_link(page_file("data"), label=label, icon=":material/table_view:")


def file_box(upload: Upload, place: str) -> None:
    """Each drop replaces the last, and the box empties itself for the next."""
    key = f"upload-{place}-{upload.batch}"

    def file_ids() -> list[str]:
        return [file.file_id for file in st.session_state.get(key) or ()]

    def receive(_: list[str]) -> None:
        if files := st.session_state.get(key):
            upload.receive([NamedBytes(file.name, file.getvalue()) for file in files])

    st.file_uploader(
        "Your files",
        accept_multiple_files=True,
        key=key,
        on_change=when_changed(file_ids, [], receive),
        help=_HELP,
        label_visibility="collapsed",
    )


def paste_box(upload: Upload) -> None:
    """The browser keeps what is typed here, by the keys' prefix; see ``reloads``."""

    def receive() -> None:
        upload.paste({name: st.session_state[f"typed-{name}"] for name in _PASTES})

    def area(name: str) -> None:
        label, example = _PASTES[name]
        st.text_area(label, upload.pasted.get(name, ""), key=f"typed-{name}", placeholder=example, height=110)

    with st.form("upload-paste", border=False):
        first, *others = _PASTES
        area(first)
        with st.expander("More tables"):
            for name in others:
                area(name)
        st.form_submit_button("Read the table", on_click=receive)


def obstacle(upload: Upload, place: str) -> None:
    """The question or error that stands between the files and an instance, if there is one."""
    if upload.reading is None:
        return
    error = upload.reading.error
    if isinstance(error, Question):
        st.warning(plain(str(error)))
        ask(upload, error, place)
    elif error is not None:
        st.error(plain(str(error)))
    if upload.earlier and upload.reading.joinable:
        label = plain(f"Read together with {_file_names(upload.earlier)}")
        st.button(
            label, key=f"upload-join-{place}", on_click=upload.join_earlier, icon=":material/add:", wrap=True
        )


def _file_names(files: list[NamedBytes]) -> str:
    return listing(file.name for file in files)
