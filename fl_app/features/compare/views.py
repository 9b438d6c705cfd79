"""The ways in which Compare sets runs against each other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import mean

import streamlit as st

from fl_app.ui import background, player, runs, text
from fl_app.ui.optimum_search import OptimumSearch
from fl_app.ui.widgets import remembered
from fl_core import Result, get_algorithm
from fl_core.caching import MEGABYTE, byte_cache
from fl_core.experiments import studies
from fl_core.model.words import count, number
from fl_core.viz.commentary import comparison_rows, distinct_titles
from fl_core.viz.study_figures import difference, spread_chart, sweep_chart

_difference = byte_cache(100 * MEGABYTE)(difference)


@dataclass(frozen=True)
class Comparison:
    """Finished runs on one instance, and the step that a link asked for."""

    results: Sequence[Result]
    optimum: OptimumSearch
    step: int
    chained: Sequence[bool]

    @property
    def titles(self) -> list[str]:
        return distinct_titles(self.results)

    @property
    def setups(self) -> list[studies.Setup]:
        runs = zip(self.results, self.chained, strict=True)
        return [studies.Setup(result.algorithm, result.options, chained) for result, chained in runs]

    def key(self, *study: object) -> tuple[object, ...]:
        setups = tuple(
            (algorithm, get_algorithm(algorithm).version, tuple(options.items()), chained)
            for algorithm, options, chained in self.setups
        )
        return (*study, self.results[0].instance.fingerprint, setups)


def side_by_side(shown: Comparison) -> None:
    runs.show_runs(shown.results, "compare-player", shown.optimum, step=shown.step, link=True, reserved=135)
    reference = shown.optimum.reference
    text.table(comparison_rows(shown.results, shown.titles, reference))
    against = f"Gaps are to the {reference.label}, {number(reference.value)}. " if reference else ""
    st.caption(f"{against}Times include recording the steps, and leave out compilation.")


def differences(shown: Comparison) -> None:
    titles = shown.titles
    with st.container(horizontal=True):
        first, second = (
            remembered(
                st.selectbox,
                label.lower(),
                default,
                range(len(titles)),
                label=label,
                format_func=titles.__getitem__,
            )
            for default, label in enumerate("AB")
        )
    replay = _difference(shown.results[first], shown.results[second], (titles[first], titles[second]))
    player.show(replay, "difference-player", step=-1, reserved=215)


def many_runs(shown: Comparison) -> None:
    instance = shown.results[0].instance
    with st.container(horizontal=True, vertical_alignment="bottom"):
        size = remembered(
            st.segmented_control, "runs", 30, (10, 30, 100, 300), label="Runs of each", required=True
        )
        varies = {"starts": "Seed and start", "seeds": "Seed only"}
        vary = remembered(
            st.segmented_control,
            "vary",
            "starts",
            varies,
            label="Vary",
            format_func=varies.get,
            required=True,
        )
    costs = background.compute(
        "spread",
        shown.key("spread", size, vary),
        lambda progress: studies.spread(instance, shown.setups, size, vary == "starts", progress),
        "Running each algorithm many times",
        instance.distances.size,
    )
    if costs is None or not all(costs):
        return
    reference = shown.optimum.reference
    floor, label = min(map(min, costs)), "best run"
    if reference and (reference.proved or reference.value > 0):
        floor, label = reference.value, reference.label
    # Nothing is a percentage of 0, as when a maximal cover can leave nobody out.
    gaps = [[round(100 * (cost / floor - 1), 9) if floor else cost for cost in own] for own in costs]
    axis = f"% above the {label}" if floor else f"{instance.cost_name.capitalize()}; the {label} has 0"
    figure = spread_chart(shown.titles, gaps, axis)
    st.plotly_chart(figure, theme=None, config={"displayModeBar": False}, key="spread-chart")
    rows = zip(shown.titles, gaps, strict=True)
    text.table([_spread_row(title, own, label, " %" if floor else "") for title, own in rows])
    st.caption("An algorithm that uses no random numbers gives the same answer every time.")


def _spread_row(title: str, gaps: list[float], label: str, unit: str) -> dict[str, str]:
    summary = {"Best": min(gaps), "Mean": mean(gaps), "Worst": max(gaps)}
    hits = {f"At the {label}": f"{sum(abs(gap) < 1e-7 for gap in gaps)} of {count(len(gaps), 'run')}"}
    return {"Algorithm": title} | {name: f"{gap:,.2f}{unit}" for name, gap in summary.items()} | hits


def sweep(shown: Comparison) -> None:
    instance = shown.results[0].instance
    names = {
        name: studies.PARAMETERS[name].label.replace("×", "scale")
        for name in studies.sweepable(instance, shown.setups)
    }
    with st.container(horizontal=True, vertical_alignment="center"):
        picker = {
            "label": "Parameter",
            "label_visibility": "collapsed",
            "format_func": names.get,
            "required": True,
        }
        name = remembered(st.segmented_control, "sweep", next(iter(names)), names, **picker)
        st.caption(
            "Click a curve or press Play, and the maps follow. Other problems have other parameters to sweep."
        )
    found = background.compute(
        "sweep",
        shown.key("sweep", name),
        lambda progress: studies.sweep(instance, shown.setups, shown.titles, name, progress),
        f"Sweeping {names[name]}",
        instance.distances.size,
    )
    if found is None:
        return
    if found.replays:
        logarithmic = studies.PARAMETERS[name].logarithmic
        charts = [
            sweep_chart(
                f"{title} by {names[name]}",
                found.values,
                [list(map(measure, own)) for own in found.results],
                logarithmic,
            )
            for title, measure in studies.measures(instance).items()
        ]
        player.show(found.replays, "sweep-player", charts=charts, step=shown.step, link=True, reserved=185)
    if found.skipped:
        values, reason = ", ".join(map(number, found.skipped)), next(iter(found.skipped.values()))
        st.info(text.plain(f"Left out: {values}. {reason}"), icon=":material/info:")


VIEWS: dict[str, tuple[str, Callable[[Comparison], None], tuple[str, ...]]] = {
    # The title, the view, and its own settings in a link.
    "side": ("Side by side", side_by_side, ()),
    "difference": ("Difference", differences, ("a", "b")),
    "many": ("Many runs", many_runs, ("runs", "vary")),
    "sweep": ("Sweep", sweep, ("sweep",)),
}
