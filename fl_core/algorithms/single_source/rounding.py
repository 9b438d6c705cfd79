"""Shmoys and Tardos's rounding of a split assignment.

Each site gets a row of slots that hold one client each, and the shares of its split clients are poured into
them. The shares are then a fractional matching of clients to slots, so a cheapest whole matching costs no more.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from fl_core.model.arrays import Ints
from fl_core.model.instance import Instance
from fl_core.model.solution import Flows, Solution, in_use
from fl_core.model.tolerances import AGREEMENT


@dataclass(frozen=True)
class Slot:
    """Room for one client at a site, and the (client, share) pairs that were poured into it."""

    site: int
    pieces: tuple[tuple[int, float], ...]


@dataclass(frozen=True)
class Rounding:
    """The whole assignment, with the slots and the ``matched`` clients, who had been split."""

    solution: Solution
    site_of: Ints
    slots: list[Slot]
    matched: list[int]


def round_assignment(instance: Instance, split: Solution) -> Rounding:
    """Give each split client one of its sites, and close the sites that are left with no one.

    The service cost does not rise, and a site's load rises by less than its largest split client.
    """
    slots = pour(instance, split.flows)
    site_of = np.full(instance.n_clients, -1)
    site_of[split.flows.clients] = split.flows.sites
    chosen = _match(instance, slots)
    for client, slot in chosen.items():
        site_of[client] = slots[slot].site
    solution = in_use(instance, Flows.from_choices(site_of, instance.demands))
    return Rounding(solution, site_of, slots, list(chosen))


def pour(instance: Instance, flows: Flows) -> list[Slot]:
    """At each site, pour the shares of its split clients, largest client first, into slots that hold 1.

    No client of a slot is larger than any of the full slot before it, which is what bounds the load.
    """
    is_split = np.bincount(flows.clients)[flows.clients] > 1
    sites = flows.sites[is_split]
    clients = flows.clients[is_split]
    shares = flows.amounts[is_split] / instance.demands[clients]
    pieces: dict[tuple[int, int], list[tuple[int, float]]] = defaultdict(list)
    poured = np.zeros(instance.n_sites)
    for place in np.lexsort((clients, -instance.demands[clients], sites)):
        site = int(sites[place])
        start = poured[site]
        end = start + shares[place]
        poured[site] = end
        for slot in range(int(start), int(end) + 1):
            share = min(end, slot + 1) - max(start, slot)
            if share > AGREEMENT:
                pieces[site, slot].append((int(clients[place]), float(share)))
    return [Slot(site, tuple(poured_in)) for (site, _), poured_in in pieces.items()]


def _match(instance: Instance, slots: list[Slot]) -> dict[int, int]:
    """The slot of each split client. The shares are a fractional matching, so a whole one costs no more."""
    if not slots:
        return {}
    from scipy.optimize import linear_sum_assignment

    clients = sorted({client for slot in slots for client, _ in slot.pieces})
    rows = {client: row for row, client in enumerate(clients)}
    costs = np.full((len(clients), len(slots)), np.inf)
    for column, slot in enumerate(slots):
        for client, _ in slot.pieces:
            costs[rows[client], column] = instance.costs[slot.site, client] * instance.demands[client]
    _, columns = linear_sum_assignment(costs)
    return dict(zip(clients, columns.tolist(), strict=True))
