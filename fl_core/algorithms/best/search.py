"""Two walkers and the relaxation, on two threads.

They work in rounds of a counted length and share results only between rounds,
so that the same seed gives the same search however the threads are scheduled.
"""

import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from fl_core.algorithms.best.choices import Choices, Found, Ranking
from fl_core.algorithms.best.flow_walker import FlowWalker
from fl_core.algorithms.best.lagrangian import Guide, Relaxation
from fl_core.algorithms.best.nearest_walker import NearestWalker
from fl_core.algorithms.best.packing_walker import PackingWalker
from fl_core.algorithms.best.walker import Walker
from fl_core.algorithms.run import Run
from fl_core.assignment.assign import needs_flow
from fl_core.model.arrays import Bools, Ints
from fl_core.model.solution import Solution
from fl_core.model.stopping import stoppable

_BOUND_STEPS_A_ROUND = 100
_BATCHES_A_ROUND = range(8, 49, 4)
"""Rounds grow, since in a short one a thread spends much of its time waiting for the other."""

_SECONDS_BETWEEN_STOP_CHECKS = 0.01


@dataclass
class _Lane:
    """A walker, with its best cost since it last started and the perturbations since that fell."""

    walker: Walker
    rng: np.random.Generator
    record: float = np.inf
    idle: float = np.inf


class Search:
    """Iterate to run it. After each round it yields how the best solution was improved, or "" if it was not."""

    def __init__(
        self,
        choices: Choices,
        ranking: Ranking,
        start: Solution,
        run: Run,
        most_kicks: float = np.inf,
        precision: float = 1e-9,
    ) -> None:
        self._precision = precision
        self.choices, self._run, self._most_kicks = choices, run, most_kicks
        self._halt = np.zeros(1, np.int64)  # kernels read it, and the calling thread sets it
        self._looking = threading.Lock()  # held by the calling thread while it looks at the clock
        self._lanes = [_Lane(_walker(choices, ranking, rng, self._halt), rng) for rng in run.rng.spawn(2)]
        self.relaxation = Relaxation(choices, ranking)
        self.best, self._best_rows = start, choices.rows_of(start)
        self.kicks = self._kicks_at_best = 0

    @property
    def proved(self) -> bool:
        return self.relaxation.bound >= self.choices.hopeless_from(self.best.cost, self._precision)

    @property
    def idle(self) -> int:
        """Perturbations since the last improvement."""
        return self.kicks - self._kicks_at_best

    @property
    def exhausted(self) -> bool:
        """Whether so many perturbations have failed, for the instance's size, that more are pointless."""
        rows, clients = self.choices.costs.shape
        packs = isinstance(self._lanes[0].walker, PackingWalker)
        return self.idle >= rows * (rows + clients * packs) * max(2, rows // 10)

    @property
    def halted(self) -> bool:
        return bool(self._halt[0])

    def __iter__(self) -> Generator[str, None, None]:
        with ThreadPoolExecutor(2, "fl-best") as pool:
            try:
                yield from self._rounds(partial(self._together, pool))
            except BaseException:
                self._halt[0] = 1
                raise

    def _rounds(self, together: Callable[..., list[Any]]) -> Iterator[str]:
        lane, relaxation = self._lanes[0], self.relaxation
        descent = partial(lane.walker.explore, self._best_rows, 0, relaxation.guide(), self.best.cost)
        found = together(descent, self._bound_task())[0]
        yield "descent" if self._keep(found) else ""
        lengths = iter(_BATCHES_A_ROUND)
        while not (self.proved or self.halted):
            kicks_before = self.kicks
            if not relaxation.settled:
                lane.idle = np.inf  # each new estimate of the LP's solution is worth a start
                tasks = [self._walk_task(lane, 1), self._bound_task()]
            elif self.kicks < self._most_kicks and not self.exhausted:
                batches = next(lengths, _BATCHES_A_ROUND[-1])
                tasks = [self._walk_task(each, batches) for each in self._lanes]
            else:
                return
            results = [result for result in together(*tasks) if result and result[0]]
            if self.halted:  # a round that was cut short is not counted
                self.kicks = kicks_before
            found, how = min(results, key=lambda result: result[0].cost, default=(None, ""))
            yield how if self._keep(found) else ""

    def _together(self, pool: ThreadPoolExecutor, *tasks: Callable[[], Any]) -> list[Any]:
        self._look_at_the_clock()
        futures = [pool.submit(self._until_halted, task) for task in tasks]
        while wait(futures, min(_SECONDS_BETWEEN_STOP_CHECKS, self._run.seconds_left or 1)).not_done:
            self._look_at_the_clock()
        return [future.result() for future in futures]

    def _look_at_the_clock(self) -> None:
        with self._looking:
            self._halt[0] |= self._run.should_stop()

    def _told_to_halt(self) -> bool:
        """The look of the other threads. They wait here if the calling thread is paused in its own."""
        with self._looking:
            return self.halted

    def _until_halted(self, task: Callable[[], Any]) -> Any:
        with stoppable(self._told_to_halt, wind_down=False):
            return task()

    def offer(self, solution: Solution) -> bool:
        """Take a solution that was found elsewhere, if it is better."""
        if better := solution.cost < self.best.cost:
            self.best, self._best_rows = solution, self.choices.rows_of(solution)
        return better

    def _keep(self, found: Found | None) -> bool:
        if found is None or found.cost >= self.best.cost * (1 - 1e-14):
            return False
        solution = self.choices.solution(found.flows)
        if solution.cost >= self.best.cost * (1 - 1e-14):  # the walker's price was blurred by huge numbers
            return False
        self.best, self._best_rows = solution, found.chosen
        self._kicks_at_best = self.kicks
        return True

    def _bound_task(self) -> Callable[[], None]:
        return partial(self.relaxation.climb, _BOUND_STEPS_A_ROUND, self.best.cost, self._told_to_halt)

    def _walk_task(self, lane: _Lane, batches: int) -> Callable[[], tuple[Found | None, str]]:
        n_open = int(self._best_rows.sum())
        kicks = int(min(batches * lane.walker.batch(n_open), self._most_kicks - self.kicks))
        self.kicks += kicks
        return partial(self._walk, lane, kicks, self.relaxation.guide())

    def _walk(self, lane: _Lane, kicks: int, guide: Guide) -> tuple[Found | None, str]:
        """Walk on, starting afresh whenever the lane has run dry. Returns its best and how it came about."""
        patience, best, best_how = lane.walker.patience(int(self._best_rows.sum())), None, ""
        while True:
            start, how = None, "perturbation"
            if lane.idle >= patience:
                lane.record, lane.idle = np.inf, 0
                if guide.settled and lane is self._lanes[0] and lane.rng.random() < 0.5:
                    start = self._best_rows
                else:
                    start, how = _rounded(self.choices, guide, lane.rng), "rounding"
            stint = min(kicks, patience)
            found = lane.walker.explore(start, stint, guide, self.best.cost)
            lane.idle, kicks = lane.idle + stint, kicks - stint
            if found is None:
                lane.idle = np.inf
            elif found.cost < lane.record * (1 - 1e-11):
                lane.record, lane.idle = found.cost, 0
            if found is not None and (best is None or found.cost < best.cost):
                best, best_how = found, how
            if not kicks or self.halted:
                return best, best_how


def _walker(choices: Choices, ranking: Ranking, rng: np.random.Generator, halt: Ints) -> Walker:
    instance = choices.instance
    if not needs_flow(instance) and not instance.problem.rules.curves:
        return NearestWalker(choices, ranking, rng, halt)
    return (PackingWalker if instance.problem.rules.single_source else FlowWalker)(choices, rng, halt)


def _rounded(choices: Choices, guide: Guide, rng: np.random.Generator) -> Bools:
    """About as many rows as the relaxation opens, and mostly the same ones."""
    liking = guide.shares + rng.random() * rng.random(len(choices)) * np.sqrt(guide.shares + 1e-3)
    liking[choices.required] = np.inf
    order = np.argsort(-liking, kind="stable")
    if choices.has_siblings:
        order = order[np.sort(np.unique(choices.sites[order], return_index=True)[1])]
    chosen = np.zeros(len(choices), dtype=bool)
    chosen[order[: max(choices.fewest, int(guide.shares.sum() + rng.random()))]] = True
    return choices.mend(chosen, liking)
