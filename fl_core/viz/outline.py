"""The countries behind a map of longitudes and latitudes."""

from functools import cache
from pathlib import Path

import numpy as np

from fl_core.model.arrays import Floats
from fl_core.viz.geometry import Geometry

_UNITS_PER_DEGREE = 50
_LEAST_DEGREES = 0.8  # on a smaller map, so coarse a coast would put streets in the sea
_IN_VIEW = 0.8  # times the map's side, from its middle
_CELLS_IN_VIEW = 300  # along the map's side
_CELLS_OUT_OF_VIEW = 50


@cache
def _countries() -> list[Floats]:
    """Natural Earth's 1:50m countries (public domain), stored as steps from point to point."""
    with np.load(Path(__file__).with_name("outline.npz")) as stored:
        points = stored["steps"].cumsum(axis=0) / _UNITS_PER_DEGREE
        return np.split(points, stored["sizes"].cumsum()[:-1])


def outline(geometry: Geometry) -> Floats:
    """The countries near the instance as rings on the map, parted by rows of NaN."""
    if geometry.projection is None:
        return np.empty((0, 2))
    (left, right), (bottom, top) = geometry.bounds
    reach = max(right - left, top - bottom)
    if reach < _LEAST_DEGREES:
        return np.empty((0, 2))
    low = np.array([left - reach, bottom - reach])
    high = np.array([right + reach, top + reach])
    rings = [np.empty((0, 2))]
    for country in _countries():
        east = country[:, 0] - geometry.projection.centre
        east = east - 360 * round(east.mean() / 360)  # the whole country on one side of the seam
        ring = np.column_stack([east * geometry.projection.narrowing, country[:, 1]])
        if (ring.max(axis=0) > low).all() and (ring.min(axis=0) < high).all():
            rings.append(_thinned(np.clip(ring, low, high), (low + high) / 2, reach))
            rings.append(np.full((1, 2), np.nan))
    return np.vstack(rings)


def _thinned(ring: Floats, middle: Floats, side: float) -> Floats:
    """One point for each cell of a grid. Points within a pixel or two of each other only add weight."""
    in_view = (np.abs(ring - middle) < _IN_VIEW * side).all(axis=1, keepdims=True)
    cell_size = side / np.where(in_view, _CELLS_IN_VIEW, _CELLS_OUT_OF_VIEW)
    cells = np.round(ring / cell_size)
    enters_a_cell = np.r_[True, np.diff(cells, axis=0).any(axis=1)]
    return ring[enters_a_cell]
