"""The state of a proof of optimality, and which method works on it next.

``best``'s search gives a solution and a Lagrangian bound, which often meet at once. If not, their gap rules out
most sites and pairs. Where loads bind, HiGHS solves what is left. Where none does, our own branching works on it
in ever longer stints, with a round of the search between them, since a better solution rules out more.
"""

import math
from typing import Literal, Self

import numpy as np

from fl_core.algorithms.best.choices import Choices
from fl_core.algorithms.best.first_solution import first_solution
from fl_core.algorithms.best.search import Search
from fl_core.algorithms.exact.branching import Branching
from fl_core.algorithms.exact.ruling_out import PRECISION, rule_out
from fl_core.algorithms.milp.bound import simple_bound
from fl_core.algorithms.milp.formulation import MAX_MODEL_PAIRS, Scope, require_model_size
from fl_core.algorithms.milp.search import formulate, search
from fl_core.algorithms.run import Run
from fl_core.assignment.assign import needs_flow
from fl_core.model.instance import Instance
from fl_core.model.solution import Solution

_SHARE_FOR_THE_PROOF = 0.75
"""Of a time limit. If no proof has come by then, the rest goes to ``best``'s search."""

_FIRST_WORK = 2e8
"""About a fifth of a second of branching. After each stint ``best`` searches for a round, and the next is longer."""

_SPARSE_PAIRS_A_CLIENT = 15
_WORK_A_PAIR_BEFORE_HIGHS = 2e5
"""A sparse model that resists branching has many separate small gaps, which HiGHS's cuts close all at once."""

_PAIRS_WORTH_A_ROUND = 2_000
_MOST_ROUNDS_BEFORE_HIGHS = 3
_LAST_ROUNDS_WITHOUT_A_TIME_LIMIT = 10

_TINY_MODEL = 300
_SMALL_MODEL = 2_500
"""In pairs. HiGHS settles these sooner than the bound would."""


class Proof:
    """The best solution known, a bound below every solution, and the work of bringing them together."""

    def __init__(self, instance: Instance, run: Run) -> None:
        self._instance = instance
        self._run = run
        self._choices = Choices.of(instance)
        self.loads_bind = needs_flow(instance) or instance.problem.rules.curves
        if self.loads_bind and run.time_limit is None:
            require_model_size(int(np.isfinite(self._choices.costs).sum()) // self._rows_a_site)
        self.best, _ = first_solution(self._choices, None, run)
        self._bound = simple_bound(instance)
        run.keep(self.best)
        self._ranking = self._choices.rank(run.should_stop)
        self._search: Search | None = None  # None if the run was stopped before it could begin
        if self._ranking is not None:
            self._search = Search(self._choices, self._ranking, self.best, run, precision=PRECISION)
        self._rounds = iter(self._search) if self._search else None
        self._branching: Branching | None = None
        self._scope: Scope | None = None
        self.method: Literal["bound", "branching", "highs"] = "bound"
        self.obstacle: Literal["time", "size", "numbers"] | None = None
        self.improvements = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._rounds:
            self._rounds.close()

    @property
    def complete(self) -> bool:
        return self._bound >= self._choices.hopeless_from(self.best.cost, PRECISION)

    @property
    def bound(self) -> float:
        return self.best.cost if self.complete else self._bound

    @property
    def cases(self) -> int:
        return self._branching.cases_taken if self._branching else 0

    @property
    def can_go_on(self) -> bool:
        return not (self.complete or self.obstacle or self._out_of_time() or self._search is None)

    def find_solution_and_bound(self) -> None:
        """Run ``best`` until its bound has settled and, where HiGHS is to follow on a large model, a little more."""
        pairs = self._choices.costs.size
        demand_splits = not self._instance.problem.rules.single_source
        if self.loads_bind and pairs <= _TINY_MODEL:
            rounds = 1
        elif self.loads_bind and demand_splits and pairs <= _SMALL_MODEL:
            rounds = 2
        else:
            self._settle_the_bound()
            rounds = min(pairs // _PAIRS_WORTH_A_ROUND, _MOST_ROUNDS_BEFORE_HIGHS) if self.loads_bind else 0
        for _ in range(rounds):
            self._search_a_round()

    def rule_out(self) -> Scope:
        assert self._search is not None
        self._scope = rule_out(self._choices, self._search.relaxation, self.best)
        return self._scope

    def branch(self) -> bool:
        """One stint of work on what is left; returns whether it found a better solution."""
        before = self.best
        pairs = int(np.count_nonzero(self._scope.pairs)) if self._scope else 0
        if pairs > MAX_MODEL_PAIRS and self._run.time_limit is None:
            require_model_size(pairs)
        sparse = pairs <= _SPARSE_PAIRS_A_CLIENT * len(self._choices.clients)
        work = self._branching.work if self._branching else 0
        resists_branching = sparse and work > _WORK_A_PAIR_BEFORE_HIGHS * pairs
        if self.loads_bind and pairs > MAX_MODEL_PAIRS:
            self.obstacle = "size"
        elif self.loads_bind or (resists_branching and self.method != "highs"):
            self._ask_highs()
        else:
            self._branch_on_sites(max(_FIRST_WORK, 2 * work))
        return self.best is not before

    def search_while_time_is_left(self) -> None:
        """With no proof in sight, be as good a heuristic as the time allows."""
        most_rounds = _LAST_ROUNDS_WITHOUT_A_TIME_LIMIT if self._run.time_limit is None else math.inf
        rounds = 0
        while rounds < most_rounds and self._search_a_round():
            rounds += 1

    def _settle_the_bound(self) -> None:
        while self._search and not self._search.relaxation.settled:
            if not self._search_a_round():
                return

    def _branch_on_sites(self, until_work: float) -> None:
        assert self._search and self._ranking and self._scope
        if self._branching is None:
            self.method = "branching"
            multipliers = self._search.relaxation.best.multipliers
            self._branching = Branching(
                self._choices, self._ranking, self._scope, multipliers, self._bound, self.best
            )
        branching = self._branching
        branching.best = self.best
        while branching.cases and branching.work < until_work and not self._out_of_time():
            branching.take_case()
        self._keep(branching.best, branching.bound)
        if self.can_go_on:
            self._search_a_round()
            self.rule_out()

    def _ask_highs(self) -> None:
        run = self._run
        seconds = None if run.time_limit is None else _SHARE_FOR_THE_PROOF * run.time_limit - run.seconds
        share = Run(self._instance, record=False, time_limit=seconds, progress=run.progress)
        found = search(formulate(self._instance, self._scope), share, self.best)
        self._keep(found.solution or self.best, found.bound)
        self.method = "highs"
        if found.proved:
            return
        if not found.defeated:
            self.obstacle = "time"
        elif self.loads_bind:  # else our own branching goes on
            self.obstacle = "numbers"

    def _search_a_round(self) -> bool:
        """Run one round of ``best``'s search; False if none is left or needed."""
        if self.complete or self._search is None or self._rounds is None:
            return False
        if next(self._rounds, None) is None:
            return False
        self._keep(self._search.best, self._search.relaxation.bound)
        return True

    def _keep(self, solution: Solution, bound: float) -> None:
        self._bound = max(self._bound, bound)
        if solution.cost < self.best.cost:
            self.best = solution
            self.improvements += 1
            self._run.report(solution.cost)
            if self._search:
                self._search.offer(solution)

    def _out_of_time(self) -> bool:
        run = self._run
        if run.cancelled:
            return True
        return run.time_limit is not None and run.seconds >= _SHARE_FOR_THE_PROOF * run.time_limit

    @property
    def _rows_a_site(self) -> int:
        return math.ceil(len(self._choices) / len(self._choices.first_rows))
