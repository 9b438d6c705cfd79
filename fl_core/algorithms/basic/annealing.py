"""Simulated annealing over add, drop and swap."""

import math

import numpy as np

from fl_core.algorithms.basic.narration.annealing import Narrator
from fl_core.algorithms.run import Run
from fl_core.algorithms.search.random_moves import RandomMoves
from fl_core.algorithms.search.starts import starting_set
from fl_core.algorithms.spec import Options, Outcome
from fl_core.model.instance import Instance

PSEUDOCODE = (
    "S ← any feasible set;  best ← S;  T ← hot",
    "repeat a set number of times:",
    "    draw an add, drop or swap; it changes the cost by Δ",
    "    if Δ ≤ 0: make it",
    "    else: make it with chance exp(−Δ / T)",
    "    if S is cheaper than best: best ← S",
    "    cool T a little",
    "return best",
)
_LAST_SHARE_OF_HEAT = 0.05


def annealing(instance: Instance, options: Options, run: Run) -> Outcome:
    """Wander by random moves, uphill ones too but ever more rarely, and keep the best set met."""
    is_open, origin = starting_set(instance, options["start"], run)
    current = RandomMoves(instance, is_open, run.rng)
    best = current.is_open
    lowest = current.cost
    temperature = _first_temperature(current) if options["temperature"] is None else options["temperature"]
    draws = options["iterations"] or min(200 + 100 * instance.n_sites, 50_000)
    cooling = _LAST_SHARE_OF_HEAT ** (1 / draws)
    narrator = Narrator(run, current, origin, temperature)
    for _ in range(draws):
        if run.should_stop():
            return narrator.finish(best, stopped=True)
        # A move is made with chance exp(−Δ / T) exactly if Δ is at most this, which spares pricing a worse one.
        allowed = -temperature * math.log(1 - run.rng.random())
        if move := current.draw(allowed):
            current.apply(move)
            if current.cost < lowest * (1 - 1e-12):
                best = current.is_open
                lowest = current.cost
                run.keep(best)
            narrator.record_move(move, temperature, lowest)
        temperature *= cooling
    return narrator.finish(best, stopped=False)


def _first_temperature(current: RandomMoves) -> float:
    """Warm enough that the gentler uphill moves from the start are often made."""
    changes = [move.change for _ in range(100) if (move := current.draw(math.inf))]
    uphill = [change for change in changes if change > 1e-12 * current.cost]
    return float(np.quantile(uphill, 0.1)) if uphill else current.cost / 100
