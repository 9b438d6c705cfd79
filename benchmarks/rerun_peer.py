"""The peer of the player: the same map through ``st.plotly_chart``, with one fragment rerun a step."""

import streamlit as st

import fl_core
from benchmarks.bench_player import SITES
from fl_core.viz import map_figure


@st.cache_resource
def solved(clients: int) -> fl_core.Result:
    return fl_core.solve(fl_core.generate("uniform", sites=SITES, clients=clients), start="all")


@st.fragment
def stepper(result: fl_core.Result) -> None:
    step = st.session_state["step"] = st.session_state.get("step", 0) + st.button("Next step")
    figure = map_figure(result, step).update_layout(height=480)
    st.plotly_chart(figure.add_annotation(text=f"step {step}.", showarrow=False))


st.set_page_config(layout="wide")
stepper(solved(int(st.query_params["clients"])))
