"""Charts of many runs, and the picture of where two solutions differ."""

from collections.abc import Sequence

import plotly.graph_objects as go

from fl_core.model.instance import Instance
from fl_core.model.result import Result
from fl_core.model.solution import Solution
from fl_core.model.step import step_between
from fl_core.model.tolerances import DRIFT
from fl_core.model.words import count, listing, number, signed
from fl_core.viz import colours
from fl_core.viz.charts import chart, series_line
from fl_core.viz.map_figure import plain
from fl_core.viz.replay import Frame, Replay


def sweep_chart(
    title: str, values: Sequence[float], series: Sequence[Sequence[float]], logarithmic: bool = False
) -> go.Figure:
    figure = chart(title).update_layout(showlegend=False)
    for place, heights in enumerate(series):
        figure.add_scatter(
            x=list(values), y=list(heights), mode="lines+markers", line=series_line(place), marker_size=5
        )
    if logarithmic:
        figure.update_xaxes(type="log", tickvals=[0.125, 0.25, 0.5, 1, 2, 4, 8])
    return figure


def spread_chart(titles: Sequence[str], series: Sequence[Sequence[float]], x_title: str) -> go.Figure:
    """A box for each algorithm, with a dot for each run."""
    figure = chart(x_title=x_title).update_layout(
        showlegend=False, height=90 + 85 * len(titles), font_size=13
    )
    for place, (title, values) in enumerate(zip(titles, series, strict=True)):
        dots = {"boxpoints": "all", "pointpos": 0, "jitter": 0.8, "marker": {"size": 7, "opacity": 0.6}}
        figure.add_box(x=list(values), name=plain(title), line_color=colours.series_colour(place), **dots)
    return figure.update_yaxes(autorange="reversed", showgrid=False).update_xaxes(
        showgrid=True, rangemode="tozero"
    )


def difference(first: Result, second: Result, names: tuple[str, str]) -> Replay:
    """Two steps: the first answer, and the change that turns it into the second."""
    instance = first.instance
    a = first.solution
    b = second.solution
    introduction = f"A is {names[0]}; step on for B, {names[1]}."
    steps = [
        step_between(instance, Solution.empty(instance), a, "answer", introduction),
        step_between(instance, a, b, "difference", _difference_text(instance, a, b)),
    ]
    return Replay(instance, steps, frames=[Frame("A alone", 0), Frame("A to B", 1)], badges=("(B)", "(A)"))


def _difference_text(instance: Instance, a: Solution, b: Solution) -> str:
    change = step_between(instance, a, b, "difference", "")
    sentences = []
    if change.closed:
        sentences.append(f"Only A opens {listing(change.closed)}.")
    if change.opened:
        sentences.append(f"Only B opens {listing(change.opened)}.")
    if not sentences:
        sentences.append("Both open the same sites.")

    shared = count(int((a.is_open & b.is_open).sum()), "site")
    moved = float(change.moved.amounts.clip(min=0).sum())
    percent_moved = number(100 * moved / instance.total_demand)
    sentences.append(f"They share {shared}; {percent_moved} % of demand is served elsewhere.")

    extra_cost = b.cost - a.cost
    if abs(extra_cost) <= DRIFT * a.cost:
        extra_cost = 0
    sentences.append(f"B against A: {signed(extra_cost)}.")
    return " ".join(sentences)
