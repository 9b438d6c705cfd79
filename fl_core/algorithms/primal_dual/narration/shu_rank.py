"""Shu's greedy by rank on the map: proposals, the pool of stars, and each round's pick."""

import math

import numpy as np

from fl_core.algorithms.primal_dual.narration.drawing import clients_named, some_of, spread
from fl_core.algorithms.primal_dual.star_pool import TIE, Star, StarPool
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Outcome
from fl_core.model.arrays import Ints
from fl_core.model.overlays import Client, Edge, Mark, Overlay, Site, Table
from fl_core.model.words import count, number

_ROUNDS_IN_FULL = 60
_LATER_STEPS = 80  # about so many steps share all the later rounds
_LATER_STARS_DRAWN = 10
_LATER_RAYS_A_STAR = 3
_MOST_RAYS = 120
_MOST_ROWS = 8


class Narrator:
    """Two steps a round, the proposals and the pick. Late rounds of a long run share steps."""

    def __init__(self, pool: StarPool, run: Run) -> None:
        self._pool = pool
        self._run = run
        self._instance = pool.instance
        self._leaders: list[Star] = []
        self._unshown: list[Star] = []
        self._rays = _MOST_RAYS if pool.instance.n_clients <= _MOST_RAYS else _MOST_RAYS // 2
        if run.recording:
            text = "Every client ranks the sites by distance. A star is a site with the clients that propose to it."
            run.record("start", text, pool.solution(), line=1)

    def before_pick(self, turn: int, proposed: bool) -> None:
        if not self._run.recording or turn > _ROUNDS_IN_FULL:
            return
        self._leaders = self._pool.leaders(_MOST_ROWS)
        if not proposed:
            return
        waiting = np.flatnonzero(self._pool.waiting)
        verb = "proposes to its" if len(waiting) == 1 else "each propose to their"
        who = f"{clients_named(self._instance, waiting)} {verb}"
        if turn == 1:
            text = f"Round 1: {who} nearest site. A star's ratio is its opening and service cost per unit of demand."
        else:
            text = f"Round {turn}: {who} {_ordinal(turn)} nearest site. The new stars join the older ones in the pool."

        older = self._pooled([star for star in self._leaders if star.round < turn])
        fresh = {star.site: star for star in self._leaders if star.round == turn}
        labels = [
            Mark(Site(site), number(star.ratio), shape="none", legend="a new star's ratio")
            for site, star in fresh.items()
        ]
        overlays = (*older, *self._proposals(waiting), *labels, self._table(chosen=()))
        self._run.record("propose", text, line=3, overlays=overlays)

    def after_pick(self, turn: int, star: Star) -> None:
        if not self._run.recording:
            return
        if turn > _ROUNDS_IN_FULL:
            self._summarise(turn, star)
            return
        name = self._instance.facility_names[star.site]
        clients = clients_named(self._instance, star.clients)
        origin = "" if star.round == turn else f" from round {star.round}"
        action = (
            f"Open {name} and connect {clients}" if star.price else f"Connect {clients} at no opening cost"
        )
        text = (
            f"{name}'s star{origin} has the lowest ratio, ({number(star.price)} + {number(star.service)}) / "
            f"{number(star.demand)} = {number(star.ratio)}{self._tie(star)}. {action}."
        )
        winner = (
            *self._star(star, self._rays),
            Mark(Site(star.site), number(star.ratio), "gain", "none", legend="the lowest ratio"),
        )
        overlays = (*self._pooled(self._leaders[1:]), *winner, self._table(chosen=(0,)))
        self._run.record("pick", text, self._pool.solution(), line=6, overlays=overlays)

    def outcome(self, turns: int) -> Outcome:
        regret = self._pool.regret() if self._run.recording else ""
        text = f"Every client is connected after {count(turns, 'round')}.{regret}"
        return Outcome(self._pool.solution(), "finished", text, line=7, moves=turns)

    def _proposals(self, waiting: Ints) -> list[Edge]:
        drawn = spread(waiting, self._rays)
        legend = some_of("this round's proposal", len(drawn), len(waiting))
        rays = []
        for client in drawn:
            site = self._pool.proposed_to(client)
            if site is not None:
                rays.append(Edge(Client(client), Site(site), tone="focus", legend=legend))
        return rays

    def _summarise(self, turn: int, star: Star) -> None:
        stars = self._unshown
        stars.append(star)
        connected = sum(len(each.clients) for each in stars)
        if self._pool and connected < self._instance.n_clients / _LATER_STEPS:
            return
        rounds = f"Round {turn}" if len(stars) == 1 else f"Rounds {turn - len(stars) + 1} to {turn}"
        text = (
            f"{rounds}: {count(connected, 'client')} connected, the last at a ratio of {number(star.ratio)}."
        )
        rays = []
        for recent in stars[-_LATER_STARS_DRAWN:]:
            rays += self._star(recent, _LATER_RAYS_A_STAR)
        self._run.record("pick", text, self._pool.solution(), line=6, overlays=tuple(rays))
        stars.clear()

    def _tie(self, star: Star) -> str:
        rival = self._leaders[1] if len(self._leaders) > 1 else None
        if rival is None or not math.isclose(rival.ratio, star.ratio, rel_tol=TIE):
            return ""
        why = "it is larger" if star.demand > rival.demand else "it came first"
        return f", and wins the tie with {self._instance.facility_names[rival.site]} since {why}"

    def _star(self, star: Star, most: int) -> list[Overlay]:
        legend = "the chosen star"
        if len(star.clients) > most:
            legend += ", some of its clients"
        return [
            Edge(Client(client), Site(star.site), tone="gain", legend=legend)
            for client in spread(star.clients, most)
        ]

    def _pooled(self, stars: list[Star]) -> list[Overlay]:
        """Stars that wait in the pool, where the map has room for them."""
        if self._instance.n_clients > _MOST_RAYS:
            return []
        return [
            Edge(Client(client), Site(star.site), dashed=True, legend="a star waiting in the pool")
            for star in stars
            for client in star.clients.tolist()
        ]

    def _table(self, chosen: tuple[int, ...]) -> Table:
        instance = self._instance
        rows = tuple(
            (
                instance.facility_names[star.site],
                star.round,
                clients_named(instance, star.clients).replace(" and ", ", "),
                star.price + star.service,
                star.ratio,
            )
            for star in self._leaders
        )
        title = "The pool" if len(rows) < _MOST_ROWS else "The best of the pool"
        return Table(title, ("Site", "Round", "Clients", "Cost", "Ratio"), rows, chosen)


def _ordinal(rank: int) -> str:
    """``2nd``, ``12th``, ``22nd``"""
    if rank % 100 in (11, 12, 13):
        return f"{rank}th"
    suffix = {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    return f"{rank}{suffix}"
