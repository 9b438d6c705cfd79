"""Search a formulation for its optimum, or for any solution."""

from dataclasses import dataclass

from fl_core.algorithms.milp.formulation import Formulation
from fl_core.algorithms.milp.highs import call_highs
from fl_core.algorithms.milp.universal import CurveFormulation
from fl_core.algorithms.run import Run
from fl_core.model.errors import InfeasibleError, LimitError
from fl_core.model.instance import Instance
from fl_core.model.solution import Solution
from fl_core.model.words import number


@dataclass(frozen=True)
class Found:
    solution: Solution | None
    proved: bool
    bound: float


def formulate(instance: Instance) -> Formulation:
    return CurveFormulation(instance) if instance.kind == "universal" else Formulation(instance)


def search_optimum(instance: Instance, run: Run) -> Found:
    """The optimum, or the best so far if the run should stop. Raises ``InfeasibleError`` if there is none."""
    return search(formulate(instance), run)


def search(model: Formulation, run: Run) -> Found:
    while True:
        answer = call_highs(model.program, run)
        if answer.status == "infeasible":
            raise InfeasibleError(why_no_solution(model.instance))
        if answer.values is None:
            return Found(None, False, answer.bound)
        if solution := model.solution(answer.values):
            return Found(solution, answer.status == "optimal", answer.bound)
        model.exclude(answer.values)


def any_solution(instance: Instance, run: Run, goal: str = "any feasible set of sites was found") -> Solution:
    """For when forbidden pairs or packing make finding one a hard problem in itself."""
    model = formulate(instance)
    model.program.objective[:] = 0
    if (solution := search(model, run).solution) is None:
        raise LimitError(f"{run.stop_reason} before {goal}. Allow more time.")
    return solution


def why_no_solution(instance: Instance) -> str:
    """The cause that is left once ``require_feasible`` has passed."""
    if instance.kind == "k-median":
        return f"With these forbidden pairs, no choice of k = {instance.max_open} sites reaches every client."
    if instance.kind == "lower-bounded":
        return (
            f"With these forbidden pairs, some open site always serves less than {number(instance.min_load)}."
        )
    room = float(instance.max_loads[~instance.forced_closed].sum())
    return (
        f"Demand is {number(instance.total_demand)} and the sites hold {number(room)}, "
        "but the clients cannot be packed into them without splitting one."
    )
