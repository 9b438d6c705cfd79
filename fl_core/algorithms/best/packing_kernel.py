"""Put each client wholly at one open site: a guided local search for the generalised assignment problem.

Overloads are allowed at a fine per unit. At each local optimum the fines of overloaded sites rise or,
if there are none, all fines fall; so the search weaves along the edge of what fits (Yagiura et al., 2004).
"""

from typing import NamedTuple

import numpy as np

from fl_core.algorithms.best.random_kernel import RandomState, uniform
from fl_core.assignment.compilation import in_place, index, inner
from fl_core.model.arrays import Floats, Ints
from fl_core.model.stopping import StoppedError, in_stints


class Bins(NamedTuple):
    """Client j may use the sites ``options[j, :n_options[j]]``."""

    costs: Floats  # a row a client, for all of its demand
    demands: Floats
    options: Ints
    n_options: Ints
    fines: Floats
    overloads: Floats  # load less capacity
    site_of: Ints
    heads: Ints  # each site's clients are a linked list that ends in −1
    following: Ints


@inner
def _shift(bins: Bins, client: int, site: int) -> None:
    _, demands, _, _, _, overloads, site_of, heads, following = bins
    old = site_of[client]
    if old >= 0:
        overloads[old] -= demands[client]
        before = heads[old]
        if before == client:
            heads[old] = following[client]
        else:
            while following[before] != client:
                before = following[before]
            following[before] = following[client]
    overloads[site] += demands[client]
    site_of[client], following[client], heads[site] = site, heads[site], client


@inner
def _fine(fine: float, overload: float, added: float) -> float:
    return fine * (max(overload + added, 0.0) - max(overload, 0.0))


@inner
def _best_move(bins: Bins, client: int, tolerance: float) -> tuple[tuple[int, int, int], int]:
    """The client's new site, and another client that it pushes out with that one's new site; −1 for none.

    Also returns the work.
    """
    costs, demands, options, n_options, fines, overloads, site_of, heads, following = bins
    home = site_of[client]
    demand = demands[client]
    relief = _fine(fines[home], overloads[home], -demand)
    lowest = -tolerance
    move = (-1, -1, -1)
    work = n_options[client]
    for place in range(n_options[client]):
        site = options[client, place]
        if site == home:
            continue
        base = costs[client, site] - costs[client, home] + relief
        change = base + _fine(fines[site], overloads[site], demand)
        if change < lowest:
            lowest = change
            move = (site, -1, -1)
        other = heads[site] if overloads[site] + demand > 0 else -1
        while other >= 0:
            pushed = base + _fine(fines[site], overloads[site], demand - demands[other]) - costs[other, site]
            for option in range(n_options[other]):
                to = options[other, option]
                change = pushed + costs[other, to]
                if change < lowest and to != site:
                    change += _fine(fines[to], overloads[to] - demand * (to == home), demands[other])
                    if change < lowest:
                        lowest = change
                        move = (site, other, to)
            work += 1 + n_options[other]
            other = following[other]
    return move, work


_SWEEP, _TURN, _START, _MOVED, _FITS = range(5)
_COST, _LOWEST = range(2)


@inner
def _begin_sweep(bins: Bins, best: Ints, place: Ints, totals: Floats) -> None:
    """Price the assignment, and keep it if it fits and is the cheapest yet."""
    cost = 0.0
    fits = True
    for client in range(len(best)):
        cost += bins.costs[client, bins.site_of[client]]
    for site in range(len(bins.fines)):
        fits &= bins.overloads[site] <= 0
    if fits and cost < totals[_LOWEST]:
        totals[_LOWEST] = cost
        for client in range(len(best)):
            best[client] = bins.site_of[client]
    totals[_COST] = cost
    place[_FITS] = fits
    place[_MOVED] = False


@in_place
def _pack_stint(
    bins: Bins,
    best: Ints,
    sweeps: int,
    seed: RandomState,
    halt: Ints,
    place: Ints,
    totals: Floats,
    most_work: int,
) -> tuple[int, bool]:
    n_clients = len(best)
    if bins.site_of[0] < 0:
        for client in range(n_clients):
            _shift(bins, client, best[client])
    work = 0
    while place[_SWEEP] < sweeps:
        if place[_TURN] == 0:
            _begin_sweep(bins, best, place, totals)
            if halt[0]:
                break
            place[_START] = int(uniform(seed) * n_clients)
        for turn in range(place[_TURN], n_clients):
            client = (place[_START] + turn) % n_clients
            (site, other, to), tried = _best_move(bins, client, 1e-12 * totals[_COST])
            if site >= 0:
                place[_MOVED] = True
                _shift(bins, client, index(site))
            if other >= 0:
                _shift(bins, index(other), index(to))
            work += tried
            if work >= most_work:
                place[_TURN] = turn + 1
                return work, halt[0] != 0
        for site in range(len(bins.fines)):
            if bins.overloads[site] > 0:
                bins.fines[site] *= 1 + (0.2 if place[_MOVED] else 0.6) * uniform(seed)
            elif place[_FITS] and not place[_MOVED]:
                bins.fines[site] *= 1 - 0.7 * uniform(seed)
        place[_SWEEP] += 1
        place[_TURN] = 0
    return work, True


def pack(bins: Bins, best: Ints, sweeps: int, seed: RandomState, halt: Ints) -> float:
    """Search from the assignment ``best``, and leave there the cheapest that fits; ∞ if none did."""
    place = np.zeros(5, np.int64)
    totals = np.full(2, np.inf)
    try:
        in_stints(_pack_stint, bins, best, sweeps, seed, halt, place, totals)
    except StoppedError:
        if totals[_LOWEST] == np.inf:
            raise
    return float(totals[_LOWEST])
