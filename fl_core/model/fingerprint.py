"""The hash of an instance's content.

Saved experiments hold these digests, so what is hashed, in what order and in what spelling, is fixed here.
A parameter or column that the lists below do not name is hashed after them, and only where it is set.
Declaring a new one therefore changes no digest.
"""

import hashlib
from collections.abc import Iterator
from typing import Any

from fl_core.model.columns import COLUMNS
from fl_core.model.curve import CostCurve
from fl_core.model.network import Network
from fl_core.model.problem import Problem
from fl_core.model.unused import SettingNotice

_PARAMETERS = ("kind", "k", "min_load", "max_response_time", "service_time", "utilisation", "penalty")
_LIMITS = ("radius", "max_sites")
"""Hashed as a pair, if either is set."""

_COLUMNS = ("demands", "opening_costs", "capacities", "status", "cost_curves")


def fingerprint(instance: Any, notices: tuple[str, ...]) -> str:
    """The SHA-256 of an ``Instance``, with the ``notices`` that came with its data."""
    digest = hashlib.sha256()
    for part in _parts(instance, notices):
        digest.update(part.encode() if isinstance(part, str) else part)
    return digest.hexdigest()


def _parts(instance: Any, notices: tuple[str, ...]) -> Iterator[Any]:
    """Texts and buffers, in the order in which they are hashed."""
    if instance.distance_source == "matrix":
        yield instance.distances.data
    yield _problem_text(instance.problem)
    yield instance.demands.tobytes()
    yield instance.opening_costs.tobytes()
    yield instance.capacities.tobytes()
    yield repr(instance.status)
    yield _curves_text(instance.cost_curves)
    yield repr(instance.facility_names)
    yield repr(instance.client_names)
    yield instance.facility_xy.tobytes()
    yield instance.client_xy.tobytes()
    yield repr(instance.geographic)
    yield _network_text(instance.network)
    yield repr(instance.facility_nodes)
    yield repr(instance.client_nodes)
    yield repr(instance.name)
    yield repr(instance.description)
    yield repr(instance.start)
    yield repr(instance.algorithm)
    yield repr(tuple(notice for notice in notices if not isinstance(notice, SettingNotice)))
    units = (instance.rate, instance.distance_unit, instance.cost_unit)
    usual_length = "km" if instance.distance_source == "sphere" else ""
    if units != (1.0, usual_length, ""):
        yield repr(units)
    yield from _further_parts(instance)


def _further_parts(instance: Any) -> Iterator[Any]:
    for name, value in instance.problem.stated.items():
        if name not in (*_PARAMETERS, *_LIMITS):
            yield f"{name}={value!r}"
    for name, column in COLUMNS.items():
        values = getattr(instance, name)
        if name not in _COLUMNS and column.is_set(values):
            yield name
            yield repr(values) if isinstance(values, tuple) else values.tobytes()


def _problem_text(problem: Problem) -> str:
    names = list(_PARAMETERS)
    if any(getattr(problem, name) is not None for name in _LIMITS):
        names += _LIMITS
    values = ", ".join(f"{name}={getattr(problem, name)!r}" for name in names)
    return f"Problem({values})"


def _curves_text(curves: tuple[CostCurve | None, ...]) -> str:
    texts = ["None" if curve is None else f"CostCurve(points={curve.points!r})" for curve in curves]
    if len(texts) == 1:
        return f"({texts[0]},)"
    return f"({', '.join(texts)})"


def _network_text(network: Network | None) -> str:
    if network is None:
        return "None"
    parts = [network.nodes, network.edges, network.xy.tobytes()]
    if network.directed:
        parts.append("one-way")
    return repr(tuple(parts))
