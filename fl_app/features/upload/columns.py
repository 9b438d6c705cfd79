"""Which tables were used and how each column was read, with a picker to correct it."""

from functools import partial

import streamlit as st

from fl_app.ui.text import plain
from fl_app.ui.widgets import bound, picker
from fl_app.workspace.upload import Upload
from fl_core.formats import ROLES
from fl_core.formats.reading import ColumnReading, TableReading
from fl_core.model.words import count, quoted

_MOST_SHOWN = 18
_COSTS_SHOWN = 3
_WIDTH = 156
_EXAMPLE_CHARACTERS = 9


def show_columns(upload: Upload) -> None:
    if not upload.reading:
        return
    _sheet_picker(upload, upload.reading.sheets)
    for place, table in enumerate(upload.reading.tables):
        with st.container(border=True, gap="xsmall"):
            st.markdown(f"**{plain(table.name)}**: {count(table.rows, 'row')}{_purpose(upload, table)}")
            with st.container(horizontal=True, gap="xsmall"):
                _role_pickers(upload, table, f"upload-{upload.batch}-table-{place}")


def _purpose(upload: Upload, table: TableReading) -> str:
    if table.purpose:
        return f" of {table.purpose}"
    return ", not used" if upload.preview else ""


def _role_pickers(upload: Upload, table: TableReading, key: str) -> None:
    shown, hidden = _split(table)
    if table.purpose != "settings":
        for column in shown:
            _role_picker(upload, table, column, key)
    if hidden:
        label = count(len(hidden), "more column")
        extra = st.selectbox(
            label, list(hidden), None, key=f"{key}-more", placeholder="Show one", width=_WIDTH
        )
        if extra in hidden:
            _role_picker(upload, table, hidden[extra], key)


def _sheet_picker(upload: Upload, sheets: dict[str, bool]) -> None:
    if len(sheets) > 1:
        bound(
            st.pills,
            f"upload-{upload.batch}-sheets-{len(sheets)}",
            [name for name, used in sheets.items() if used],
            lambda names: upload.answer(sheets=names or None),
            label="Tables to read",
            options=list(sheets),
            format_func=plain,
            selection_mode="multi",
        )


def _split(table: TableReading) -> tuple[list[ColumnReading], dict[str, ColumnReading]]:
    """A matrix may have thousands of columns, so only the first few of its costs get a picker."""
    shown: list[ColumnReading] = []
    hidden = {}
    costs = 0
    for column in table.columns:
        is_cost = column.role == "cost"
        if is_cost:
            costs += 1
        if (is_cost and costs > _COSTS_SHOWN) or len(shown) >= _MOST_SHOWN:
            hidden[column.heading] = column
        else:
            shown.append(column)
    return shown, hidden


def _role_picker(upload: Upload, table: TableReading, column: ColumnReading, key: str) -> None:
    role = upload.role_given(table.name, column.heading) or column.role
    with st.container(width=_WIDTH, gap="xxsmall"):
        change = partial(upload.give_role, table.name, column.heading)
        label = f":orange[{plain(column.heading)}]" if role == "ignore" else plain(column.heading)
        picker(f"{key}-column-{column.heading}", label, role, ROLES, change)
        st.caption(plain(" | ".join(map(_example, column.examples))))


def _example(cell: str) -> str:
    without_quotes = quoted(cell, _EXAMPLE_CHARACTERS)[1:-1]
    return without_quotes or "blank"
