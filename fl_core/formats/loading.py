"""Read any supported files into an instance."""

from collections.abc import Mapping, Sequence
from typing import Any

from fl_core.formats.reading import read, read_tables
from fl_core.formats.request import Request
from fl_core.formats.tables.frames import table_of
from fl_core.model.instance import Instance
from fl_core.model.parameters import PARAMETERS, takes_keywords


@takes_keywords(PARAMETERS)
def load(
    source: Any,
    *,
    problem: str | None = None,
    capacity: float | None = None,
    opening_cost: float | None = None,
    rate: float | None = None,
    format: str | None = None,
    sheets: str | Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
    largest_component: bool = False,
    distance: str | None = None,
    no_route: float | None = None,
    units: str | None = None,
    crs: str | None = None,
    country: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    **parameters: Any,
) -> Instance:
    """Read an instance. The format is told from the content, and what was assumed is in its ``notices``.

    Parameters
    ----------
    source
        A path, an open file or ``NamedBytes``; or a list of them that hold related tables, in any order.
    problem, k, min_load, radius, max_sites
        The kind to pose, and these or any other parameters of ``Problem``. Without ``problem``, they imply it.
    capacity, opening_cost
        One value for every site, in place of the file's.
    rate
        What a unit of demand pays for a unit of distance.
    format
        A name from ``FORMATS``, where the content fits more than one.
    sheets
        The sheets to read, by name; a table as a message names it will also do.
    columns
        ``{heading: role}``, with roles from ``ROLES``. ``"file.csv: heading"`` picks one table's column.
    largest_component
        Keep only the largest part of a disconnected graph.
    distance
        How to measure, where the data leaves a choice: ``"miles"``, ``"one-way"``, ``"manhattan"``, …
    no_route
        The number that stands for a forbidden pair in a table of costs.
    units
        ``"as-written"`` takes the numbers as they stand, whatever units their headings name.
    crs
        The coordinate system of x and y where the file names none, such as ``"EPSG:27700"``.
    country
        Where to look for places that have a name and no coordinates.
    decimal, encoding
        ``"point"`` or ``"comma"``, and the name of a code page, where the file does not show them.

    Raises
    ------
    InputError
        With the file, row and cause. It is a ``Question`` where one of the keywords would settle it.
    LimitError
        If the input is past a stated limit.

    Examples
    --------
    >>> from pathlib import Path
    >>> import fl_core
    >>> _ = Path("towns.csv").write_text("Town,x,y,Population\\nLeeds,0,0,800\\nYork,3,4,200")
    >>> towns = fl_core.load("towns.csv", k=1)
    >>> towns
    <Instance 'towns': k-median, 2 sites, 2 clients>
    >>> towns.demands.tolist()
    [800.0, 200.0]
    """
    request = Request(
        problem=problem,
        capacity=capacity,
        opening_cost=opening_cost,
        rate=rate,
        format=format,
        sheets=sheets,
        columns=columns,
        largest_component=largest_component,
        distance=distance,
        no_route=no_route,
        units=units,
        crs=crs,
        country=country,
        decimal=decimal,
        encoding=encoding,
        **parameters,
    )
    return read(source, request).require()


def from_frames(facilities: Any, clients: Any = None, costs: Any = None, **keywords: Any) -> Instance:
    """Build an instance from pandas frames, whose columns are recognised as a file's are.

    Parameters
    ----------
    facilities
        The sites. Alone, it lists points that are both sites and clients, or has a type column.
    clients
        The clients.
    costs
        A matrix, labelled or with a row for each site; or a row for each pair.
    **keywords
        Those of ``load``.

    Examples
    --------
    >>> import pandas as pd
    >>> import fl_core
    >>> depots = pd.DataFrame({"name": ["A", "B"], "x": [0, 9], "y": [0, 0], "rent": [5, 7]})
    >>> shops = pd.DataFrame({"name": ["p", "q"], "x": [3, 8], "y": [4, 1], "demand": [2, 5]})
    >>> fl_core.from_frames(depots, shops)
    <Instance 'Untitled': uncapacitated, 2 sites, 2 clients>
    """
    frames = (
        ("facilities", facilities, None if clients is None else "site"),
        ("clients", clients, "client"),
        ("costs", costs, "costs"),
    )
    given = [(name, frame, purpose) for name, frame, purpose in frames if frame is not None]
    return read_tables(lambda: [table_of(*entry) for entry in given], Request(**keywords)).require()
