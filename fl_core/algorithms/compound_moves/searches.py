"""Local search with compound moves: knapsacks nominate sets of sites, and a min-cost flow prices them."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from fl_core.algorithms.compound_moves import narration
from fl_core.algorithms.compound_moves.allocation import Allocation
from fl_core.algorithms.compound_moves.candidates import Batch, adds, closes, opens
from fl_core.algorithms.compound_moves.demand_units import Grid
from fl_core.algorithms.compound_moves.knapsack_items import Offers
from fl_core.algorithms.compound_moves.multi import MultiSearch
from fl_core.algorithms.compound_moves.plan import Nominee
from fl_core.algorithms.compound_moves.rules import Rules
from fl_core.algorithms.compound_moves.shortlist import Shortlist
from fl_core.algorithms.compound_moves.starts import starting_point
from fl_core.algorithms.compound_moves.stretches import Stretches
from fl_core.algorithms.run import Run
from fl_core.algorithms.search.local_search import REJECTED_SHOWN, Descent, Move, Neighbourhood
from fl_core.algorithms.spec import Options, Outcome
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.errors import InputError
from fl_core.model.instance import Instance
from fl_core.model.overlays import Overlay
from fl_core.model.solution import Solution
from fl_core.model.step import Detail
from fl_core.model.stopping import StoppedError

_NOMINATORS = {"add": adds, "open": opens, "close": closes}


def compound_search(rules: Rules, instance: Instance, options: Options, run: Run) -> Outcome:
    """From any feasible start, take the moves of ``rules`` until none saves."""
    start, origin = starting_point(instance, options["start"], run)
    current = CompoundMoves(instance, start, run, rules.chosen_by(options), options.get("scale", 1.0))
    narration.begin(run, current, current.grid, origin)
    descent = Descent.with_options(current, run, rules.lines, options, divisor=5 if rules.by_estimate else 4)
    outcome = descent.finish()  # while a move saves: make it
    if rules.by_estimate and run.recording and outcome.status == "local-optimum":
        with contextlib.suppress(StoppedError):
            return narration.with_near_misses(outcome, current, current.nearest_misses(2 * REJECTED_SHOWN))
    return outcome


@dataclass(frozen=True)
class CompoundMove(Move):
    nominee: Nominee = field(kw_only=True, compare=False)
    chosen: Ints = field(kw_only=True, compare=False)


class CompoundMoves(Neighbourhood):
    """The moves of ``rules`` from a feasible ``start``: a mask of open sites, or a load for each site."""

    def __init__(
        self, instance: Instance, start: Bools | Floats, run: Run, rules: Rules, scale: float = 1.0
    ) -> None:
        self.instance, self.rules, self.scale, self._run = instance, rules, scale, run
        self.grid, self._stretches = Grid.of(instance), Stretches(instance, scale)
        stretches, slack = self._stretches, self.instance.load_slack
        chosen = (
            stretches.fullest(start > 0)
            if start.dtype == bool
            else stretches.holding(start.astype(np.float64), slack)
        )
        current = Allocation(stretches, chosen)
        if current.cost == np.inf:
            raise InputError("The start cannot serve every client.")
        self.current = current.settled() if instance.problem.rules.curves else current

    @property
    def objective(self) -> float:
        return self.current.cost

    def solution(self) -> Solution:
        return self.current.solution

    def scan(self, min_gain: float, first: bool, keep: int) -> list[Move]:
        """Price the adds, opens and closes; only if none of them saves, the multi moves."""
        self._offers = Offers(self.current, self.grid, self.rules, self._run.should_stop)
        shortlist = Shortlist(self._offers, min_gain, first, keep)
        for kind in ("add", "open", "close"):
            shortlist.price(self._batches(kind))
        if "multi" in self.rules.kinds and not shortlist.improves and not self._run.should_stop():
            shortlist.price_multi(MultiSearch(self._offers, -min_gain))
        moves = [self._move(nominee, nominee.chosen, change) for change, nominee in shortlist.priced]
        if shortlist.improves and not self.rules.by_estimate:  # cut each allocation to its load
            nominee = shortlist.priced[0][1]
            after = self.current.moved_to(nominee.chosen).settled()
            moves[0] = self._move(nominee, after.chosen, after.cost - self.current.cost)
        return list(moves)

    def apply(self, move: CompoundMove) -> None:
        self.current = self.current.moved_to(move.chosen)

    def phrase(self, move: CompoundMove) -> str:
        return narration.phrase(
            self.current, move.chosen, closing_first=move.nominee.kind in ("close", "multi")
        )

    def illustrate(self, move: CompoundMove) -> tuple[tuple[Overlay, ...], tuple[Detail, ...]]:
        after = self.current.moved_to(move.chosen)
        return narration.MoveParts(self._offers, move.nominee, after).parts()

    def nearest_misses(self, most: int) -> list[CompoundMove]:
        """After a scan, the opens and closes with the lowest estimates, each priced exactly."""
        nominees = []
        for batch in (*self._batches("open"), *self._batches("close")):
            if batch.estimates.size and batch.estimates.min() < np.inf:
                nominees.append(batch.nominee(*divmod(int(batch.estimates.argmin()), len(batch.pivots))))
        nominees.sort(key=lambda nominee: nominee.estimate or 0.0)
        distinct = {nominee.chosen.tobytes(): nominee for nominee in reversed(nominees)}
        kept = [nominee for nominee in nominees if distinct[nominee.chosen.tobytes()] is nominee][:most]
        return [
            self._move(nominee, nominee.chosen, self.current.change_to(nominee.chosen)) for nominee in kept
        ]

    def _batches(self, kind: str) -> Iterator[Batch]:
        for batch in _NOMINATORS[kind](self._offers) if kind in self.rules.kinds else ():
            if self._run.should_stop():
                return
            yield batch

    def _move(self, nominee: Nominee, chosen: Ints, change: float) -> CompoundMove:
        is_empty = self._stretches.is_empty
        was, now = ~is_empty[self.current.chosen], ~is_empty[chosen]
        opened, closed = (tuple(np.flatnonzero(sites).tolist()) for sites in (now & ~was, was & ~now))
        kind = self.rules.name(nominee.kind)
        return CompoundMove(kind, opened, closed, change, nominee.estimate, nominee=nominee, chosen=chosen)
