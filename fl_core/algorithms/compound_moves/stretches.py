"""Every site's cost curve, cut into the stretches on which it is convex.

Once each site has a stretch, the best loads are one min-cost flow. So a solution of the search is one stretch
a site, and a move changes a few. A fixed charge has just two stretches: empty, and open up to the capacity.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fl_core.assignment.curves_pieces import EMPTY, Piece, Slot, pieces_of
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.errors import LimitError
from fl_core.model.instance import Instance
from fl_core.model.limits import MAX_PAIRS
from fl_core.model.tolerances import ROUNDING


class Layout(NamedTuple):
    """What the kernels need to know. Stretch p owns the slots from ``first_slot[p]`` to ``first_slot[p + 1]``."""

    site: Ints
    charge: Floats  # the cost at no load; the slots' slopes add the rest
    high: Floats
    first_slot: Ints


class Stretches:
    """The stretches of all sites, numbered site by site in order of load; ``empty[i]`` is the first of site i."""

    def __init__(self, instance: Instance, scale: float = 1.0) -> None:
        self.instance = instance
        self.slots: list[Slot] = []
        stretches: list[tuple[float, ...]] = []
        pieces: list[tuple[float, ...]] = []
        for site in range(instance.n_sites):
            own = _own_pieces(instance, site, scale)
            for run in [[EMPTY], *_convex_runs(own)]:
                pieces += [(len(stretches), *piece) for piece in run]
                if run[0] is EMPTY:
                    stretches.append((site, 0.0, EMPTY.low, EMPTY.high, len(self.slots)))
                    continue
                charge, slots = _as_slots(site, run, own)
                stretches.append((site, charge, run[0].low, run[-1].high, len(self.slots)))
                self.slots += slots
        if len(self.slots) * instance.n_clients > MAX_PAIRS:
            raise LimitError(
                f"The cost curves have {len(self.slots):,} pieces for {instance.n_clients:,} clients, and the "
                f"limit is {MAX_PAIRS:,} pairs. Use curves with fewer points."
            )
        sites, self.charge, self.low, self.high, first = np.array(stretches).T.copy()
        self.site: Ints = sites.astype(np.int64)
        first_slot = np.append(first, len(self.slots)).astype(np.int64)
        self.layout = Layout(self.site, self.charge, self.high, first_slot)
        self.of_slot: Ints = np.repeat(np.arange(len(sites)), np.diff(first_slot))
        self.of_piece: Ints = np.array([piece[0] for piece in pieces])
        self.pieces: Floats = np.array([piece[1:] for piece in pieces]).T.copy()
        """The rows are the fields of ``Piece``."""
        self.empty: Ints = np.searchsorted(self.site, np.arange(instance.n_sites))
        self.top: Ints = np.append(self.empty[1:], len(sites)) - 1
        self.is_empty: Bools = self.empty[self.site] == np.arange(len(sites))
        # Under cost curves an open site may stand empty, so being forced open rules nothing out.
        stays_open = instance.forced_open & (not instance.problem.rules.curves)
        ruled_out = np.where(self.is_empty, stays_open[self.site], instance.forced_closed[self.site])
        self.allowed: Bools = ~ruled_out

    def fullest(self, is_open: Bools) -> Ints:
        return np.where(is_open, self.top, self.empty)

    def holding(self, loads: Floats, slack: float) -> Ints:
        """Each site's lowest stretch that holds its load."""
        skipped = (self.high < loads[self.site] - slack) | ~self.allowed
        lowest = self.empty + np.bincount(self.site[skipped], minlength=len(loads))
        highest_allowed = np.where(self.instance.forced_closed, self.empty, self.top)
        return np.minimum(lowest, highest_allowed)

    def costs_at(self, loads: Floats) -> Floats:
        """The cost of each stretch at a row of loads; a load below the stretch pays for its lowest one."""
        low, _, cost, slope = self.pieces[:, :, None]
        lines = cost + slope * (np.maximum(loads, self.low[:, None])[self.of_piece] - low)
        return np.maximum.reduceat(lines, np.searchsorted(self.of_piece, np.arange(len(self.site))))


def _own_pieces(instance: Instance, site: int, scale: float) -> list[Piece]:
    if instance.problem.rules.curves:
        return pieces_of(instance.curves[site], instance.total_demand)
    capacity = min(instance.max_loads[site], instance.total_demand)
    return [Piece(0.0, capacity, scale * instance.site_costs[site], 0.0)]


def _convex_runs(pieces: Sequence[Piece]) -> list[list[Piece]]:
    runs: list[list[Piece]] = []
    for piece in pieces:
        if runs and _stays_convex(runs[-1][-1], piece):
            runs[-1].append(piece)
        else:
            runs.append([piece])
    return runs


def _stays_convex(last: Piece, piece: Piece) -> bool:
    no_jump = piece.cost <= last.at(last.high) * (1 + ROUNDING)
    no_flatter = piece.slope >= last.slope * (1 - ROUNDING)
    return no_jump and no_flatter


def _as_slots(site: int, run: Sequence[Piece], whole: Sequence[Piece]) -> tuple[float, list[Slot]]:
    """A charge and slots that cost what the curve does on ``run``, and no less than it does below."""
    first = run[0]
    below = [(first.cost - piece.cost) / (first.low - piece.low) for piece in whole if piece.low < first.low]
    slope = min([first.slope, *below])
    slots = [Slot(site, piece.slope, piece.high - piece.low) for piece in run]
    if slope == first.slope:
        slots[0] = Slot(site, slope, first.high)
    else:
        slots.insert(0, Slot(site, slope, first.low))
    return first.cost - slope * first.low, slots
