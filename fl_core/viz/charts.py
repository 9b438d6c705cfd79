"""Line charts: the cost curve, and the plain frame that the other charts share."""

import math
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from fl_core.model.reference import Reference
from fl_core.model.result import Result
from fl_core.viz import colours
from fl_core.viz.map_figure import plain
from fl_core.viz.replay import Replay

_DASHES = ("solid", "dash", "dot", "dashdot")
_MAX_MARKERS = 60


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
    """Cost by step for one or more results, above the optimum or the best bound that is known.

    Parameters
    ----------
    *results
        Results with recorded steps; each gets a curve.
    optimum
        A result of ``exact``, whose cost is drawn as a level line.

    Examples
    --------
    >>> import fl_core
    >>> towns = fl_core.load_sample("five_towns")
    >>> greedy = fl_core.solve(towns, "greedy-add")
    >>> figure = cost_figure(greedy)
    >>> round(figure.data[0].y[-1])
    917
    """
    reference = Reference.among([*results, *filter(None, [optimum])])
    return cost_chart([Replay.of(result) for result in results], reference).update_layout(showlegend=True)


def cost_chart(replays: Sequence[Replay], reference: Reference | None, by_time: bool = False) -> go.Figure:
    """Hollow markers are steps at which some demand is still unserved."""
    instance = replays[0].instance
    unit = f" ({plain(instance.unit_of_cost)})" if instance.unit_of_cost else ""
    figure = chart(f"{instance.cost_name.capitalize()}{unit} by {'time (s)' if by_time else 'step'}")
    for place, replay in enumerate(replays):
        steps, few = replay.steps, len(replay.steps) <= _MAX_MARKERS
        figure.add_scatter(
            x=[step.seconds if by_time else number for number, step in enumerate(steps)],
            y=[step.cost if step.cost or not step.unserved else None for step in steps],
            name=plain(replay.title),
            mode="lines+markers" if few else "lines",
            line=series_line(place) | {"shape": "hv" if by_time else "linear"},
            marker={
                "size": 6,
                "symbol": [f"circle{'-open' * bool(s.unserved)}" for s in steps] if few else None,
            },
        )
    if len(replays) == 1:
        _add_companions(figure, replays[0])
    figure.update_layout(showlegend=False)
    if not by_time and max(len(replay.steps) for replay in replays) < 9:
        figure.update_xaxes(dtick=1)
    if reference:
        drawn = [y for trace in figure.data if trace.visible is not False for y in trace.y if y is not None]
        add_level(figure, reference.value, reference.label, max(drawn, default=reference.value))
    return figure


def add_level(figure: go.Figure, value: float, name: str, highest: float) -> None:
    """A dotted line across the chart, with its name under it."""
    # An unseen point keeps the line, and the label under it, inside the plot.
    floor = value - 0.2 * (abs(highest - value) or 0.05 * highest)
    figure.add_scatter(x=[0], y=[floor], mode="markers", opacity=0, showlegend=False, hoverinfo="skip")
    label = {"text": name, "textposition": "end", "xanchor": "right", "yanchor": "top", "font_size": 11}
    level = {"y0": value, "y1": value, "x0": 0, "x1": 1, "xref": "paper"}
    figure.add_shape(
        type="line", line={"color": colours.MUTED, "dash": "dot", "width": 1.5}, label=label, **level
    )


def _add_companions(figure: go.Figure, replay: Replay) -> None:
    """Beside one run's cost: its bound, what its steps track and, hidden until asked for, the cost's parts.

    The player lists each trace's ``meta.key`` under the chart.
    """
    steps = replay.steps
    figure.data[0].meta = {"key": replay.instance.cost_name}
    tracked, bounds = [dict(step.tracked) for step in steps], [step.lower_bound for step in steps]
    series = {"lower bound": bounds} if len(set(bounds) - {None}) > 1 else {}
    for name in dict.fromkeys(name for step in steps for name, _ in step.tracked):
        if _shares_the_axis(
            [values[name] for values in tracked if name in values], [step.cost for step in steps]
        ):
            series[name] = [values.get(name) for values in tracked]
    for place, (name, values) in enumerate(series.items(), 1):
        y = [value if value is not None and math.isfinite(value) else None for value in values]
        mode = "lines+markers" if len(y) - y.count(None) < 3 else "lines"
        line = series_line(place) | {"width": 1.5}
        figure.add_scatter(y=y, name=plain(name), mode=mode, line=line, meta={"key": name})
    if replay.instance.problem.rules.two_costs and len(steps) > 1:
        parts = {"opening": [s.opening_cost for s in steps], "service": [s.service_cost for s in steps]}
        for (name, costs), colour in zip(parts.items(), colours.PARTS, strict=True):
            line, meta = {"color": colour, "width": 1.5}, {"key": name, "part": True}
            figure.add_scatter(y=costs, name=name, mode="lines", line=line, meta=meta, visible=False)


def _shares_the_axis(values: list[float], costs: list[float]) -> bool:
    """Whether a quantity comes near enough to the costs not to flatten them, as a temperature would."""
    low, high = min(filter(None, costs), default=0.0), max(costs)
    near = max(high - low, 0.25 * high)
    return any(low - near <= value <= high + near for value in values)
