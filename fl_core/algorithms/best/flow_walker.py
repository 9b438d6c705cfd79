"""The walker for problems in which load bounds bind and demand may split."""

import contextlib
import itertools
from functools import cache

import numpy as np

from fl_core.algorithms.best.choices import Choices, Found
from fl_core.algorithms.best.lagrangian import Guide
from fl_core.algorithms.best.walker import entry_odds
from fl_core.assignment.flow_pricing import TransportPricer
from fl_core.assignment.pricer import Query
from fl_core.assignment.shortlist import entries, new_shortlist
from fl_core.assignment.transport import Transport
from fl_core.model.arrays import Bools, Floats, Ints, frozen
from fl_core.model.stopping import StoppedError

_MOVES_PRICED = 30
"""A descent prices only this many moves of a scan, those with the lowest bounds."""

_EARLY_PAIRS = 2_000_000
"""While the bound still rises, a descent reads no more costs than this, since the next round waits for it."""

_REMEMBERED_ROWS = 20_000_000


class FlowWalker:
    def __init__(self, choices: Choices, rng: np.random.Generator, halt: Ints) -> None:
        self._choices, self._rng, self._halt = choices, rng, halt
        transport = Transport(choices.costs, choices.demands, choices.upper, choices.lower)
        self._pricer = TransportPricer(transport, choices.costs)
        _load_kernels()
        self._nearest_clients = choices.costs.argmin(axis=1)
        self._current: Found | None = None
        self._local_optima: set[bytes] = set()
        self._usual_excess = 0.0

    def batch(self, n_open: int) -> int:
        return 1 + int(30_000 / (5000 + self._choices.costs.size))

    def patience(self, n_open: int) -> int:
        return 20 + 2 * n_open

    def explore(self, start: Bools | None, kicks: int, guide: Guide, to_beat: float) -> Found | None:
        best = self._current
        with contextlib.suppress(StoppedError):
            if start is not None:
                best = self._current = self._visit(start, start, guide, np.inf) or self._current
            odds = entry_odds(guide, to_beat)
            heat = self._rng.random()
            for _ in range(kicks):
                if self._halt[0] or best is None or self._current is None:
                    break
                chosen = self._current.chosen
                limit = self._current.cost + heat * self._usual_excess * self._rng.random()
                if found := self._visit(self._perturbed(chosen, guide, odds), chosen, guide, limit):
                    self._current = found
                    best = found if found.cost < best.cost else best
        return best

    def _visit(self, chosen: Bools, origin: Bools, guide: Guide, limit: float) -> Found | None:
        """Descend from ``chosen``, at first without undoing how it differs from ``origin``."""
        if self._pricer.jump(chosen) == np.inf:
            return None
        with contextlib.suppress(StoppedError):  # the moves made so far still count
            if (held := chosen != origin).any():
                self._descend(guide, held)
            self._descend(guide, None)
        self._note_excess(self._cost)
        if self._cost > limit:
            return None
        return Found(self._cost, self._pricer.is_open.copy(), self._pricer.flows())

    @property
    def _cost(self) -> float:
        return float(self._choices.fixed_costs @ self._pricer.is_open) + self._pricer.service_cost

    def _note_excess(self, cost: float) -> None:
        """Track how much worse a perturbation usually leaves things, leaning to the small cases."""
        if self._current is not None and (excess := cost - self._current.cost) > 1e-9 * abs(cost):
            usual = self._usual_excess
            self._usual_excess += (excess - usual) * (1.0 if usual == 0 else 0.2 if excess < usual else 0.05)

    def _descend(self, guide: Guide, held: Bools | None) -> None:
        choices, pricer = self._choices, self._pricer
        fixed = choices.required if held is None else choices.required | held
        for _ in itertools.count() if guide.settled else range(1 + _EARLY_PAIRS // choices.costs.size):
            if self._halt[0] or (key := pricer.is_open.tobytes()) in self._local_optima:
                return
            cost = self._cost
            tolerance, hopeless = 1e-11 * abs(cost), guide.surcharges >= cost - guide.value
            query = Query(
                choices.fixed_costs,
                fixed | (hopeless > pricer.is_open),
                bool(pricer.is_open.sum() < choices.most),
                True,
                True,
                -tolerance,
                True,
                tolerance / 4,
            )
            shortlist = new_shortlist(1, -tolerance)
            moves = self._promising(pricer.bound_moves(query, -tolerance), guide)
            pricer.price(moves, query, shortlist, lambda: bool(self._halt[0]))
            if not (priced := entries(shortlist)):
                if held is None and len(self._local_optima) * len(choices) < _REMEMBERED_ROWS:
                    self._local_optima.add(key)
                return
            pricer.apply(*priced[0][1:])

    def _promising(self, moves: Floats, guide: Guide) -> Floats:
        """Tighten the moves' bounds by the relaxation's, and keep the lowest that are allowed."""
        choices, chosen = self._choices, self._pricer.is_open
        leaving, entering = moves[:, 1:].astype(np.int64).T
        worths = np.append(guide.worths, 0.0)
        here = guide.base + (guide.worths[chosen] - choices.fixed_costs[chosen]).sum()
        moves[:, 0] = np.maximum(moves[:, 0], here + worths[entering] - worths[leaving])
        if choices.has_siblings:
            row_in_use = np.full(choices.instance.n_sites, -1)
            row_in_use[choices.sites[chosen]] = np.flatnonzero(chosen)
            sibling = row_in_use[choices.sites[entering]]
            moves = moves[(entering < 0) | (sibling < 0) | (sibling == leaving)]
        if len(moves) > _MOVES_PRICED:
            moves = moves[moves[:, 0].argpartition(_MOVES_PRICED)[:_MOVES_PRICED]]
        return moves

    def _perturbed(self, chosen: Bools, guide: Guide, odds: Floats) -> Bools:
        """Open and close a few rows, mostly ones that the relaxation is unsure of."""
        choices, rng, after = self._choices, self._rng, chosen.copy()
        liking = odds / rng.exponential(size=len(odds))
        for _ in range(1 + int(3 * rng.random() ** 2)):
            kind, movable = rng.random(), np.flatnonzero(after & chosen & ~choices.required)
            entering = int(np.where(after | chosen, -1, liking).argmax())
            if kind < 0.75:
                after[choices.sites == choices.sites[entering]], after[entering] = False, True
            if kind > 0.2 and len(movable):
                if kind < 0.5:
                    reluctance = choices.costs[movable, self._nearest_clients[entering]]
                else:
                    reluctance = rng.exponential(size=len(movable)) / (1.1 - guide.shares[movable])
                after[movable[reluctance.argmin()]] = False
        liking[chosen & ~after], liking[after & ~chosen] = 0, np.inf
        return choices.mend(after, liking)


@cache
def _load_kernels() -> None:
    """Price one move on a toy, so that compiling falls to the calling thread, whose clock allows for it."""
    costs, free = frozen(np.array([[1.0], [0.0]])), np.zeros(2, dtype=bool)
    pricer = TransportPricer(Transport(costs, np.ones(1), np.ones(2)), costs)
    pricer.jump(np.array([True, False]))
    pricer.scan(Query(np.zeros(2), free, True, True, True, 0.0, True, 0.0), 1, lambda: False)
