"""Explore: one algorithm on one instance, step by step."""

import streamlit as st

from fl_app import links, player, runs, shell, sidebar
from fl_app.downloads import share_menu
from fl_app.session import workspace
from fl_app.text import heading
from fl_app.yardstick import Yardstick

shell.enter()
instance = sidebar.choose_instance()
choice = workspace().choice
sidebar.choose_algorithm(instance, choice, "explore")
links.publish([choice])
step = links.linked_step([choice])

top = st.container(horizontal=True, vertical_alignment="top", wrap=False)
with top:
    heading(f"{instance.name}: {choice.entry(instance).title}", instance.description)
with st.container():
    results = runs.solve_all(instance, [choice], "explore")

if results is None:
    player.show(instance, "player", reserved=240)
else:
    yardstick = Yardstick.of(instance, results)
    runs.show_runs(results, "player", yardstick, step=step, link=True)
    with top:
        share_menu(instance, results, yardstick.reference)
    runs.show_notices(instance, results)
    yardstick.refresh_when_known()
