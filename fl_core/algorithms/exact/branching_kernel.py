"""The Lagrangian bound of one case of the branching, where no load binds.

Client j offers v_j a unit, and no more than it pays at a site that the case opens. An undecided site is then
worth its opening cost less Σ d_j (v_j − c_ij)⁺, and the bound opens the most profitable that there is room for.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fl_core.algorithms.best.choices import Ranking
from fl_core.assignment.compilation import in_place, index, inner
from fl_core.model.arrays import Floats, Ints
from fl_core.model.stopping import blocks

UNDECIDED, OPEN, CLOSED = 0, 1, 2
States = NDArray[np.int8]

_READ_SHARE = 4
"""A step reads about one in this many of the costs that it might."""


class Nearby(NamedTuple):
    """Client j's nearest undecided sites, cheapest first, from ``starts[j]``; an infinite cost ends each list."""

    starts: Ints
    rows: NDArray[np.int32]
    costs: Floats
    caps: Floats  # the highest offer for which the list is complete


class Pace(NamedTuple):
    """How one climb goes. Each step aims at ``target``, and a bound of ``enough`` ends it."""

    target: float
    enough: float
    steps: int
    length: float
    patience: int
    error: float  # of a sum, as a share of its terms


@in_place
def list_nearby(
    ranking: Ranking, states: States, demands: Floats, offers: Floats, target: float, nearby: Nearby
) -> int:
    """Fill ``nearby`` and bring the offers within its caps. Returns its length, or −1 if a client has no site."""
    starts, rows, costs, caps = nearby
    end = 0
    for client in range(len(offers)):
        starts[client], cap, spare = end, np.inf, 4
        for place in range(len(states)):
            row, cost = ranking.rows[client, place], ranking.costs[client, place]
            state = states[np.uint32(row)]
            if state == OPEN or spare == 0 or cost == np.inf:
                cap = cost
                break
            rows[end], costs[end] = row, cost
            end += state == UNDECIDED
            spare += (state == UNDECIDED) * (1 if cost < offers[client] else -1)
        least = costs[starts[client]] if end > starts[client] else cap
        if least == np.inf:
            return -1
        caps[client] = min(cap, least + 2 * target / demands[client])
        offers[client] = min(max(offers[client], least), caps[client])
        costs[end] = np.inf
        end += 1
    return end


@inner
def _select(order: Ints, worths: Floats, size: int, wanted: int) -> None:
    """Hoare's selection: bring the ``wanted`` rows of least worth to the front of ``order[:size]``."""
    low, high = 0, size - 1
    while low < high:
        pivot, left, right = worths[order[wanted]], low, high
        while left <= right:
            while worths[order[left]] < pivot:
                left += 1
            while worths[order[right]] > pivot:
                right -= 1
            if left <= right:
                order[left], order[right] = order[right], order[left]
                left, right = left + 1, right - 1
        low, high = (left if right < wanted else low), (right if wanted < left else high)


@inner
def _charge(nearby: Nearby, demands: Floats, offers: Floats, worths: Floats) -> float:
    """Take each site's profit off its worth, and return Σ d_j v_j."""
    starts, rows, costs, _ = nearby
    total = 0.0
    for client in range(len(offers)):
        offer, demand, place = offers[client], demands[client], np.uint64(starts[client])
        total += demand * offer
        while costs[place] < offer:
            worths[np.uint32(rows[place])] -= demand * (offer - costs[place])
            place += np.uint64(1)
    return total


@inner
def _count_servers(costs: Floats, offers: Floats, unserved: Floats) -> None:
    for client in range(len(offers)):
        unserved[client] -= 1.0 if costs[client] < offers[client] else 0.0


def climb(
    nearby: Nearby,
    costs: Floats,
    demands: Floats,
    fixed_costs: Floats,
    undecided: Ints,
    room: int,
    pace: Pace,
    by_client: Floats,
    by_row: Floats,
) -> tuple[float, int]:
    """Raise the bound by subgradient steps; return it, less the open sites' costs, and the steps taken.

    ``by_client[0]`` holds the offers, before and after. ``by_row`` gets the worths at the best offers, and
    how often each site was opened of late. The other rows of both are room to work in.
    """
    by_client[1] = by_client[0]
    by_client[2] = 0.0
    problem = nearby, costs, demands, fixed_costs, undecided, room, pace, by_client, by_row
    state = -np.inf, pace.length, 0, 0
    work_a_step = int(nearby.starts[-1]) + (1 + min(room, len(undecided))) * len(demands)
    for block in blocks(pace.steps, work_a_step // _READ_SHARE, cached=False):
        state, ended = _take_steps(*problem, state, block.stop)
        if ended:
            break
    return state[0], state[3]


@in_place
def _take_steps(
    nearby: Nearby,
    costs: Floats,
    demands: Floats,
    fixed_costs: Floats,
    undecided: Ints,
    room: int,
    pace: Pace,
    by_client: Floats,
    by_row: Floats,
    state: tuple[float, float, int, int],
    last_step: int,
) -> tuple[tuple[float, float, int, int], bool]:
    """Returns the new state, and whether further steps are pointless."""
    best_offers, offers, direction, unserved = by_client[0], by_client[1], by_client[2], by_client[3]
    best_worths, shares, worths = by_row[0], by_row[1], by_row[2]
    best, length, failures, step = state
    while step < last_step:
        step += 1
        for row in undecided:
            worths[row] = fixed_costs[row]
        size = value = _charge(nearby, demands, offers, worths)
        chosen, weight = 0, max(1 / step, 0.05)
        for place in range(len(undecided)):
            row = undecided[place]
            worths[row] -= pace.error * (2 * fixed_costs[row] - worths[row])
            shares[row] *= 1 - weight
            if worths[row] < 0:
                undecided[place], undecided[chosen] = undecided[chosen], row
                chosen += 1
        if chosen > room:
            _select(undecided, worths, index(chosen), index(room))
        for client in range(len(offers)):
            unserved[client] = 1.0
        for place in range(min(chosen, room)):
            row = undecided[place]
            value += worths[row]
            shares[row] += weight
            _count_servers(costs[row], offers, unserved)
        value -= pace.error * size
        failures += 1
        if value > best:
            best, failures = value, 0
            for client in range(len(offers)):
                best_offers[client] = offers[client]
            for row in undecided:
                best_worths[row] = worths[row]
        if failures == pace.patience:
            length, failures = length / 2, 0
        norm = 0.0
        for client in range(len(offers)):
            way = unserved[client] + 0.7 * direction[client]
            direction[client] = way = 0.0 if way > 0 and offers[client] >= nearby.caps[client] else way
            norm += demands[client] * way * way
        if best >= pace.enough or norm < 1e-200 or length < pace.length / 20:
            return (best, length, failures, step), True
        stride = length * (pace.target - value) / norm
        for client in range(len(offers)):
            offers[client] = min(max(offers[client] + stride * direction[client], 0.0), nearby.caps[client])
    return (best, length, failures, step), False
