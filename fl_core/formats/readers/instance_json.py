"""Read our own instance file, ``fl-instance``."""

import difflib
import math
from collections.abc import Collection
from typing import Any

from fl_core.formats.drafting.draft import Draft
from fl_core.model.columns import COLUMNS, Column, columns_of
from fl_core.model.errors import InputError
from fl_core.model.limits import require_size
from fl_core.model.network import Network
from fl_core.model.parameters import PARAMETERS
from fl_core.model.words import count, quoted

FORMAT = "fl-instance"
VERSION = 1

_PLACE = ("name", "x", "y", "lat", "lon")
_TEXTS = ("name", "description", "algorithm", "distance_unit", "cost_unit")
_LISTS = ("start", "facilities", "clients", "costs", "nodes", "edges")
_KEYS = {
    "file": ("format", "version", "problem", "one_way", "rate", *_TEXTS, *_LISTS),
    "problem": ("kind", *PARAMETERS),
    "facilities": (*_PLACE, "node", *(column.key for column in columns_of("site"))),
    "clients": (*_PLACE, "node", *(column.key for column in columns_of("client"))),
    "nodes": _PLACE,
}
_NOUNS = {"facilities": "facility", "clients": "client", "nodes": "node"}
_SYNONYMS = {"latitude": "lat", "longitude": "lon", "lng": "lon", "fixed_cost": "opening_cost"}

_MISSPELT = 0.8
"""A key this like a known one, by difflib's ratio, is taken for a misspelling of it."""

_MOST_NOTICES = 5
_LARGEST_NUMBER = 1e300
"""JSON's integers have no limit, but a float has."""

Record = dict[str, Any]


def read(document: Any) -> Draft:
    _check_header(document)
    notices = _unknown_keys(document, "file", "the file")
    sites = _records(document, "facilities", notices)
    clients = _records(document, "clients", notices)
    nodes = _records(document, "nodes", notices)
    require_size(len(sites), len(clients))
    geographic = _is_geographic([*sites, *clients, *nodes])
    arguments = {
        "problem": _problem(document.get("problem"), notices),
        "costs": _costs(document.get("costs"), len(clients)),
        "facility_names": _names(sites, "F"),
        "client_names": _names(clients, "C"),
        **{name: _column(column, sites, clients) for name, column in COLUMNS.items()},
        "facility_xy": _positions(sites, "facility", geographic),
        "client_xy": _positions(clients, "client", geographic),
        "geographic": geographic,
        "network": _network(document, nodes, geographic),
        "facility_nodes": [site.get("node") for site in sites],
        "client_nodes": [client.get("node") for client in clients],
        "start": _typed(document, "start", list, "a list of site names"),
        "rate": document.get("rate"),
    } | {key: _typed(document, key, str, "text") for key in _TEXTS}
    given = {key: value for key, value in arguments.items() if value is not None}
    return Draft(given, notices=notices, complete=True)


def _check_header(document: Any) -> None:
    stated = document.get("format") if isinstance(document, dict) else None
    if stated == "fl-result":
        raise InputError("This is a result, not an instance. Give the instance that it was solved from.")
    if stated != FORMAT:
        raise InputError(f'This JSON is neither GeoJSON nor an instance, which has "format": "{FORMAT}".')
    version = document.get("version")
    if type(version) not in (int, float) or not version >= 1:
        raise InputError(f'The file must give "version": {VERSION}.')
    if version != VERSION:
        raise InputError(
            f"The file is in format version {version}, and this release reads version {VERSION}. "
            "Upgrade Facility Location Lab."
        )


def _unknown_keys(keys: Collection[str], section: str, where: str) -> list[str]:
    """A misspelt key would silently become a default, so it is an error. Other extras are only noted."""
    notices = []
    for key in keys:
        if key in _KEYS[section]:
            continue
        plain = _SYNONYMS.get(key, key)[:40].lower()
        if meant := difflib.get_close_matches(plain, _KEYS[section], n=1, cutoff=_MISSPELT):
            raise InputError(f"The key {quoted(key)} in {where} is not known. Did you mean '{meant[0]}'?")
        notices.append(f"The key {quoted(key)} in {where} is not used.")
    return notices[:_MOST_NOTICES]


def _typed(record: Record, key: str, expected: type, wanted: str) -> Any:
    value = record.get(key)
    if value is not None and not isinstance(value, expected):
        raise InputError(f'"{key}" must be {wanted}, not {quoted(value)}.')
    return value


def _records(document: Record, key: str, notices: list[str]) -> list[Record]:
    records = _typed(document, key, list, "a list of objects") or []
    if not records and key != "nodes":
        raise InputError(f'"{key}" must list at least one {_NOUNS[key]}.')
    for place, record in enumerate(records, 1):
        if not isinstance(record, dict):
            raise InputError(f'Entry {place} of "{key}" must be an object in braces, not {quoted(record)}.')
        if type(record.get("name", "")) not in (str, int):
            raise InputError(f"The name of {_NOUNS[key]} {place} must be text, not {quoted(record['name'])}.")
    used_keys = dict.fromkeys(name for record in records for name in record)
    notices += _unknown_keys(used_keys, key, f'"{key}"')
    return records


def _names(records: list[Record], prefix: str) -> list[str]:
    return [str(record.get("name", f"{prefix}{place}")) for place, record in enumerate(records, 1)]


def _column(column: Column, sites: list[Record], clients: list[Record]) -> list[Any]:
    records = sites if column.side == "site" else clients
    if column.default is not None:
        noun = "facility" if column.side == "site" else "client"
        return _numbers(records, column.key, noun, column.default)
    if column.key == "cost_curve":
        return [_curve(record) for record in records]
    return [record.get(column.key) for record in records]


def _numbers(records: list[Record], key: str, noun: str, default: float) -> list[float]:
    """The value of each record. ``null`` is NaN, which ``Instance`` accepts only where it has a meaning."""
    values = [record.get(key, default) for record in records]
    for place, value in enumerate(values):
        if value is None:
            continue
        if type(value) not in (int, float) or _LARGEST_NUMBER < abs(value) < math.inf:
            owner = quoted(records[place].get("name", place + 1))
            raise InputError(
                f'"{key}" of {noun} {owner} must be a number without quotes, not {quoted(value)}.'
            )
    return [math.nan if value is None else value for value in values]


def _is_geographic(records: list[Record]) -> bool:
    def any_has(*keys: str) -> bool:
        return any(record.get(key) is not None for record in records for key in keys)

    geographic = any_has("lat", "lon")
    if geographic and any_has("x", "y"):
        raise InputError("The points mix x and y with lat and lon. Use one pair throughout.")
    return geographic


def _positions(records: list[Record], noun: str, geographic: bool) -> list[tuple[float, float]]:
    across = _numbers(records, "lon" if geographic else "x", noun, math.nan)
    up = _numbers(records, "lat" if geographic else "y", noun, math.nan)
    return list(zip(across, up, strict=True))


def _problem(given: Any, notices: list[str]) -> Record | None:
    if given is None:
        return None
    if not isinstance(given, dict):
        raise InputError(
            f'"problem" must be an object such as {{"kind": "capacitated"}}, not {quoted(given)}.'
        )
    notices += _unknown_keys(given, "problem", '"problem"')
    if not isinstance(given.get("kind"), str):
        raise InputError('"problem" must give its "kind".')
    return {key: value for key, value in given.items() if key in _KEYS["problem"]}


def _costs(rows: Any, clients: int) -> Any:
    if rows is None:
        return None
    if not isinstance(rows, list) or not rows or not all(isinstance(row, list) for row in rows):
        raise InputError('"costs" must be a list of rows, one for each facility.')
    for place, row in enumerate(rows, 1):
        if not set(map(type, row)) <= {int, float, type(None)}:
            wrong = next(cell for cell in row if cell is not None and type(cell) not in (int, float))
            raise InputError(f'Row {place} of "costs" holds {quoted(wrong)}; a cost is a number or null.')
        if len(row) != clients and len(set(map(len, rows))) > 1:
            raise InputError(
                f'Row {place} of "costs" has {count(len(row), "cost")} for {count(clients, "client")}.'
            )
    # null is how this format forbids a pair, so it needs no notice.
    return [_without_nulls(row) for row in rows]


def _without_nulls(row: list[Any]) -> list[Any]:
    if None not in row:
        return row
    return [math.inf if cost is None else cost for cost in row]


def _curve(site: Record) -> Any:
    points = _typed(site, "cost_curve", list, "a list of [load, cost] pairs")
    if not all(isinstance(point, list) for point in points or ()):
        raise InputError(f'"cost_curve" must be a list of [load, cost] pairs, not {quoted(points)}.')
    return points


def _network(document: Record, nodes: list[Record], geographic: bool) -> Network | None:
    edges = document.get("edges")
    if edges is None or (edges == [] and not nodes):
        return None
    if not isinstance(edges, list) or not all(isinstance(edge, list) for edge in edges):
        raise InputError('"edges" must be a list of [node, node, length].')
    for place, edge in enumerate(edges, 1):
        if not _is_edge(edge):
            raise InputError(f"Edge {place:,} must be [node, node, length], not {quoted(edge)}.")
    names = _names(nodes, "N")
    positions = dict(zip(names, _positions(nodes, "node", geographic), strict=True))
    one_way = _typed(document, "one_way", bool, "true or false")
    return Network.of(edges, names, positions, directed=bool(one_way))


def _is_edge(edge: list[Any]) -> bool:
    if len(edge) != 3:
        return False
    start, end, length = edge
    return type(start) in (str, int) and type(end) in (str, int) and type(length) in (int, float)
