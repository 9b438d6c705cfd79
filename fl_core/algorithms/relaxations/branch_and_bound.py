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
from fl_core.model.arrays import Bools
from fl_core.model.instance import Instance
from fl_core.model.solution import Solution


def branch_and_bound(instance: Instance, options: Options, run: Run) -> Outcome:
    require_small(instance, "branch-and-bound")
    greedy = _solution(instance, starting_set(instance, "greedy", run)[0])
    assert greedy is not None
    best = greedy if options["incumbent"] == "greedy" else None
    waiting = [Node(instance.forced_open, instance.forced_closed)]
    narrator = TreeNarrator(run, waiting, best)
    for _ in range(options["nodes"]):
        if not waiting:
            break
        node = (
            waiting[-1] if options["order"] == "depth" else min(reversed(waiting), key=lambda one: one.bound)
        )
        relaxed = solve_relaxation(instance, node.must_open, node.must_close, (best or greedy).cost, run)
        if relaxed == "stopped":
            break
        waiting.remove(node)
        if not isinstance(relaxed, Fractional):
            node.fate = "infeasible"
            narrator.show(node, None, best)
            continue

        node.bound = max(node.bound, relaxed.bound)
        free = np.flatnonzero(~node.must_open & ~node.must_close)
        whole = None if relaxed.partly_open.any() else _solution(instance, relaxed.openings > 0.5)
        improved = whole is not None and (best is None or not meets(whole.cost, best.cost))
        best = whole if improved else best
        run.keep(best or greedy)
        if not len(free) or (best is not None and meets(node.bound, best.cost)):
            node.fate = "solution" if improved else "too dear"
        else:
            node.fate = "split"
            nearest_to_half = free[np.abs(relaxed.openings[free] - 0.5).round(6).argmin()]
            waiting += reversed(node.children(nearest_to_half))
        narrator.show(node, relaxed, best)
    return narrator.ending(best, greedy)


def _solution(instance: Instance, is_open: Bools) -> Solution | None:
    return split_assignment(instance, is_open) if is_open.sum() <= instance.max_open else None
