"""The limits on the work of a dynamic program."""

from dataclasses import dataclass

from fl_core.algorithms.run import Run
from fl_core.model.stopping import StoppedError

MAX_POINTS = 400
"""Sites and clients together."""

MAX_CELLS = 20_000_000
"""Numbers in any one array."""

PAIRS_PER_STATE = 600
USUAL_STATES = 50_000
MOST_STATES = 500_000


class OverBudgetError(Exception):
    """The table is too large. The message completes "the table needs …"."""


class TooManyStatesError(OverBudgetError):
    """The limit that was met is the user's own, ``max_states``."""


@dataclass
class Budget:
    """At most ``states`` at one node, and ``PAIRS_PER_STATE`` times as many pairs of states tried in all."""

    run: Run
    states: int
    pairs: int = 0

    def spend(self, pairs: int) -> None:
        self.pairs += pairs
        if self.pairs > PAIRS_PER_STATE * self.states:
            raise TooManyStatesError(f"more than {PAIRS_PER_STATE * self.states:,} pairs of states joined")

    def check_clock(self) -> None:
        if self.run.should_stop():
            raise StoppedError

    def require_states(self, states: int) -> None:
        if states > self.states:
            raise TooManyStatesError(f"more than {self.states:,} states at one node")

    @staticmethod
    def require_cells(cells: float) -> None:
        if cells > MAX_CELLS:
            raise OverBudgetError(f"more than {MAX_CELLS:,} numbers in one array, which is a fixed limit")
