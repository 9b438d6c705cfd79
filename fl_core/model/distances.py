"""Distances between points, and the test of whether a cost matrix is metric."""

import numpy as np

from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.stopping import blocks, checkpoint
from fl_core.model.tolerances import AGREEMENT

EARTH_RADIUS_KM = 6371.0088
KM_PER_MILE = 1.609344

_MAX_METRIC_WORK = 100_000_000
"""The costs that ``is_metric`` compares before it gives up."""

_BLOCK_PAIRS = 50_000
"""The pairs measured at once: few enough for the temporaries to stay in the processor's cache."""

_CLIENTS_AT_ONCE = 64


def point_distances(sources: Floats, targets: Floats, geographic: bool = False) -> Floats:
    """Euclidean distances, or great-circle km between (longitude, latitude) pairs."""
    measure = _great_circle if geographic else _euclidean
    lengths = np.empty((len(sources), len(targets)))
    block = max(1, _BLOCK_PAIRS // max(1, len(targets)))
    targets = np.asfortranarray(targets, dtype=float)
    for first in range(0, len(sources), block):
        lengths[first : first + block] = measure(sources[first : first + block], targets)
        checkpoint(4 * lengths[first : first + block].size)
    return lengths


def _euclidean(sources: Floats, targets: Floats) -> Floats:
    """Worked in place, since allocating takes longer than the arithmetic."""
    across = sources[:, :1] - targets[:, 0]
    up = sources[:, 1:] - targets[:, 1]
    across *= across
    across += np.square(up, out=up)
    return np.sqrt(across, out=across)


def _great_circle(sources: Floats, targets: Floats) -> Floats:
    lon, lat = np.radians(sources).T[:, :, None]
    to_lon, to_lat = np.radians(targets).T
    haversine = (
        np.sin((to_lat - lat) / 2) ** 2 + np.cos(lat) * np.cos(to_lat) * np.sin((to_lon - lon) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def nearest_sites(costs: Floats, is_open: Bools) -> Ints:
    """Each client's cheapest open site, the first of equals; −1 if it can reach none."""
    sites = np.flatnonzero(is_open)
    nearest = np.empty(costs.shape[1], np.int64)
    width = _CLIENTS_AT_ONCE + _BLOCK_PAIRS // len(sites)
    for first in range(0, len(nearest), width):
        clients = slice(first, first + width)
        nearest[clients] = sites[costs[sites, clients].argmin(axis=0)]
    nearest[costs[nearest, np.arange(len(nearest))] == np.inf] = -1
    return nearest


def through_a_client(costs: Floats) -> Floats:
    """The distance between each two sites, by way of the client that makes it least."""
    apart = np.empty((len(costs), len(costs)))
    for site, row in enumerate(costs):
        for block in blocks(len(costs), len(row)):
            apart[site, block] = (costs[block] + row).min(axis=1)
    np.fill_diagonal(apart, 0)
    return apart


def is_metric(costs: Floats) -> bool | None:
    """Whether no site-to-client cost beats the detour through another client and another site.

    Returns None where the matrix is too large to finish the check.
    """
    if np.isinf(costs).any():
        return False
    rows = costs if costs.shape[0] <= costs.shape[1] else costs.T
    work = 0
    for place, row in enumerate(rows[:-1]):
        others = rows[place + 1 :]
        for block in blocks(len(others), 5 * len(row)):
            detours = others[block] + row
            # Two rows may differ in no column by more than the shortest way between them.
            differences = np.abs(others[block] - row) - AGREEMENT * detours
            if (differences > detours.min(axis=1, keepdims=True)).any():
                return False
        work += others.size
        if work > _MAX_METRIC_WORK:
            return None
    return True
