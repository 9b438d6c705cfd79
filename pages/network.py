"""Network: servers place a service among themselves through a day of changing demand and failures."""

import streamlit as st

from fl_app.features.network import views
from fl_app.ui import address, frame, player, runs, sidebar
from fl_app.ui.text import heading

frame.enter()
views.begin_on_a_network()
instance = sidebar.choose_instance()

if not instance.problem.rules.response_times:
    heading(
        "A day on a network", "Servers place a service among themselves as demand changes and machines fail."
    )
    address.publish()
    views.offer_networks(instance)
    player.show(instance, "preview", reserved=320)
else:
    with st.container():
        plan = views.current_plan(instance)
    views.choose_day(plan)
    address.publish([], **plan.parameters())
    with st.container(horizontal=True, vertical_alignment="top", wrap=False):
        heading(
            f"{instance.name}: a day",
            "Press play to watch the servers follow demand. Click a server to fail it at the time shown, "
            "and again to repair it.",
        )
        views.outage_menu(instance, plan)
    if playback := views.play(instance, plan):
        views.summarise(playback, is_latest=not plan.is_simulating)
    runs.show_notices(instance)
