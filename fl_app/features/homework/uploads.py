"""The uploaders of the Homework page, whose files stay on the desk."""

from functools import partial

import streamlit as st

from fl_app.features.homework.desk import ClassTray, Tray
from fl_app.ui.text import plain, show_error
from fl_app.ui.widgets import bound
from fl_core import FacilityLocationError
from fl_core.course import homework
from fl_core.formats.source import NamedBytes
from fl_core.model.words import count, listing

_NOTICES_SHOWN = 5


def upload(
    tray: Tray, key: str, label: str, *, holds_several: bool = False, about: str | None = None
) -> list[NamedBytes]:
    """An uploader, and under it the files that it had before a reload. Returns them all."""

    def receive() -> None:
        value = st.session_state.get(key) or []
        uploaded = value if isinstance(value, list) else [value]
        # A file that the server has lost is reported with no content.
        files = {
            one.file_id: NamedBytes(one.name, one.getvalue()) for one in uploaded if hasattr(one, "name")
        }
        tray.receive(files, holds_several=holds_several)

    if key not in st.session_state:
        tray.set_aside()
    # The callback lets the frame, which runs before the page, know that there is work to keep.
    st.file_uploader(label, key=key, help=about, accept_multiple_files=holds_several, on_change=receive)
    receive()
    if tray.earlier:
        names = listing(file.name for file in tray.earlier.values())
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(f":material/draft: Kept from before: {plain(names)}", width="stretch")
            st.button("Remove", key=f"{key}-remove", type="tertiary", on_click=tray.forget_earlier)
    return list(tray.files.values())


def upload_sheet(tray: Tray, key: str, otherwise: homework.Sheet | None) -> homework.Sheet | None:
    """The uploaded sheet, or None if it is faulty."""
    sheet = otherwise
    files = upload(tray, key, "Sheet file (.toml)")
    if files:
        try:
            sheet = homework.read_sheet(files[0])
        except FacilityLocationError as error:
            show_error(error)
            return None
    if sheet:
        size = f"{count(len(sheet.tasks), 'exercise')} for {sheet.points:g} points"
        st.caption(plain(" ".join([f"Using “{sheet.title}”: {size}.", *sheet.notices])))
    return sheet


def upload_class_list(
    tray: ClassTray, key: str, label: str, otherwise: list[homework.Student]
) -> list[homework.Student]:
    """The uploaded class, or nobody if its list is faulty."""
    students = otherwise
    notices: list[str] = []
    files = upload(tray, key, label, about="CSV or a workbook, as your learning platform exports it.")
    if files:
        _choose_columns(tray, key)
        try:
            listed = homework.read_class_list(files[0], tray.id_column, tray.name_column)
        except FacilityLocationError as error:
            show_error(error)
            return []
        students = listed.students
        notices = listed.notices[:_NOTICES_SHOWN]
    if students:
        who = f"{count(len(students), 'student')}: {listing(map(str, students))}."
        st.caption(plain(" ".join([who, *notices])))
    return students


def _choose_columns(tray: ClassTray, key: str) -> None:
    with st.expander("Choose its columns"):
        for name, label in (("id_column", "Heading of the ids"), ("name_column", "Heading of the names")):
            bound(
                st.text_input, f"{key}-{name}", getattr(tray, name), partial(setattr, tray, name), label=label
            )
