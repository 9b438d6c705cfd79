"""Lagrangian prices for the clients of the rounded instance. They only prune the table; they choose nothing.

If client j is paid v_j for being served, the sites no longer interact: each fills a knapsack with the clients
that pay more than they cost, and enough sites must open to hold the demand. That total is a lower bound.
"""

from dataclasses import dataclass

import numpy as np

from fl_core.algorithms.single_source.demand_classes import Classes
from fl_core.assignment.compilation import compiled
from fl_core.model.arrays import Bools, Floats
from fl_core.model.stopping import SORTING, checkpoint

_BRANCHING_DEPTH = 7
_ROUNDS = 400
_PATIENCE = 12


@dataclass(frozen=True)
class Prices:
    """``losses`` is each site's opening cost less the most that it can earn at the ``clients``' prices."""

    clients: Floats
    losses: Floats
    bound: float


def find_prices(classes: Classes, service: Floats, opening: Floats) -> Prices:
    """Raise the bound by subgradient steps. ``service`` is the cost of each whole client at each site."""
    sizes, capacities = classes.sizes, classes.capacities
    spare = max(0.0, float(capacities.sum() - sizes[~classes.tiny].sum()))
    prices = service.min(axis=0) + sizes * np.median(opening / capacities)
    shares, closed = np.zeros(service.shape), np.zeros(len(opening))
    whole, every_site = ~classes.small, np.ones(len(opening), dtype=bool)
    best, pace, idle, direction = Prices(prices, opening, -np.inf), 2.0, 0, np.zeros(len(sizes))
    for _ in range(_ROUNDS):
        losses = opening - _fill_each(prices - service, sizes, whole, capacities, shares)
        bound = prices.sum() + losses.sum() - _fill(losses, capacities, every_site, spare, closed)
        checkpoint(4 * SORTING * service.size)
        idle += 1
        if bound > best.bound:
            best, idle = Prices(prices, losses, float(bound)), 0
        elif idle % _PATIENCE == 0:
            pace /= 2
        direction = 0.5 * direction + 1 - (1 - closed) @ shares
        # Prices move in proportion to the root of the demand, or the tiny clients would swing wildly.
        scaled = direction * np.sqrt(classes.demands)
        if pace < 1e-3 or (norm := float(scaled @ direction)) < 1e-12 * np.sqrt(classes.demands.min()):
            break
        prices = prices + pace * (best.bound + 0.03 * abs(best.bound) - bound) / norm * scaled
    return best


@compiled
def _fill_each(gains: Floats, sizes: Floats, whole: Bools, rooms: Floats, shares: Floats) -> Floats:
    earned = np.empty(len(rooms))
    for site in range(len(rooms)):
        earned[site] = _fill(gains[site], sizes, whole, rooms[site], shares[site])
    return earned


@compiled
def _fill(gains: Floats, sizes: Floats, whole: Bools, room: float, shares: Floats) -> float:
    """An upper bound on a knapsack, by a shallow branch and bound; ``shares`` gets the filling that gives it."""
    order, size = np.empty(len(gains), np.int64), 0
    fixed, path = np.empty(len(gains), np.int64), np.empty(_BRANCHING_DEPTH, np.int64)
    for item in range(len(gains)):
        shares[item], fixed[item] = 0.0, -1
        if gains[item] > 0:
            place = size
            while place and gains[item] * sizes[order[place - 1]] > gains[order[place - 1]] * sizes[item]:
                order[place] = order[place - 1]
                place -= 1
            order[place] = item
            size += 1
    best, depth = -1.0, 0
    while True:
        left, value, cut = room, 0.0, 0
        for level in range(depth):
            left -= fixed[path[level]] * sizes[path[level]]
            value += fixed[path[level]] * gains[path[level]]
        while cut < size and (fixed[order[cut]] >= 0 or sizes[order[cut]] <= left):
            if fixed[order[cut]] < 0:
                left -= sizes[order[cut]]
                value += gains[order[cut]]
            cut += 1
        part = left / sizes[order[cut]] if cut < size and left > 0 else 0.0
        value += part * gains[order[cut]] if part else 0.0
        if left >= 0 and value > best:
            if part and whole[order[cut]] and depth < _BRANCHING_DEPTH:
                path[depth], fixed[order[cut]] = order[cut], 0
                depth += 1
                continue
            best = value
            for place in range(size):
                free = 1.0 if place < cut else part if place == cut else 0.0
                shares[order[place]] = free if fixed[order[place]] < 0 else fixed[order[place]]
        while depth and fixed[path[depth - 1]] == 1:
            depth -= 1
            fixed[path[depth]] = -1
        if depth == 0:
            return best
        fixed[path[depth - 1]] = 1
