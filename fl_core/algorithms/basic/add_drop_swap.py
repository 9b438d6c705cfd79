"""Kuehn and Hamburger's local search."""

from fl_core.algorithms.run import Run
from fl_core.algorithms.search.double_swaps import DoubleSwaps
from fl_core.algorithms.search.free_sites import descend_with_free_sites
from fl_core.algorithms.search.local_search import Descent
from fl_core.algorithms.search.single_moves import SingleMoves
from fl_core.algorithms.search.starts import record_start, starting_set
from fl_core.algorithms.spec import Options, Outcome
from fl_core.model.instance import Instance

PSEUDOCODE = (
    "S ← any feasible set of open sites",
    "while a move lowers the cost:",
    "    add:  open a site t",
    "    drop: close a site s",
    "    swap: close s and open t (or two for two)",
    "return S, a local optimum",
)
_LINES = {"add": 3, "drop": 4, "swap": 5, "double swap": 5, "stop": 6}


def add_drop_swap(instance: Instance, options: Options, run: Run) -> Outcome:
    """Open, close or swap one site at a time, reassigning all demand optimally, until no move saves."""
    is_open, origin = starting_set(instance, options["start"], run)
    current: SingleMoves
    if options["swaps"] == 2:
        current = DoubleSwaps(instance, is_open, run, scale=options["scale"])
        ending = "Local optimum, even with double swaps"
    else:
        current = SingleMoves(instance, is_open, run, scale=options["scale"])
        ending = "Local optimum"
    if run.recording:
        record_start(run, current.solution(), origin)

    def descend(neighbourhood: SingleMoves) -> Outcome:
        """While a move lowers the cost, make it."""
        descent = Descent.with_options(neighbourhood, run, _LINES, options)
        return descent.finish(ending)

    # This is descend(current), and a second descent if some sites are free to open and still closed.
    return descend_with_free_sites(current, run, descend, line=_LINES["add"])
