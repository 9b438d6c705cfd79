"""Write a result as JSON, CSV, XLSX or GeoJSON."""

from typing import Any, NamedTuple

import numpy as np

from fl_core.formats.spreadsheets import csv_bytes, xlsx_bytes
from fl_core.formats.writers.instance_writer import lined_json, plain
from fl_core.model.errors import InputError
from fl_core.model.result import Result
from fl_core.model.solution import site_charges

_FLOW_HEADINGS = ("facility", "client", "amount", "distance", "cost")
_SITE_HEADINGS = ("name", "open", "load", "capacity", "opening_cost")
_NOT_IN_SUMMARY = ("format", "version", "flows", "uncovered")


class _Flow(NamedTuple):
    """A flow's ends by index, and its row under ``_FLOW_HEADINGS``."""

    site: int
    client: int
    row: tuple[Any, ...]


def result_json(result: Result) -> bytes:
    document = result.to_dict()
    lists: dict[str, Any] = {key: document.pop(key) for key in ("flows", "steps") if key in document}
    return lined_json(document, lists)


def result_csv(result: Result) -> bytes:
    """Who serves whom. An idle open site has a row with no client, and an uncovered client one with no site."""
    idle = [(name, None, 0, None, 0) for name, is_open, load, *_ in _sites(result) if is_open and not load]
    served = [flow.row for flow in _flows(result)]
    return csv_bytes([_FLOW_HEADINGS, *served, *idle, *_uncovered(result)])


def result_xlsx(result: Result) -> bytes:
    facts = {"instance": result.instance.name} | result.to_dict(steps=False) | {"open": len(result.open)}
    units = {"cost_unit": result.instance.unit_of_cost, "distance_unit": result.instance.distance_unit}
    facts |= {key: unit for key, unit in units.items() if unit}
    summary = [(key, value) for key, value in facts.items() if key not in _NOT_IN_SUMMARY]
    sheets: dict[str, Any] = {
        "Summary": [("item", "value"), *summary],
        "Sites": [_SITE_HEADINGS, *_sites(result)],
        "Assignments": [_FLOW_HEADINGS, *(flow.row for flow in _flows(result)), *_uncovered(result)],
    }
    if result.steps:
        steps = [(place, step.kind, step.cost, step.text) for place, step in enumerate(result.steps)]
        sheets["Steps"] = [("step", "kind", "cost", "text"), *steps]
    return xlsx_bytes(sheets)


def result_geojson(result: Result) -> bytes:
    """Sites and clients as points, and a line for each flow. What has no position has a null geometry."""
    instance = result.instance
    site_xy = instance.facility_xy.tolist()
    client_xy = instance.client_xy.tolist()
    if np.isnan(instance.facility_xy).all() and np.isnan(instance.client_xy).all():
        raise InputError(
            "GeoJSON needs coordinates, and this instance has none. Save as CSV or XLSX instead."
        )
    features = [
        _feature({"type": "site"} | dict(zip(_SITE_HEADINGS, row, strict=True)), [xy])
        for row, xy in zip(_sites(result), site_xy, strict=True)
    ]
    for name, demand, xy in zip(instance.client_names, instance.demands, client_xy, strict=True):
        features.append(_feature({"type": "client", "name": name, "demand": plain(demand)}, [xy]))
    for site, client, row in _flows(result):
        properties = {"type": "flow"} | dict(zip(_FLOW_HEADINGS, row, strict=True))
        features.append(_feature(properties, [site_xy[site], client_xy[client]], instance.geographic))
    head: dict[str, Any] = {"type": "FeatureCollection", "name": instance.name}
    if not instance.geographic:  # or a GIS would take x and y for degrees
        head["crs"] = {"type": "name", "properties": {"name": 'LOCAL_CS["Plane",UNIT["metre",1]]'}}
    return lined_json(head, {"features": features})


def _sites(result: Result) -> list[tuple[Any, ...]]:
    """``opening_cost`` is what the site is charged in this solution."""
    instance = result.instance
    is_open = result.solution.is_open.tolist()
    loads = map(plain, result.solution.loads.tolist())
    capacities = map(plain, instance.max_loads.tolist())
    charges = map(plain, site_charges(instance, result.solution).tolist())
    return list(zip(instance.facility_names, is_open, loads, capacities, charges, strict=True))


def _uncovered(result: Result) -> list[tuple[Any, ...]]:
    demands = dict(zip(result.instance.client_names, map(plain, result.instance.demands), strict=True))
    return [(None, name, demands[name], None, demands[name]) for name in result.uncovered or ()]


def _flows(result: Result) -> list[_Flow]:
    instance = result.instance
    flows = []
    for client, site, amount in result.solution.flows.by_client():
        row = (
            instance.facility_names[site],
            instance.client_names[client],
            plain(amount),
            plain(instance.distances[site, client]),
            plain(amount * instance.costs[site, client]),
        )
        flows.append(_Flow(site, client, row))
    return flows


def _feature(
    properties: dict[str, Any], points: list[list[float]], geographic: bool = False
) -> dict[str, Any]:
    geometry: dict[str, Any] | None
    if np.isnan(points).any():
        geometry = None
    elif len(points) == 1:
        geometry = {"type": "Point", "coordinates": points[0]}
    elif geographic and 180 < abs(points[0][0] - points[1][0]) < 360:
        geometry = {"type": "MultiLineString", "coordinates": _cut_at_antimeridian(*points)}
    else:
        geometry = {"type": "LineString", "coordinates": points}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _cut_at_antimeridian(start: list[float], end: list[float]) -> list[list[list[float]]]:
    """Two pieces, or the line would be drawn the long way round the world."""
    edge = 180.0 if start[0] > 0 else -180.0
    share = (edge - start[0]) / (end[0] + 2 * edge - start[0])
    latitude = start[1] + share * (end[1] - start[1])
    return [[start, [edge, latitude]], [[-edge, latitude], end]]
