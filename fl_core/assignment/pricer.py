"""What the pricers of add, drop and swap moves have in common."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from fl_core.assignment.shortlist import Priced
from fl_core.model.arrays import Bools, Floats
from fl_core.model.solution import Flows


class Query(NamedTuple):
    """Which moves to price, and which prices matter."""

    site_costs: Floats
    fixed: Bools  # sites that may neither open nor close
    add: bool
    drop: bool
    swap: bool
    accept_below: float  # a move improves if its change is below this
    first: bool  # stop at the first move that improves
    tolerance: float


class Pricer(Protocol):
    """An open set with its best assignment, kept up to date as sites open and close."""

    @property
    def is_open(self) -> Bools: ...

    @property
    def service_cost(self) -> float: ...

    def flows(self) -> Flows: ...

    def scan(self, query: Query, keep: int, should_stop: Callable[[], bool]) -> list[Priced]:
        """The ``keep`` cheapest moves, exactly priced. With ``keep=1``, only one that improves."""

    def apply(self, leaving: int, entering: int) -> None:
        """Make a move; −1 stands for no site."""
