"""What the stages share in their pictures."""

from collections.abc import Sequence
from typing import NamedTuple

from fl_core.model.arrays import Floats
from fl_core.model.instance import Instance
from fl_core.model.overlays import Circle, Overlay, Site, Table, Tone

MOST_DRAWN = 60
MOST_ROWS = 15


class _Phases(NamedTuple):
    bicriteria: str = "Nearly fill"
    aggregate: str = "Gather"
    cdufl: str = "Plan"
    a1: str = "Send spare"
    a2: str = "Send promised"
    a3: str = "Pool"
    flow: str = "Reassign"


PHASES = _Phases()


def short_table(title: str, columns: tuple[str, ...], rows: Sequence[tuple[str | float, ...]]) -> Table:
    if len(rows) > MOST_ROWS:
        title += f" ({MOST_ROWS} of {len(rows):,})"
    return Table(title, columns, tuple(rows[:MOST_ROWS]))


def some_of(legend: str, total: int) -> str:
    """A legend that owns up to a picture that was cut at ``MOST_DRAWN``."""
    return legend if total <= MOST_DRAWN else f"{legend} (only {MOST_DRAWN} of {total:,} drawn)"


def radius_circles(
    instance: Instance, radii: Floats, sites: list[int], tone: Tone = "focus"
) -> list[Overlay]:
    legend = some_of("R: just wide enough to hold αM", len(sites))
    distances = radii / instance.distance_cost
    return [Circle(Site(site), float(distances[site]), tone, legend=legend) for site in sites[:MOST_DRAWN]]
