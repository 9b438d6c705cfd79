"""The best loads for a given open set under cost curves.

Under convex curves this is one flow, in which each straight piece is a site of its own. So each curve is replaced
by its convex envelope, which gives a lower bound and a solution. Branch and bound then splits the pieces of the
site whose envelope lies furthest below its curve, and takes the case of lowest bound next.
"""

import heapq
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from fl_core.assignment.curves_pieces import EMPTY, Piece, Slot, best_flows, pieces_of
from fl_core.model.arrays import Bools
from fl_core.model.instance import Instance
from fl_core.model.solution import Solution

MAX_FLOWS = 600
MAX_WORK = 20_000_000
"""Flows solved × open sites × clients."""

_CLOSE_ENOUGH = 1e-10
"""The search ends once no case can save this share of the cost."""

_Pieces = tuple[Piece, ...]


class _Envelope(NamedTuple):
    """The corners of the highest convex function under some pieces."""

    loads: list[float]
    costs: list[float]


class _Node(NamedTuple):
    """Each site's load is kept to a run of its pieces, and charged by their convex envelope."""

    bound: float
    serial: int
    allowed: dict[int, _Pieces]
    solution: Solution


def curve_assignment(instance: Instance, is_open: Bools) -> Solution | None:
    """The cheapest loads and assignment that use only the open sites; None if they cannot serve everyone.

    An open site may be left empty, and then costs nothing. The problem is NP-hard unless the curves are convex,
    so this is branch and bound on a budget: **exact** if it ends within ``MAX_FLOWS`` flows (fewer on large
    instances), as it does for convex curves and for a handful of open sites. Otherwise it gives the best
    solution met, which is feasible and truly priced but may not be the cheapest.
    """
    envelope = cache(_envelope)
    budget = min(MAX_FLOWS, MAX_WORK // max(1, int(is_open.sum()) * instance.n_clients))
    frontier: list[_Node] = []
    best: Solution | None = None
    solved = 0
    children = [_all_pieces(instance, is_open)]
    while True:
        for allowed in children:
            solved += 1
            envelopes = {site: envelope(pieces) for site, pieces in allowed.items()}
            if relaxed := _relax(instance, is_open, envelopes):
                bound, solution = relaxed
                if best is None or solution.cost < best.cost:
                    best = solution
                heapq.heappush(frontier, _Node(bound, solved, allowed, solution))
        if best is None or not frontier or solved >= budget:
            return best
        node = heapq.heappop(frontier)
        if node.bound >= best.cost * (1 - _CLOSE_ENOUGH):
            return best
        envelopes = {site: envelope(pieces) for site, pieces in node.allowed.items()}
        children = _branch(instance, node, envelopes)


def _all_pieces(instance: Instance, is_open: Bools) -> dict[int, _Pieces]:
    sites = np.flatnonzero(is_open).tolist()
    return {site: (EMPTY, *pieces_of(instance.curves[site], instance.total_demand)) for site in sites}


def _envelope(pieces: Sequence[Piece]) -> _Envelope:
    loads = [pieces[0].low]
    costs = [pieces[0].cost]
    for piece in pieces:
        load = piece.high
        cost = piece.at(load)
        if load == loads[-1]:
            continue
        while len(loads) > 1:  # drop each corner at which the slope does not rise
            # Both slopes are multiplied by both widths.
            slope_before = (costs[-1] - costs[-2]) * (load - loads[-1])
            slope_after = (cost - costs[-1]) * (loads[-1] - loads[-2])
            if slope_before < slope_after:
                break
            loads.pop()
            costs.pop()
        loads.append(load)
        costs.append(cost)
    return _Envelope(loads, costs)


def _relax(
    instance: Instance, is_open: Bools, envelopes: dict[int, _Envelope]
) -> tuple[float, Solution] | None:
    """The least cost under the envelopes, and its solution at the true costs; None if there is none."""
    slots = []
    for site, (loads, _) in envelopes.items():
        if loads[0] > 0:
            slots.append(Slot(site, slope=0.0, size=loads[0], least=loads[0]))
    for site, (loads, costs) in envelopes.items():
        for end in range(1, len(loads)):
            size = loads[end] - loads[end - 1]
            slots.append(Slot(site, (costs[end] - costs[end - 1]) / size, size))
    found = best_flows(instance, slots)
    if found is None:
        return None
    flow_cost, flows = found
    cost_at_least_loads = sum(envelope.costs[0] for envelope in envelopes.values())
    return flow_cost + cost_at_least_loads, Solution.of(instance, is_open, flows)


def _branch(instance: Instance, node: _Node, envelopes: dict[int, _Envelope]) -> list[dict[int, _Pieces]]:
    """Split the pieces of the site that its envelope undercharges most."""
    loads = np.minimum(node.solution.loads, instance.max_loads)
    gaps = {}
    for site, pieces in node.allowed.items():
        if len(pieces) > 1:
            true_cost = instance.curves[site](loads[site], instance.load_slack)
            charged = np.interp(loads[site], envelopes[site].loads, envelopes[site].costs)
            gaps[site] = true_cost - charged
    if not gaps:
        return []
    site = max(gaps, key=gaps.__getitem__)
    pieces = node.allowed[site]
    n_below_the_load = sum(piece.high < loads[site] for piece in pieces)
    cut = min(max(n_below_the_load, 1), len(pieces) - 1)
    return [node.allowed | {site: part} for part in (pieces[:cut], pieces[cut:])]
