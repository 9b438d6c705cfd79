"""The three tasks of the starter notebook. Each runs a student's function on several instances and marks it."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

import fl_core
from fl_core import InputError, Instance, Result
from fl_core.algorithms.own.follow import OwnFunction
from fl_core.algorithms.search.position import best_change, describe_change, price
from fl_core.model.words import did_you_mean, listing, number, quoted

_INSTANCES = 5
_SECONDS = 20.0


@dataclass(frozen=True)
class Grade:
    """``score`` runs from 0 to 1. ``run`` is the first that fell short, or else the last: one to watch."""

    score: float
    feedback: str
    run: Result | None

    def __repr__(self) -> str:
        return f"{self.score:.0%}. {self.feedback}"


def grade(task: str, algorithm: OwnFunction) -> Grade:
    """Mark a function on the task ``greedy``, ``local-search`` or ``escape``."""
    if task not in _TASKS:
        raise InputError(
            f"There is no task {quoted(task)}. Choose from {', '.join(_TASKS)}.{did_you_mean(task, _TASKS)}"
        )
    faults: list[tuple[str, Result | None]] = []
    result = None
    for instance in task_instances():
        try:
            result = fl_core.solve(instance, algorithm, time_limit=_SECONDS)
        except InputError as error:
            return Grade(0.0, str(error), None)
        if result.status == "stopped":
            return Grade(0.0, f"{result.steps[-1].text} Does that loop end?", result)
        if fault := _TASKS[task](result):
            faults.append((f"On {instance.name}: {fault}", result))
    feedback, run = faults[0] if faults else (f"Right on all {_INSTANCES} instances.", result)
    return Grade(1 - len(faults) / _INSTANCES, feedback, run)


@cache
def task_instances() -> tuple[Instance, ...]:
    """k-median instances on which swaps improve on greedy, and still end above the optimum."""
    chosen = itertools.islice(_traps(), _INSTANCES)
    return tuple(instance.replace(name=f"instance {place}") for place, instance in enumerate(chosen, 1))


def _traps() -> Iterator[Instance]:
    for seed in itertools.count():
        instance = fl_core.generate("uniform", seed, sites=12, clients=30, problem="k-median", k=4)
        search = fl_core.solve(instance, "add-drop-swap", record=False)
        if search.moves and search.cost > 1.005 * _optimum(instance):
            yield instance


def _optimum(instance: Instance) -> float:
    return fl_core.solve(instance, "exact", record=False).cost


def _yielded(result: Result) -> list[list[str]]:
    solutions = (result.solution_at(step) for step in range(len(result.steps) - 1))
    return [list(result.instance.names_of(solution.open_sites)) for solution in solutions]


def _greedy(result: Result) -> str | None:
    instance, before = result.instance, list[str]()
    for sites in filter(None, _yielded(result)):
        added = [name for name in sites if name not in before]
        if len(added) != 1 or len(sites) != len(before) + 1:
            return (
                f"after {listing(before)} you yield {listing(sites)}. Each yield should add exactly one site."
            )
        prices = {name: fl_core.price(instance, [*before, name]) for name in instance.facility_names}
        best = min(prices, key=prices.__getitem__)
        if prices[added[0]] > prices[best] * (1 + 1e-9):
            paid, least = number(prices[added[0]]), number(prices[best])
            return f"you add {added[0]}, for a cost of {paid}, but {best} gives {least}."
        before = sites
    if len(before) < instance.max_open:
        return f"you stop at {len(before)} of the k = {instance.max_open} sites."
    return None


def _local_search(result: Result) -> str | None:
    instance = result.instance
    for before, after in itertools.pairwise(_yielded(result)):
        if len(set(after) - set(before)) > 1 or len(set(before) - set(after)) > 1:
            return f"going from {listing(before)} to {listing(after)} takes more than one swap."
        if fl_core.price(instance, after) >= fl_core.price(instance, before) and before:
            return f"going from {listing(before)} to {listing(after)} does not lower the cost."
    is_open = result.solution.is_open
    better = best_change(instance, price(instance, is_open))[0]
    if better is None:
        return None
    saving = result.cost - price(instance, better).solution.cost
    return f"you stop too soon. You could still {describe_change(instance, is_open, better)}, to save {number(saving)}."


def _escape(result: Result) -> str | None:
    optimum = _optimum(result.instance)
    if result.cost <= optimum * (1 + 1e-9):
        return None
    return f"you end at {number(result.cost)}, and the optimum is {number(optimum)}."


_TASKS: dict[str, Callable[[Result], str | None]] = {
    "greedy": _greedy,
    "local-search": _local_search,
    "escape": _escape,
}
