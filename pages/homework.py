"""Homework: set a sheet, and mark what comes back."""

import streamlit as st

from fl_app.features.homework.desk import desk
from fl_app.features.homework.marking import show_marking
from fl_app.features.homework.setting import show_setting
from fl_app.ui import frame
from fl_app.ui.text import heading

frame.enter()
heading(
    "Homework",
    "Each student gets an offline page with their own numbers, and hands in the file that it saves. "
    "A student can always run the solver at home, so use it for practice, not for an exam.",
)
my_desk = desk()
if "homework-half" not in st.session_state:
    # Another default would make them other tabs, so it changes only when they come back to the page.
    st.session_state["homework-first-half"] = my_desk.tab
setting, marking = st.tabs(
    ["Set homework", "Mark answers"],
    default=st.session_state["homework-first-half"],
    key="homework-half",
    on_change="rerun",
)
my_desk.tab = st.session_state["homework-half"]
with setting:
    show_setting(my_desk)
with marking:
    show_marking(my_desk)
