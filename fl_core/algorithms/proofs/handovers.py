"""The difference between two assignments, as demand handed from one site to another."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from fl_core.model.instance import Instance
from fl_core.model.solution import Flows, Solution


class Handover(NamedTuple):
    """``amount`` of one client, with what a unit of it costs at the giver and at the taker."""

    giver: int
    taker: int
    client: int
    amount: float
    old_cost: float
    new_cost: float

    @property
    def change(self) -> float:
        return self.amount * (self.new_cost - self.old_cost)


def handovers(instance: Instance, before: Solution, after: Solution) -> list[Handover]:
    """Pair what each client takes away from sites with what it brings to others."""
    losses = []
    gains: dict[int, dict[int, float]] = defaultdict(dict)
    for site, client, change in _rows(after.flows.plus(before.flows, -1)):
        if change > 0:
            gains[client][site] = change
        else:
            losses.append((site, client, -change))

    found = []
    for giver, client, unplaced in losses:
        for taker, gain in gains[client].items():
            amount = min(unplaced, gain)
            if amount > instance.load_slack:
                old_cost = float(instance.costs[giver, client])
                new_cost = float(instance.costs[taker, client])
                found.append(Handover(giver, taker, client, amount, old_cost, new_cost))
                gains[client][taker] = gain - amount
                unplaced -= amount
    return found


def all_demand(instance: Instance, before: Solution, after: Solution) -> list[Handover]:
    """The handovers, and the demand that stays where it is as a handover from a site to itself."""
    moving = handovers(instance, before, after)
    given_up: dict[tuple[int, int], float] = defaultdict(float)
    for part in moving:
        given_up[part.giver, part.client] += part.amount
    staying = []
    for site, client, amount in _rows(before.flows):
        kept = amount - given_up[site, client]
        if kept > instance.load_slack:
            cost = float(instance.costs[site, client])
            staying.append(Handover(site, site, client, kept, cost, cost))
    return moving + staying


def _rows(flows: Flows) -> Iterator[tuple[int, int, float]]:
    """Each flow's site, client and amount."""
    return zip(flows.sites.tolist(), flows.clients.tolist(), flows.amounts.tolist(), strict=True)
