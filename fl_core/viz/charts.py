"""Line charts: the cost curve, and the plain frame that the other charts share."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from fl_core.model.result import Result
from fl_core.viz import colours
from fl_core.viz.map_figure import plain
from fl_core.viz.reference import Reference
from fl_core.viz.replay import Replay

_DASHES = ("solid", "dash", "dot", "dashdot")


def chart(title: str = "", x_title: str = "", y_title: str = "") -> go.Figure:
    """An empty chart that reads on light and dark pages."""
    axis = {
        "gridcolor": colours.GRID,
        "zeroline": False,
        "automargin": True,
        "title": {"standoff": 4, "font_size": 12},
    }
    return go.Figure(
        layout={
            "template": "none",
            "title": {"text": title, "x": 0, "xref": "container", "font_size": 12},
            "xaxis": axis | {"showgrid": False},
            "yaxis": axis | {"ticklabelstandoff": 4},
            "margin": {"l": 8, "r": 10, "t": 26 if title else 8, "b": 8},
            "font": {"size": 11, "color": colours.MUTED},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "colorway": colours.SERIES,
            "legend": {"orientation": "h", "y": 1, "yanchor": "bottom", "x": 1, "xanchor": "right"},
        }
    ).update_layout(xaxis_title_text=x_title or None, yaxis_title_text=y_title or None)


def series_line(place: int) -> dict[str, Any]:
    """Each run has its own dashes as well as its own colour."""
    return {"color": colours.series_colour(place), "width": 2, "dash": _DASHES[place % len(_DASHES)]}


def cost_figure(*results: Result, optimum: Result | None = None) -> go.Figure:
    """Cost by step for one or more results, above the optimum or the best bound that is known."""
    reference = Reference.among([*results, *filter(None, [optimum])])
    return cost_chart([Replay.of(result) for result in results], reference).update_traces(
        showlegend=True, selector=lambda trace: bool(trace.name)
    )


def cost_chart(replays: Sequence[Replay], reference: Reference | None, by_time: bool = False) -> go.Figure:
    """Hollow markers are steps at which some demand is still unserved."""
    figure = chart("Cost by time (s)" if by_time else "Cost by step")
    for place, replay in enumerate(replays):
        steps = replay.steps
        x = [step.seconds if by_time else number for number, step in enumerate(steps)]
        shown = [bool(step.cost or not step.unserved) for step in steps]
        symbols = ["circle-open" if step.unserved else "circle" for step in steps]
        figure.add_scatter(
            x=x,
            y=[step.cost if visible else None for step, visible in zip(steps, shown, strict=True)],
            name=plain(replay.title),
            showlegend=False,
            mode="lines+markers" if len(steps) <= 60 else "lines",
            line=series_line(place) | {"shape": "hv" if by_time else "linear"},
            marker={"size": 6, "symbol": symbols if len(steps) <= 60 else "circle"},
        )
        bounds = [step.lower_bound for step in steps]
        if len(replays) == 1 and len(set(bounds) - {None}) > 1:
            rising: dict[str, Any] = {"color": colours.series_colour(1), "width": 1.5, "dash": "dash"}
            figure.add_scatter(x=x, y=bounds, name="bound so far", mode="lines", line=rising)
    figure.update_layout(showlegend=True)
    if not by_time and max(len(replay.steps) for replay in replays) < 9:
        figure.update_xaxes(dtick=1)
    if reference:
        # An unseen point keeps the line, and the label under it, inside the plot.
        highest = max(step.cost for replay in replays for step in replay.steps)
        floor = reference.value - 0.2 * (abs(highest - reference.value) or 0.05 * highest)
        figure.add_scatter(x=[0], y=[floor], mode="markers", opacity=0, showlegend=False, hoverinfo="skip")
        label = {"text": reference.label, "textposition": "middle", "yanchor": "top", "font_size": 11}
        level = {"y0": reference.value, "y1": reference.value, "x0": 0, "x1": 1, "xref": "paper"}
        figure.add_shape(
            type="line", line={"color": colours.MUTED, "dash": "dot", "width": 1.5}, label=label, **level
        )
    return figure
