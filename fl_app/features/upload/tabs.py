"""Tabs that open where the user left them."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fl_app.workspace.session import workspace


def remembered_tabs(key: str, labels: list[str]) -> Sequence[DeltaGenerator]:
    """After a reload or a change of page, what was typed should be in sight."""

    def remember() -> None:
        workspace().settings[key] = st.session_state[key]

    # The default is part of the tabs' identity, so it may change only while they are off the page.
    if key not in st.session_state:
        st.session_state[f"{key}-first"] = workspace().settings.get(key)
    return st.tabs(labels, default=st.session_state[f"{key}-first"], key=key, on_change=remember)
