"""Edit: change the instance on the map or in tables, and see the answer follow."""

import streamlit as st

from fl_app.features.edit.answer import PLAYER_KEY, show_answer
from fl_app.features.edit.tables import UNDO_KEY, show_table
from fl_app.features.edit.tools import TOOLS, current_tool, pick_tool
from fl_app.ui import address, frame, player, sidebar
from fl_app.ui.problem_picker import offer_problems_for
from fl_app.ui.share_menu import share_menu
from fl_app.ui.text import heading
from fl_app.workspace.editor import open_editor
from fl_app.workspace.session import workspace


def undo() -> None:
    """For a click that comes before the tables have loaded."""
    with open_editor() as editor:
        editor.undo()


frame.enter()
space = workspace()
tool = current_tool()
# Clicks are applied first, so that the sidebar already describes the edited instance.
for event in player.events(PLAYER_KEY):
    with open_editor() as editor:
        editor.point(event, tool)
instance = sidebar.choose_instance(mention_ignored=False)
sidebar.choose_algorithm(instance, space.choice, "explore", "Solve each edit with")
with open_editor() as editor:
    instance = editor.instance
address.publish([space.choice])

with st.container(horizontal=True, vertical_alignment="center"):
    heading(instance.name, TOOLS[tool].hint)
    pick_tool()
    st.button("Undo", key=UNDO_KEY, icon=":material/undo:", on_click=undo, disabled=not editor.history)
    share_menu(instance)

# The tables come first and keep their place, so that neither a long solve nor a message interrupts typing.
above = st.container()
sites, clients = st.columns([3, 2])
with sites:
    st.header("Sites", anchor=False)
    show_table("site")
with clients:
    st.header("Clients", anchor=False)
    show_table("client")
with above:
    show_answer(editor, instance, space.choice)
    offer_problems_for(instance, editor.typed)
