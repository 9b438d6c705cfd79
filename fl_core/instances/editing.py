"""Edits to an instance. Each returns a new one, or raises ``InputError`` and leaves the old one as it was."""

from collections.abc import Sequence
from itertools import count
from typing import Any, Literal

import numpy as np

from fl_core.model.errors import InputError
from fl_core.model.instance import Instance

Noun = Literal["site", "client"]

_COLUMNS = {
    "site": (
        "facility_names",
        "facility_xy",
        "facility_nodes",
        "opening_costs",
        "capacities",
        "status",
        "cost_curves",
    ),
    "client": ("client_names", "client_xy", "client_nodes", "demands"),
}


def has_free_geometry(instance: Instance) -> bool:
    """Whether distances follow from positions, so that points can be added and moved."""
    return instance.distance_source in ("plane", "sphere")


def add(instance: Instance, noun: Noun, xy: Sequence[float]) -> Instance:
    """Add a point with the median demand, or the median opening cost and capacity, of the others."""
    _require_free_geometry(instance)
    columns = _columns(instance, noun)
    names, *_ = columns.values()
    name = next(name for n in count(len(names) + 1) if (name := f"{noun[0].upper()}{n}") not in names)
    if noun == "site":
        typical = [
            _median(instance.opening_costs),
            _median(instance.capacities),
            None,
            instance.cost_curves[0],
        ]
    else:
        typical = [_median(instance.demands[instance.demands > 0])]
    row = [name, xy, None, *typical]
    return instance.replace(
        **{key: [*values, new] for (key, values), new in zip(columns.items(), row, strict=True)}
    )


def move(instance: Instance, noun: Noun, index: int, xy: Sequence[float]) -> Instance:
    _require_free_geometry(instance)
    key = _COLUMNS[noun][1]
    points = np.array(getattr(instance, key))
    points[index] = xy
    return instance.replace(**{key: points})


def delete(instance: Instance, noun: Noun, index: int) -> Instance:
    columns = _columns(instance, noun)
    return select(instance, noun, [row for row in range(len(next(iter(columns.values())))) if row != index])


def cycle_status(instance: Instance, site: int) -> Instance:
    """Free, then forced open, then forced closed, then free again."""
    order = [None, "open", "closed"]
    status = list(instance.status)
    status[site] = order[(order.index(status[site]) + 1) % 3]
    return instance.replace(status=status)


def select(instance: Instance, noun: Noun, rows: Sequence[int | None], **columns: Any) -> Instance:
    """Keep these rows (None for a new one), and then replace whole ``columns``, named as in ``Instance``."""
    if None in rows:
        _require_free_geometry(instance)
    if not rows:
        raise InputError(f"An instance needs at least one {noun}.")
    old = _columns(instance, noun)
    changes = {
        key: [None if row is None else values[row] for row in rows] for key, values in old.items()
    } | columns
    if instance.distance_source == "matrix":
        changes["costs"] = instance.distances.take(np.array(rows), axis=0 if noun == "site" else 1)
    if noun == "site" and instance.start is not None:
        started = instance.sites_named(instance.start)
        kept = zip(rows, changes["facility_names"], strict=True)
        changes["start"] = [name for row, name in kept if row is not None and started[row]] or None
    return instance.replace(**changes)


def _columns(instance: Instance, noun: Noun) -> dict[str, list[Any]]:
    return {key: list(getattr(instance, key)) for key in _COLUMNS[noun]}


def _median(values: Any) -> float:
    return float(np.sort(values)[len(values) // 2])


def _require_free_geometry(instance: Instance) -> None:
    if not has_free_geometry(instance):
        source = "a graph" if instance.distance_source == "graph" else "a cost matrix"
        raise InputError(f"These distances come from {source}, so a new position would have no distances.")
