"""Compare: two to four runs on the same instance, or three aims for the same clients."""

import streamlit as st

from fl_app.features.compare.comparison import NO_SEARCH, Comparison
from fl_app.features.compare.run_pickers import choose_runs
from fl_app.features.compare.views import VIEWS
from fl_app.ui import address, frame, pictures, runs, sidebar
from fl_app.ui.optimum_search import OptimumSearch
from fl_app.ui.share_menu import share_menu
from fl_app.ui.text import heading
from fl_app.ui.widgets import remembered

frame.enter()
instance = sidebar.choose_instance()

top = st.container(horizontal=True, vertical_alignment="center")
with top:
    heading(instance.name)
    name = remembered(
        st.segmented_control,
        "view",
        "side",
        VIEWS,
        label="View",
        label_visibility="collapsed",
        format_func=lambda name: VIEWS[name].title,
        required=True,
    )
view = VIEWS[name]
choices = choose_runs(instance) if view.runs else []
settings = view.choose(Comparison(instance, choices))
address.publish(choices, view=name, **{setting: str(value) for setting, value in settings.items()})

results = runs.solve_all(instance, choices, "compare")
if results is not None:
    optimum = OptimumSearch.of(instance, results) if view.runs else NO_SEARCH
    picture = view.picture(Comparison(instance, choices, results, optimum), settings)
    if picture:
        pictures.show(picture, f"{name}-player", reserved=view.reserved)
    with top:
        share_menu(instance, picture)
    optimum.refresh_when_known()
