"""The view of how much luck matters: each algorithm under many seeds or random starts."""

from statistics import mean

import streamlit as st

from fl_app.features.compare.comparison import Comparison, Settings
from fl_app.ui import background
from fl_app.ui.widgets import remembered
from fl_core import LimitError
from fl_core.experiments import studies
from fl_core.model.tolerances import AGREEMENT
from fl_core.model.words import count, listing
from fl_core.viz.picture import Picture, notices_of
from fl_core.viz.study_figures import spread_chart

_SIZES = (10, 30, 100, 300)
_VARIED = {"starts": "Seed and start", "seeds": "Seed only"}
_NO_GAP = 100 * AGREEMENT  # in per cent


def choose(_: Comparison) -> Settings:
    buttons = st.segmented_control
    with st.container(horizontal=True, vertical_alignment="bottom"):
        size = remembered(buttons, "runs", 30, _SIZES, label="Runs of each", required=True)
        vary = remembered(
            buttons, "vary", "starts", _VARIED, label="Vary", format_func=_VARIED.get, required=True
        )
    return {"runs": size, "vary": vary}


def picture(compared: Comparison, settings: Settings) -> Picture | None:
    instance = compared.instance
    setups = compared.setups
    size = settings["runs"]
    random_starts = settings["vary"] == "starts"
    costs = background.compute(
        "spread",
        compared.key("spread", size, random_starts),
        lambda progress: studies.spread(instance, setups, size, random_starts, progress),
        "Running each algorithm many times",
        instance.distances.size,
    )
    if costs is None:
        return None
    titles = compared.titles(lambda setup: studies.spread_options(setup, 0, random_starts))
    if unfinished := [title for title, own in zip(titles, costs, strict=True) if not own]:
        raise LimitError(f"There is nothing to chart, since no run of {listing(unfinished)} came to an end.")

    floor, floor_name = _floor(compared, costs)
    if floor:
        gaps = [[round(100 * (cost / floor - 1), 9) for cost in own] for own in costs]
        axis = f"% above the {floor_name}"
        unit = " %"
    else:  # Nothing is a percentage of 0, as when a maximal cover can leave nobody out.
        gaps = costs
        axis = f"{instance.cost_name.capitalize()}; the {floor_name} has 0"
        unit = ""
    varied = "seed and a random start" if random_starts else "seed"
    return Picture(
        instance,
        f"{size} runs of each algorithm",
        chart=spread_chart(titles, gaps, axis),
        rows=[_row(title, own, floor_name, unit) for title, own in zip(titles, gaps, strict=True)],
        captions=[
            f"Each run has its own {varied}, if the algorithm takes one. "
            "An algorithm that uses no random numbers gives the same answer every time."
        ],
        notices=[*_replaced_starts(setups, random_starts), *notices_of(compared.results)],
    )


def _floor(compared: Comparison, costs: list[list[float]]) -> tuple[float, str]:
    """The cost from which gaps are measured, and its name."""
    reference = compared.optimum.reference
    if reference and (reference.proved or reference.value > 0):
        return reference.value, reference.label
    return min(map(min, costs)), "best run"


def _row(title: str, gaps: list[float], floor_name: str, unit: str) -> dict[str, str]:
    hits = sum(abs(gap) < _NO_GAP for gap in gaps)
    return {
        "Algorithm": title,
        "Best": f"{min(gaps):,.2f}{unit}",
        "Mean": f"{mean(gaps):,.2f}{unit}",
        "Worst": f"{max(gaps):,.2f}{unit}",
        f"At the {floor_name}": f"{hits} of {count(len(gaps), 'run')}",
    }


def _replaced_starts(setups: list[studies.Setup], random_starts: bool) -> list[str]:
    """A notice, if the user chose starts that are not the ones used."""
    replaced = []
    for place, setup in enumerate(setups, 1):
        chosen = setup.options.get("start")
        used = studies.spread_options(setup, 0, random_starts).get("start", chosen)
        if chosen not in (None, used) and not setup.chained:
            replaced.append(f"run {place}")
    if not replaced:
        return []
    return [
        f"Random starts take the place of the start chosen for {listing(replaced)}. "
        f"“{_VARIED['seeds']}” keeps it."
    ]
