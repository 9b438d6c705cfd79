"""Dual ascent, event by event: waiting clients raise one budget, and what exceeds a distance is an offer.

The budget of the waiting clients serves as the time, and it jumps from one event to the next. Either a client
reaches an open site and connects, or the offers to a closed site reach its price and it opens. For the first,
the waiting clients stand in a queue by their distance to the nearest open site.

For the second, each site knows when it will be paid for if nobody connects first. That time only ever moves
later, so for each site one pointer into its sorted clients does the work of a queue of all m pairs.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from fl_core.algorithms.primal_dual.connections import (
    CANCELLATION,
    NO_SITE,
    Connections,
    Ranks,
    asking_prices,
    sorted_rows,
)
from fl_core.algorithms.run import Run
from fl_core.assignment.compilation import compiled
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.instance import Instance
from fl_core.model.tolerances import RESIDUE, ROUNDING

AfterConnecting = Literal["keep", "withdraw", "saving"]
"""A connected client keeps its offers as they stand, withdraws them, or offers what a switch would save."""

_NOBODY = np.empty(0, dtype=np.int64)
_PAIRS_BETWEEN_STOP_CHECKS = 2_000_000


class Event(NamedTuple):
    """Clients connect, either to a site that ``opened`` just now or to ones that were open."""

    opened: int | None
    joined: Ints
    switched: Ints = _NOBODY


class _Offers(NamedTuple):
    """At budget t ≥ ``reach``, a site is offered ``pledged + rate * t - travel``."""

    costs: Floats
    demands: Floats
    order: Ranks  # each site's clients, nearest first
    prices: Floats  # infinite once a site takes no more offers
    waiting: Bools
    levels: Floats  # a connected client offers what its level exceeds a distance by
    taken: Ints  # how far into its order a site has counted
    reach: Floats  # the distance of the last client counted
    bidders: Ints  # how many of the clients counted are waiting
    rate: Floats  # their demand
    travel: Floats  # their demand × distance
    pledged: Floats  # what the connected clients offer
    due: Floats  # the budget at which the site will be paid for


class Ascent(Connections):
    """Iterate over ``events()`` to run it. Sites ask ``markup`` times their opening cost."""

    def __init__(self, instance: Instance, run: Run, rule: AfterConnecting, markup: float = 1.0) -> None:
        super().__init__(instance)
        self.rule = rule
        self.markup = markup
        self._run = run
        self.prices = markup * asking_prices(instance)
        self.time = 0.0
        self.opened: list[int] = []
        self.moves = 0
        sites, clients = instance.costs.shape
        self._paid = np.zeros(clients)  # the budget at which each client connected
        self._nearest = np.full(clients, NO_SITE, dtype=np.int64)  # of the open sites
        self._distance = np.full(clients, np.inf)  # to that site
        self._queue = np.flatnonzero(self.waiting)  # the waiting clients, by distance to an open site
        self._offers = _Offers(
            costs=instance.costs,
            demands=instance.demands,
            order=sorted_rows(instance.costs, run),
            prices=np.where(self.is_open, np.inf, self.prices),
            waiting=self.waiting,
            levels=np.zeros(clients),
            taken=np.zeros(sites, np.int64),
            reach=np.full(sites, -1.0),
            bidders=np.zeros(sites, np.int64),
            rate=np.zeros(sites),
            travel=np.zeros(sites),
            pledged=np.zeros(sites),
            due=np.full(sites, np.inf),
        )
        for site in np.flatnonzero(self.is_open).tolist():
            self._update_nearest(site)
        for site in np.flatnonzero(np.isfinite(self._offers.prices)).tolist():
            _schedule(self._offers, site)

    @property
    def finished(self) -> bool:
        return not len(self._queue)

    @property
    def budgets(self) -> Floats:
        """Each client's budget per unit of demand: the dual variable α."""
        return np.where(self.waiting, self.time, self._paid)

    @property
    def total_budget(self) -> float:
        return float(self.budgets @ self.instance.demands)

    @property
    def due(self) -> Floats:
        """The budget at which each closed site would be paid for, if no other event came first."""
        return self._offers.due

    def offers_to(self, sites: Ints) -> Floats:
        """A row for each of these sites, with what every client offers it now."""
        levels = np.where(self.waiting, self.time, self._offers.levels)
        return np.maximum(levels - self.instance.costs[sites], 0) * self.instance.demands

    def payers(self, site: int) -> Ints:
        """The clients whose budgets exceed their distance to the site."""
        return np.flatnonzero(self.budgets * (1 - ROUNDING) > self.instance.costs[site])

    def bound(self, shrink: float = 1.0) -> float:
        """The lower bound from budgets that, divided by ``shrink``, overpay no site."""
        instance = self.instance
        return self.total_budget / shrink + float(instance.site_costs[instance.forced_open].sum())

    def complete(self) -> "Ascent":
        """Run to the end with nobody watching."""
        for _ in self.events():
            pass
        return self

    def events(self, batch: int | None = None) -> Iterator[Event]:
        """Up to ``batch`` successive connections to open sites make one event. They win a tie with an opening."""
        batch = batch or max(1, _PAIRS_BETWEEN_STOP_CHECKS // self.instance.n_sites)
        while not self.finished and not self._run.should_stop():
            next_up = self._queue[:batch]
            distances = self._distance[next_up]
            reached = _settle(self._offers, next_up, distances, self._levels(distances, distances))
            if reached:
                event = self._join(next_up[:reached])
                self.moves += reached
            else:
                event = self._open(int(self.due.argmin()))
                self.moves += 1
            yield event

    def _levels(self, budgets: Floats, distances: Floats) -> Floats:
        """The levels of clients who connect with these budgets, at these distances."""
        if self.rule == "keep":
            return budgets
        if self.rule == "saving":
            return distances
        return np.zeros(len(budgets))

    def _join(self, clients: Ints) -> Event:
        """Connect the clients at the head of the queue, each to its nearest open site."""
        self.site_of[clients] = self._nearest[clients]
        self._paid[clients] = self._distance[clients]
        self.time = max(self.time, float(self._paid[clients[-1]]))
        self._queue = self._queue[len(clients) :]
        return Event(None, clients)

    def _open(self, site: int) -> Event:
        """Open a site that is paid for, and connect the clients who reach it or would save by switching."""
        offers = self._offers
        distances = self.instance.costs[site]
        self.time = max(self.time, float(offers.due[site]))
        self.is_open[site] = True
        self.opened.append(site)
        offers.prices[site] = np.inf
        offers.due[site] = np.inf

        joined = np.flatnonzero(self.waiting & (distances <= self.time))
        switched = np.flatnonzero(distances < offers.levels) if self.rule == "saving" else _NOBODY
        clients = np.concatenate([joined, switched])
        self.site_of[clients] = site
        self._paid[joined] = self.time
        levels = self._levels(self._paid[clients], distances[clients])
        at_once = np.zeros(len(clients))  # so that no other site is due first
        _settle(offers, clients, at_once, levels)
        self._update_nearest(site)
        return Event(site, joined, switched)

    def _update_nearest(self, site: int) -> None:
        """Take in a newly open site, and sort the queue again."""
        distances = self.instance.costs[site]
        nearer = distances < self._distance
        self._nearest[nearer] = site
        self._distance[nearer] = distances[nearer]
        queue = self._queue[self.waiting[self._queue]]
        self._queue = queue[np.argsort(self._distance[queue], kind="stable")]


@compiled
def _schedule(offers: _Offers, site: int) -> None:
    """Count in the site's next clients for as long as they would reach it before it is paid for."""
    owed = offers.prices[site] - offers.pledged[site]
    due = np.inf
    while True:
        if offers.bidders[site]:
            due = max((owed + offers.travel[site]) / offers.rate[site], offers.reach[site])
        if offers.taken[site] == len(offers.demands):
            break
        client = offers.order[site, offers.taken[site]]
        cost = offers.costs[site, client]
        if cost > due or cost == np.inf:
            break
        offers.taken[site] += 1
        offers.reach[site] = cost
        if offers.waiting[client]:
            offers.bidders[site] += 1
            offers.rate[site] += offers.demands[client]
            offers.travel[site] += offers.demands[client] * cost
    offers.due[site] = due


@compiled
def _settle(offers: _Offers, clients: Ints, times: Floats, levels: Floats) -> int:
    """Fix the clients' offers at their levels, in order, until a site is due first; return how many."""
    for place in range(len(clients)):
        for due in offers.due:
            if due < times[place] * (1 - RESIDUE):
                return place
        client = clients[place]
        demand = offers.demands[client]
        was_waiting = offers.waiting[client]
        old_level = offers.levels[client]
        level = levels[place]
        offers.waiting[client] = False
        offers.levels[client] = level
        for site in range(len(offers.prices)):
            cost = offers.costs[site, client]
            if offers.prices[site] == np.inf or cost > max(offers.reach[site], level, old_level):
                continue
            offers.pledged[site] += demand * (max(level - cost, 0.0) - max(old_level - cost, 0.0))
            if was_waiting and cost <= offers.reach[site]:  # it was one of the site's bidders
                offers.bidders[site] -= 1
                offers.rate[site] -= demand
                offers.travel[site] -= demand * cost
                if offers.bidders[site] == 0:
                    offers.rate[site] = offers.travel[site] = 0.0
                elif offers.rate[site] < CANCELLATION * demand:
                    # What is left may be all rounding error, so count the site's clients afresh.
                    offers.taken[site] = offers.bidders[site] = 0
                    offers.rate[site] = offers.travel[site] = 0.0
            _schedule(offers, site)
    return len(clients)
