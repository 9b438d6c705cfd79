"""The end of a bicriteria run: the loads against the capacities, said plainly."""

import numpy as np

from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Outcome
from fl_core.model.arrays import Floats, Ints
from fl_core.model.instance import Instance
from fl_core.model.overlays import Table
from fl_core.model.result import Result, Status
from fl_core.model.solution import Solution
from fl_core.model.step import Detail
from fl_core.model.words import count, number

_MOST_ROWS = 30


def conclude(
    run: Run, solution: Solution, allowed: Floats, *, packable: bool, stopped: bool, line: int, moves: int = 0
) -> Outcome:
    """The outcome with the ``allowed`` loads, and a notice if any capacity is exceeded."""
    instance = run.instance
    why = run.stop_reason if stopped else "Done"
    over = _overloaded(instance, solution)
    if len(over):
        worst = over[0]
        fact = f"{count(len(over), 'site is', 'sites are')} over capacity"
        if len(over) > 1:
            fact += ", worst of all"
        fact += (
            f": {instance.facility_names[worst]} serves {number(solution.loads[worst])} "
            f"but holds {number(instance.max_loads[worst])}"
        )
        doubt = (
            "the cost may be below the optimum"
            if packable
            else "the instance may have no solution within them"
        )
        run.notices.append(f"Capacities are exceeded, as this algorithm allows, and {doubt}. {fact}.")
        text = f"{why}. {fact}. The theorem allows it up to {number(allowed[worst])}."
    else:
        text = f"{why}. Each client has one site, and no site is over capacity."
    status: Status = "stopped" if stopped else "finished"
    table = _load_table(instance, solution, allowed)
    return Outcome(
        solution, status, text, line, "Loads", overlays=(table,), moves=moves, allowed_loads=allowed
    )


def explain_table(result: Result, optimum: Solution) -> tuple[Detail, ...]:
    text = (
        f"Demands were only rounded down, so the optimum's assignment, at {number(optimum.cost)}, fits the table. "
        "On a tree the table's best costs no more, and restoring a demand multiplies its cost by 1 + ε at most."
    )
    return Detail("The optimum is in the table", text), _explain_loads(result, optimum)


def explain_rounding(result: Result, optimum: Solution) -> tuple[Detail, ...]:
    split = [step for step in result.steps if step.phase == "Sites"]
    cost = f", {number(split[-1].cost)}" if split else ""
    text = (
        f"The shares in the slots are a fractional matching, and a whole matching never costs more. So the cost "
        f"is at most that of the split solution{cost}, and splitting can only lower the optimum."
    )
    return Detail("Rounding is free", text), _explain_loads(result, optimum)


def _explain_loads(result: Result, optimum: Solution) -> Detail:
    """The second half of a bicriteria guarantee, for "Why can't it be much worse?"."""
    text = (
        f"This run costs {number(result.cost)}; the best solution within the capacities costs "
        f"{number(optimum.cost)}. The guarantee is bought with overload, "
    )
    used = len(_overloaded(result.instance, result.solution))
    text += f"which {count(used, 'site uses', 'sites use')} here." if used else "though none was needed here."
    allowed = result.instance.max_loads if result.allowed_loads is None else result.allowed_loads
    return Detail("Overload", text, (_load_table(result.instance, result.solution, allowed),))


def _overloaded(instance: Instance, solution: Solution) -> Ints:
    """The sites over capacity, the worst ratio first."""
    over = np.flatnonzero(solution.loads > instance.max_loads + instance.load_slack)
    return over[np.argsort(instance.max_loads[over] / solution.loads[over], kind="stable")]


def _load_table(instance: Instance, solution: Solution, allowed: Floats) -> Table:
    """The overloaded sites come first, and are marked."""
    over = _overloaded(instance, solution).tolist()
    within = [site for site in solution.open_sites if site not in over]
    rows = []
    for site in (over + within)[:_MOST_ROWS]:
        load = solution.loads[site]
        capacity = instance.max_loads[site]
        excess = f"+{load / capacity - 1:.1%}" if site in over else ""
        rows.append(
            (instance.facility_names[site], number(load), number(capacity), number(allowed[site]), excess)
        )
    chosen = tuple(range(min(len(over), _MOST_ROWS)))
    return Table("Loads", ("Site", "Load", "Capacity", "Allowed", "Over"), tuple(rows), chosen)
