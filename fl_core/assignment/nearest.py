"""Assignment without capacities: every client goes to its nearest open site.

Keeping each client's nearest and second-nearest site prices every swap for one entering site
in one pass over the clients (Whitaker; Resende and Werneck).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fl_core.assignment.compilation import compiled, index, indices
from fl_core.assignment.pricer import Query
from fl_core.assignment.shortlist import Priced, entries, new_shortlist, offer
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.instance import Instance
from fl_core.model.solution import Flows


class Nearest(NamedTuple):
    """For each client, its two nearest open sites (−1 for none) and their costs."""

    is_open: Bools
    first: Ints
    second: Ints
    first_cost: Floats
    second_cost: Floats
    no_site_cost: Floats  # finite, so that a set that strands a client still has a price


class NearestPricer:
    """Prices moves where no capacity or minimum load binds."""

    def __init__(self, instance: Instance, is_open: Bools) -> None:
        self._costs, self._demands = instance.costs, instance.demands
        none, ceiling = np.full(instance.n_clients, -1, dtype=np.int64), _no_site_costs(instance)
        shut = np.zeros(instance.n_sites, dtype=bool)
        self._state = Nearest(shut, none, none.copy(), ceiling.copy(), ceiling.copy(), ceiling)
        self._cursor = 0
        for site in np.flatnonzero(is_open).tolist():
            self.apply(-1, site)

    @property
    def is_open(self) -> Bools:
        return self._state.is_open

    @property
    def service_cost(self) -> float:
        return float((self._state.first_cost * self._demands).sum())

    @property
    def is_feasible(self) -> bool:
        return not self._demands[self._state.first < 0].any()

    def flows(self) -> Flows:
        return Flows.from_choices(self._state.first, self._demands)

    def scan(self, query: Query, keep: int, should_stop: Callable[[], bool]) -> list[Priced]:
        shortlist = new_shortlist(keep, query.accept_below if keep == 1 else np.inf)
        self._cursor = _scan(self._costs, self._demands, self._state, query, self._cursor, shortlist)
        return entries(shortlist)

    def apply(self, leaving: int, entering: int) -> None:
        _apply(self._costs, self._state, leaving, entering)


def _no_site_costs(instance: Instance) -> Floats:
    """Each client's worst cost; with forbidden pairs, plus more than any whole solution costs."""
    costs, demands = instance.costs, instance.demands
    if not instance.has_forbidden_pairs:
        return costs.max(axis=0)
    worst = costs.max(axis=0, where=np.isfinite(costs), initial=0.0)
    penalty = 2 * (instance.site_costs.sum() + (worst * demands).sum()) + 1
    return worst + penalty / np.where(demands > 0, demands, 1)


@compiled
def _admit(state: Nearest, client: int, site: int, cost: float) -> None:
    if cost < state.first_cost[client] or (state.first[client] < 0 and cost < np.inf):
        state.second[client], state.second_cost[client] = state.first[client], state.first_cost[client]
        state.first[client], state.first_cost[client] = site, cost
    elif cost < state.second_cost[client] or (state.second[client] < 0 and cost < np.inf):
        state.second[client], state.second_cost[client] = site, cost


@compiled
def _apply(costs: Floats, state: Nearest, leaving: int, entering: int) -> None:
    first, second, second_cost = state.first, state.second, state.second_cost
    if entering >= 0:
        state.is_open[entering] = True
        for client in range(len(first)):
            if costs[entering, client] <= second_cost[client]:
                _admit(state, client, entering, costs[entering, client])
    if leaving < 0:
        return
    state.is_open[leaving] = False
    sites = indices(state.is_open)
    for client in range(len(first)):
        if first[client] == leaving:
            first[client], state.first_cost[client] = second[client], second_cost[client]
        elif second[client] != leaving:
            continue
        runner_up, lowest = -1, np.inf
        for site in sites:
            if costs[site, client] < lowest and site != first[client]:
                runner_up, lowest = site, costs[site, client]
        second[client], second_cost[client] = runner_up, min(lowest, state.no_site_cost[client])


@compiled
def _service_change(costs: Floats, demands: Floats, state: Nearest, leaving: int, entering: int) -> float:
    """Price one move client by client, free of the cancellation in the shared pass; ∞ if it strands one."""
    change = 0.0
    for client in range(len(demands)):
        cost = state.first_cost[client]
        offered = costs[entering, client] if entering >= 0 else np.inf
        if leaving >= 0 and state.first[client] == leaving:
            cost = state.second_cost[client]
            if state.second[client] < 0 and offered == np.inf and demands[client] > 0:
                return np.inf
        change += demands[client] * (min(cost, offered) - state.first_cost[client])
    return change


@compiled
def _scan(
    costs: Floats, demands: Floats, state: Nearest, query: Query, cursor: int, shortlist: Floats
) -> int:
    """Fill the shortlist, visiting the sites from ``cursor``; return where the next scan begins."""
    n_sites, n_clients = costs.shape
    first, first_cost, second_cost, site_costs = (
        state.first,
        state.first_cost,
        state.second_cost,
        query.site_costs,
    )
    # The last slot collects the clients that have no site.
    drop_loss, swap_loss = np.zeros(n_sites + 1), np.zeros(n_sites + 1)
    for client in range(n_clients):
        drop_loss[first[client]] += demands[client] * (second_cost[client] - first_cost[client])
    movable = indices(state.is_open & ~query.fixed)

    def consider(rough: float, leaving: int, entering: int) -> None:
        opening = (site_costs[entering] if entering >= 0 else 0) - (
            site_costs[leaving] if leaving >= 0 else 0
        )
        if rough + opening < shortlist[-1, 0] - query.tolerance:
            change = opening + _service_change(costs, demands, state, leaving, entering)
            offer(shortlist, change, leaving, entering, query.tolerance)

    none = index(-1)
    for turn in range(n_sites):
        site = (cursor + turn) % n_sites
        if query.fixed[site]:
            continue
        if state.is_open[site]:
            if query.drop:
                consider(drop_loss[site], site, none)
        elif query.add or query.swap:
            for leaving in movable:
                swap_loss[leaving] = drop_loss[leaving]
            gain, row = 0.0, costs[site]
            for client in range(n_clients):
                if row[client] < second_cost[client]:
                    cost = row[client]
                    gain += demands[client] * max(first_cost[client] - cost, 0.0)
                    kept = second_cost[client] - max(cost, first_cost[client])
                    swap_loss[first[client]] -= demands[client] * kept
            if query.add:
                consider(-gain, none, site)
            if query.swap:
                for leaving in movable:
                    consider(swap_loss[leaving] - gain, leaving, site)
        if query.first and shortlist[0, 0] < query.accept_below:
            return (site + 1) % n_sites
    return cursor
