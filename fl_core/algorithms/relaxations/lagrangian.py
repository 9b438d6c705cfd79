"""Lagrangian relaxation with subgradient steps: clients' prices give a lower bound, and suggest solutions."""

import numpy as np

from fl_core.algorithms.relaxations.market import Response, meets, respond
from fl_core.algorithms.relaxations.narration import prices as narration
from fl_core.algorithms.run import Run
from fl_core.algorithms.search.starts import starting_set
from fl_core.algorithms.spec import Options, Outcome
from fl_core.assignment.assign import split_assignment
from fl_core.model.instance import Instance
from fl_core.model.solution import Solution, in_use

PATIENCE = 4
"""Rounds without a better bound, after which the stride is halved."""

_LEAST_STRIDE = 1e-3


def lagrangian(instance: Instance, options: Options, run: Run) -> Outcome:
    waiting = instance.demands > 0
    prices = np.where(waiting, instance.costs[~instance.forced_closed].min(axis=0), 0.0)
    best: Solution | None = None
    bound, stride, idle, rounds = 0.0, 0.5, 0, 0
    while True:
        rounds += 1
        response = respond(instance, prices, instance.forced_open, instance.forced_closed)
        idle = 0 if response.bound > bound * (1 + 1e-9) else idle + 1
        bound = max(bound, response.bound)
        repaired = _repaired(instance, response) or best or _any_solution(instance, run)
        improved = best is None or repaired.cost < best.cost * (1 - 1e-12)
        best = repaired if improved or best is None else best
        run.report(best.cost)
        run.keep(best)
        narration.show_round(run, rounds, prices, response, best, improved, bound)

        lacking = np.where(waiting, 1 - response.takers, 0)
        settled = stride < _LEAST_STRIDE or not lacking.any()
        if meets(bound, best.cost) or settled or rounds >= options["rounds"] or run.should_stop():
            return narration.ending(run, best, bound, rounds, settled, rounds >= options["rounds"])
        if idle >= PATIENCE:
            stride, idle = stride / 2, 0
        step = stride * (best.cost - response.bound) / (lacking**2 @ instance.demands)
        prices = np.maximum(prices + step * lacking, 0.0)
        narration.show_new_prices(run, prices, lacking, step, stride, bound)


def _repaired(instance: Instance, response: Response) -> Solution | None:
    """Send every client to its nearest site of those that the prices open, or to the one closest to paying."""
    is_open = response.is_open.copy()
    if not is_open.any():
        is_open[np.where(instance.forced_closed, -np.inf, response.profits).argmax()] = True
    solution = split_assignment(instance, is_open)
    return solution and in_use(instance, solution.flows)


def _any_solution(instance: Instance, run: Run) -> Solution:
    """Forbidden pairs can leave the first prices without a solution."""
    solution = split_assignment(instance, starting_set(instance, "greedy", run)[0])
    assert solution is not None
    return solution
