"""The capacity-discounted instance (CDUFL) of §4, and the local search that solves it.

A hub that is short of the minimum is a client, and its demand is what it lacks. A hub above the minimum has a
free supply point, which holds what it can spare. Every hub also has an unlimited supply point, whose opening
cost stands for closing the hub and sending its clients elsewhere.
"""

import numpy as np

from fl_core.algorithms.lower_bounded.hubs import Hubs
from fl_core.algorithms.lower_bounded.narration.plan import PlanNarrator
from fl_core.algorithms.lower_bounded.plan import Plan, normalised
from fl_core.algorithms.run import Run
from fl_core.algorithms.search.local_search import Descent
from fl_core.algorithms.search.single_moves import SingleMoves
from fl_core.model.instance import Instance
from fl_core.model.solution import Solution


class Cdufl:
    """The derived instance lists every hub's unlimited supply point, and then the free ones."""

    def __init__(self, hubs: Hubs, delta: float, run: Run) -> None:
        self.hubs = hubs
        self.delta = delta
        self._run = run
        self._rich = np.flatnonzero(hubs.spares)
        self._short = np.flatnonzero(hubs.needs)
        self._hub_of = np.concatenate([np.arange(len(hubs)), self._rich])
        self.derived = Instance(
            hubs.distances[np.ix_(self._hub_of, self._short)],
            problem="capacitated",
            demands=hubs.needs[self._short],
            opening_costs=np.append(hubs.closing_prices(delta), np.zeros(len(self._rich))),
            capacities=np.append(np.full(len(hubs), np.inf), hubs.spares[self._rich]),
            status=[None] * len(hubs) + ["open"] * len(self._rich),
        )
        self.moves = 0

    def solve(self) -> Plan:
        """Add, drop and swap, from the solution in which every demand point supplies itself."""
        quiet = self._run.quiet()
        is_open = self.derived.forced_open.copy()
        is_open[self._short] = True
        search = SingleMoves(self.derived, is_open, quiet)
        narrator = PlanNarrator(self._run, self.hubs, self.delta)
        if self._run.recording:
            narrator.start(self._plan(search.solution()))
        for move in Descent(search, quiet):
            self.moves += 1
            if self._run.recording:
                narrator.moved(move, self._plan(search.solution()))
        plan = normalised(self.hubs, self._plan(search.solution()))
        if self._run.recording:
            narrator.finish(plan)
        return plan

    def _plan(self, solution: Solution) -> Plan:
        n_hubs = len(self.hubs)
        flows = solution.flows
        by_supply_point = np.zeros((len(self._hub_of), n_hubs))
        by_supply_point[flows.sites, self._short[flows.clients]] = flows.amounts
        spare = np.zeros((n_hubs, n_hubs))
        spare[self._rich] = by_supply_point[n_hubs:]
        return Plan(solution.is_open[:n_hubs].copy(), spare, supplied=by_supply_point[:n_hubs])
