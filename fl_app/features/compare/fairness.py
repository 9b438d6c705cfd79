"""The view that sets the median, centre and covering answers side by side."""

import streamlit as st

from fl_app.features.compare.comparison import Comparison, Settings
from fl_app.ui import background, text
from fl_app.ui.widgets import remembered
from fl_core.experiments.fairness import three_answers
from fl_core.experiments.studies import PARAMETERS
from fl_core.model.guesses import first_guess
from fl_core.model.words import number
from fl_core.viz.picture import Picture


def choose(compared: Comparison) -> Settings:
    """k and the radius, but not one that the problem has: its own box sets that."""
    instance = compared.instance
    guessed = first_guess(instance, "max-cover")
    posed = instance.replace(problem="max-cover", k=guessed["k"], radius=guessed["radius"])
    unit = f" ({instance.distance_unit})" if instance.distance_unit else ""
    labels = {"k": "k, the sites to open", "radius": text.plain(f"Radius of the cover{unit}")}
    settings = {}
    with st.sidebar:
        for name, label in labels.items():
            if instance.problem.enforced(name) is None:
                default = float(guessed[name])
                offered = sorted({default, *PARAMETERS[name].values(posed)})
                settings[f"fair-{name}"] = remembered(
                    st.selectbox, f"fair-{name}", default, offered, label=label, format_func=number
                )
        text.prose(
            "This view solves three problems exactly. It ignores opening costs and capacities.", "caption"
        )
    return settings


def picture(compared: Comparison, settings: Settings) -> Picture | None:
    instance = compared.instance
    k = int(settings.get("fair-k", instance.problem.enforced("k")))
    radius = settings.get("fair-radius", instance.problem.enforced("radius"))
    found = background.compute(
        "fairness",
        ("fairness", instance.fingerprint, k, radius),
        lambda progress: three_answers(instance, k, radius, progress),
        "Solving the median, the centre and the cover",
        instance.distances.size,
    )
    if found is None:
        return None
    return Picture(
        instance,
        f"three aims with k = {k}",
        found.replays,
        settings={"inputs": False, "costs": False, "wordy": True},
        rows=found.rows,
        captions=[found.price_of_fairness],
    )
