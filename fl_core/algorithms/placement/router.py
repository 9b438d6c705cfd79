"""The request router of the paper's Figure 1. It assigns new and stranded demand, and moves nobody."""

from collections.abc import Mapping

import numpy as np
import simpy

from fl_core.algorithms.placement.local_view import introduce
from fl_core.algorithms.placement.messages import Parcel, draw, pour
from fl_core.algorithms.placement.server import Server
from fl_core.model.arrays import Floats
from fl_core.model.instance import Instance
from fl_core.model.tolerances import ROUNDING

_RETRY_DELAY = 1000.0


class Router:
    """Sends demand to the nearest running server with room; where there is none, starts the nearest idle one.

    It is part of the platform, so it reads every server's load monitor. ``waiting`` is the unserved demand.
    """

    def __init__(
        self, env: simpy.Environment, instance: Instance, servers: Mapping[int, Server], patience: float
    ) -> None:
        self._env = env
        self._costs = instance.costs
        self._servers = servers
        self._patience = patience
        self._retrying = False
        self.waiting: Parcel = {}

    def change_demand(self, before: Floats, after: Floats) -> None:
        """Demand that leaves is the waiting first, then the worst served. No handover may be under way."""
        holders: dict[int, list[int]] = {}
        for site, server in self._servers.items():
            for client in server.clients:
                holders.setdefault(client, []).append(site)
        for client in np.flatnonzero(after < before).tolist():
            leaving = float(before[client] - after[client]) if after[client] else np.inf
            leaving -= sum(draw(self.waiting, {client: leaving}).values())
            for site in sorted(holders.get(client, ()), key=lambda site: -self._costs[site, client]):
                if leaving > ROUNDING * before[client]:
                    leaving -= sum(self._servers[site].shed({client: leaving}).values())
        risen = np.flatnonzero(after > before)
        pour(self.waiting, dict(zip(risen.tolist(), (after - before)[risen].tolist(), strict=True)))
        self._route()

    def strand(self, parcel: Parcel) -> None:
        """Take back demand that a failure cut off. It is routed once the failure has been noticed."""
        pour(self.waiting, parcel)
        self._env.timeout(self._patience).callbacks.append(lambda _: self._route())

    def retry_soon(self) -> None:
        """Try again shortly, since room may have appeared."""
        if self.waiting and not self._retrying:
            self._retrying = True
            self._env.timeout(_RETRY_DELAY).callbacks.append(self._retry)

    def _retry(self, _: simpy.Event) -> None:
        self._retrying = False
        self._route()

    def _route(self) -> None:
        if not self.waiting or not self._servers:
            return
        sites = np.array(list(self._servers))
        servers = list(self._servers.values())
        rooms = np.array([server.view.capacity - sum(server.clients.values()) for server in servers])
        idle = np.array([not server.running for server in servers])
        for client in sorted(self.waiting):
            costs = self._costs[sites, client]
            for place in np.lexsort((sites, costs, idle)).tolist():
                if client not in self.waiting:
                    break
                if rooms[place] <= ROUNDING * self.waiting[client] or costs[place] == np.inf:
                    continue
                if servers[place].lock is not None:  # its room is promised until its move ends
                    self.retry_soon()
                    break
                parcel = draw(self.waiting, {client: float(rooms[place])})
                introduce(servers[place].view, [client])
                servers[place].admit(parcel)
                rooms[place] -= parcel[client]
                idle[place] = False
