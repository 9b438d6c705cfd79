"""The pictures that the three methods share: partly open sites, and clients' prices."""

from collections.abc import Iterable

import numpy as np

from fl_core.algorithms.relaxations.linear_program import Fractional
from fl_core.model.arrays import Floats
from fl_core.model.instance import Instance
from fl_core.model.overlays import Circle, Client, Edge, Fade, Gauge, Mark, Overlay, Site
from fl_core.model.tolerances import INTEGRALITY, SOLVER_ERROR
from fl_core.model.words import listing

_MOST_CIRCLES = 30
_MOST_LINES = 600
_FRACTIONS = {1 / 2: "½", 1 / 3: "⅓", 2 / 3: "⅔", 1 / 4: "¼", 3 / 4: "¾"}


def share(value: float) -> str:
    """``½``, or ``0.4`` where there is no such sign."""
    for fraction, sign in _FRACTIONS.items():
        if abs(value - fraction) < INTEGRALITY:
            return sign
    return f"{value:.2g}"


def some_drawn(most: int, total: int) -> str:
    """What to add to the legend of a picture that is cut at ``most`` things."""
    return f" ({most} of {total:,} drawn)" if total > most else ""


def shares_of(instance: Instance, relaxed: Fractional, sites: Iterable[int]) -> str:
    """``A (½) and B (½)``"""
    return listing(f"{instance.facility_names[site]} ({share(relaxed.openings[site])})" for site in sites)


def fractional_picture(relaxed: Fractional, clients: Iterable[int] | None = None) -> list[Overlay]:
    """How far each site is open and whom it serves, for all the clients or for some."""
    shares = relaxed.shares
    if clients is not None:
        shares = shares * np.isin(np.arange(shares.shape[1]), list(clients))
    pairs = np.argwhere(shares > 0).tolist()
    some = some_drawn(_MOST_LINES, len(pairs))
    picture: list[Overlay] = [Fade()]
    for site, client in pairs[:_MOST_LINES]:
        split = bool(shares[site, client] < 1 - SOLVER_ERROR)
        legend = f"serves {'part' if split else 'all'} of a client in the linear program{some}"
        picture.append(Edge(Site(site), Client(client), tone="focus", dashed=split, legend=legend))
    for site in np.flatnonzero(shares.any(axis=1)).tolist():
        opening = float(relaxed.openings[site])
        picture.append(Gauge(Site(site), opening, 1.0, legend="how far the linear program opens the site"))
        if relaxed.partly_open[site]:
            picture.append(Mark(Site(site), f"{share(opening)} open", legend="a partly open site"))
    return picture


def price_circles(instance: Instance, prices: Floats, clients: Iterable[int] | None = None) -> list[Overlay]:
    """The circles of these clients, or of those with the most demand."""
    legend = "a client's price: how far it would pay to travel"
    if clients is None:
        served = np.flatnonzero(instance.demands > 0)
        by_demand = served[np.argsort(-instance.demands[served], kind="stable")]
        clients = sorted(by_demand[:_MOST_CIRCLES])
        legend += some_drawn(_MOST_CIRCLES, len(served))
    return [
        Circle(Client(int(client)), float(prices[client]) / instance.distance_cost, "other", legend=legend)
        for client in clients
    ]
