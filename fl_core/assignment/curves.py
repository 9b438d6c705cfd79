"""The best loads for a given open set under cost curves."""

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

_Pieces = tuple[Piece, ...]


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
    solved, children = 0, [_all_pieces(instance, is_open)]
    while True:
        for allowed in children:
            solved += 1
            hulls = {site: envelope(pieces) for site, pieces in allowed.items()}
            if relaxed := _relax(instance, is_open, hulls):
                bound, solution = relaxed
                best = solution if best is None or solution.cost < best.cost else best
                heapq.heappush(frontier, _Node(bound, solved, allowed, solution))
        if best is None or not frontier or solved >= budget or frontier[0].bound >= best.cost * (1 - 1e-10):
            return best
        node = heapq.heappop(frontier)
        children = _branch(instance, node, {site: envelope(pieces) for site, pieces in node.allowed.items()})


def _all_pieces(instance: Instance, is_open: Bools) -> dict[int, _Pieces]:
    sites = np.flatnonzero(is_open).tolist()
    return {site: (EMPTY, *pieces_of(instance.curves[site], instance.total_demand)) for site in sites}


def _envelope(pieces: Sequence[Piece]) -> tuple[list[float], list[float]]:
    """The loads and costs at the corners of the highest convex function under the pieces."""
    loads, costs = [pieces[0].low], [pieces[0].cost]
    for piece in pieces:
        load, cost = piece.high, piece.at(piece.high)
        if load == loads[-1]:
            continue
        while len(loads) > 1 and (costs[-1] - costs[-2]) * (load - loads[-1]) >= (cost - costs[-1]) * (
            loads[-1] - loads[-2]
        ):
            del loads[-1], costs[-1]
        loads.append(load)
        costs.append(cost)
    return loads, costs


def _relax(
    instance: Instance, is_open: Bools, hulls: dict[int, tuple[list[float], list[float]]]
) -> tuple[float, Solution] | None:
    slots = [Slot(site, 0.0, loads[0], loads[0]) for site, (loads, _) in hulls.items() if loads[0] > 0]
    for site, (loads, costs) in hulls.items():
        for end in range(1, len(loads)):
            size = loads[end] - loads[end - 1]
            slots.append(Slot(site, (costs[end] - costs[end - 1]) / size, size))
    found = best_flows(instance, slots)
    if found is None:
        return None
    return found[0] + sum(costs[0] for _, costs in hulls.values()), Solution.of(instance, is_open, found[1])


def _branch(
    instance: Instance, node: _Node, hulls: dict[int, tuple[list[float], list[float]]]
) -> list[dict[int, _Pieces]]:
    """Split the pieces of the site that its envelope undercharges most."""
    loads = np.minimum(node.solution.loads, instance.max_loads)
    gaps = {
        site: instance.curves[site](loads[site], instance.load_slack) - np.interp(loads[site], *hulls[site])
        for site, pieces in node.allowed.items()
        if len(pieces) > 1
    }
    if not gaps:
        return []
    site = max(gaps, key=gaps.__getitem__)
    pieces = node.allowed[site]
    cut = int(np.clip(sum(piece.high < loads[site] for piece in pieces), 1, len(pieces) - 1))
    return [node.allowed | {site: part} for part in (pieces[:cut], pieces[cut:])]
