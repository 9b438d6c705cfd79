"""The three tasks of the starter notebook. Each runs a student's function on several instances and marks it."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

import fl_core
from fl_core import InputError, Instance, Result
from fl_core.algorithms.own.follow import OwnFunction
from fl_core.algorithms.search.position import best_change, describe_change, price
from fl_core.model.tolerances import AGREEMENT
from fl_core.model.words import did_you_mean, listing, number, quoted

_INSTANCES = 5
_SECONDS = 20.0  # for each run of a student's function
_LEAST_TRAP_RATIO = 1.005  # of local search's cost to the optimum, so that an escape is plain to see


@dataclass(frozen=True)
class Grade:
    """How a function did on a task.

    Attributes
    ----------
    score
        The share of the instances on which it was right, from 0 to 1.
    feedback
        What went wrong first, in a sentence.
    run
        One to watch: the first that fell short, or else the last. None if the function failed.

    Examples
    --------
    >>> Grade(1.0, "Right on all 5 instances.", run=None)
    100%. Right on all 5 instances.
    """

    score: float
    feedback: str
    run: Result | None

    def __repr__(self) -> str:
        return f"{self.score:.0%}. {self.feedback}"


def grade(task: str, algorithm: OwnFunction) -> Grade:
    """Mark a student's function on each of the ``task_instances``.

    Parameters
    ----------
    task
        ``greedy``: add the best site until k are open. ``local-search``: make single improving moves until
        none is left. ``escape``: end at the optimum.
    algorithm
        A generator of open sites, as ``fl_core.solve`` takes one.

    Raises
    ------
    InputError
        If there is no such task. A fault in the function is no error: it scores 0.

    Examples
    --------
    >>> def first_site(instance):
    ...     yield instance.facility_names[:1]
    >>> grade("escape", first_site)
    0%. On instance 1: you end at ..., and the optimum is ...
    """
    if task not in _TASKS:
        raise InputError(
            f"There is no task {quoted(task)}. Choose from {', '.join(_TASKS)}.{did_you_mean(task, _TASKS)}"
        )
    find_fault = _TASKS[task]
    faults: list[tuple[str, Result]] = []
    result = None
    for instance in task_instances():
        try:
            result = fl_core.solve(instance, algorithm, time_limit=_SECONDS)
        except InputError as error:
            return Grade(0.0, str(error), None)
        if result.status == "stopped":
            return Grade(0.0, f"{result.steps[-1].text} Does that loop end?", result)
        fault = find_fault(result)
        if fault:
            faults.append((f"On {instance.name}: {fault}", result))
    if not faults:
        return Grade(1.0, f"Right on all {_INSTANCES} instances.", result)
    feedback, run = faults[0]
    return Grade(1 - len(faults) / _INSTANCES, feedback, run)


@cache
def task_instances() -> tuple[Instance, ...]:
    """k-median instances on which swaps improve on greedy, and still end above the optimum.

    Examples
    --------
    >>> [instance.name for instance in task_instances()]
    ['instance 1', 'instance 2', 'instance 3', 'instance 4', 'instance 5']
    """
    chosen = itertools.islice(_traps(), _INSTANCES)
    return tuple(instance.replace(name=f"instance {place}") for place, instance in enumerate(chosen, 1))


def _traps() -> Iterator[Instance]:
    for seed in itertools.count():
        instance = fl_core.generate("uniform", seed, sites=12, clients=30, problem="k-median", k=4)
        search = fl_core.solve(instance, "add-drop-swap", record=False)
        if search.moves and search.cost > _LEAST_TRAP_RATIO * _optimum(instance):
            yield instance


def _optimum(instance: Instance) -> float:
    return fl_core.solve(instance, "exact", record=False).cost


def _yielded(result: Result) -> list[list[str]]:
    """The open sites at each yield. The last step only says that the run has ended."""
    solutions = [result.solution_at(step) for step in range(len(result.steps) - 1)]
    return [list(result.instance.names_of(solution.open_sites)) for solution in solutions]


def _greedy_fault(result: Result) -> str | None:
    instance = result.instance
    before: list[str] = []
    for sites in _yielded(result):
        if not sites:
            continue
        added = [name for name in sites if name not in before]
        if len(added) != 1 or len(sites) != len(before) + 1:
            return (
                f"after {listing(before)} you yield {listing(sites)}. Each yield should add exactly one site."
            )
        costs = {name: fl_core.price(instance, [*before, name]) for name in instance.facility_names}
        chosen = added[0]
        best = min(costs, key=costs.__getitem__)
        if costs[chosen] > costs[best] * (1 + AGREEMENT):
            return f"you add {chosen}, for a cost of {number(costs[chosen])}, but {best} gives {number(costs[best])}."
        before = sites
    if len(before) < instance.max_open:
        return f"you stop at {len(before)} of the k = {instance.max_open} sites."
    return None


def _local_search_fault(result: Result) -> str | None:
    instance = result.instance
    for before, after in itertools.pairwise(_yielded(result)):
        opened = set(after) - set(before)
        closed = set(before) - set(after)
        if len(opened) > 1 or len(closed) > 1:
            return f"going from {listing(before)} to {listing(after)} takes more than one swap."
        if before and fl_core.price(instance, after) >= fl_core.price(instance, before):
            return f"going from {listing(before)} to {listing(after)} does not lower the cost."
    is_open = result.solution.is_open
    better = best_change(instance, price(instance, is_open))[0]
    if better is None:
        return None
    move = describe_change(instance, is_open, better)
    saving = result.cost - price(instance, better).solution.cost
    return f"you stop too soon. You could still {move}, to save {number(saving)}."


def _escape_fault(result: Result) -> str | None:
    optimum = _optimum(result.instance)
    if result.cost <= optimum * (1 + AGREEMENT):
        return None
    return f"you end at {number(result.cost)}, and the optimum is {number(optimum)}."


# Each says what is wrong with a run, or None if nothing is.
_TASKS: dict[str, Callable[[Result], str | None]] = {
    "greedy": _greedy_fault,
    "local-search": _local_search_fault,
    "escape": _escape_fault,
}
