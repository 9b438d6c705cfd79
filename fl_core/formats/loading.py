"""Read any supported files into an instance."""

from collections.abc import Mapping
from typing import Any

from fl_core.formats.reading import read, read_tables
from fl_core.formats.request import Request
from fl_core.formats.tables.frames import table_of
from fl_core.model.instance import Instance


def load(
    source: Any,
    *,
    problem: str | None = None,
    k: int | None = None,
    min_load: float | None = None,
    capacity: float | None = None,
    opening_cost: float | None = None,
    format: str | None = None,
    columns: Mapping[str, str] | None = None,
    largest_component: bool = False,
    distance: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read an instance. The format is told from the content, and what was assumed is in its ``notices``.

    Parameters
    ----------
    source
        A path, an open file or ``NamedBytes``; or a list of them that hold related tables, in any order.
    problem, k, min_load
        The problem to pose. ``k`` or ``min_load`` alone implies its kind.
    capacity, opening_cost
        One value for every site, in place of the file's.
    format
        A name from ``FORMATS``, where the content fits more than one.
    columns
        ``{heading: role}``, with roles from ``ROLES``. ``"file.csv: heading"`` picks one table's column.
    largest_component
        Keep only the largest part of a disconnected graph.
    distance
        How to measure, where the data leaves a choice: ``"floor"``, ``"manhattan"``, ``"hops"``, …
    decimal, encoding
        ``"point"`` or ``"comma"``, and the name of a code page, where the file does not show them.

    Raises
    ------
    InputError
        With the file, row and cause. It is a ``Question`` where one of the keywords would settle it.
    LimitError
        If the input is past a stated limit.
    """
    request = Request(
        *(problem, k, min_load, capacity, opening_cost, format, columns),
        *(largest_component, distance, decimal, encoding),
    )
    return read(source, request).require()


def from_frames(facilities: Any, clients: Any = None, costs: Any = None, **keywords: Any) -> Instance:
    """Build an instance from pandas frames, whose columns are recognised as a file's are.

    ``facilities`` alone lists points that are both sites and clients, or has a type column. ``costs`` is a
    matrix, labelled or with a row for each site, or has a row for each pair. The keywords are those of ``load``.
    """
    frames = (
        ("facilities", facilities, None if clients is None else "site"),
        ("clients", clients, "client"),
        ("costs", costs, "costs"),
    )
    tables = [table_of(name, frame, side) for name, frame, side in frames if frame is not None]
    return read_tables(tables, Request(**keywords)).require()
