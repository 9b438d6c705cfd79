"""Bateni and Hajiaghayi's two dynamic programs. They differ only in how they class and round the clients.

Demands are rounded down to a few sizes. On a tree, a subtree then only has to tell its parent how many clients
of each size it sends up or can take in: that is a state. A table holds the cheapest way to each state of each
node, and is filled from the leaves to the root. Distances that are not a tree's are first embedded in random trees.
"""

from collections.abc import Iterable
from functools import partial

from fl_core.algorithms.run import Run
from fl_core.algorithms.single_source.demand_classes import Scheme
from fl_core.algorithms.single_source.exact_tree import exact_tree
from fl_core.algorithms.single_source.feasibility import require_packing
from fl_core.algorithms.single_source.narration.loads import conclude
from fl_core.algorithms.single_source.narration.program import record_program
from fl_core.algorithms.single_source.random_tree import frt_tree
from fl_core.algorithms.single_source.refusals import require_tree_can_hold, table_too_large
from fl_core.algorithms.single_source.rounding import round_assignment
from fl_core.algorithms.single_source.tree import Points, Tree
from fl_core.algorithms.single_source.tree_solution import TreeSolution, solve_tree
from fl_core.algorithms.single_source.work_limits import OverBudgetError
from fl_core.algorithms.spec import Options, Outcome
from fl_core.model.instance import Instance
from fl_core.model.stopping import StoppedError
from fl_core.model.words import count


def tree_program(scheme: Scheme, instance: Instance, options: Options, run: Run) -> Outcome:
    """Solve a rounded instance exactly on a tree. Restoring the demands may overload sites a little."""
    points = Points.of(instance)
    epsilon = options["epsilon"]
    require_tree_can_hold(points)
    packable = require_packing(instance, run)

    own_tree = exact_tree(points)
    trees: Iterable[Tree]
    if own_tree:
        trees = [own_tree]
    else:
        trees = (frt_tree(points.distances, points.anchors, run.rng) for _ in range(options["trees"]))

    # On each tree: class and round the clients, fill the table from the leaves up, and read the best plan.
    solutions, stopped = _solve_trees(scheme, points, trees, options, run)
    best = min(solutions, key=lambda solved: solved.cost)
    rounding = round_assignment(instance, best.split)  # give each split client one site

    record_program(run, scheme, points, epsilon, solutions, best, rounding, own_tree=own_tree is not None)
    allowed = instance.max_loads * (1 + epsilon) ** scheme.load_power
    return conclude(run, rounding.solution, allowed, packable=packable, stopped=stopped, line=9)


def _solve_trees(
    scheme: Scheme, points: Points, trees: Iterable[Tree], options: Options, run: Run
) -> tuple[list[TreeSolution], bool]:
    """At least one solved tree, and whether the run was stopped."""

    def attempt(tree: Tree, epsilon: float, states: int) -> TreeSolution | None:
        return solve_tree(points, tree, scheme.classify(points, epsilon), run, states)

    solutions: list[TreeSolution] = []
    epsilon = options["epsilon"]
    max_states = options["max_states"]
    for tree in trees:
        try:
            solved = attempt(tree, epsilon, max_states)
        except OverBudgetError as needs:
            if not solutions:
                raise table_too_large(points, epsilon, max_states, needs, partial(attempt, tree)) from None
            run.notices.append(
                f"Only {count(len(solutions), 'tree')} fitted the state budget; the next did not."
            )
            break
        except StoppedError:
            solved = None
        if solved:
            solutions.append(solved)
            run.report(min(done.cost for done in solutions))
        if not solutions:
            raise StoppedError  # before the table reached the root
        if solved is None or not solved.proved:
            return solutions, True
    return solutions, False
