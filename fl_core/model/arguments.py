"""The arguments of ``Instance`` that are not arrays of numbers, checked."""

from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

from fl_core.model import validation
from fl_core.model.arrays import frozen
from fl_core.model.curve import CostCurve
from fl_core.model.errors import InputError
from fl_core.model.limits import MAX_MAGNITUDE
from fl_core.model.network import Network
from fl_core.model.words import quoted


def matrix(given: Any) -> Any:
    """The costs as a read-only array. A pandas frame stays as it is, since its labels are yet to be matched."""
    if given is None:
        return None
    costs = given if hasattr(given, "iloc") else frozen(validation.numbers(given, "costs"))
    if costs.ndim != 2:
        raise InputError("The costs must be a matrix: a row a site, a column a client.")
    return costs


def names(noun: str, given: Iterable[object] | None, costs: Any, nodes: Any, xy: Any) -> tuple[str, ...]:
    """The names of the sites or the clients: as given, else from pandas labels, else numbered."""
    axis = 0 if noun == "site" else 1
    if given is None:
        given = validation.labels(costs, "index" if axis == 0 else "columns") or validation.labels(xy)
    if given is not None:
        listed = list(given)
        return validation.names(listed, len(listed), noun)
    if costs is not None:
        return validation.names(None, costs.shape[axis], noun)
    placed = nodes if nodes is not None else xy
    if not hasattr(placed, "__len__"):
        raise InputError(f"Give a cost matrix, or coordinates or graph nodes for the {noun}s.")
    return validation.names(None, len(placed), noun)


def statuses(given: Iterable[str | None] | None, sites: Sequence[str]) -> tuple[str | None, ...]:
    each = validation.each(given, sites, "site", "statuses")
    for site, status in zip(sites, each, strict=True):
        if status not in (None, "open", "closed"):
            raise InputError(
                f"The status of site {quoted(site)} is {quoted(status)}; use 'open' or 'closed'."
            )
    return each


def curves(given: Iterable[Any] | None, sites: Sequence[str]) -> tuple[CostCurve | None, ...]:
    checked: list[CostCurve | None] = []
    for site, curve in zip(sites, validation.each(given, sites, "site", "cost curves"), strict=True):
        if curve is None:
            checked.append(None)
        else:
            points = getattr(curve, "points", curve)
            checked.append(CostCurve.of(points, f"site {quoted(site)}"))
    return tuple(checked)


def nodes(
    given: Iterable[str | None] | None, owners: Sequence[str], noun: str, network: Network | None
) -> tuple[str | None, ...]:
    if given is None:
        return (None,) * len(owners)
    each = validation.each(given, owners, noun, "nodes")
    named = tuple(None if node is None else str(node) for node in each)
    for owner, node in zip(owners, named, strict=True):
        if node is not None and (network is None or node not in network.index):
            raise InputError(
                f"The {noun} {quoted(owner)} stands at node {quoted(node)}, which no edge reaches."
            )
    return named


def rate(given: Any) -> float:
    if given is None:
        return 1.0
    is_number = isinstance(given, Real) and not isinstance(given, bool)
    if not (is_number and 1 / MAX_MAGNITUDE <= given <= MAX_MAGNITUDE):
        raise InputError(f"rate must be a number above 0, not {quoted(given)}.")
    return float(given)
