"""The transfers A1, A2 and A3 of §4.1, after which every hub is empty or holds the minimum.

The plan's unlimited supply points promise demand that their hubs may not have. In A1 the hubs above the minimum
send what they can spare. In A2 those that can keep their promises do so; what they have left is gathered along
the edges from each hub to its nearest neighbour, until it comes to the minimum. In A3 each of the others pools
its demand with the hubs that count on it, and fills as many of them as that allows.
"""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

import numpy as np

from fl_core.algorithms.lower_bounded.hubs import Hubs
from fl_core.algorithms.lower_bounded.plan import Plan
from fl_core.model.arrays import Floats

Branch = Literal[
    "spare", "supply", "forest", "cut", "root", "pair", "pair-away", "enough", "leftover", "pool"
]


class Shipment(NamedTuple):
    source: int
    target: int
    amount: float


class Transfer(NamedTuple):
    """One use of one of the paper's rules, about ``hub``."""

    branch: Branch
    hub: int
    shipments: tuple[Shipment, ...]


class Transfers:
    """Each of ``a1``, ``a2`` and ``a3``, in that order, yields its transfers as it makes them.

    ``loads`` is the paper's Nᵢ. ``red`` hubs can keep their promises (𝓕ᴿ), and ``green`` ones cannot (𝓕ᴳ).
    """

    def __init__(self, hubs: Hubs, plan: Plan) -> None:
        self.hubs = hubs
        self.plan = plan
        self.loads = hubs.loads.copy()
        self.promises = plan.supplied - np.diag(plan.supplied.diagonal())
        # The paper leaves out an open supply point that serves only its own hub. It is red: its price pays for A2.
        promised = self.promises.sum(axis=1)
        self.red = plan.is_open & (promised <= np.minimum(hubs.loads, hubs.minimum) + hubs.slack)
        self.green = plan.is_open & ~self.red
        self.cost = 0.0

    def a1(self) -> Iterator[Transfer]:
        """Hubs above the minimum send their spare demand as planned."""
        for hub in np.flatnonzero(self.plan.spare.any(axis=1)).tolist():
            yield from self._make("spare", hub, self._as_planned(hub, self.plan.spare))

    def a2(self) -> Iterator[Transfer]:
        """Red hubs send what they promised; what they have left moves up the trees of nearest neighbours."""
        red = np.flatnonzero(self.red).tolist()
        for hub in red:
            yield from self._make("supply", hub, self._as_planned(hub, self.promises))
        if self.loads[red].any():
            yield Transfer("forest", -1, ())
            yield from self._gather_leftovers(red)

    def _gather_leftovers(self, red: list[int]) -> Iterator[Transfer]:
        """Each tree ends in a hub that is not red, or in a pair of red hubs that are each other's nearest."""
        parent = self.hubs.neighbours.tolist()
        pairs = [(hub, parent[hub]) for hub in red if hub < parent[hub] and self._paired(hub)]
        unpaired = [hub for hub in red if not self._paired(hub)]
        gathered = self.loads.copy()  # what each hub would hold with all that is still below it
        below: list[list[int]] = [[] for _ in parent]
        # Deepest first, so that a hub has heard from all its subtree when its turn comes.
        for hub in sorted(unpaired, key=self._depth, reverse=True):
            if self._full(gathered[hub]):
                yield from self._make("cut", hub, self._upwards(below[hub]))
            else:
                gathered[parent[hub]] += gathered[hub]
                below[parent[hub]] += [*below[hub], hub]
        for root in np.flatnonzero(~self.red).tolist():
            yield from self._make("root", root, self._upwards(below[root]))
        for pair in pairs:
            light, heavy = sorted(pair, key=lambda hub: gathered[hub])
            if self._full(gathered[light]):
                for hub in pair:
                    yield from self._make("cut", hub, self._upwards(below[hub]))
            elif self._full(gathered[light] + gathered[heavy]):
                yield from self._make("pair", heavy, self._upwards([*below[light], light, *below[heavy]]))
            else:
                yield from self._send_away(pair, [*below[light], *below[heavy]])

    def a3(self) -> Iterator[Transfer]:
        """Green hubs fill the hubs that count on them, if need be by closing the nearest of those."""
        for hub in np.flatnonzero(self.green).tolist():
            served = np.flatnonzero(self.promises[hub])
            served = served[np.argsort(self.hubs.distances[hub, served], kind="stable")].tolist()
            short = [other for other in served if not self._full(self.loads[other])]
            fillable = int((self.loads[[hub, *short]].sum() + self.hubs.slack) // self.hubs.minimum)
            if fillable >= len(short):
                yield from self._make("enough", hub, self._fill(short, [hub]))
                if not self._full(self.loads[hub]):
                    yield from self._make("leftover", hub, [self._ship(hub, served[0], self.loads[hub])])
            else:
                donors = [hub, *short[:-fillable]]
                kept = short[-fillable:]
                shipments = self._fill(kept, donors[::-1])
                shipments += [self._ship(donor, kept[0], self.loads[donor]) for donor in donors]
                yield from self._make("pool", hub, shipments)

    def _full(self, load: float) -> bool:
        return load >= self.hubs.minimum - 2 * self.hubs.slack

    def _paired(self, hub: int) -> bool:
        """Whether the hub is in a 2-cycle of red hubs."""
        other = self.hubs.neighbours[hub]
        return bool(self.red[other] and self.hubs.neighbours[other] == hub)

    def _depth(self, hub: int) -> int:
        depth = 0
        while self.red[hub] and not self._paired(hub):
            hub = int(self.hubs.neighbours[hub])
            depth += 1
        return depth

    def _as_planned(self, hub: int, flows: Floats) -> list[Shipment]:
        return [self._ship(hub, target, flows[hub, target]) for target in np.flatnonzero(flows[hub]).tolist()]

    def _upwards(self, hubs: Iterable[int]) -> list[Shipment]:
        """Each hub in turn passes all it has to its nearest neighbour."""
        return [self._ship(hub, int(self.hubs.neighbours[hub]), self.loads[hub]) for hub in hubs]

    def _send_away(self, pair: tuple[int, int], below: list[int]) -> Iterator[Transfer]:
        """A tree with under M in all goes to the nearest hub whose supply point is not open."""
        apart = np.where(self.plan.is_open, np.inf, self.hubs.distances[list(pair)])
        nearer, target = divmod(int(apart.argmin()), len(self.hubs))
        shipments = self._upwards([*below, pair[1 - nearer]])
        shipments.append(self._ship(pair[nearer], target, self.loads[pair[nearer]]))
        yield from self._make("pair-away", pair[nearer], shipments)

    def _fill(self, targets: list[int], donors: list[int]) -> list[Shipment]:
        """Bring each target to the minimum, emptying one donor before drawing on the next."""
        shipments = []
        for target in targets:
            for donor in donors:
                if self.loads[donor] and not self._full(self.loads[target]):
                    shipments.append(self._ship(donor, target, self.hubs.minimum - self.loads[target]))
        return shipments

    def _ship(self, source: int, target: int, amount: float) -> Shipment:
        if amount >= self.loads[source] - self.hubs.slack:
            amount = self.loads[source]  # leave no rounding error behind
        amount = float(amount)
        self.loads[source] -= amount
        self.loads[target] += amount
        self.cost += amount * float(self.hubs.distances[source, target])
        return Shipment(source, target, amount)

    def _make(self, branch: Branch, hub: int, shipments: list[Shipment]) -> Iterator[Transfer]:
        merged: dict[tuple[int, int], float] = {}
        for source, target, amount in shipments:
            merged[source, target] = merged.get((source, target), 0.0) + amount
        made = tuple(
            Shipment(source, target, amount) for (source, target), amount in merged.items() if amount
        )
        if made:
            yield Transfer(branch, hub, made)
