"""Setting homework: the sheet, the class, and a page for each student."""

from functools import partial

import streamlit as st

from fl_app.features.homework.desk import Desk
from fl_app.features.homework.draft import KINDS, Draft, Row
from fl_app.features.homework.uploads import upload_class_list, upload_sheet
from fl_app.ui.downloads import download_button
from fl_app.ui.text import file_stem, plain
from fl_app.ui.widgets import bound
from fl_core import exercises
from fl_core.course import homework
from fl_core.course.homework.output import zipped
from fl_core.course.homework.sheet import MAX_EXERCISES, MAX_POINTS
from fl_core.model.words import count

_SAMPLE = homework.Student("sample", "A sample student")
_NARROW = 80  # pixels, for a level or points


def show_setting(desk: Desk) -> None:
    left, right = st.columns([3, 2], gap="large")
    with left:
        st.subheader("1. The exercises", anchor=False)
        sheet = _choose_sheet(desk)
    with right:
        st.subheader("2. The class", anchor=False)
        label = "Class list, with an id and a name"
        desk.students = upload_class_list(desk.class_to_set, "set-class", label, otherwise=[])
        st.subheader("3. The files", anchor=False)
        if sheet:
            _offer_sheet(desk, sheet)
            _offer_pages(sheet, desk.students, is_saved=desk.saved == sheet)
        else:
            st.caption("First make a sheet, with a title and an exercise, or upload one.")


def _choose_sheet(desk: Desk) -> homework.Sheet | None:
    ways = {False: "Make a sheet", True: "Use a sheet file"}
    bound(
        st.radio,
        "sheet-way",
        desk.uses_sheet_file,
        partial(setattr, desk, "uses_sheet_file"),
        label="Sheet",
        options=list(ways),
        format_func=ways.get,
        horizontal=True,
        label_visibility="collapsed",
    )
    if desk.uses_sheet_file:
        sheet = upload_sheet(desk.sheet_to_set, "set-sheet", desk.saved)
        desk.saved = sheet or desk.saved
        return sheet
    _edit_words(desk.draft)
    with st.container(key="sheet-retitled"):  # always there, so that the rows below are not drawn afresh
        _offer_new_secret(desk.draft)
    for place, row in enumerate(desk.draft.rows, 1):
        _edit_row(desk.draft, row, place)
    is_full = len(desk.draft.rows) >= MAX_EXERCISES
    st.button("Add an exercise", icon=":material/add:", on_click=desk.draft.add_row, disabled=is_full)
    return desk.draft.sheet()


def _edit_words(draft: Draft) -> None:
    left, right = st.columns([2, 3])
    with left:
        bound(st.text_input, "sheet-title", draft.title, partial(setattr, draft, "title"), label="Title")
    with right:
        bound(
            st.text_input,
            "sheet-note",
            draft.note,
            partial(setattr, draft, "note"),
            label="Note to students",
            placeholder="Due on Friday",
        )


def _offer_new_secret(draft: Draft) -> None:
    """A new title may be a correction or next week's homework, and only the lecturer knows which."""
    if draft.first_title in (None, draft.title):
        return
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(
            f"This is still the homework that you saved as “{plain(draft.first_title or '')}”. "
            "It marks the pages that have gone out, and gives each student the numbers that they had.",
            width="stretch",
        )
        st.button(
            "Make it a new homework",
            on_click=draft.start_anew,
            help="A new secret gives everyone new numbers. Keep the earlier sheet's file to mark its pages.",
        )


def _edit_row(draft: Draft, row: Row, place: int) -> None:
    first, rest = st.columns([3, 2], vertical_alignment="bottom")
    with first:
        bound(
            st.selectbox,
            f"kind-{row.key}",
            row.id,
            partial(draft.set_kind, row),
            label=f"Exercise {place}",
            options=list(KINDS),
            format_func=lambda kind: f"{KINDS[kind].title} ({KINDS[kind].topic.lower()})",
        )
    with rest.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            st.selectbox,
            f"level-{row.key}",
            row.level,
            partial(draft.set_level, row),
            label="Level",
            options=exercises.LEVELS,
            width=_NARROW,
        )
        bound(
            st.number_input,
            f"points-{row.key}",
            row.points,
            partial(setattr, row, "points"),
            label="Points",
            min_value=0.0,
            max_value=float(MAX_POINTS),
            step=1.0,
            format="%g",
            width=_NARROW,
        )
        st.button(
            "Remove", key=f"remove-{row.key}", type="tertiary", on_click=draft.remove_row, args=(row.key,)
        )


def _offer_sheet(desk: Desk, sheet: homework.Sheet) -> None:
    stem = file_stem(sheet.title)
    with st.container(horizontal=True):
        download_button(
            "Save the sheet",
            sheet.to_toml,
            f"{stem}.toml",
            type="secondary" if desk.saved == sheet else "primary",
            icon=":material/key:",
            on_click=lambda: desk.note_saved(sheet),
        )
        download_button(
            "Try a sample page",
            lambda: next(homework.homework_pages(sheet, [_SAMPLE]))[1],
            f"{stem}-sample.html",
            icon=None,
        )
    st.caption("Keep the sheet, and keep it from students. It holds the secret, and you need it to mark.")


def _offer_pages(sheet: homework.Sheet, students: list[homework.Student], is_saved: bool) -> None:
    """Only once the sheet is saved, since without it they could never be marked."""
    needed = []
    if not students:
        needed.append("upload the class list")
    if not is_saved:
        needed.append("save the sheet")
    download_button(
        "Download the students' pages",
        lambda: zipped(homework.homework_pages(sheet, students)),
        f"{file_stem(sheet.title)}-pages.zip",
        type="primary",
        disabled=bool(needed),
    )
    if needed:
        st.caption(f"First {' and '.join(needed)}.")
    else:
        st.caption(f"A zip of {count(len(students), 'page')}. Give each student their own; it works offline.")
