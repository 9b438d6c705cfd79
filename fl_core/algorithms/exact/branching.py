"""Branch and bound on the sites, for problems in which no load binds. It needs no linear program.

A case has some sites open, some closed and the rest undecided. Subgradient steps from its parent's multipliers
give it a Lagrangian bound. If that reaches the best cost known, the case is dropped. Otherwise reduced costs
decide what further sites they can, and the case is split in two on the site that the bound is least sure of.
"""

from typing import NamedTuple

import numpy as np

from fl_core.algorithms.best.choices import Choices, Ranking
from fl_core.algorithms.best.lagrangian import rounding_error
from fl_core.algorithms.exact.branching_kernel import (
    CLOSED,
    OPEN,
    UNDECIDED,
    States,
    StepRule,
    climb,
    list_nearby,
    new_ascent,
    new_nearby,
)
from fl_core.algorithms.exact.ruling_out import PRECISION
from fl_core.algorithms.milp.formulation import Scope
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.solution import Flows, Solution

_STEPS = 60
_PATIENCE = 8
_STEP_LENGTH = 2.0

# The first case gets more, since every other starts from its multipliers.
_FIRST_STEPS = 1000
_FIRST_PATIENCE = 40
_MOST_COSTS_READ = 2e8  # in those steps, so that a large instance can be stopped in time

_WORTH_BOUNDING_AGAIN = 0.1
"""If this share of the undecided sites has just been decided, a new bound is tried before a split."""

_WORK_OF_A_CALL = 100_000


class Case(NamedTuple):
    """The solutions that open and close some given sites. None costs less than ``bound``."""

    states: States
    multipliers: Floats
    bound: float


class Branching:
    """A stack of the cases that may still hold something cheaper than ``best``, searched depth first."""

    def __init__(
        self,
        choices: Choices,
        ranking: Ranking,
        scope: Scope,
        multipliers: Floats,
        bound: float,
        best: Solution,
    ) -> None:
        self._choices = choices
        self._ranking = ranking
        self._nearby = new_nearby(*choices.costs.shape)
        self._ascent = new_ascent(*choices.costs.shape)
        self._error = rounding_error(choices)
        states = np.select([scope.must_open, scope.may_open], [OPEN, UNDECIDED], CLOSED)
        self.cases = [Case(states[choices.sites].astype(np.int8), multipliers, bound)]
        self.best = best
        self.cases_taken = 0
        self.work = 0.0  # about how many costs were read

    @property
    def bound(self) -> float:
        return min([self.best.cost, *(case.bound for case in self.cases)])

    def take_case(self) -> None:
        """Drop the newest case if its bound allows, or else split it on the site that the bound is least sure of."""
        states, multipliers, bound = self.cases.pop()
        self._ascent.best_multipliers[:] = multipliers
        self.cases_taken += 1
        while bound < self._enough:
            undecided = np.flatnonzero(states == UNDECIDED)
            room = self._choices.most - int(np.count_nonzero(states == OPEN))  # for more open sites
            if room == 0 or len(undecided) == 0:
                self._try(states == OPEN)
                return
            value = self._raise_bound(states, undecided, room)
            bound = max(bound, value)
            if bound >= self._enough:
                return
            n_decided = self._decide(states, undecided, room, value)
            if n_decided <= _WORTH_BOUNDING_AGAIN * len(undecided):
                self._split(states, bound)
                return

    @property
    def _enough(self) -> float:
        """The bound at which a case is dropped."""
        return self._choices.hopeless_from(self.best.cost, PRECISION)

    def _raise_bound(self, states: States, undecided: Ints, room: int) -> float:
        choices = self._choices
        multipliers = self._ascent.best_multipliers
        n_listed = list_nearby(
            self._ranking, states, choices.demands, multipliers, self.best.cost, self._nearby
        )
        if n_listed < 0:
            return np.inf
        opening_cost = float(choices.fixed_costs @ (states == OPEN)) * (1 - self._error)
        is_first = self.cases_taken == 1
        first_steps = min(_FIRST_STEPS, max(_STEPS, int(_MOST_COSTS_READ / n_listed)))
        rule = StepRule(
            target=self.best.cost - opening_cost,
            enough=self._enough - opening_cost,
            steps=first_steps if is_first else _STEPS,
            length=_STEP_LENGTH,
            patience=_FIRST_PATIENCE if is_first else _PATIENCE,
            error=self._error,
        )
        value, steps = climb(self._nearby, choices, undecided, room, rule, self._ascent)
        work_a_step = n_listed + (10 + room / 8) * len(choices.demands)
        self.work += _WORK_OF_A_CALL + steps * work_a_step
        return opening_cost + value

    def _decide(self, states: States, undecided: Ints, room: int, value: float) -> int:
        """Try the bound's own sites, then decide each site whose other choice is hopeless; return how many."""
        order = undecided[np.argsort(self._ascent.best_reduced_costs[undecided], kind="stable")]
        reduced_costs = self._ascent.best_reduced_costs[order]
        size = min(room, int(np.count_nonzero(reduced_costs < 0)))
        taken = order[:size]
        left_out = order[size:]

        chosen = states == OPEN
        chosen[taken] = True
        self._try(chosen)

        # Closing a site that the bound takes lets the best of the others stand in. Opening one that it leaves
        # out displaces the worst that it takes, if there is no room for both.
        stand_in = min(reduced_costs[size], 0.0) if len(left_out) else 0.0
        displaced = reduced_costs[size - 1] if size == room else 0.0
        gap = self._enough - value
        needed = taken[stand_in - reduced_costs[:size] >= gap]
        useless = left_out[reduced_costs[size:] - displaced >= gap]
        states[needed] = OPEN
        states[useless] = CLOSED
        return len(needed) + len(useless)

    def _split(self, states: States, bound: float) -> None:
        undecided = np.flatnonzero(states == UNDECIDED)
        site = undecided[np.abs(self._ascent.shares[undecided] - 0.5).argmin()]
        multipliers = self._ascent.best_multipliers.copy()
        for state in (CLOSED, OPEN):
            child = states.copy()
            child[site] = state
            self.cases.append(Case(child, multipliers, bound))

    def _try(self, chosen: Bools) -> None:
        """Keep the solution that opens these rows, if it is the best so far."""
        choices = self._choices
        rows = np.flatnonzero(chosen)
        if not len(rows):
            return
        costs = choices.costs[rows]
        cost = choices.fixed_costs[rows].sum() + costs.min(axis=0) @ choices.demands
        if cost < self.best.cost:
            found = choices.solution(Flows.from_choices(rows[costs.argmin(axis=0)], choices.demands))
            if found.cost < self.best.cost:
                self.best = found
