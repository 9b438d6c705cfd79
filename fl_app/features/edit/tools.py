"""What a click on the map does."""

from typing import NamedTuple

import streamlit as st

from fl_app.ui.widgets import remembered
from fl_app.workspace.session import workspace


class Tool(NamedTuple):
    label: str
    hint: str


TOOLS = {
    "client": Tool("Add client", "Click empty space to add a client. Any point can be dragged."),
    "site": Tool("Add site", "Click empty space to add a site. Any point can be dragged."),
    "delete": Tool("Delete", "Click a site or a client to delete it."),
    "force": Tool("Force", "Click a site to force it open, again to force it closed, and again to free it."),
}
_FIRST_TOOL = "client"


def current_tool() -> str:
    return workspace().settings.get("tool", _FIRST_TOOL)


def pick_tool() -> None:
    remembered(
        st.segmented_control,
        "tool",
        _FIRST_TOOL,
        TOOLS,
        format_func=lambda tool: TOOLS[tool].label,
        label="Tool",
        label_visibility="collapsed",
        required=True,
    )
