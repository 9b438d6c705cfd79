"""The independent checker. It reads the instance's raw data and shares no pricing code with any algorithm."""

import math
from itertools import pairwise

import numpy as np

from fl_core.model.arrays import Bools, Floats
from fl_core.model.curve import CostCurve
from fl_core.model.errors import CheckError
from fl_core.model.instance import Instance
from fl_core.model.result import Result
from fl_core.model.solution import Solution
from fl_core.model.tolerances import AGREEMENT, ROUNDING, SOLVER_ERROR
from fl_core.model.words import number


def check(result: Result) -> None:
    """Verify that a result is feasible, rightly priced and agrees with its steps.

    ``solve`` has already done so for what it returns.

    Parameters
    ----------
    result
        A finished run.

    Raises
    ------
    CheckError
        With the first fault that is found.

    Examples
    --------
    >>> import dataclasses
    >>> import fl_core
    >>> result = fl_core.solve(fl_core.load_sample("five_towns"), "greedy-add")
    >>> fl_core.check(result)
    >>> fl_core.check(dataclasses.replace(result, lower_bound=result.cost + 1))
    Traceback (most recent call last):
    fl_core.model.errors.CheckError: The lower bound is above the cost.
    """
    check_solution(result.instance, result.solution, result.allowed_loads)
    if result.lower_bound is not None and result.allowed_loads is None:
        highest_bound = result.cost * (1 + SOLVER_ERROR) + ROUNDING
        _require(result.lower_bound <= highest_bound, "The lower bound is above the cost.")
    if result.steps:
        _check_steps(result)


def check_solution(instance: Instance, solution: Solution, allowed_loads: Floats | None = None) -> None:
    """Raise ``CheckError`` unless the solution obeys the rules and states its true cost."""
    flows = solution.flows
    _check_service(instance, solution)
    loads = np.bincount(flows.sites, flows.amounts, instance.n_sites).astype(float)
    _check_rules(instance, solution, loads)
    if instance.problem.rules.capacities:
        _check_capacities(instance, loads, allowed_loads)
    _check_cost("opening", solution.opening_cost, _opening_cost(instance, solution, loads))
    _check_cost("service", solution.service_cost, _service_cost(instance, solution))


def _check_steps(result: Result) -> None:
    names: set[str] = set()
    for step in result.steps:
        _require(names.issuperset(step.closed), "A step closes a site that is not open.")
        _require(names.isdisjoint(step.opened), "A step opens a site that is already open.")
        names.difference_update(step.closed)
        names.update(step.opened)
    _require(names == set(result.open), "The steps do not end at the open sites.")
    _require(math.isclose(result.steps[-1].cost, result.cost), "The steps do not end at the cost.")


def _check_service(instance: Instance, solution: Solution) -> None:
    """Every client gets its demand, from open sites."""
    flows = solution.flows
    _require(bool((flows.amounts > 0).all()), "A flow is not positive.")
    _require(bool(solution.is_open[flows.sites].all()), "A closed site serves demand.")
    served = np.bincount(flows.clients, flows.amounts, instance.n_clients)
    due = np.where(_beyond_every_site(instance, solution), 0.0, instance.demands)
    wrong = np.abs(served - due) > AGREEMENT * instance.demands
    client = int(np.argmax(wrong))
    _require(
        not wrong.any(),
        f"{instance.client_names[client]} gets {number(served[client])} of {number(due[client])}.",
    )


def _check_cost(part: str, stated: float, true: float) -> None:
    agrees = math.isclose(stated, true, rel_tol=AGREEMENT, abs_tol=ROUNDING)
    _require(agrees, f"The {part} cost is given as {stated!r} but is {true!r}.")


def _check_rules(instance: Instance, solution: Solution, loads: Floats) -> None:
    problem = instance.problem
    is_open = solution.is_open
    _require(bool(is_open[instance.forced_open].all()), "A site that must be open is closed.")
    _require(not is_open[instance.forced_closed].any(), "A site that must be closed is open.")
    for name, most in (("k", problem.k), ("max_sites", problem.max_sites)):
        if problem.rules.takes(name) and most is not None:
            _require(int(is_open.sum()) <= most, f"{is_open.sum()} sites are open but {name} is {most}.")
    if problem.rules.takes("radius"):
        trips = instance.distances[solution.flows.sites, solution.flows.clients]
        _require(bool((trips <= _reach(instance)).all()), "A client is served from beyond the radius.")
    if problem.rules.takes("min_load"):
        short = loads[is_open] < (problem.min_load or 0) - _slack(instance)
        _require(not short.any(), "An open site serves less than the minimum load.")
    if problem.rules.single_source:
        _require(np.bincount(solution.flows.clients).max() == 1, "A client is split between sites.")


def _check_capacities(instance: Instance, loads: Floats, allowed_loads: Floats | None) -> None:
    limits = np.array(instance.capacities if allowed_loads is None else allowed_loads)
    if instance.problem.rules.curves:
        for site, curve in enumerate(instance.cost_curves):
            if curve:
                limits[site] = curve.points[-1][0]
    site = int(np.argmax(loads - limits))
    _require(
        bool(loads[site] <= limits[site] + _slack(instance)),
        f"{instance.facility_names[site]} serves {number(loads[site])} but holds {number(limits[site])}.",
    )


def _slack(instance: Instance) -> float:
    return AGREEMENT * float(instance.demands.sum())


def _service_cost(instance: Instance, solution: Solution) -> float:
    problem = instance.problem
    flows = solution.flows
    unit = instance.distances[flows.sites, flows.clients]
    _require(bool(np.isfinite(unit).all()), "Demand is served over a forbidden pair.")
    if problem.rules.service == "greatest":
        return float(unit.max())
    if problem.rules.covering:
        return float(instance.demands[_beyond_every_site(instance, solution)].sum())
    if problem.rules.response_times:
        response = unit + problem.service_time / (1 - problem.utilisation)
        return float((problem.penalty * (response / problem.max_response_time) ** 2 * flows.amounts).sum())
    return float((instance.rate * unit * flows.amounts).sum())


def _reach(instance: Instance) -> float:
    return (instance.problem.radius or 0.0) * (1 + ROUNDING)


def _beyond_every_site(instance: Instance, solution: Solution) -> Bools:
    """The clients that may go unserved: in a maximal cover, those that no open site covers."""
    if instance.problem.rules.service != "uncovered":
        return np.zeros(instance.n_clients, dtype=bool)
    return np.asarray((instance.distances[solution.is_open] > _reach(instance)).all(axis=0))


def _opening_cost(instance: Instance, solution: Solution, loads: Floats) -> float:
    rules = instance.problem.rules
    if not rules.opening_costs:
        return 0.0
    if rules.service == "free" and not instance.opening_costs.any():
        return float(solution.is_open.sum())
    if not rules.curves:
        return float(instance.opening_costs[solution.is_open].sum())
    total = 0.0
    for curve, fixed, load in zip(instance.cost_curves, instance.opening_costs, loads, strict=True):
        if load > instance.load_slack:
            total += fixed if curve is None else _curve_cost(curve, load, instance.load_slack)
    return float(total)


def _curve_cost(curve: CostCurve, load: float, slack: float) -> float:
    """The lowest cost on any piece of the curve that holds this load."""
    load = min(load, curve.points[-1][0])
    costs = []
    for (left_load, left_cost), (right_load, right_cost) in pairwise(curve.points):
        if not left_load <= load <= right_load + slack:
            continue
        if left_load < right_load:
            costs.append(float(np.interp(load, (left_load, right_load), (left_cost, right_cost))))
        else:
            costs.append(left_cost)
    return min(costs)


def _require(holds: bool, message: str) -> None:
    if not holds:
        raise CheckError(message)
