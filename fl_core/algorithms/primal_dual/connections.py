"""What the four algorithms share: sorted costs, and clients that connect to sites one after another."""

import numpy as np
from numpy.typing import NDArray

from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Outcome
from fl_core.assignment.assign import partial_assignment
from fl_core.model.arrays import Floats
from fl_core.model.instance import Instance
from fl_core.model.solution import Flows, Solution
from fl_core.model.tolerances import AGREEMENT
from fl_core.model.words import count, number

Ranks = NDArray[np.int32]

NO_SITE = -1

CANCELLATION = 1e-4
"""A running sum that falls below this share of the term just taken from it is added up afresh."""

_PAIRS_BETWEEN_STOP_CHECKS = 500_000


class Connections:
    """The open sites, and the site of each client so far, or ``NO_SITE``. A client without demand never waits."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.is_open = instance.forced_open.copy()
        self.site_of = np.full(instance.n_clients, NO_SITE, dtype=np.int64)
        self.waiting = instance.demands > 0

    def solution(self) -> Solution:
        flows = Flows.from_choices(self.site_of, self.instance.demands)
        return Solution.of(self.instance, self.is_open, flows)

    def cut_short(self, run: Run, moves: int, phase: str = "", lower_bound: float | None = None) -> Outcome:
        """End a stopped run with a feasible solution, opening a site only for a client that can reach none."""
        instance = self.instance
        is_open = self.is_open.copy()
        prices = asking_prices(instance)
        stranded = self.waiting & np.isinf(instance.costs[is_open]).all(axis=0)
        while stranded.any():
            client = int(stranded.argmax())
            cost_alone = prices + instance.demands[client] * instance.costs[:, client]
            site = int(cost_alone.argmin())
            is_open[site] = True
            stranded &= np.isinf(instance.costs[site])
        text = (
            f"{run.stop_reason} with {count(int(self.waiting.sum()), 'client')} waiting. "
            "Every client now goes to its nearest open site."
        )
        solution = partial_assignment(instance, is_open)
        return Outcome(solution, "stopped", text, phase=phase, moves=moves, lower_bound=lower_bound)

    def regret(self) -> str:
        """A sentence on what it costs that clients never change sites; empty if nothing."""
        cost = self.solution().cost
        saving = cost - partial_assignment(self.instance, self.is_open).cost
        if saving <= AGREEMENT * cost:
            return ""
        return (
            f" A client never changes site; sending each to its nearest open one would save {number(saving)}."
        )


def asking_prices(instance: Instance) -> Floats:
    """What is still to pay for each site: nothing if it must open, and infinity if it may not."""
    prices = np.where(instance.forced_open, 0.0, instance.site_costs)
    prices[instance.forced_closed] = np.inf
    return prices


def sorted_rows(costs: Floats, run: Run, last: Floats | float = 0.0) -> Ranks:
    """Each row's columns, cheapest first and ties in order. ``last`` is infinite for columns to put at the end.

    If the run stops meanwhile, the remaining rows are left as zeros.
    """
    order = np.zeros(costs.shape, dtype=np.int32)
    block = max(1, _PAIRS_BETWEEN_STOP_CHECKS // costs.shape[1])
    for first in range(0, len(costs), block):
        if run.should_stop():
            break
        order[first : first + block] = np.argsort(costs[first : first + block] + last, axis=1, kind="stable")
    return order
