"""GeoJSON points as a table: a row for each feature, a column for each property."""

import re
from typing import Any

from fl_core.formats.tables.grid import Grid, grid_of, require_cells
from fl_core.formats.tables.headings import recognise
from fl_core.model.errors import InputError
from fl_core.model.words import quoted


def looks_like_geojson(document: Any) -> bool:
    return isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature")


def read(name: str, document: Any) -> tuple[Grid, list[str]]:
    if not looks_like_geojson(document):
        raise InputError('GeoJSON must be a "FeatureCollection" of points.')
    features = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(features, list) or not features:
        raise InputError("The GeoJSON has no features.")
    records = [_record(place, feature) for place, feature in enumerate(features, 1)]
    keys = [key for key in dict.fromkeys(key for _, record in records for key in record) if not _is_axis(key)]
    require_cells(len(records) * len(keys))
    system = str(document.get("crs") or "CRS84")
    degrees = re.search(r"CRS:?84|\b(4326|4269|4258|4283)\b", system)
    header = [*keys, *(("longitude", "latitude") if degrees else ("x", "y"))]
    grid = grid_of(name, [header, *([*map(record.get, keys), *xy] for xy, record in records)], unit="feature")
    grid.rows[:] -= 1
    return grid, [] if degrees else [
        "The file names a projected system, so its coordinates are read as x and y."
    ]


def _record(place: int, feature: Any) -> tuple[list[Any], dict[str, Any]]:
    geometry = feature.get("geometry") if isinstance(feature, dict) else None
    if not isinstance(geometry, dict):
        raise InputError(f"Feature {place:,} has no geometry. Give it a point, or remove it.")
    shape, xy = geometry.get("type"), geometry.get("coordinates")
    if shape == "MultiPoint" and isinstance(xy, list) and len(xy) == 1:
        shape, xy = "Point", xy[0]
    if shape != "Point":
        raise InputError(
            f"Feature {place:,} is a {quoted(shape)}, and only points are read. Export centroids."
        )
    if not isinstance(xy, list) or len(xy) < 2:
        raise InputError(f"Feature {place:,} must have the coordinates [longitude, latitude].")
    properties = feature.get("properties") or {}
    if not isinstance(properties, dict):
        raise InputError(f"The properties of feature {place:,} must be an object.")
    return xy[:2], ({"id": feature["id"]} if "id" in feature else {}) | properties


def _is_axis(key: str) -> bool:
    """The geometry gives the position, whatever the properties repeat."""
    guess = recognise(key)
    return guess is not None and guess.role in ("x", "y", "lat", "lon")
