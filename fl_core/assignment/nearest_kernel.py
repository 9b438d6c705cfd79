"""Prices of add, drop and swap when every client goes to its nearest open site.

Keeping each client's nearest and second-nearest site prices every swap for one entering site
in one pass over the clients (Whitaker; Resende and Werneck).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fl_core.assignment.compilation import in_place, index, inner
from fl_core.assignment.pricer import Query
from fl_core.assignment.shortlist import offer
from fl_core.model.arrays import Bools, Floats, Ints


class Nearest(NamedTuple):
    """For each client, its two nearest open sites (−1 for none) and their costs."""

    is_open: Bools
    first: Ints
    second: Ints
    first_cost: Floats
    second_cost: Floats
    no_site_cost: Floats  # finite, so that a set that strands a client still has a price
    most_gain: Floats  # what opening a site saved when last priced; it only shrinks until a site closes


class Scratch(NamedTuple):
    """Work arrays. The last slot of the losses collects the clients that have no site."""

    sites: Ints
    clients: NDArray[np.uint32]
    drop_loss: Floats
    swap_loss: Floats


@in_place
def apply_move(costs: Floats, state: Nearest, sites: Ints, leaving: int, entering: int) -> None:
    """Make a move; −1 stands for no site, and ``sites`` is a work array."""
    is_open, first, second, first_cost, second_cost, no_site_cost, most_gain = state
    if entering >= 0:
        is_open[entering] = True
        for client in range(len(first)):
            cost = costs[entering, client]
            if cost > second_cost[client]:
                continue
            if cost < first_cost[client] or first[client] < 0:
                second[client], second_cost[client] = first[client], first_cost[client]
                first[client], first_cost[client] = entering, cost
            elif cost < second_cost[client] or second[client] < 0:
                second[client], second_cost[client] = entering, cost
    if leaving < 0:
        return
    is_open[leaving], n_open = False, 0
    for site in range(len(is_open)):
        sites[n_open], most_gain[site] = site, np.inf
        n_open += is_open[site]
    for client in range(len(first)):
        if first[client] == leaving:
            first[client], first_cost[client] = second[client], second_cost[client]
        elif second[client] != leaving:
            continue
        runner_up, lowest = -1, np.inf
        for place in range(n_open):
            site = sites[place]
            if costs[site, client] < lowest and site != first[client]:
                runner_up, lowest = site, costs[site, client]
        second[client], second_cost[client] = runner_up, min(lowest, no_site_cost[client])


@inner
def _service_change(costs: Floats, demands: Floats, state: Nearest, leaving: int, entering: int) -> float:
    """Price one move client by client, free of the cancellation in the shared pass; ∞ if it strands one."""
    _, first, second, first_cost, second_cost, _, _ = state
    row, barrier = costs[entering], 0.0 if entering >= 0 else np.inf
    change, stranded = 0.0, False
    for client in range(len(demands)):
        now, fallback, offered = first_cost[client], second_cost[client], row[client] + barrier
        loses = (first[client] == leaving) & (leaving >= 0)
        stranded |= loses & (second[client] < 0) & (offered == np.inf) & (demands[client] > 0)
        change += demands[client] * (min(fallback if loses else now, offered) - now)
    return np.inf if stranded else change


@inner
def _entry_gain(
    row: Floats, demands: Floats, state: Nearest, clients: NDArray[np.uint32], swap_loss: Floats
) -> float:
    """What a site with these costs would save. Takes what it softens of each closure off ``swap_loss``."""
    _, first, _, first_cost, second_cost, _, _ = state
    size, gain = np.uint64(0), 0.0
    for client in range(len(row)):  # listed first, since a branch here would often be mispredicted
        clients[size] = client
        size += np.uint64(row[client] < second_cost[client])
    for place in range(size):
        client = clients[place]
        cost = row[client]
        gain += demands[client] * max(first_cost[client] - cost, 0.0)
        swap_loss[first[client]] -= demands[client] * (second_cost[client] - max(cost, first_cost[client]))
    return gain


@inner
def _scan(
    costs: Floats,
    demands: Floats,
    state: Nearest,
    scratch: Scratch,
    query: Query,
    cursor: int,
    shortlist: Floats,
) -> int:
    """Fill the shortlist, visiting the sites from ``cursor``; return how many were visited."""
    is_open, first, _, first_cost, second_cost, _, most_gain = state
    site_costs, fixed, add, drop, swap, accept_below, stop_at_first, tolerance = query
    movable, clients, drop_loss, swap_loss = scratch
    n_sites, size = len(is_open), 0
    for site in range(n_sites):
        movable[size], drop_loss[site] = site, -site_costs[site]
        size += is_open[site] & ~fixed[site] & swap
    for client in range(len(first)):
        drop_loss[first[client]] += demands[client] * (second_cost[client] - first_cost[client])
    for turn in range(n_sites):
        site = (cursor + turn) % n_sites
        bar = shortlist[-1, 0] - tolerance
        wanted = drop if is_open[site] else swap or (add and site_costs[site] - most_gain[site] < bar)
        if fixed[site] or not wanted:
            continue
        alone, entering, partners = drop_loss[site], index(-1), 0
        if not is_open[site]:
            for place in range(size):
                swap_loss[movable[place]] = drop_loss[movable[place]]
            most_gain[site] = _entry_gain(costs[site], demands, state, clients, swap_loss)
            alone, entering, partners = site_costs[site] - most_gain[site], site, size
        for place in range(-1 if add or entering < 0 else 0, partners):
            if alone + (swap_loss[movable[place]] if place >= 0 else 0.0) < bar:
                leaving = movable[place] if place >= 0 else site if entering < 0 else -1
                opening = site_costs[site] if entering >= 0 else 0.0
                opening -= site_costs[leaving] if leaving >= 0 else 0.0
                change = opening + _service_change(costs, demands, state, leaving, entering)
                offer(shortlist, change, leaving, entering, tolerance)
                bar = shortlist[-1, 0] - tolerance
        if stop_at_first and shortlist[0, 0] < accept_below:
            return turn + 1
    return n_sites


@in_place
def search(
    costs: Floats,
    demands: Floats,
    state: Nearest,
    scratch: Scratch,
    query: Query,
    cursor: int,
    shortlist: Floats,
    max_open: int,
    share: float,
    rows: int,
) -> tuple[int, int, bool]:
    """Take moves that save ``share`` of the cost until ``rows`` sites are priced; with none, scan once.

    Returns where the next scan begins, the number of moves, and whether no move is left.
    """
    site_costs, fixed, add, drop, swap, accept_below, first, tolerance = query
    moves, cost, n_open, just_scan = 0, 0.0, 0, rows == 0
    for site in range(len(site_costs)):
        cost += state.is_open[site] * site_costs[site]
        n_open += state.is_open[site]
    for client in range(len(demands)):
        cost += demands[client] * state.first_cost[client]
    # Running totals lose precision, so a large fall in cost goes back to the caller for a fresh one.
    first_cost = cost
    while just_scan or (rows > 0 and cost >= first_cost / 2):
        if not just_scan:
            accept_below = -share * cost
            shortlist[0, 0], shortlist[0, 1], shortlist[0, 2] = accept_below, -1, -1
        slack = tolerance * cost / first_cost if moves else tolerance
        now = Query(site_costs, fixed, add and n_open < max_open, drop, swap, accept_below, first, slack)
        visited = _scan(costs, demands, state, scratch, now, cursor, shortlist)
        cursor, rows = (cursor + visited) % len(site_costs), rows - visited
        if just_scan or shortlist[0, 0] >= accept_below:
            return cursor, moves, True
        leaving, entering = index(shortlist[0, 1]), index(shortlist[0, 2])
        apply_move(costs, state, scratch.sites, leaving, entering)
        moves, cost, n_open = moves + 1, cost + shortlist[0, 0], n_open + (leaving < 0) - (entering < 0)
    return cursor, moves, False
