"""The walker for single-source problems: sites are chosen as if demand could split, and then packed."""

import numpy as np

from fl_core.algorithms.best.choices import Choices, Found
from fl_core.algorithms.best.flow_walker import FlowWalker
from fl_core.algorithms.best.lagrangian import Guide
from fl_core.algorithms.best.packing_kernel import Bins, pack
from fl_core.algorithms.best.random_kernel import new_random_state
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.solution import Flows
from fl_core.model.stopping import SORTING, checkpoint

_SWEEPS = 150
_EARLY_SWEEPS = 40  # while the bound still rises


class PackingWalker(FlowWalker):
    def __init__(self, choices: Choices, rng: np.random.Generator, halt: Ints) -> None:
        super().__init__(choices, rng, halt)
        self._seed = new_random_state(rng)

    def patience(self, n_open: int) -> int:
        return 100 + 10 * n_open

    def packed(self, chosen: Bools, effort: int) -> Found | None:
        """Any assignment to these rows that fits, if one is found with this much effort, from 1 up."""
        if self._pricer.jump(chosen) == np.inf:
            return None
        return self._pack(np.inf, sweeps=8 * effort**2, most_options=3 + effort)

    def _perturbed(self, chosen: Bools, guide: Guide, odds: Floats) -> Bools:
        return chosen if self._rng.random() < 0.1 else super()._perturbed(chosen, guide, odds)

    def _visit(self, chosen: Bools, origin: Bools, guide: Guide, limit: float) -> Found | None:
        if self._pricer.jump(chosen) == np.inf:
            return None
        # The set that packs best need not be a local optimum for split demand, so some descents are left out.
        depth = self._rng.random()
        if (held := chosen != origin).any() and depth < 0.7:
            self._descend(guide, held)
        if (held.any() and depth < 0.3) or (limit == np.inf and depth < 0.8):
            self._descend(guide, None)
        if limit == np.inf:
            return self._pack_somehow(guide)
        found = self._pack(limit, _SWEEPS) if self._cost <= limit else None
        if found is not None:
            self._note_excess(found.cost)
        return found if found is not None and found.cost <= limit else None

    def _pack_somehow(self, guide: Guide) -> Found | None:
        """Pack the pricer's rows, with more of them if they are too tight."""
        sweeps = _SWEEPS if guide.settled else _EARLY_SWEEPS
        found = self._pack(np.inf, sweeps)
        for spare in (0.02, 0.06, 0.2):
            if found or self._halt[0]:
                break
            liking = guide.shares - 1e-3 * guide.surcharges / (guide.surcharges.max() or 1)
            if self._pricer.jump(self._choices.mend(self._pricer.is_open, liking, spare)) < np.inf:
                found = self._pack(np.inf, sweeps)
        return found

    def _pack(self, limit: float, sweeps: int, most_options: int = 5) -> Found | None:
        """Round the pricer's flow and mend it, using only the pairs that could be in a solution below ``limit``."""
        choices, rows = self._choices, np.flatnonzero(self._pricer.is_open)
        demands, prices = choices.demands, self._pricer.transport.flow.prices[rows]
        costs = np.ascontiguousarray(choices.costs[rows].T) * demands[:, None]
        checkpoint(4 * costs.size)
        room = choices.upper[rows] + choices.instance.load_slack / 2
        reduced = np.where(demands[:, None] <= room, costs + demands[:, None] * prices, np.inf)
        if np.isinf(reduced.min(axis=1)).any():
            return None
        reduced -= reduced.min(axis=1, keepdims=True)
        checkpoint(4 * costs.size)
        options = np.ascontiguousarray(reduced.argsort(axis=1)[:, :most_options])
        checkpoint(SORTING * costs.size)
        usable = np.isfinite(reduced) & (reduced <= limit - self._cost + 1e-9 * self._cost)
        n_options = np.minimum(usable.sum(axis=1), options.shape[1])
        fines = prices + (0.05 * self._cost or 1.0) / demands.sum()
        unseated = np.full(len(demands), -1)
        lists = np.full(len(rows), -1), unseated.copy()
        bins, site_of = (
            Bins(costs, demands, options, n_options, fines, -room, unseated, *lists),
            options[:, 0].copy(),
        )
        if (service := pack(bins, site_of, sweeps, self._seed, self._halt)) == np.inf:
            return None
        chosen = choices.required.copy()
        chosen[rows[site_of]] = True
        return Found(
            service + float(choices.fixed_costs @ chosen), chosen, Flows.from_choices(rows[site_of], demands)
        )
