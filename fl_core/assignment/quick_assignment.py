"""An assignment that keeps to the load bounds, found without a flow. It is quick, and seldom the cheapest."""

import numpy as np

from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.distances import nearest_sites
from fl_core.model.instance import Instance
from fl_core.model.solution import Flows


class QuickAssignment:
    """Demand is assigned once and never moved. What finds no room stays ``unassigned``."""

    def __init__(self, instance: Instance, is_open: Bools) -> None:
        self._instance = instance
        self._single_source = instance.problem.rules.single_source
        self._slack = instance.load_slack / 4
        self._loads = np.zeros(instance.n_sites)
        self._parts = [(np.empty(0), np.empty(0), np.empty(0))]  # each is sites, clients and amounts
        self.is_open = is_open.copy()
        self.unassigned = instance.demands.copy()

    def flows(self) -> Flows:
        sites, clients, amounts = map(np.concatenate, zip(*self._parts, strict=True))
        return Flows.of(sites, clients, amounts).plus(Flows.of())  # adding merges a pair that occurs twice

    def fill_sites(self, limits: Floats) -> None:
        """Up to its limit, each site takes the clients to whom it is nearest, and then any that are left."""
        sites = np.flatnonzero(self.is_open).tolist()
        nearest = nearest_sites(self._instance.costs, self.is_open)
        for site in sites:
            self._take(site, limits[site], np.flatnonzero(nearest == site))
        for site in sites:
            if limits[site] - self._loads[site] > self._slack:
                self._take(site, limits[site], np.flatnonzero(self.unassigned > 0))

    def assign_one_by_one(self) -> None:
        """Largest first, each unassigned client goes to the nearest site with room, which may have to open."""
        instance = self._instance
        clients = np.flatnonzero(self.unassigned)
        for client in clients[np.argsort(-self.unassigned[clients], kind="stable")].tolist():
            while self.unassigned[client]:
                least_room = self.unassigned[client] - self._slack if self._single_source else self._slack
                costs = instance.costs[:, client]
                fits = (instance.max_loads - self._loads > least_room) & (costs < np.inf)
                fits &= ~instance.forced_closed
                if (fits & self.is_open).any() or self.is_open.sum() >= instance.max_open:
                    fits &= self.is_open
                if not fits.any():
                    return
                site = int(np.where(fits, costs, np.inf).argmin())
                self.is_open[site] = True
                if not self._take(site, instance.max_loads[site], np.array([client])):
                    return

    def _take(self, site: int, limit: float, clients: Ints) -> bool:
        """Assign these clients, nearest first, until the site's load is ``limit``; False if none was."""
        costs = self._instance.costs[site]
        clients = clients[(self.unassigned[clients] > 0) & (costs[clients] < np.inf)]
        clients = clients[costs[clients].argsort()]
        wanted = self.unassigned[clients]
        room = limit - self._loads[site]
        n_whole = int(np.searchsorted(wanted.cumsum(), room + self._slack, side="right"))
        amounts = wanted[:n_whole]
        room -= amounts.sum()
        if n_whole < len(clients) and room > self._slack and not self._single_source:
            amounts = np.append(amounts, room)
        clients = clients[: len(amounts)]
        self.unassigned[clients] -= amounts
        self._loads[site] += amounts.sum()
        self._parts.append((np.full(len(clients), site), clients, amounts))
        return len(clients) > 0
