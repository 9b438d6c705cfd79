"""Charts of an experiment. Each takes its ``Results``, or any of its rows."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean, median
from typing import Any

import plotly.graph_objects as go

from fl_core.viz import colours
from fl_core.viz.charts import chart, series_line
from fl_core.viz.map_figure import plain
from fl_core.viz.study_figures import spread_chart
from fl_core.viz.templating import render_str

_SYMBOLS = ("circle", "diamond", "square", "triangle-up", "cross", "star", "x")
_LOG_AXIS = {"type": "log", "tickformat": "~g"}
if hasattr(go.layout.XAxis, "minorloglabels"):  # Plotly 5 lacks it
    _LOG_AXIS["minorloglabels"] = "complete"

# Rows are ``fl_core.experiments.Row``s, which drawing may not import, since they bring the algorithms with them.
Rows = Iterable[Any]


def all_figures(
    rows: Rows, published: Mapping[str, Sequence[float]] | None = None, sizes: Mapping[str, int] | None = None
) -> dict[str, go.Figure]:
    """Every chart of an experiment, by its title.

    Parameters
    ----------
    rows
        The ``Results`` of an experiment, or some of its rows.
    published
        The errors that a source reports, in per cent, for each family of instances.
    sizes
        The size of each family of instances, for charts by size.

    Examples
    --------
    >>> from concurrent.futures import ThreadPoolExecutor
    >>> from fl_core import load_sample
    >>> from fl_core.experiments import Experiment, run_experiment
    >>> experiment = Experiment([load_sample("five_towns")], ["greedy-add", "greedy-drop"])
    >>> with ThreadPoolExecutor(1) as executor:
    ...     results = run_experiment(experiment, executor)
    >>> list(all_figures(results))
    ['Gap', 'Time', 'Gap against time']
    """
    rows = list(rows)
    figures = {}
    if published:
        figures["Beside the thesis"] = published_figure(rows, published)
    if sizes:
        figures["Cost by size"] = size_figure(rows, sizes)
        figures["Gap by size"] = size_figure(rows, sizes, gaps=True)
    has_gaps = any(row.gap_percent is not None for row in rows)
    if has_gaps:
        figures["Gap"] = gap_figure(rows)
    figures["Time"] = time_figure(rows)
    if has_gaps:
        figures["Gap against time"] = trade_off_figure(rows)
    return figures


def figures_page(title: str, figures: Mapping[str, go.Figure]) -> str:
    """One HTML file that needs no internet."""
    return render_str("fl_core.viz:figures.html", title=title, figures=figures)


def size_figure(rows: Rows, sizes: Mapping[str, int], gaps: bool = False) -> go.Figure:
    """Each algorithm's mean cost, or mean gap, against the nodes that ``sizes`` gives each family."""
    groups = _by_setup(row for row in rows if row.family in sizes)
    figure = _framed("Nodes", _gap_title(groups) if gaps else "Mean cost").update_layout(height=440)

    def means(runs: Iterable[Any], column: str) -> dict[str, list[float]]:
        values: dict[int, list[float]] = defaultdict(list)
        for row in runs:
            if (value := getattr(row, column)) is not None:
                values[sizes[row.family]].append(value)
        return {"x": sorted(values), "y": [fmean(values[size]) for size in sorted(values)]}

    for place, (setup, runs) in enumerate(groups.items()):
        look = {"name": plain(setup), "marker": _marker(place, 8, 1), "line": series_line(place)}
        figure.add_scatter(**means(runs, "gap_percent" if gaps else "cost"), mode="lines+markers", **look)
    if not gaps:
        once = {row.instance_key: row for runs in groups.values() for row in runs}.values()
        figure.add_scatter(
            **means(once, "reference"), name="lower bound", line={"color": colours.MUTED, "dash": "dot"}
        )
    return figure.update_xaxes(tickvals=sorted(set(sizes.values()))).update_yaxes(rangemode="tozero")


def gap_figure(rows: Rows) -> go.Figure:
    """A box for each algorithm, with a dot for each run's gap.

    Parameters
    ----------
    rows
        The ``Results`` of an experiment, or some of its rows.

    Examples
    --------
    >>> from concurrent.futures import ThreadPoolExecutor
    >>> from fl_core import load_sample
    >>> from fl_core.experiments import Experiment, run_experiment
    >>> experiment = Experiment([load_sample("five_towns")], ["greedy-add", "greedy-drop"])
    >>> with ThreadPoolExecutor(1) as executor:
    ...     results = run_experiment(experiment, executor)
    >>> [box.name for box in gap_figure(results).data]
    ['greedy-add', 'greedy-drop']
    """
    groups = _by_setup(rows)
    return _spread(groups, "gap_percent", _gap_title(groups))


def time_figure(rows: Rows) -> go.Figure:
    """A box for each algorithm, with a dot for each run's time.

    Parameters
    ----------
    rows
        The ``Results`` of an experiment, or some of its rows.

    Examples
    --------
    >>> from concurrent.futures import ThreadPoolExecutor
    >>> from fl_core import load_sample
    >>> from fl_core.experiments import Experiment, run_experiment
    >>> experiment = Experiment([load_sample("five_towns")], ["greedy-add", "greedy-drop"])
    >>> with ThreadPoolExecutor(1) as executor:
    ...     results = run_experiment(experiment, executor)
    >>> [box.name for box in time_figure(results).data]
    ['greedy-add', 'greedy-drop']
    """
    return _spread(_by_setup(rows), "seconds", "Seconds").update_xaxes(_LOG_AXIS)


def trade_off_figure(rows: Rows) -> go.Figure:
    """Gap against time: a faint mark for each run, and a bold one at each algorithm's mean gap and median time.

    Parameters
    ----------
    rows
        The ``Results`` of an experiment, or some of its rows.

    Examples
    --------
    >>> from concurrent.futures import ThreadPoolExecutor
    >>> from fl_core import load_sample
    >>> from fl_core.experiments import Experiment, run_experiment
    >>> experiment = Experiment([load_sample("five_towns")], ["greedy-add", "greedy-drop"])
    >>> with ThreadPoolExecutor(1) as executor:
    ...     results = run_experiment(experiment, executor)
    >>> trade_off_figure(results).layout.xaxis.title.text
    'Seconds'
    """
    groups = _by_setup(rows)
    figure = _framed("Seconds", _gap_title(groups)).update_xaxes(_LOG_AXIS)
    for place, (setup, own) in enumerate(groups.items()):
        runs = [row for row in own if row.gap_percent is not None]
        if not runs:
            continue
        seconds = [row.seconds for row in runs]
        gaps = [row.gap_percent for row in runs]
        style = {"mode": "markers", "name": plain(setup), "legendgroup": str(place)}
        each = {"marker": _marker(place, 7, 0.4), "text": _names(runs), "showlegend": False}
        figure.add_scatter(x=seconds, y=gaps, **style, **each)
        figure.add_scatter(x=[median(seconds)], y=[fmean(gaps)], marker=_marker(place, 16, 1), **style)
    return figure


def published_figure(
    rows: Rows, published: Mapping[str, Sequence[float]], source: str = "Thesis"
) -> go.Figure:
    """For each family in ``published``, its errors in per cent beside each algorithm's gaps."""
    groups = _by_setup(row for row in rows if row.family in published)
    figure = _framed("", _gap_title(groups)).update_layout(boxmode="group")
    dots: dict[str, Any] = {"boxpoints": "all", "pointpos": 0, "jitter": 0.5}
    families = [_short(family) for family, errors in published.items() for _ in errors]
    errors = [error for own in published.values() for error in own]
    figure.add_box(x=families, y=errors, name=source, marker={"color": colours.MUTED, "symbol": "x"}, **dots)
    for place, (setup, runs) in enumerate(groups.items()):
        x = [_short(row.family) for row in runs]
        y = [row.gap_percent for row in runs]
        figure.add_box(x=x, y=y, name=plain(setup), text=_names(runs), marker=_marker(place, 6, 0.8), **dots)
    return figure


def _by_setup(rows: Rows) -> dict[str, list[Any]]:
    """Every algorithm is listed, even one with no solved run, so that each keeps its colour in every chart."""
    groups: dict[str, list[Any]] = defaultdict(list)
    for row in rows:
        runs = groups[row.setup]
        if row.cost is not None:
            runs.append(row)
    return groups


def _spread(groups: Mapping[str, list[Any]], column: str, title: str) -> go.Figure:
    values = [[getattr(row, column) for row in runs] for runs in groups.values()]
    figure = spread_chart(list(groups), values, title)
    for box, runs in zip(figure.data, groups.values(), strict=True):
        box.update(text=_names(runs), hoveron="points", hovertemplate="%{text}: %{x:.3g}<extra></extra>")
    return figure.update_xaxes(rangemode="normal")  # or the dots at 0 would be cut in half


def _framed(x_title: str, y_title: str) -> go.Figure:
    figure = chart(x_title=x_title, y_title=y_title)
    return figure.update_layout(height=360, font_size=13, showlegend=True, legend={"x": 0, "xanchor": "left"})


def _gap_title(groups: Mapping[str, list[Any]]) -> str:
    kinds = {row.against for runs in groups.values() for row in runs}
    named = [name for kind, name in (("optimum", "the optimum"), ("bound", "a lower bound")) if kind in kinds]
    return f"% above {' or '.join(named)}" if named else "Gap (%)"


def _marker(place: int, size: int, opacity: float) -> dict[str, Any]:
    symbol = _SYMBOLS[place % len(_SYMBOLS)]
    return {"color": colours.series_colour(place), "symbol": symbol, "size": size, "opacity": opacity}


def _names(rows: Rows) -> list[str]:
    return [f"{plain(row.instance)}, seed {row.seed}" for row in rows]


def _short(family: str) -> str:
    return plain(family.removeprefix("Thesis type "))
