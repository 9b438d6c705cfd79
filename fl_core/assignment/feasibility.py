"""Why an instance, or one open set, has no solution, in a sentence with the numbers."""

import numpy as np

from fl_core.assignment.assign import partial_assignment, split_assignment
from fl_core.model.arrays import Bools
from fl_core.model.errors import InfeasibleError
from fl_core.model.instance import Instance
from fl_core.model.words import count, listing, number, quoted


def require_feasible(instance: Instance) -> None:
    """Raise ``InfeasibleError`` for every cause that needs no search to find."""
    usable = ~instance.forced_closed
    reason = _too_many(instance, instance.forced_open, "forced open") or _too_few(instance, usable, "sites")
    if not reason and instance.total_demand < instance.min_load - instance.load_slack:
        reason = (
            f"Demand is {number(instance.total_demand)} in all, "
            f"but an open site must serve at least {number(instance.min_load)}."
        )
    if reason:
        raise InfeasibleError(reason)


def why_infeasible(instance: Instance, is_open: Bools) -> str | None:
    """Why this open set cannot serve the clients even if demand may split, or None if it can."""
    for wrong, state in (
        (instance.forced_open & ~is_open, "open"),
        (instance.forced_closed & is_open, "closed"),
    ):
        if wrong.any():
            return f"{listing(instance.names_of(np.flatnonzero(wrong)))} must stay {state}."
    reason = _too_many(instance, is_open, "open") or _too_few(instance, is_open, "open sites")
    if not reason and instance.min_load and split_assignment(instance, is_open) is None:
        return f"Forbidden pairs keep an open site below the minimum load of {number(instance.min_load)}."
    return reason


def _too_many(instance: Instance, sites: Bools, state: str) -> str | None:
    size = int(sites.sum())
    if size > instance.max_open:
        return f"{size} sites are {state} but k is {instance.problem.k}."
    if size * instance.min_load > instance.total_demand + instance.load_slack:
        return (
            f"With {count(size, 'site')} {state} and a minimum load of {number(instance.min_load)}, demand must "
            f"be at least {number(size * instance.min_load)}, but it is {number(instance.total_demand)}."
        )
    return None


def _too_few(instance: Instance, sites: Bools, noun: str) -> str | None:
    if not sites.any():
        return "No site is open." if noun == "open sites" else "Every site is forced closed."
    demand, room = instance.total_demand, float(instance.max_loads[sites].sum())
    if instance.has_forbidden_pairs:
        stranded = np.flatnonzero(np.isinf(instance.costs[sites]).all(axis=0) & (instance.demands > 0))
        if len(stranded):
            names = listing(quoted(instance.client_names[client]) for client in stranded)
            return f"None of the {noun} can reach {'client' if len(stranded) == 1 else 'clients'} {names}."
    if demand > room + 1e-12 * demand:
        return f"Demand is {number(demand)} but the {noun} hold {number(room)}."
    if instance.problem.rules.single_source:
        client, largest = int(instance.demands.argmax()), float(instance.max_loads[sites].max())
        if instance.demands[client] > largest + instance.load_slack:
            return (
                f"Client {quoted(instance.client_names[client])} needs {number(instance.demands[client])} "
                f"from one site, but the largest of the {noun} holds {number(largest)}."
            )
    if instance.has_forbidden_pairs and (unserved := partial_assignment(instance, sites).unserved):
        return f"Demand is {number(demand)} but forbidden pairs let the {noun} serve only {number(demand - unserved)}."
    return None
