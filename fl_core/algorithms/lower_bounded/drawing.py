"""What the phases of the pipeline share in their pictures."""

from collections.abc import Sequence
from typing import NamedTuple

from fl_core.model.overlays import Table

MOST_DRAWN = 60
MOST_ROWS = 15


class _Phases(NamedTuple):
    bicriteria: str = "Bicriteria"
    aggregate: str = "Aggregate"
    cdufl: str = "CDUFL"
    a1: str = "A1"
    a2: str = "A2"
    a3: str = "A3"
    flow: str = "Flow"


PHASES = _Phases()


def short_table(title: str, columns: tuple[str, ...], rows: Sequence[tuple[str | float, ...]]) -> Table:
    cut = f" ({MOST_ROWS} of {len(rows):,})" if len(rows) > MOST_ROWS else ""
    return Table(title + cut, columns, tuple(rows[:MOST_ROWS]))
