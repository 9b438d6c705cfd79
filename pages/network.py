"""Network: servers place a service among themselves through a day of changing demand and failures."""

import streamlit as st

from fl_app.features.network import views
from fl_app.ui import address, frame, player, sidebar
from fl_app.ui.share_menu import share_menu
from fl_app.ui.text import heading

frame.enter()
views.begin_on_a_network()
instance = sidebar.choose_instance()

if not instance.problem.rules.response_times:
    heading(
        "A day on a network", "Servers place a service among themselves as demand changes and machines fail."
    )
    address.has_no_player()
    address.publish()
    views.offer_networks(instance)
    player.show(instance, "preview", reserved=320)
else:
    plan = views.current_plan(instance)
    views.choose_day(plan)
    address.publish([], **plan.parameters())
    top = st.container(horizontal=True, vertical_alignment="top", wrap=False, key="title-row")
    with top:
        heading(
            f"{instance.name}: a day",
            "Press play to watch the servers follow demand. Click a server to fail it at the time shown, "
            "and again to repair it.",
        )
        views.outage_menu(instance, plan)
    picture = views.play(instance, plan)
    with top:
        share_menu(instance, picture)
