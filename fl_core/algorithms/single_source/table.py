"""The optimum of the dynamic program, by sweeps that keep as few states as a proof allows."""

from dataclasses import dataclass

import numpy as np

from fl_core.algorithms.single_source.packing_sweep import PackingSweep
from fl_core.algorithms.single_source.sweep import Program, Sweep
from fl_core.algorithms.single_source.work_limits import Budget
from fl_core.model.stopping import StoppedError

_WIDTHS = (48, 384)
_GROWTH = 1.5


@dataclass(frozen=True)
class Filled:
    """The best sweep, or None if none reached the root; ``proved`` unless the run was stopped."""

    sweep: Sweep | None
    proved: bool


def fill_table(program: Program, budget: Budget) -> Filled:
    """Narrow sweeps find a good solution. Full ones, under a rising limit on the bound, then find the best.

    A limit far above the optimum would let in many more states than the proof needs.
    """
    best: Sweep | None = None
    lowest = floor = program.prices.bound
    noise = 1e-10 * float(np.abs(program.prices.clients).sum() + abs(lowest)) + 1e-300
    ceiling = program.dearest
    widths = [min(width, budget.states) for width in _WIDTHS]
    try:
        while True:
            width = widths.pop(0) if widths else None
            rise = max(_GROWTH * (floor - lowest), 1e-3 * abs(lowest) or 1e-6 * ceiling)
            limit = ceiling if width or ceiling < lowest + _GROWTH * rise else lowest + rise
            sweep = (PackingSweep if program.only_packs else Sweep)(program, budget, limit + noise, width)
            sweep.fill()
            if sweep.cost <= ceiling + noise:
                best, ceiling = sweep, sweep.cost
            floor = max(floor, min(limit, sweep.cut))
            # A tie that was cut cannot beat a solution in hand, but it may be the only solution.
            if floor >= ceiling - noise and (best is not None or sweep.cut == np.inf):
                return Filled(best, True)
    except StoppedError:
        return Filled(best, False)
