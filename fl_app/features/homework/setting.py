"""Setting homework: the sheet, the class, and a page for each student."""

import streamlit as st

from fl_app.features.homework.desk import KINDS, Row, desk, upload_class_list, upload_sheet
from fl_app.ui.downloads import download_button
from fl_app.ui.text import file_stem, plain
from fl_core import exercises
from fl_core.course import homework
from fl_core.course.homework.output import zipped
from fl_core.course.homework.sheet import MAX_EXERCISES, MAX_POINTS
from fl_core.model.words import count

_SAMPLE = homework.Student("sample", "A sample student")
_WAYS = ("Make a sheet", "Use a sheet file")


def show_setting() -> None:
    left, right = st.columns([3, 2], gap="large")
    with left:
        st.subheader("1. The exercises", anchor=False)
        way = st.radio("Sheet", _WAYS, horizontal=True, label_visibility="collapsed")
        if way == _WAYS[0]:
            sheet = _edited_sheet()
        else:
            sheet = desk().saved = upload_sheet("set-sheet", desk().saved)
    with right:
        st.subheader("2. The class", anchor=False)
        students = desk().students = upload_class_list("set-class", "Class list, with an id and a name")
        st.subheader("3. The files", anchor=False)
        if sheet:
            _offer_files(sheet, students)
        else:
            st.caption("First make a sheet, with a title and an exercise, or upload one.")


def _edited_sheet() -> homework.Sheet | None:
    draft = desk()
    title, note = st.columns([2, 3])
    draft.title = title.text_input("Title", draft.title, key="sheet-title")
    draft.note = note.text_input(
        "Note to students", draft.note, key="sheet-note", placeholder="Due on Friday"
    )
    for place, row in enumerate(draft.rows, 1):
        _edit_row(row, place)
    unused = next((kind for kind in KINDS if all(row.id != kind for row in draft.rows)), next(iter(KINDS)))
    full = len(draft.rows) >= MAX_EXERCISES
    st.button(
        "Add an exercise",
        icon=":material/add:",
        on_click=lambda: draft.rows.append(Row(unused)),
        disabled=full,
    )
    return draft.draft() if draft.rows and draft.title.strip() else None


def _edit_row(row: Row, place: int) -> None:
    first, rest = st.columns([3, 2], vertical_alignment="bottom")
    with first:
        row.id = st.selectbox(
            f"Exercise {place}",
            KINDS,
            list(KINDS).index(row.id),
            lambda kind: f"{KINDS[kind].title} ({KINDS[kind].topic.lower()})",
            key=f"kind-{row.key}",
        )
    with rest.container(horizontal=True, vertical_alignment="bottom"):
        row.level = st.selectbox("Level", exercises.LEVELS, row.level - 1, key=f"level-{row.key}", width=80)
        row.points = st.number_input(
            "Points", 0.0, float(MAX_POINTS), row.points, 1.0, "%g", key=f"points-{row.key}", width=80
        )
        st.button("Remove", key=f"remove-{row.key}", type="tertiary", on_click=_remove, args=(row.key,))


def _remove(key: int) -> None:
    desk().rows = [row for row in desk().rows if row.key != key]


def _offer_files(sheet: homework.Sheet, students: list[homework.Student]) -> None:
    """Pages are offered only once the sheet is saved, since without it they could never be marked."""
    stem, is_saved = file_stem(sheet.title), desk().saved == sheet
    with st.container(horizontal=True):
        download_button(
            "Save the sheet",
            sheet.to_toml,
            f"{stem}.toml",
            type="secondary" if is_saved else "primary",
            icon=":material/key:",
            on_click=lambda: setattr(desk(), "saved", sheet),
        )
        download_button(
            "Try a sample page",
            lambda: next(homework.homework_pages(sheet, [_SAMPLE]))[1],
            f"{stem}-sample.html",
            icon=None,
        )
    st.caption("Keep the sheet, and keep it from students. It holds the secret, and you need it to mark.")
    download_button(
        "Download the students' pages",
        lambda: zipped(homework.homework_pages(sheet, students)),
        f"{stem}-pages.zip",
        type="primary",
        disabled=not (is_saved and students),
    )
    needed = [
        step for step, done in (("upload the class list", students), ("save the sheet", is_saved)) if not done
    ]
    ready = f"A zip of {count(len(students), 'page')}. Give each student their own; it works offline."
    st.caption(plain(f"First {' and '.join(needed)}." if needed else ready))
