"""A simulated day as charts: the plots of Zhang et al.'s Figure 3, with forecasts, response times and messages."""

from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go

from fl_core.model.arrays import Floats
from fl_core.viz import colours
from fl_core.viz.charts import chart

Series = Mapping[str, Floats]
"""Equally long arrays, named as the readings of a simulated day are."""

_DISTRIBUTED = {"color": colours.SERIES[0], "width": 2}
_GREEDY = {"color": colours.SERIES[1], "width": 1.5, "dash": "dash"}
_BACKGROUND = {"color": colours.MUTED, "width": 1.5, "dash": "dot"}
_HOURS = (0, 6, 12, 18, 24)


def day_figures(series: Series, foresight: Series | None = None) -> list[go.Figure]:
    """Charts over the hours of the day. ``foresight`` is the same day with a perfect forecast, to compare with."""
    figures = []
    if foresight:
        figures += [_forecast(series), _price_of_error(series, foresight)]
    for draw in (_cost, _instances, _latency, _response, _violations, _messages):
        figures.append(draw(series))
    return figures


def _forecast(series: Series) -> go.Figure:
    figure = _day_chart("Demand")
    _line(figure, series, "predicted", "forecast", _GREEDY | {"shape": "hv"})
    _line(figure, series, "demand", "actual", _DISTRIBUTED | {"shape": "hv"})
    return figure.update_yaxes(rangemode="tozero")


def _price_of_error(series: Series, foresight: Series) -> go.Figure:
    figure = _day_chart("Cost at real loads")
    _line(figure, foresight, "real_cost", "perfect foresight", _GREEDY)
    _line(figure, series, "real_cost", "this forecast", _DISTRIBUTED)
    return figure


def _response(series: Series) -> go.Figure:
    figure = _day_chart("Mean response time (ms)")
    _line(figure, series, "planned_response_time", "planned", _BACKGROUND)
    _line(figure, series, "response_time", "at real loads", _DISTRIBUTED)
    return figure.update_yaxes(rangemode="tozero")


def _cost(series: Series) -> go.Figure:
    figure = _day_chart("Cost")
    _line(figure, series, "bound", "bound", _BACKGROUND)
    _line(figure, series, "greedy_cost", "greedy", _GREEDY)
    # Unserved demand costs nothing, so a dip there is no saving: ring it.
    rings = {"size": [7 if lost else 0 for lost in series["unserved"]], "symbol": "circle-open"}
    _line(figure, series, "cost", "distributed", _DISTRIBUTED, mode="lines+markers", marker=rings)
    return figure


def _instances(series: Series) -> go.Figure:
    figure = _day_chart("Instances")
    _line(figure, series, "demand", "demand (right)", _BACKGROUND, yaxis="y2")
    _line(figure, series, "instances", "running", _DISTRIBUTED | {"shape": "hv"})
    right = {"overlaying": "y", "side": "right", "showgrid": False, "zeroline": False, "automargin": True}
    return figure.update_layout(
        yaxis2=right | {"rangemode": "tozero", "tickformat": "~s", "tickmode": "auto"},
        yaxis_rangemode="tozero",
    )


def _latency(series: Series) -> go.Figure:
    figure = _day_chart("Mean latency (ms)")
    _line(figure, series, "greedy_latency", "greedy", _GREEDY)
    _line(figure, series, "latency", "distributed", _DISTRIBUTED)
    return figure.update_yaxes(rangemode="tozero")


def _violations(series: Series) -> go.Figure:
    figure = _day_chart("Late or unserved demand")
    _line(figure, series, "real_late", "too slow", {"color": colours.SERIES[3], "width": 1.5, "shape": "hv"})
    _line(figure, series, "unserved", "unserved", {"color": colours.SERIES[5], "width": 2, "shape": "hv"})
    worst = max(series["real_late"].max(), series["unserved"].max())
    return figure.update_yaxes(range=(-0.04 * (worst or 1), 1.1 * (worst or 1)))


def _messages(series: Series) -> go.Figure:
    figure = _day_chart("Messages sent so far")
    _line(figure, {**series, "sent": series["messages"].cumsum()}, "sent", "messages", _DISTRIBUTED)
    return figure.update_layout(showlegend=False).update_yaxes(rangemode="tozero")


def _day_chart(title: str) -> go.Figure:
    figure = chart(title).update_layout(showlegend=True, legend_traceorder="reversed")
    return figure.update_xaxes(range=(-1, 25), tickvals=_HOURS, ticktext=[f"{hour:02}:00" for hour in _HOURS])


def _line(
    figure: go.Figure, series: Series, key: str, name: str, line: Mapping[str, Any], **more: Any
) -> None:
    hours = (series["minute"] / 60).tolist()
    values = series[key].tolist()
    figure.add_scatter(x=hours, y=values, name=name, line=dict(line), **{"mode": "lines"} | more)
