"""Shapes written as WKT, hexadecimal WKB or GeoJSON, through Shapely."""

import re
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from fl_core.formats.gis.extra import library
from fl_core.model import limits
from fl_core.model.arrays import Floats, Ints
from fl_core.model.errors import InputError
from fl_core.model.words import quoted

_WKB_COLLECTION = "0107000000"


class Shapes:
    """A column of shapes, and the system that they name. ``where`` gives a shape's place for a message."""

    def __init__(self, texts: list[str], where: Callable[[int], str]) -> None:
        self._shapely = library("shapely", f"{where(0)}: Reading polygons, lines and WKT")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            self._shapes = np.array([self._parse(text) for text in texts], dtype=object)
        lost = self._shapely.is_missing(self._shapes) | self._shapely.is_empty(self._shapes)
        if lost.any():
            row = int(np.argmax(lost))
            raise InputError(f"{where(row)}: {quoted(texts[row])} is no shape. Write it as in POINT (10 60).")
        codes = set(self._shapely.get_srid(self._shapes).tolist())
        if len(codes) > 1:
            raise InputError(f"{where(0)}: The shapes name different coordinate systems. Export them in one.")
        self.system = f"EPSG:{max(codes)}" if max(codes) > 0 else ""
        self.dimensions: Ints = self._shapely.get_dimensions(self._shapes)

    def _parse(self, text: str) -> Any:
        shapely = self._shapely
        collections = max(text.upper().count("COLLECTION"), text.count(_WKB_COLLECTION))
        if collections > limits.MAX_NESTING:
            return None  # GEOS recurses into collections without a bound
        if srid := re.match(r"(?i)SRID=(\d{1,9});", text):
            rest = text[srid.end() :].replace(";", "?")  # a second SRID is a fault, not a deeper call
            return shapely.set_srid(self._parse(rest), int(srid[1]))
        if text.startswith("{"):
            read = shapely.from_geojson
        elif text.startswith("0"):
            read = shapely.from_wkb
        else:
            read = shapely.from_wkt
        try:
            return read(text, on_invalid="ignore")
        except NotImplementedError:  # curves
            return None

    @property
    def are_points(self) -> bool:
        return bool((self._shapely.get_num_coordinates(self._shapes) == 1).all())

    def centres(self) -> Floats:
        """A point is its own centroid."""
        with np.errstate(all="ignore"):
            centres = self._shapely.centroid(self._shapes)
        return np.column_stack([self._shapely.get_x(centres), self._shapely.get_y(centres)])

    def segments(self) -> tuple[Floats, Floats, Ints]:
        """The start and the end of each straight piece of the lines, and the row that it came from."""
        lines, rows = self._shapely.get_parts(self._shapes, return_index=True)
        xy, line = self._shapely.get_coordinates(lines, return_index=True)
        joined = line[:-1] == line[1:]
        return xy[:-1][joined], xy[1:][joined], rows[line[:-1][joined]]
