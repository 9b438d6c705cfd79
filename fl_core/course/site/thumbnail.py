"""A small sketch of an answer, for the gallery's cards. It needs no script, so a page may hold many."""

import numpy as np
from markupsafe import Markup

from fl_core import Result
from fl_core.model.arrays import Floats
from fl_core.viz.geometry import geometry_of
from fl_core.viz.templating import render

_WIDTH = 240
_HEIGHT = 140
_MARGIN = 12
_MOST_DOTS = 600


def thumbnail(result: Result) -> Markup:
    """The clients, the open sites and the trips between them, as SVG.

    Examples
    --------
    >>> import fl_core
    >>> thumbnail(fl_core.solve(fl_core.load_sample("five_towns"))).count("<path")
    3
    """
    geometry = geometry_of(result.instance)
    points = np.vstack([geometry.sites, geometry.clients])
    middle = (points.max(axis=0) + points.min(axis=0)) / 2
    size = np.array([_WIDTH, _HEIGHT])
    units_per_pixel = (np.ptp(points, axis=0) / (size - 2 * _MARGIN)).max()
    scale = 1 / units_per_pixel if units_per_pixel else 1  # all points may coincide

    def placed(positions: Floats) -> list[str]:
        stride = 1 + len(positions) // _MOST_DOTS
        pixels = (positions[::stride] - middle) * [scale, -scale] + size / 2  # in SVG, y grows downwards
        return [f"{x:.0f} {y:.0f}" for x, y in pixels]

    flows = result.solution.flows
    trip_starts = placed(geometry.sites[flows.sites])
    trip_ends = placed(geometry.clients[flows.clients])
    return render(
        "fl_core.course.site:thumbnail.html",
        width=_WIDTH,
        height=_HEIGHT,
        trips=zip(trip_starts, trip_ends, strict=True),
        clients=placed(geometry.clients),
        open_sites=placed(geometry.sites[result.solution.is_open]),
    )
