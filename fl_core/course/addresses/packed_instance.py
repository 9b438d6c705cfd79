"""A small instance as text for an address: our JSON, deflated, in base64."""

import base64
import zlib

import fl_core
from fl_core import InputError, Instance, LimitError
from fl_core.caching import MEGABYTE, byte_cache
from fl_core.formats import NamedBytes, export
from fl_core.formats.text import json_text

MAX_CHARACTERS = 6_000
"""With the rest of an address, this stays under the 8 kB that common proxies accept."""

MAX_POINTS = 1_000
"""Sites, clients and a graph's edges, each. A few characters could otherwise unpack to a huge cost matrix."""

_MAX_UNPACKED_BYTES = 500_000
_LEAST_BYTES_PER_CELL = 3  # of a cost matrix in JSON
_VERSION = "1."
_DAMAGED = "The instance in this link is damaged. Was the link cut short?"


@byte_cache(20 * MEGABYTE)
def pack(instance: Instance) -> str | None:
    """The text that ``unpack`` reads, or None if the instance is too large for an address.

    Examples
    --------
    >>> pack(fl_core.load_sample("five_towns"))
    '1.e...'
    """
    if _is_plainly_too_large(instance):
        return None
    document = export(instance, "json")
    if len(document) > _MAX_UNPACKED_BYTES:
        return None
    deflated = zlib.compress(document, zlib.Z_BEST_COMPRESSION)
    text = _VERSION + base64.urlsafe_b64encode(deflated).decode().rstrip("=")
    return text if len(text) <= MAX_CHARACTERS else None


@byte_cache(50 * MEGABYTE)
def unpack(text: str) -> Instance:
    """The instance that ``pack`` was given.

    Raises
    ------
    InputError
        If the text is damaged.
    LimitError
        If it holds more than ``pack`` would have put in.

    Examples
    --------
    >>> towns = fl_core.load_sample("five_towns")
    >>> unpack(pack(towns)).fingerprint == towns.fingerprint
    True
    """
    if len(text) > MAX_CHARACTERS:
        raise LimitError(
            f"An instance in a link has at most {MAX_CHARACTERS:,} characters, not {len(text):,}."
        )
    if not text.startswith(_VERSION):
        raise InputError(_DAMAGED)
    inflater = zlib.decompressobj()
    try:
        deflated = base64.urlsafe_b64decode(text.removeprefix(_VERSION) + "==")
        document = inflater.decompress(deflated, _MAX_UNPACKED_BYTES + 1)
    except (ValueError, zlib.error):
        raise InputError(_DAMAGED) from None
    if len(document) > _MAX_UNPACKED_BYTES:
        raise LimitError(f"An instance in a link unpacks to at most {_MAX_UNPACKED_BYTES // 1000} kB.")
    if not inflater.eof:
        raise InputError(_DAMAGED)
    _require_few_points(document)
    return fl_core.load(NamedBytes("the link", document), format="json")


def _is_plainly_too_large(instance: Instance) -> bool:
    """Known without writing it out."""
    edges = len(instance.network.edges) if instance.network else 0
    if max(instance.n_sites, instance.n_clients, edges) > MAX_POINTS:
        return True
    cells = instance.distances.size if instance.distance_source == "matrix" else 0
    return cells * _LEAST_BYTES_PER_CELL > _MAX_UNPACKED_BYTES


def _require_few_points(document: bytes) -> None:
    members = json_text.parse(document.decode(errors="replace"))
    if not isinstance(members, dict) or members.get("format") != "fl-instance":
        raise InputError(_DAMAGED)
    for key in ("facilities", "clients", "edges"):
        listed = members.get(key)
        if isinstance(listed, list) and len(listed) > MAX_POINTS:
            raise LimitError(f"An instance in a link has at most {MAX_POINTS:,} {key}, not {len(listed):,}.")
