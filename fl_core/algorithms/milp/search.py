"""Search a formulation for its optimum, or for any solution, believing HiGHS only as far as it can be checked."""

from dataclasses import dataclass

import numpy as np

from fl_core.algorithms.milp.conditioning import conditioned, cost_unit
from fl_core.algorithms.milp.formulation import Formulation, Scope
from fl_core.algorithms.milp.highs import Answer, NumericalError, solve_scaled
from fl_core.algorithms.milp.program import Program
from fl_core.algorithms.milp.universal import CurveFormulation
from fl_core.algorithms.run import Run
from fl_core.model.errors import InfeasibleError
from fl_core.model.instance import Instance
from fl_core.model.solution import Solution
from fl_core.model.stopping import StoppedError
from fl_core.model.words import number

_SAME_COST = 1e-9
_FEWEST_ROUNDS, _VARIABLES_IN_ALL_ROUNDS = 12, 20_000


@dataclass(frozen=True)
class Found:
    """If it is not ``proved`` and the run did not stop, the numbers defeated HiGHS."""

    solution: Solution | None
    proved: bool
    bound: float
    defeated: bool = False


def formulate(instance: Instance, scope: Scope | None = None) -> Formulation:
    return (CurveFormulation if instance.problem.rules.curves else Formulation)(instance, scope)


def search_optimum(instance: Instance, run: Run) -> Found:
    """The optimum, or the best so far if the run should stop. Raises ``InfeasibleError`` if there is none."""
    return search(formulate(instance), run)


def search(model: Formulation, run: Run, known: Solution | None = None, any_will_do: bool = False) -> Found:
    """Solve a relaxation of the model, price its choice exactly, and forbid that choice unless the two agree.

    ``known`` is a solution that the model allows. If HiGHS contradicts it, the next try has presolve switched.
    """
    best, bound, switched, exclusions = known, -np.inf, False, 0
    for _ in range(max(_FEWEST_ROUNDS, _VARIABLES_IN_ALL_ROUNDS // len(model.program.objective))):
        ceiling = np.inf if best is None else best.cost
        try:
            answer, largest_cost = _solve_below(model.program, ceiling, run, switched)
            found = None if answer.values is None else model.solution(answer.values)
            if found is not None and (best is None or found.cost < best.cost):
                best = found
            witness = found if exclusions else best  # a solution that is surely still in the model
            if witness is not None and answer.bound > witness.cost + 1e-7 * max(witness.cost, largest_cost):
                raise NumericalError
        except StoppedError:
            return Found(best, False, bound)
        except NumericalError:
            if switched:
                break
            switched = True
            continue
        if best is None and answer.status == "infeasible":
            raise InfeasibleError(why_no_solution(model.instance))
        if best is not None and any_will_do:
            return Found(best, False, bound)
        blurred = best is not None and 0 < best.cost < largest_cost / 100  # seen in too coarse a unit
        if best is not None and not blurred:
            bound = max(bound, min(answer.bound, best.cost))
        if best is not None and max(bound, 0.0) >= best.cost * (1 - _SAME_COST):
            return Found(best, True, best.cost)
        if answer.status == "stopped":
            return Found(best, False, bound)
        if answer.values is not None and not blurred:
            model.exclude(answer.values)
            exclusions += 1
    return Found(best, False, bound, defeated=True)


def _solve_below(program: Program, ceiling: float, run: Run, switched: bool) -> tuple[Answer, float]:
    """HiGHS's answer among the solutions up to ``ceiling``, and the size of cost that set its unit."""
    tame = conditioned(program, ceiling)
    if ceiling < np.inf:
        size = max(ceiling - tame.program.constant, 0) + 1e-12 * ceiling
        cutoff = {"objective_bound": size / cost_unit(size) * (1 + 1e-6) + 1e-3}
    else:
        size, cutoff = float(tame.program.objective.max()), {}
    answer = solve_scaled(
        tame.program, run, cost_unit(size), False, presolve=tame.delicate == switched, **cutoff
    )
    if answer.status == "infeasible":
        return Answer("infeasible", None, np.inf), size
    values = None if answer.values is None else answer.values * tame.scales
    return Answer(answer.status, values, answer.bound), size


def any_solution(instance: Instance, run: Run) -> Solution:
    """For when forbidden pairs or packing make finding one a hard problem in itself."""
    model = formulate(instance)
    model.program.objective[:] = 0
    found = search(model, run, any_will_do=True)
    if found.solution is not None:
        return found.solution
    if found.defeated:
        raise NumericalError
    raise StoppedError(f"{run.stop_reason} before any solution was found. Allow more time.")


def why_no_solution(instance: Instance) -> str:
    """The cause that is left once ``require_feasible`` has passed."""
    if instance.min_load:
        return (
            f"With these forbidden pairs, some open site always serves less than {number(instance.min_load)}."
        )
    limit = f"{instance.limit_name} = {instance.max_open}" if instance.max_open < instance.n_sites else ""
    loads = np.sort(instance.max_loads[~instance.forced_closed])[::-1][: instance.max_open]
    if not instance.problem.rules.single_source or loads[-1] >= instance.total_demand:
        return f"With these forbidden pairs, no choice of {limit or 'the'} sites can serve every client."
    holders = f"{limit} sites hold at most" if limit else "the sites hold"
    return (
        f"Demand is {number(instance.total_demand)} and {holders} {number(loads.sum())}, "
        "but the clients cannot be packed into them without splitting one."
    )
