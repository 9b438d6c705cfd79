"""Coordinate systems, through pyproj."""

import re
from typing import Any

import numpy as np

from fl_core.formats.gis.extra import MissingExtra, library
from fl_core.model.arrays import Floats
from fl_core.model.errors import InputError
from fl_core.model.limits import MAX_LATITUDE, MAX_LONGITUDE
from fl_core.model.words import quoted

DEGREES = "degrees"

# The EPSG codes are those of WGS 84, NAD83, ETRS89 and GDA94.
_USUAL_DEGREES = re.compile(r"CRS:?84|^\D*(4326|4269|4258|4283)\W*$|EPSG:+(4326|4269|4258|4283)\b", re.I)
_MERCATOR_CODES = re.compile(r"\b(3857|900913|3395|102100)\b")
_WORLD_MAPS = re.compile(r"(Popular.*)?Mercator|Equidistant Cyl|Mollweide|Robinson|Equal Earth")


def system_named(crs: str) -> str:
    """Longitude and latitude on the usual datums need no library, and nor does a plane of the file's own."""
    if _USUAL_DEGREES.search(crs):
        return DEGREES
    return "" if re.search("LOCAL_CS|ENGCRS|Undefined", crs) else crs


def _crs(system: str) -> Any:
    pyproj = library("pyproj", "Converting between coordinate systems")
    try:
        return pyproj.CRS.from_user_input(system)
    except pyproj.exceptions.CRSError:
        raise InputError(
            f"There is no coordinate system {quoted(system)}. Write it as in EPSG:27700."
        ) from None


def title(system: str) -> str:
    return str(_crs(system).name)


def plane_unit(system: str) -> str | None:
    """The unit of a system in which straight lines are true lengths; None for degrees and for maps of the world."""
    try:
        crs = _crs(system)
    except MissingExtra:
        if _MERCATOR_CODES.search(system):
            raise
        return ""
    except InputError:
        return ""
    method = crs.coordinate_operation.method_name if crs.coordinate_operation else ""
    if crs.is_geographic or _WORLD_MAPS.match(method):
        return None
    unit = crs.axis_info[0].unit_name.lower() if crs.axis_info else ""
    return "ft" if "foot" in unit else {"metre": "m", "kilometre": "km"}.get(unit, "")


def to_degrees(xy: Floats, system: str, source: str) -> Floats:
    crs = _crs(system)
    pyproj = library("pyproj", "Converting between coordinate systems")
    try:
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        degrees = np.column_stack(transformer.transform(xy[:, 0].tolist(), xy[:, 1].tolist()))
    except pyproj.exceptions.ProjError:
        raise InputError(f"{source}: {crs.name} cannot be converted to longitude and latitude.") from None
    degrees[np.isnan(xy).any(axis=1)] = np.nan
    if (np.abs(degrees) > (MAX_LONGITUDE, MAX_LATITUDE)).any():
        raise InputError(f"{source}: Some coordinates lie outside {crs.name}. Is that their system?")
    return degrees
