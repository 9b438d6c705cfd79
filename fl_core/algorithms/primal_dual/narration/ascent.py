"""Dual ascent on the map: budgets are circles, offers fill a bar at each site, and each event is a step."""

import math
from collections.abc import Mapping

import numpy as np

from fl_core.algorithms.primal_dual.ascent import Ascent, Event
from fl_core.algorithms.primal_dual.narration.drawing import (
    MOST_CIRCLES,
    budget_circles,
    clients_named,
    some_of,
    spread,
)
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Outcome
from fl_core.model.arrays import Floats, Ints
from fl_core.model.overlays import Client, Edge, Gauge, Overlay, Site, Table
from fl_core.model.words import count, number

# With more clients than this the pictures are thinned, and connections share steps.
_CLIENTS_IN_FULL = 150
_CONNECTION_STEPS_THINNED = 100
_MOST_SWITCHES_THINNED = 10
_MOST_GAUGES_THINNED = 15

_MOST_GAUGES = 30
_MOST_OFFERS = 60
_MOST_ROWS = 6

_AFTERWARDS = {
    "keep": "Its budget stops, and its offers stand.",
    "withdraw": "It withdraws its offers to other sites.",
    "saving": "From now on it offers only what a switch would save.",
}


class AscentNarrator:
    """Records the start when it is made. ``batch`` is how many connections to open sites may share a step."""

    _lines: Mapping[str, int] = {"start": 1, "open": 4, "connect": 5}
    _phase = ""
    _opens = "It opens"

    def __init__(self, ascent: Ascent, run: Run) -> None:
        instance = ascent.instance
        self._ascent = ascent
        self._run = run
        self._instance = instance
        self._thinned = instance.n_clients > _CLIENTS_IN_FULL
        # The same clients throughout, so that each circle is seen to grow.
        self._drawn = np.zeros(instance.n_clients, dtype=bool)
        self._drawn[spread(np.flatnonzero(ascent.waiting), MOST_CIRCLES)] = True
        self.batch: int | None = None
        if run.recording:
            self.batch = math.ceil(instance.n_clients / _CONNECTION_STEPS_THINNED) if self._thinned else 1
            self._start()

    def cut_short(self) -> Outcome:
        return self._ascent.cut_short(self._run, self._ascent.moves, self._phase, self._bound())

    def _bound(self) -> float | None:
        """Offers that stand never exceed what a site asks, so the budgets bound the optimum all along."""
        return self._ascent.bound(self._ascent.markup) if self._ascent.rule == "keep" else None

    def _start(self) -> None:
        markup = self._ascent.markup
        cost = "opening cost" if markup == 1 else f"opening cost × {number(markup)}"
        text = (
            "Budgets start at 0 and grow together. When a client's circle passes a site, "
            f"the excess × its demand is an offer towards that site's {cost}."
        )
        drawn = self._drawn.sum()
        clients = self._ascent.waiting.sum()
        if drawn < clients:
            text += f" {drawn} of the {clients:,} circles are drawn."
        self._record("start", text, [])

    def tell(self, event: Event) -> None:
        if not self._run.recording:
            return
        ascent = self._ascent
        circled = event.joined if len(event.joined) == 1 else event.joined[self._drawn[event.joined]]
        overlays = budget_circles(
            self._instance, ascent.budgets, circled, "a budget that stops now", "gain", len(event.joined)
        )
        drawn = spread(event.switched, _MOST_SWITCHES_THINNED if self._thinned else _CLIENTS_IN_FULL)
        legend = some_of("switches to the new site", len(drawn), len(event.switched))
        overlays += [
            Edge(Client(client), Site(int(ascent.site_of[client])), tone="other", legend=legend)
            for client in drawn
        ]
        if event.opened is None:
            self._record("connect", self._connection(event), overlays)
            return
        price = float(ascent.prices[event.opened])
        if price:
            overlays.append(Gauge(Site(event.opened), price, price, "gain", legend="paid in full"))
        self._record("open", self._opening(event, event.opened), overlays)

    def _connection(self, event: Event) -> str:
        ascent = self._ascent
        instance = self._instance
        if len(event.joined) > 1:
            clients = count(len(event.joined), "more client")
            return f"By budget {number(ascent.time)}, {clients} have reached open sites."
        client = int(event.joined[0])
        return (
            f"At budget {number(ascent.time)}, {instance.client_names[client]} reaches the open site "
            f"{instance.facility_names[ascent.site_of[client]]} and connects. {_AFTERWARDS[ascent.rule]}"
        )

    def _opening(self, event: Event, site: int) -> str:
        instance = self._instance
        name = instance.facility_names[site]
        price = self._ascent.prices[site]
        if price:
            why = f"the offers to {name} add up to the {number(price)} it asks"
        else:
            why = f"a circle reaches the free site {name}"
        verb = "connects" if len(event.joined) == 1 else "connect"
        text = f"At budget {number(self._ascent.time)}, {why}. "
        text += f"{self._opens}, and {clients_named(instance, event.joined)} {verb}."
        if len(event.switched):
            verb = "switches" if len(event.switched) == 1 else "switch"
            text += f" It is nearer for {clients_named(instance, event.switched)}, who {verb}."
        return text

    def _record(self, kind: str, text: str, event: list[Overlay]) -> None:
        ascent = self._ascent
        circled = np.flatnonzero(self._drawn & ascent.waiting)
        waiting = int(ascent.waiting.sum())
        growing = budget_circles(
            self._instance, ascent.budgets, circled, "a waiting client's budget", among=waiting
        )
        self._run.record(
            kind,
            text,
            ascent.solution(),
            line=self._lines[kind],
            phase=self._phase,
            lower_bound=self._bound(),
            overlays=(*growing, *self._offers(), *event),
        )

    def _offers(self) -> list[Overlay]:
        """Bars, lines and a table for the closed sites that are next to be paid for."""
        ascent = self._ascent
        closed = np.flatnonzero(~ascent.is_open & np.isfinite(ascent.prices) & (ascent.prices > 0))
        if not len(closed):
            return []
        most = _MOST_GAUGES_THINNED if self._thinned else _MOST_GAUGES
        sites = closed[np.argsort(ascent.due[closed], kind="stable")[:most]]
        offers = ascent.offers_to(sites)
        legend = some_of("share of a site's price on offer", len(sites), len(closed))

        overlays: list[Overlay] = []
        rows: list[tuple[str | float, ...]] = []
        for site, total in zip(sites.tolist(), offers.sum(axis=1).tolist(), strict=True):
            price = float(ascent.prices[site])
            overlays.append(Gauge(Site(site), min(total, price), price, legend=legend))
            if len(rows) < _MOST_ROWS:
                due = float(ascent.due[site])
                rows.append(
                    (self._instance.facility_names[site], total, price, due if due < math.inf else "")
                )
        if np.count_nonzero(offers) <= _MOST_OFFERS and not self._thinned:
            overlays += _offer_lines(sites, offers)
        overlays.append(
            Table("Offers to closed sites", ("Site", "Offered", "Asks", "Opens at budget"), tuple(rows))
        )
        return overlays


def _offer_lines(sites: Ints, offers: Floats) -> list[Edge]:
    """``offers`` has a row for each of the sites, and a column for each client."""
    return [
        Edge(
            Client(client),
            Site(int(sites[row])),
            tone="focus",
            dashed=True,
            legend="an offer to a closed site",
        )
        for row, client in np.argwhere(offers).tolist()
    ]
