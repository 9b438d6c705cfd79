"""Network: servers place a service among themselves through a day of changing demand and failures."""

import streamlit as st

from fl_app import links, network, player, runs, shell, sidebar
from fl_app.text import heading

shell.enter()
network.begin_on_a_network()
instance = sidebar.choose_instance()

if instance.kind != network.KIND:
    heading(
        "A day on a network", "Servers place a service among themselves as demand changes and machines fail."
    )
    links.publish()
    network.offer_networks(instance)
    player.show(instance, "preview", reserved=320)
else:
    with st.container():
        plan = network.current_plan(instance)
    network.choose_day(plan)
    links.publish([], **plan.parameters())
    with st.container(horizontal=True, vertical_alignment="top", wrap=False):
        heading(
            f"{instance.name}: a day",
            "Press play to watch the servers follow demand. Click a server to fail it at the time shown, "
            "and again to repair it.",
        )
        network.outage_menu(instance, plan)
    if day := network.play(instance, plan):
        network.summarise(day)
    runs.show_notices(instance)
