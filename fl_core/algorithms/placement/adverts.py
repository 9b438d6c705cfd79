"""What a server tells others of itself, which is less the farther away they are."""

from bisect import bisect_right
from operator import neg

import numpy as np

from fl_core.algorithms.placement.local_view import LocalView
from fl_core.algorithms.placement.messages import Advert, Parcel
from fl_core.algorithms.placement.radii import add_radius, open_radius


class Adverts:
    """A server's state, cut for each recipient to the clients whose radius reaches that far."""

    def __init__(self, view: LocalView, running: bool, held: Parcel) -> None:
        clients = np.fromiter(held, np.int64)
        amounts = np.fromiter(held.values(), float)
        costs = view.costs(view.index, clients)
        load = float(amounts.sum())
        order = np.argsort(-costs, kind="stable")
        closable = load > 0 and not view.pinned
        radius = open_radius(view.problem, view.rent, load) if closable else -1.0
        self._whole = Advert(
            running, view.rent, load, radius, closable, clients[order], amounts[order], costs[order]
        )
        self._reaches = add_radius(view.problem, costs[order]).tolist()
        self._cuts: dict[int, Advert] = {}
        self.radius = max([radius, *self._reaches[:1]])

    def heard_at(self, latency: float) -> Advert:
        whole = self._whole
        if latency <= whole.open_radius:
            return whole
        size = bisect_right(self._reaches, -latency, key=neg)  # the radii fall, so search their negatives
        if size not in self._cuts:
            self._cuts[size] = Advert(
                running=whole.running,
                rent=whole.rent,
                load=whole.load,
                open_radius=whole.open_radius,
                closable=False,
                clients=whole.clients[:size],
                amounts=whole.amounts[:size],
                costs=whole.costs[:size],
            )
        return self._cuts[size]
