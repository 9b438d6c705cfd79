"""An assignment that keeps to the load bounds, found without a flow. It is quick, and seldom the cheapest."""

import numpy as np

from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.distances import nearest_sites
from fl_core.model.instance import Instance
from fl_core.model.solution import Flows


class Seating:
    """Demand is seated once and never moved. What finds no room stays ``waiting``."""

    def __init__(self, instance: Instance, is_open: Bools) -> None:
        self._instance = instance
        self._whole = instance.problem.rules.single_source
        self._slack = instance.load_slack / 4
        self._loads = np.zeros(instance.n_sites)
        self._parts = [(np.empty(0), np.empty(0), np.empty(0))]
        self.is_open = is_open.copy()
        self.waiting = instance.demands.copy()

    def flows(self) -> Flows:
        columns = map(np.concatenate, zip(*self._parts, strict=True))
        return Flows.of(*columns).plus(Flows.of())

    def fill_sites(self, limits: Floats) -> None:
        """Up to its limit, each site takes the clients who like it best, and then any that are left."""
        sites = np.flatnonzero(self.is_open).tolist()
        favourites = nearest_sites(self._instance.costs, self.is_open)
        for site in sites:
            self._take(site, limits[site], np.flatnonzero(favourites == site))
        for site in sites:
            if limits[site] - self._loads[site] > self._slack:
                self._take(site, limits[site], np.flatnonzero(self.waiting > 0))

    def seat_one_by_one(self) -> None:
        """Largest first, each waiting client goes to the nearest site with room, which may have to open."""
        instance = self._instance
        clients = np.flatnonzero(self.waiting)
        for client in clients[np.argsort(-self.waiting[clients], kind="stable")].tolist():
            while self.waiting[client]:
                least_room = self.waiting[client] - self._slack if self._whole else self._slack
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
        """Seat these clients, nearest first, until the site's load is ``limit``; False if none was."""
        costs = self._instance.costs[site]
        clients = clients[(self.waiting[clients] > 0) & (costs[clients] < np.inf)]
        clients = clients[costs[clients].argsort()]
        wanted = self.waiting[clients]
        room = limit - self._loads[site]
        n_whole = int(np.searchsorted(wanted.cumsum(), room + self._slack, side="right"))
        amounts = wanted[:n_whole]
        room -= amounts.sum()
        if n_whole < len(clients) and room > self._slack and not self._whole:
            amounts = np.append(amounts, room)
        clients = clients[: len(amounts)]
        self.waiting[clients] -= amounts
        self._loads[site] += amounts.sum()
        self._parts.append((np.full(len(clients), site), clients, amounts))
        return len(clients) > 0
