"""Turn what a caller passes to ``Instance`` into checked, read-only values."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from fl_core.model.arrays import Floats, frozen
from fl_core.model.errors import InputError
from fl_core.model.limits import MAX_COORDINATE, MAX_LATITUDE, MAX_LONGITUDE, MAX_MAGNITUDE
from fl_core.model.words import count, listing, quoted


def names(given: Iterable[object] | None, size: int, noun: str) -> tuple[str, ...]:
    """Distinct names; ``F1, F2, …`` or ``C1, C2, …`` where none are given."""
    if size == 0:
        raise InputError(f"An instance needs at least one {noun}.")
    if given is None:
        letter = "F" if noun == "site" else "C"
        return tuple(f"{letter}{place}" for place in range(1, size + 1))
    texts = tuple(map(str, given))
    if len(set(texts)) < len(texts):
        repeated = next(name for name, times in Counter(texts).items() if times > 1)
        places = [str(place) for place, name in enumerate(texts, 1) if name == repeated]
        raise InputError(
            f"The name {quoted(repeated)} is repeated, by {noun}s {listing(places)}. Rename one."
        )
    if not all(map(str.strip, texts)):
        place = [name.strip() for name in texts].index("") + 1
        raise InputError(f"The name of {noun} {place} is blank.")
    return texts


def labels(table: Any, axis: str = "index") -> list[str] | None:
    """The labels of a pandas object, unless they merely count its rows."""
    found = getattr(table, axis, None) if hasattr(table, "iloc") else None
    if found is None or type(found).__name__ == "RangeIndex":
        return None
    return [str(label) for label in found]


def in_order(table: Any, wanted: Sequence[str], what: str, axis: str = "index") -> Any:
    """Match a labelled pandas object to ``wanted`` by label, since position would misread it silently."""
    found = labels(table, axis)
    if found is None or found == list(wanted):
        return table
    places = {label: place for place, label in enumerate(found)}
    if missing := [quoted(name) for name in wanted if name not in places]:
        raise InputError(f"The labels of the {what} lack {listing(missing)}.")
    if len(found) != len(wanted):
        raise InputError(f"The {what} have {count(len(found), 'label')} for {count(len(wanted), 'name')}.")
    return table.take([places[name] for name in wanted], axis=0 if axis == "index" else 1)


def numbers(given: Any, what: str) -> Floats:
    """A private float copy; an array that is already read-only and owns its data is shared."""
    if isinstance(given, np.ndarray) and given.dtype == np.float64:
        flags = given.flags
        if not flags.writeable and flags.owndata and flags.c_contiguous:
            return given
    try:
        return np.array(given, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The {what} must be numbers, in rows of equal length.") from None


def amounts(given: Any, owners: Sequence[str], noun: str, what: str, default: float) -> Floats:
    """One non-negative number for each owner. An infinite ``default`` also stands in for blanks."""
    given = default if given is None else in_order(given, owners, f"{what} values")
    values = numbers(given, f"{what} values")
    if values.ndim == 0:
        values = np.full(len(owners), values)
    if values.shape != (len(owners),):
        raise InputError(f"There are {values.size:,} {what} values for {count(len(owners), noun)}.")
    valid = (values >= 0) & (values <= MAX_MAGNITUDE)
    if np.isinf(default):
        values = np.where(np.isnan(values), np.inf, values)
        valid |= values == np.inf
    if not valid.all():
        place = int(np.argmin(valid))
        raise InputError(f"The {what} of {noun} {quoted(owners[place])} {_fault(values[place])}.")
    return frozen(values)


def cost_matrix(given: Any, sites: Sequence[str], clients: Sequence[str]) -> tuple[Floats, int]:
    """The matrix with forbidden pairs as infinity, and how many of those were blank."""
    given = in_order(given, sites, "cost rows")
    given = in_order(given, clients, "cost columns", axis="columns")
    costs = numbers(given, "costs")
    if costs.shape != (len(sites), len(clients)):
        raise InputError(
            f"The cost matrix is {'×'.join(map(str, costs.shape))}, but {count(len(sites), 'site')} and "
            f"{count(len(clients), 'client')} need {len(sites)}×{len(clients)}: a row a site, a column a client."
        )
    blank = np.isnan(costs)
    if blank.any():
        costs = np.where(blank, np.inf, costs)
    invalid = (costs < 0) | ((costs > MAX_MAGNITUDE) & (costs != np.inf))
    if invalid.any():
        site, client = divmod(int(np.argmax(invalid)), len(clients))
        raise InputError(
            f"The cost from site {quoted(sites[site])} to client {quoted(clients[client])} "
            f"{_fault(costs[site, client])}."
        )
    return frozen(costs), int(blank.sum())


def points(given: Any, owners: Sequence[str], noun: str, geographic: bool) -> Floats:
    """An (x, y) row for each owner, NaN where the position is unknown."""
    if given is None:
        return frozen(np.full((len(owners), 2), np.nan))
    xy = numbers(in_order(given, owners, f"{noun} coordinates"), f"{noun} coordinates")
    if xy.shape != (len(owners), 2):
        raise InputError(f"The {noun} coordinates must be {count(len(owners), 'row')} of two numbers.")
    if geographic:
        swapped = " Are latitude and longitude swapped?"
        _require_within(xy[:, 1], MAX_LATITUDE, f"latitude of {noun}", owners, swapped)
        _require_within(xy[:, 0], MAX_LONGITUDE, f"longitude of {noun}", owners)
    else:
        _require_within(xy[:, 1], MAX_COORDINATE, f"y of {noun}", owners)
        _require_within(xy[:, 0], MAX_COORDINATE, f"x of {noun}", owners)
    half = np.isnan(xy).sum(axis=1) == 1
    if half.any():
        raise InputError(
            f"The {noun} {quoted(owners[int(np.argmax(half))])} has only one of its two coordinates."
        )
    return frozen(xy)


def each(given: Iterable[Any] | None, owners: Sequence[str], noun: str, what: str) -> tuple[Any, ...]:
    """One item for each owner, all None by default."""
    items = (None,) * len(owners) if given is None else tuple(in_order(given, owners, what))
    if len(items) != len(owners):
        raise InputError(f"There are {len(items):,} {what} for {count(len(owners), noun)}.")
    return items


def _require_within(values: Floats, bound: float, what: str, owners: Sequence[str], hint: str = "") -> None:
    outside = np.abs(values) > bound
    if outside.any():
        place = int(np.argmax(outside))
        raise InputError(
            f"The {what} {quoted(owners[place])} is {values[place]:g}, outside −{bound:g} to {bound:g}.{hint}"
        )


def _fault(value: float) -> str:
    if np.isnan(value):
        return "is missing"
    if value < 0:
        return f"is {value:g}, but it may not be negative"
    return f"is {value:g}, but it may not be above {MAX_MAGNITUDE:g}"
