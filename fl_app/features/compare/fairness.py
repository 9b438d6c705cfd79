"""The view that sets the median, centre and covering answers side by side."""

import streamlit as st

from fl_app.ui import background, player, text
from fl_app.ui.widgets import remembered
from fl_core import Instance
from fl_core.experiments.fairness import three_answers
from fl_core.experiments.studies import PARAMETERS
from fl_core.model.guesses import first_guess
from fl_core.model.words import number

TITLE = "Fairness"


def show(instance: Instance) -> dict[str, str]:
    """Returns the view's own settings, for its link."""
    guessed = first_guess(instance, "max-cover")
    posed = instance.replace(problem="max-cover", k=guessed["k"], radius=guessed["radius"])
    unit = f" ({instance.distance_unit})" if instance.distance_unit else ""
    values, linked = {}, {}
    with st.sidebar:
        for name, label in (
            ("k", "k, the sites to open"),
            ("radius", text.plain(f"Radius of the cover{unit}")),
        ):
            values[name] = instance.problem.enforced(name)
            if values[name] is None:  # else the problem's own box sets it
                own = float(guessed[name])
                offered = sorted({own, *PARAMETERS[name].values(posed)})
                picker = {"label": label, "format_func": number}
                values[name] = remembered(st.selectbox, f"fair-{name}", own, offered, **picker)
                linked[f"fair-{name}"] = str(values[name])
        text.prose(
            "This view solves three problems exactly. It ignores opening costs and capacities.", "caption"
        )
    k, radius = int(values["k"]), values["radius"]
    found = background.compute(
        "fairness",
        ("fairness", instance.fingerprint, k, radius),
        lambda progress: three_answers(instance, k, radius, progress),
        "Solving the median, the centre and the cover",
        instance.distances.size,
    )
    if found is not None:
        player.show(found.replays, "fairness-player", inputs=False, costs=False, wordy=True, reserved=310)
        text.table(found.rows)
        text.prose(found.price_of_fairness, "caption")
    return linked
