"""Bateni and Hajiaghayi's two dynamic programs. They differ only in how they class and round the clients."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from fl_core.algorithms.run import Run
from fl_core.algorithms.single_source.attempt import Attempt, attempt_tree
from fl_core.algorithms.single_source.budget import MAX_POINTS, OverBudgetError
from fl_core.algorithms.single_source.classes import Classes, power_classes, uniform_classes
from fl_core.algorithms.single_source.frt import frt_tree
from fl_core.algorithms.single_source.overload import conclude, explain_loads
from fl_core.algorithms.single_source.packing import require_packing
from fl_core.algorithms.single_source.rounding import round_assignment
from fl_core.algorithms.single_source.table_steps import record_table
from fl_core.algorithms.single_source.tree import Points, Tree, exact_tree
from fl_core.algorithms.single_source.tree_steps import record_binary, record_embedding, record_own_tree
from fl_core.algorithms.spec import Algorithm, Guarantee, Options, Outcome, Ratio
from fl_core.model.errors import InputError, LimitError
from fl_core.model.instance import Instance
from fl_core.model.options import Option
from fl_core.model.result import Result
from fl_core.model.solution import Solution
from fl_core.model.step import Detail
from fl_core.model.words import count, number

_OPTIONS = (
    Option(
        "epsilon",
        "number",
        0.5,
        "ε",
        "How coarsely demands are rounded. A smaller ε overloads less, and needs a much larger table.",
        minimum=0.01,
        maximum=1,
    ),
    Option(
        "trees",
        "integer",
        3,
        "Random trees",
        "If the distances are not a tree's, try this many random trees and keep the best solution.",
        minimum=1,
        maximum=30,
    ),
    Option(
        "max_states",
        "integer",
        50_000,
        "State budget",
        "Give up if one node of the tree needs more states than this.",
        minimum=1,
        maximum=500_000,
    ),
)


@dataclass(frozen=True)
class _Scheme:
    """On a tree, the cost is within (1 + ε) ** cost_power of the optimum, and loads likewise of capacity."""

    classify: Callable[[Points, float], Classes]
    cost_power: int
    load_power: int

    def solve(self, instance: Instance, options: Options, run: Run) -> Outcome:
        points = _points(instance)
        packable, classes = require_packing(instance, run), self.classify(points, options["epsilon"])
        if abs(classes.epsilon - options["epsilon"]) > 1e-3:
            run.notices.append(
                f"The proof needs 1/ε to be whole, so ε is lowered to 1/{1 / classes.epsilon:.0f}."
            )
        own_tree = exact_tree(points)
        random_trees = (frt_tree(points.distances, points.anchors, run.rng) for _ in range(options["trees"]))
        attempts, stopped = _attempts(points, [own_tree] if own_tree else random_trees, classes, options, run)
        best = min(attempts, key=lambda done: done.cost)
        if run.recording:
            if own_tree:
                record_own_tree(run, own_tree)
            else:
                record_embedding(run, points, attempts, best)
            record_binary(run, best.sweep.program)
            record_table(run, points, best)
        solution = round_assignment(instance, best.split, run if classes.base else run.quiet(), (8, 8))
        allowed = instance.max_loads * (1 + options["epsilon"]) ** self.load_power
        return conclude(run, solution, allowed, packable=packable, stopped=stopped, line=9)

    def ratio(self, instance: Instance, options: Options) -> Ratio:
        growth = 1 + options["epsilon"]
        loads = f"Loads stay within {number(growth**self.load_power)} times capacity."
        if exact_tree(Points.of(instance)):
            return Ratio(growth**self.cost_power, f"Proved for distances on a tree. {loads}")
        if instance.is_metric:
            return Ratio(None, f"On random trees the cost ratio is O(log n) only in expectation. {loads}")
        return Ratio(None, f"These costs break the triangle inequality, which the cost bound needs. {loads}")


def _attempts(
    points: Points, trees: Iterable[Tree], classes: Classes, options: Options, run: Run
) -> tuple[list[Attempt], bool]:
    """At least one solved tree, and whether the run was stopped."""
    attempts: list[Attempt] = []
    for tree in trees:
        try:
            attempt = attempt_tree(points, tree, classes, run, options["max_states"])
        except OverBudgetError as needs:
            if not attempts:
                raise LimitError(_refusal(points, options, needs)) from None
            run.notices.append(
                f"Only {count(len(attempts), 'tree')} fitted the state budget; the next did not."
            )
            break
        if attempt:
            attempts.append(attempt)
            run.report(min(done.cost for done in attempts))
        if not attempts:
            raise LimitError(
                f"{run.stop_reason} before the table reached the root. Allow more time, or use best."
            )
        if attempt is None or not attempt.proved:
            return attempts, True
    return attempts, False


def _points(instance: Instance) -> Points:
    points = Points.of(instance)
    if len(points) > MAX_POINTS:
        raise LimitError(
            f"The dynamic program takes at most {MAX_POINTS} sites and clients together, and here are "
            f"{len(points):,}. Use shmoys-tardos or best."
        )
    if forbidden := int(np.isinf(points.costs).sum()):
        raise InputError(
            f"A tree joins every site to every client, so it cannot hold the {count(forbidden, 'forbidden pair')} "
            "here. Use shmoys-tardos, best or exact."
        )
    return points


def _refusal(points: Points, options: Options, needs: OverBudgetError) -> str:
    size = f"{count(len(points.sites), 'site')} and {count(len(points.clients), 'client')}"
    coarser = "a larger epsilon, " * (options["epsilon"] < 1)
    return (
        f"With ε = {number(options['epsilon'])}, the table for {size} needs {needs}. "
        f"Try {coarser}a larger max_states or fewer clients, or use best or shmoys-tardos."
    )


def _explain(result: Result, optimum: Solution) -> tuple[Detail, ...]:
    text = (
        f"Demands were only rounded down, so the optimum's assignment, at {number(optimum.cost)}, fits the table. "
        "On a tree the table's best costs no more, and restoring a demand multiplies its cost by 1 + ε at most."
    )
    return Detail("The optimum is in the table", text), explain_loads(result, optimum)


_UNIFORM, _NONUNIFORM = _Scheme(uniform_classes, 1, 3), _Scheme(power_classes, 3, 4)
_ON_A_TREE = ("T ← the tree, or a random one", "make T binary, points at its leaves")
_ELSEWHERE = "Other metrics go through random trees, which cost a further O(log n) in expectation."

BATENI_UNIFORM = Algorithm(
    id="bateni-uniform",
    title="Tree program, equal capacities",
    rank=17,
    problems=("single-source",),
    idea=(
        "On a tree, a subtree only needs to tell its parent how much demand of each size it sends up or can take. "
        "Round demands to a few sizes, find the cheapest way to each such state, and allow a little overload."
    ),
    source="Bateni and Hajiaghayi (2012), §2 and Figure 1; random trees by Fakcharoenphol, Rao and Talwar (2004).",
    pseudocode=(
        *_ON_A_TREE,
        "class and round: large, small, tiny",
        "for each node, from the leaves up:",
        "    site: list what it could offer",
        "    fork: join the children's states",
        "read the best plan from the root",
        "round the split small clients",
        "return it, perhaps overloaded",
    ),
    guarantee=Guarantee(
        f"On a tree: cost at most 1 + ε times the optimum, loads at most (1 + ε)³ times capacity. {_ELSEWHERE}",
        _UNIFORM.ratio,
    ),
    function=_UNIFORM.solve,
    options=_OPTIONS,
    explain=_explain,
)

BATENI_NONUNIFORM = Algorithm(
    id="bateni-nonuniform",
    title="Tree program, any capacities",
    rank=18,
    problems=("single-source",),
    idea=(
        "With very unequal capacities no client is large or small in itself. Round everything to powers of 1 + ε, "
        "count clients by power, and let a client that is tiny beside its neighbour on the tree ride along with it."
    ),
    source="Bateni and Hajiaghayi (2012), §3 and Figure 2; random trees by Fakcharoenphol, Rao and Talwar (2004).",
    pseudocode=(
        *_ON_A_TREE,
        "round all to powers of 1 + ε",
        "for each node, from the leaves up:",
        "    site: list what it could offer",
        "    fork: join states, forgo the tiny",
        "read the best plan from the root",
        "forgone clients follow large ones",
        "return it, perhaps overloaded",
    ),
    guarantee=Guarantee(
        f"On a tree: cost at most (1 + ε)³ times the optimum, loads at most (1 + ε)⁴ times capacity. {_ELSEWHERE}",
        _NONUNIFORM.ratio,
    ),
    function=_NONUNIFORM.solve,
    options=_OPTIONS,
    explain=_explain,
)
