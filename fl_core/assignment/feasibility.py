"""Why an instance, or one open set, has no solution, in a sentence with the numbers."""

import numpy as np

from fl_core.assignment.assign import needs_flow, partial_assignment, split_assignment
from fl_core.model.arrays import Bools
from fl_core.model.errors import InfeasibleError
from fl_core.model.instance import Instance
from fl_core.model.rounding import rounded_up
from fl_core.model.stopping import checkpoint
from fl_core.model.tolerances import ROUNDING
from fl_core.model.words import count, listing, number, quoted


def require_feasible(instance: Instance) -> None:
    """Raise ``InfeasibleError`` for every cause that needs no search to find."""
    usable = ~instance.forced_closed
    reason = (
        _too_many(instance, instance.forced_open, "forced open")
        or _out_of_reach(instance, usable, "site")
        or _too_few(instance, usable, "sites")
        or _too_small(instance)
    )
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
    reason = (
        _too_many(instance, is_open, "open")
        or _out_of_reach(instance, is_open, "open site")
        or _too_few(instance, is_open, "open sites")
    )
    if not reason and instance.min_load and split_assignment(instance, is_open) is None:
        return f"Forbidden pairs keep an open site below the minimum load of {number(instance.min_load)}."
    return reason


def _too_many(instance: Instance, sites: Bools, state: str) -> str | None:
    size = int(sites.sum())
    if size > instance.max_open:
        return f"{size} sites are {state} but {instance.limit_name} is {instance.max_open}."
    if size * instance.min_load > instance.total_demand + instance.load_slack:
        return (
            f"With {count(size, 'site')} {state} and a minimum load of {number(instance.min_load)}, demand must "
            f"be at least {number(size * instance.min_load)}, but it is {number(instance.total_demand)}."
        )
    return None


def _out_of_reach(instance: Instance, sites: Bools, noun: str) -> str | None:
    """Whom these sites leave outside the radius of a set cover, and the least radius that would do."""
    if instance.problem.rules.service != "free" or not sites.any():
        return None
    reach = instance.distances.min(axis=0, where=sites[:, None], initial=np.inf)
    checkpoint(instance.distances.size)
    reach[instance.demands == 0] = 0
    outside = int((~instance.problem.covers(reach)).sum())
    if not outside:
        return None
    client = int(reach.argmax())
    name = quoted(instance.client_names[client])
    unit = f" {instance.distance_unit}".rstrip()
    if np.isinf(reach[client]):
        return f"No {noun} has a route to client {name}, so no radius covers it."
    site = int(np.where(sites, instance.distances[:, client], np.inf).argmin())
    whole_digits = len(f"{reach[client]:.0f}")
    least = np.format_float_positional(rounded_up(reach[client], max(6, whole_digits)), trim="-")
    others = f" The same holds for {count(outside - 1, 'other client')}." if outside > 1 else ""
    return (
        f"No {noun} lies within the radius of {instance.radius:.12g}{unit} of client {name}; its nearest is "
        f"{quoted(instance.facility_names[site])}.{others} The least radius that would do is {least}{unit}."
    )


def _too_small(instance: Instance) -> str | None:
    """Whether even the largest sites that ``max_sites`` allows hold too little."""
    if instance.max_sites is None:
        return None
    free = ~instance.forced_open & ~instance.forced_closed
    largest_first = -np.sort(-instance.max_loads[free])
    room = np.concatenate([instance.max_loads[instance.forced_open], largest_first]).cumsum()
    demand = instance.total_demand
    most = room[: instance.max_open][-1]
    if demand <= most + ROUNDING * demand:
        return None
    return (
        f"Demand is {number(demand)} but max_sites is {instance.max_sites}, and so few sites hold at most "
        f"{number(most)}. It takes at least {np.searchsorted(room, demand * (1 - ROUNDING)) + 1} sites."
    )


def _too_few(instance: Instance, sites: Bools, noun: str) -> str | None:
    if noun == "open sites" and instance.problem.rules.service == "uncovered":
        return None
    if not sites.any():
        return "No site is open." if noun == "open sites" else "Every site is forced closed."
    demand = instance.total_demand
    room = float(instance.max_loads[sites].sum())
    if instance.has_forbidden_pairs:
        stranded = np.flatnonzero(np.isinf(instance.costs[sites]).all(axis=0) & (instance.demands > 0))
        checkpoint(np.count_nonzero(sites) * instance.n_clients)
        if len(stranded):
            names = listing(quoted(instance.client_names[client]) for client in stranded)
            return f"None of the {noun} can reach {'client' if len(stranded) == 1 else 'clients'} {names}."
    if demand > room + ROUNDING * demand:
        return f"Demand is {number(demand)} but the {noun} hold {number(room)}."
    if instance.problem.rules.single_source:
        client = int(instance.demands.argmax())
        largest = float(instance.max_loads[sites].max())
        if instance.demands[client] > largest + instance.load_slack:
            return (
                f"Client {quoted(instance.client_names[client])} needs {number(instance.demands[client])} "
                f"from one site, but the largest of the {noun} holds {number(largest)}."
            )
    may_fall_short = instance.has_forbidden_pairs and needs_flow(instance)
    if may_fall_short and (unserved := partial_assignment(instance, sites).unserved):
        return f"Demand is {number(demand)} but forbidden pairs let the {noun} serve only {number(demand - unserved)}."
    return None
