"""GeoJSON as a table: a row for each feature, a column for each property."""

import dataclasses
import json
import re
from typing import Any

from fl_core.formats.gis.projections import DEGREES, system_named
from fl_core.formats.grids.grid import Grid, grid_of, require_cells
from fl_core.formats.request import Request
from fl_core.formats.vocabulary.flag_words import type_word
from fl_core.formats.vocabulary.headings import recognise, side_named
from fl_core.model import limits
from fl_core.model.errors import InputError
from fl_core.model.words import listing, quoted

_END_BYTES = 100_000
"""So much of each end of a file is searched for a property that tells sites from clients."""


def looks_like_geojson(document: Any) -> bool:
    return isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature")


def require_few_enough(data: bytes, request: Request) -> None:
    """Before the JSON is parsed. Points alone are all sites and clients, unless a property may tell them apart."""
    size = data.count(b'"Feature"')
    if size * size <= limits.MAX_PAIRS or request.columns:
        return
    ends = data[:_END_BYTES] + data[-_END_BYTES:]
    properties = b" ".join(re.findall(rb'"properties"\s*:\s*\{[^}]*', ends)).decode(errors="ignore")
    texts = set(re.findall(r'"([^"]*)"', properties)) - {"properties"}
    if not any(map(_may_tell_sides, texts)):
        limits.require_size(size, size)


def _may_tell_sides(text: str) -> bool:
    guess = recognise(text)
    return bool(type_word(text) or side_named(text) or (guess and guess.role == "type"))


def read(name: str, document: Any) -> tuple[Grid, list[str]]:
    """Points become two columns, and need no GIS library. Other shapes stay whole in one."""
    if not looks_like_geojson(document):
        raise InputError('GeoJSON must be a "FeatureCollection".')
    features = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(features, list) or not features:
        raise InputError("The GeoJSON has no features.")
    checked = [_record(place, feature) for place, feature in enumerate(features, 1)]
    shapes, records = zip(*checked, strict=True)
    given = dict.fromkeys(key for record in records for key in record)
    keys = [key for key in given if not _is_axis(key)]
    crs = _crs(document.get("crs"))
    require_cells(len(records) * len(keys))
    if all(shape["type"] == "Point" for shape in shapes):
        axes = ["longitude", "latitude"] if system_named(crs) == DEGREES else ["x", "y"]
        places = [shape["coordinates"][:2] for shape in shapes]
    else:
        axes = ["geometry"]
        places = [[json.dumps({"type": shape["type"]} | shape)] for shape in shapes]  # the type comes first
    rows = ([*map(record.get, keys), *place] for record, place in zip(records, places, strict=True))
    grid = dataclasses.replace(grid_of(name, [[*keys, *axes], *rows], unit="feature"), crs=crs)
    grid.rows[:] -= 1  # the headings are no feature
    repeats = [quoted(key) for key in given if key not in keys]
    notices = [f"The geometry gives the positions, so {listing(repeats)} are not used."] if repeats else []
    return grid, notices


def _crs(given: Any) -> str:
    stated = given.get("properties") if isinstance(given, dict) else None
    if isinstance(stated, dict) and ("name" in stated or "code" in stated):
        return str(stated.get("name") or f"EPSG:{stated.get('code')}")
    return str(given or "CRS84")


def _record(place: int, feature: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    geometry = feature.get("geometry") if isinstance(feature, dict) else None
    if not isinstance(geometry, dict) or "type" not in geometry:
        raise InputError(f"Feature {place:,} has no geometry. Give it a point, or remove it.")
    xy = geometry.get("coordinates")
    if geometry["type"] == "MultiPoint" and isinstance(xy, list) and len(xy) == 1:
        xy = xy[0]
        geometry = {"type": "Point", "coordinates": xy}
    if geometry["type"] == "Point" and (not isinstance(xy, list) or len(xy) < 2):
        raise InputError(f"Feature {place:,} must have the coordinates [longitude, latitude].")
    properties = feature.get("properties") or {}
    if not isinstance(properties, dict):
        raise InputError(f"The properties of feature {place:,} must be an object.")
    if "id" in feature:
        properties = {"id": feature["id"]} | properties
    return geometry, properties


def _is_axis(key: str) -> bool:
    guess = recognise(key)
    return guess is not None and guess.role in ("x", "y", "lat", "lon")
