"""The step that classes and rounds the clients, and how large a table that makes."""

from typing import Literal

import numpy as np

from fl_core.algorithms.run import Run
from fl_core.algorithms.single_source.demand_classes import Classes, Scheme
from fl_core.algorithms.single_source.narration.trees import MOST_LABELS
from fl_core.algorithms.single_source.tree import Points
from fl_core.model.arrays import Bools
from fl_core.model.overlays import Client, Mark, Table, Tone
from fl_core.model.step import Detail
from fl_core.model.words import count, number

_MOST_ROWS = 30
_TOO_LONG_TO_WRITE = 10**12
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_ROUNDED = "Clients that round to one size are alike to the table, which only counts them."
_EPSILONS = (1, 0.5, 0.25, 0.1)  # at which the table's size is shown, beside the run's own
_MARKS: dict[str, tuple[Tone, Literal["up", "ring", "down"]]] = {
    "large": ("focus", "up"),
    "small": ("other", "ring"),
    "tiny": ("neutral", "down"),
}


def record_classes(run: Run, scheme: Scheme, points: Points, classes: Classes) -> None:
    growth = _growth(scheme, points, classes)
    if classes.base:
        _record_three_classes(run, points, classes, growth)
    else:
        _record_powers(run, points, classes, growth)


def _growth(scheme: Scheme, points: Points, classes: Classes) -> Table:
    """The full table at this ε, among some others."""
    by_epsilon = {epsilon: scheme.classify(points, epsilon) for epsilon in _EPSILONS}
    by_epsilon[classes.epsilon] = classes
    order = sorted(by_epsilon, reverse=True)
    rows: list[tuple[str | float, ...]] = []
    for epsilon in order:
        n_sizes = int(np.count_nonzero(by_epsilon[epsilon].totals))
        states = by_epsilon[epsilon].table_size
        rows.append((number(epsilon), n_sizes, states if states < _TOO_LONG_TO_WRITE else many(states)))
    chosen = (order.index(classes.epsilon),)
    return Table("Size of the full table", ("ε", "Sizes", "States"), tuple(rows), chosen)


def many(states: int) -> str:
    """A count that may have hundreds of digits."""
    if states < _TOO_LONG_TO_WRITE:
        return f"{states:,}"
    exponent = len(str(states)) - 1
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def _mark(client: int, label: str, kind: str, legend: str) -> Mark:
    tone, shape = _MARKS[kind]
    return Mark(Client(int(client)), label, tone, shape, legend=legend)


def _record_three_classes(run: Run, points: Points, classes: Classes, growth: Table) -> None:
    large = ~classes.small & ~classes.tiny
    labelled = len(points.clients) <= MOST_LABELS
    marks = []
    for place, client in enumerate(points.clients):
        if large[place]:
            label = f"→ {number(classes.demands[place])}" if labelled else ""
            marks.append(_mark(client, label, "large", "a large client, → its rounded demand"))
        elif classes.tiny[place]:
            marks.append(_mark(client, "", "tiny", "a tiny client"))
        else:
            marks.append(_mark(client, "", "small", "a small client"))

    least_large = classes.epsilon * classes.base
    step = classes.epsilon * least_large
    rows = (
        ("▲ Large", int(large.sum()), f"≥ {number(least_large)}", number(step)),
        (
            "○ Small",
            int(classes.small.sum()),
            f"≥ {number(least_large / len(points))}",
            number(step / len(points)),
        ),
        ("▼ Tiny", int(classes.tiny.sum()), "less", "not rounded"),
    )
    text = (
        f"Class the clients against the capacity S = {number(classes.base)}, and round demands down. Large ones are "
        "counted by size; small ones pool into one amount that may split; tiny ones take up no room."
    )
    table = Table("Classes", ("Class", "Clients", "Demand", "In steps of"), rows)
    sizes = Detail("Rounded sizes", _ROUNDED, (*marks, _rounded(points, classes, large)))
    run.record("classes", text, line=3, phase="Classes", overlays=(*marks, table, growth), details=(sizes,))


def _record_powers(run: Run, points: Points, classes: Classes, growth: Table) -> None:
    labelled = len(points.clients) <= MOST_LABELS
    marks = []
    for client, demand, tiny in zip(points.clients, classes.demands, classes.tiny, strict=True):
        label = f"→ {demand:.3g}" if labelled else ""
        if tiny:
            marks.append(_mark(client, label, "tiny", "a tiny client, → its rounded demand"))
        else:
            marks.append(_mark(client, label, "small", "a client, → its rounded demand"))
    text = (
        f"Round demands down to {count(len(classes.units), 'power')} of {number(1 + classes.epsilon)}, and capacities "
        f"up, then one power more. Beside one {number(1 / classes.window)} times its size a client is tiny (▼) "
        "and need not be counted."
    )
    instance = points.instance
    rows = tuple(
        (instance.facility_names[site], number(instance.max_loads[site]), number(classes.capacities[place]))
        for place, site in enumerate(points.sites[:_MOST_ROWS])
    )
    sizes = Detail("Rounded sizes", _ROUNDED, (*marks, _rounded(points, classes, classes.of_client >= 0)))
    overlays = (*marks, Table("Capacities", ("Site", "True", "In the table"), rows), growth)
    run.record("classes", text, line=3, phase="Classes", overlays=overlays, details=(sizes,))


def _rounded(points: Points, classes: Classes, counted: Bools) -> Table:
    rows = []
    for place in np.unique(classes.of_client[counted])[:_MOST_ROWS]:
        demands = points.instance.demands[points.clients[classes.of_client == place]]
        least = number(demands.min())
        most = number(demands.max())
        span = least if least == most else f"{least} to {most}"
        rows.append((number(classes.units[place]), len(demands), span))
    return Table("Sizes counted", ("Size", "Clients", "True demand"), tuple(rows))
