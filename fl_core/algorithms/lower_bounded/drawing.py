"""What the phases of the pipeline share in their pictures."""

from typing import NamedTuple

MOST_DRAWN = 60
MOST_ROWS = 30


class _Phases(NamedTuple):
    bicriteria: str = "Bicriteria"
    aggregate: str = "Aggregate"
    cdufl: str = "CDUFL"
    a1: str = "A1"
    a2: str = "A2"
    a3: str = "A3"
    flow: str = "Flow"


PHASES = _Phases()
