"""The Lagrangian bound of a cover: each client offers a price, and each site decides alone."""

from typing import Any

import numpy as np

from fl_core.assignment.compilation import compiled, in_place
from fl_core.model.arrays import Bools, Floats
from fl_core.model.stopping import blocks


@in_place
def price_sites(
    clients_of: Any, costs: Floats, most: int, prices: Floats, net: Floats, chosen: Bools
) -> float:
    """Fill in each site's cost less its clients' prices, choose those that profit most, and give the bound."""
    starts, items = clients_of
    bound, size = 0.0, 0
    for price in prices:
        bound += price * (1 - 1e-13)  # gives way to rounding error
    for site in range(len(costs)):
        offered = 0.0
        for place in range(starts[site], starts[site + 1]):
            offered += prices[items[place]]
        net[site] = costs[site] - offered
        chosen[site] = net[site] < 0
        size += chosen[site]
    if size > most:
        chosen[:] = False
        for _ in range(most):
            best = -1
            for site in range(len(costs)):
                if not chosen[site] and (best < 0 or net[site] < net[best]):
                    best = site
            chosen[best] = True
    for site in range(len(costs)):
        bound += net[site] * chosen[site]
    return bound


def raise_bound(
    clients_of: Any,
    costs: Floats,
    penalties: Floats,
    most: int,
    goal: float,
    best_prices: Floats,
    shares: Floats,
    pace: float,
    steps: int,
) -> tuple[float, float]:
    """Steps of the volume algorithm from ``best_prices``, until the bound passes ``goal``.

    ``shares`` keeps how often each site was chosen lately. Returns the bound and the pace to go on at.
    """
    problem = clients_of, costs, penalties, most, goal
    arrays = best_prices, shares, best_prices.copy(), np.empty(len(best_prices))
    best = -np.inf
    work_a_step = len(clients_of.items) + len(penalties) + len(costs)
    for block in blocks(steps, work_a_step, cached=False):
        best, pace, ended = _take_steps(*problem, *arrays, best, pace, block.start, block.stop)
        if ended:
            break
    return best, pace


@compiled
def _take_steps(
    clients_of: Any,
    costs: Floats,
    penalties: Floats,
    most: int,
    goal: float,
    best_prices: Floats,
    shares: Floats,
    prices: Floats,
    way: Floats,
    best: float,
    pace: float,
    first_step: int,
    end_step: int,
) -> tuple[float, float, bool]:
    """Returns the best bound, the pace, and whether further steps are pointless."""
    starts, items = clients_of
    n_sites = len(costs)
    n_clients = len(penalties)
    net = np.empty(n_sites)
    chosen = np.empty(n_sites, np.bool_)
    lack = np.empty(n_clients)
    for step in range(first_step, end_step):
        bound = price_sites(clients_of, costs, most, prices, net, chosen)
        blend = 0.1 if step else 1.0
        for client in range(n_clients):
            lack[client] = 1.0 if prices[client] < penalties[client] else 0.0
        for site in range(n_sites):
            shares[site] += 0.05 * (chosen[site] - shares[site])
            for place in range(starts[site], starts[site + 1] if chosen[site] else 0):
                lack[items[place]] -= 1
        rose = bound > best
        best = max(best, bound)
        pace = min(2.0, pace * (1.1 if rose else 0.98))
        length = 0.0
        for client in range(n_clients):
            way[client] = blend * lack[client] + (1 - blend) * way[client] if step else lack[client]
            if rose:
                best_prices[client] = prices[client]
            held = best_prices[client] <= 0 if way[client] < 0 else best_prices[client] >= penalties[client]
            length += 0.0 if held else way[client] ** 2
        if best > goal or length < 1e-12:
            return best, pace, True
        stride = pace * (1.02 * goal - best) / length
        for client in range(n_clients):
            prices[client] = min(penalties[client], max(0.0, best_prices[client] + stride * way[client]))
    return best, pace, False
