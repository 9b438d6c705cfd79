"""Branch and bound on the linear program, one node a step. ``exact`` reaches the same optimum far sooner."""

import numpy as np

from fl_core.algorithms.relaxations.linear_program import Fractional, require_small, solve_relaxation
from fl_core.algorithms.relaxations.market import meets
from fl_core.algorithms.relaxations.narration.tree import TreeNarrator
from fl_core.algorithms.relaxations.tree import Node
from fl_core.algorithms.run import Run
from fl_core.algorithms.search.starts import starting_set
from fl_core.algorithms.spec import Options, Outcome
from fl_core.assignment.assign import split_assignment
from fl_core.model.arrays import Bools, Ints
from fl_core.model.instance import Instance
from fl_core.model.solution import Solution

_DIGITS_COMPARED = 6  # so that the solver's rounding breaks no tie between sites


def branch_and_bound(instance: Instance, options: Options, run: Run) -> Outcome:
    """Split the solutions by whether a site is open, and prune each part whose bound cannot beat the best."""
    require_small(instance, "branch-and-bound")
    greedy_sites, _ = starting_set(instance, "greedy", run)
    greedy = _solution(instance, greedy_sites)
    assert greedy is not None
    best = greedy if options["incumbent"] == "greedy" else None
    waiting = [Node(instance.forced_open, instance.forced_closed)]
    narrator = TreeNarrator(run, waiting, best)

    for _ in range(options["nodes"]):
        if not waiting:
            break
        node = _next_node(waiting, options["order"])
        typical_cost = (best or greedy).cost
        relaxed = solve_relaxation(instance, node.must_open, node.must_close, typical_cost, run)
        if relaxed == "stopped":
            break
        waiting.remove(node)
        if not isinstance(relaxed, Fractional):
            node.fate = "infeasible"
            narrator.show(node, None, best)
            continue
        node.bound = max(node.bound, relaxed.bound)

        improved = False
        if not relaxed.partly_open.any():
            candidate = _solution(instance, relaxed.openings > 0.5)
            if candidate is not None and _could_beat(candidate.cost, best):
                best = candidate
                improved = True
        run.keep(best or greedy)

        free = np.flatnonzero(~node.must_open & ~node.must_close)
        if len(free) and _could_beat(node.bound, best):
            node.fate = "split"
            with_it_open, with_it_closed = node.children(_nearest_to_half(relaxed, free))
            waiting += [with_it_closed, with_it_open]  # the last is taken first
        elif improved:
            node.fate = "solution"
        else:
            node.fate = "too dear"
        narrator.show(node, relaxed, best)
    return narrator.ending(best, greedy)


def _next_node(waiting: list[Node], order: str) -> Node:
    """The newest node, or the newest of those with the lowest bound."""
    if order == "depth":
        return waiting[-1]
    return min(reversed(waiting), key=lambda node: node.bound)


def _could_beat(cost: float, best: Solution | None) -> bool:
    return best is None or not meets(cost, best.cost)


def _nearest_to_half(relaxed: Fractional, free: Ints) -> int:
    """The free site about which the linear program is least decided."""
    distance_from_half = np.abs(relaxed.openings[free] - 0.5)
    return free[distance_from_half.round(_DIGITS_COMPARED).argmin()]


def _solution(instance: Instance, is_open: Bools) -> Solution | None:
    if is_open.sum() > instance.max_open:
        return None
    return split_assignment(instance, is_open)
