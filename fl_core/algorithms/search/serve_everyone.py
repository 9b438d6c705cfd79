"""The first half of a greedy run: open sites until every client can be served."""

import numpy as np

from fl_core.algorithms.run import Run
from fl_core.algorithms.search.greedy_cover import greedy_cover
from fl_core.assignment.assign import needs_flow, partial_assignment
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.instance import Instance
from fl_core.model.step import Candidate
from fl_core.model.stopping import SORTING, blocks, checkpoint
from fl_core.model.words import number

_PAIRS_ALWAYS_FINISHED = 10_000


def cover(instance: Instance, run: Run, line: int | None = None) -> Bools:
    """Beside the forced sites, keep opening the site that serves unserved demand at least cost per unit.

    Where one site can serve everyone, and no capacity binds, that is just the best single site.
    The set may break k or the minimum load if pairs are forbidden.
    """
    service, is_open = instance.problem.rules.service, instance.forced_open.copy()
    if service == "free":
        return greedy_cover(instance, run, line)
    if service == "uncovered":
        return is_open
    if service == "greatest" and not is_open.any() and (centre := _centre(instance, run, line)) is not None:
        return centre
    current = partial_assignment(instance, is_open)
    run.keep(is_open)
    while True:
        unserved = instance.demands - np.bincount(
            current.flows.clients, current.flows.amounts, instance.n_clients
        )
        unserved[unserved <= 1e-10 * instance.demands] = 0
        closed = np.flatnonzero(~is_open & ~instance.forced_closed)
        if not unserved.any() or not len(closed):
            return is_open
        closed = leaving_room(instance, is_open, closed)
        rates = _cost_per_unit(instance, closed, unserved)
        order = np.argsort(rates, kind="stable")
        if instance.costs.size > _PAIRS_ALWAYS_FINISHED and run.should_stop():
            # No time to go one by one: take as many of the cheapest as the waiting demand could fill.
            room = instance.max_loads[closed[order]].cumsum()
            needed = np.searchsorted(room, unserved.sum()) + 1 if instance.max_sites is None else 1
            is_open[closed[order[:needed]]] = True
            current = partial_assignment(instance, is_open)
            run.record("add", f"{run.stop_reason}: open enough cheap sites at once.", current, line=line)
            continue
        order = order[:4]
        site, rate, before = int(closed[order[0]]), rates[order[0]], current
        is_open[site] = True
        current = partial_assignment(instance, is_open)
        run.report(current.cost)
        if run.recording:
            served = before.unserved - current.unserved
            names = instance.names_of(closed[order].tolist())
            why = (
                f"the lowest cost per unit newly served, {number(rate)}" if rate < np.inf else "to make room"
            )
            rest = f"; {number(current.unserved)} still waits" if current.unserved else ""
            rivals = tuple(
                Candidate(f"Open {name}, per unit", float(other), (name,))
                for name, other in zip(names[1:], rates[order[1:]], strict=True)
                if other < np.inf
            )
            text = f"Open {names[0]}: {why}. It brings in {number(served)} of demand{rest}."
            run.record("add", text, current, line=line, rejected=rivals)


def leaving_room(instance: Instance, is_open: Bools, closed: Ints) -> Ints:
    """Those of the ``closed`` sites after which the rest that ``max_sites`` allows can still hold the demand."""
    later = instance.max_open - int(is_open.sum()) - 1
    if instance.max_sites is None or not 0 <= later < len(closed):
        return closed
    loads = np.minimum(instance.max_loads, instance.total_demand)
    largest = -np.sort(-loads[closed])
    room = loads[is_open].sum() + largest[:later].sum() + np.minimum(loads[closed], largest[later])
    fits = room >= instance.total_demand * (1 - 1e-12)
    return closed[fits] if fits.any() else closed


def _centre(instance: Instance, run: Run, line: int | None) -> Bools | None:
    """The one site whose farthest client is nearest, if any reaches them all."""
    reach = instance.distances.max(axis=1, where=instance.demands > 0, initial=0.0)
    checkpoint(instance.distances.size)
    site = int(np.where(instance.forced_closed, np.inf, reach).argmin())
    if instance.forced_closed[site] or reach[site] == np.inf:
        return None
    is_open = np.arange(instance.n_sites) == site
    text = f"Open {instance.facility_names[site]}: the best single site, at most {number(reach[site])} from anyone."
    run.record("add", text, partial_assignment(instance, is_open), line=line)
    return is_open


def _cost_per_unit(instance: Instance, sites: Ints, unserved: Floats) -> Floats:
    """Each site's opening cost plus the cost of filling it with the nearest unserved demand, per unit."""
    clients = np.flatnonzero(unserved)
    rates = np.empty(len(sites))
    fills_up = needs_flow(instance)
    for block in blocks(len(sites), len(clients) * (SORTING if fills_up else 4), cached=False):
        rows = sites[block]
        costs = instance.costs[rows][:, clients]
        amounts = unserved[clients]
        if fills_up:
            order = np.argsort(costs, axis=1)
            costs = np.take_along_axis(costs, order, axis=1)
            amounts = amounts[order]
            room = instance.max_loads[rows, None] - (amounts.cumsum(axis=1) - amounts)
            amounts = np.clip(room, 0, amounts)
        reachable = np.isfinite(costs)
        served = (amounts * reachable).sum(axis=1)
        total = instance.site_costs[rows] + (amounts * np.where(reachable, costs, 0)).sum(axis=1)
        rates[block] = np.divide(total, served, out=np.full(len(rows), np.inf), where=served > 0)
    return rates
