"""One server as an agent. It holds its own clients and what its neighbours have told it, and nothing else.

A move is a two-phase commit. The actor reserves its partners; each grants one reservation at a time and
refuses the rest, so nobody waits for a lock and nothing deadlocks. A grant carries the partner's present
state, on which the actor plans again before it commits. Demand then travels in handover messages.
"""

from collections import defaultdict
from collections.abc import Collection, Generator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from simpy import Event, Interrupt

from fl_core.algorithms.placement.adverts import Adverts
from fl_core.algorithms.placement.local_view import LocalView
from fl_core.algorithms.placement.messages import Advert, Message, Parcel, Ticket, draw, pour
from fl_core.algorithms.placement.moves import Move, Outlook, candidate_moves
from fl_core.algorithms.placement.policy import Policy

Process = Generator[Event, None, None]

_LEAST_EPSILON = 1e-10  # even with ε = 0, rounding error is no saving


class Turn(NamedTuple):
    """What a server did on waking. Without a ``ticket`` it found nothing worth asking for."""

    candidates: list[Move]
    ticket: Ticket | None = None
    made: Move | None = None
    refused: tuple[int, ...] = ()


class Server:
    """A candidate site. It pays rent while ``running``, and takes part in one move at a time, its ``lock``."""

    def __init__(self, view: LocalView, policy: Policy, running: bool, clients: Parcel) -> None:
        self.view = view
        self.policy = policy
        self.running = running
        self.clients = clients
        self.lock: Ticket | None = None
        self.adverts: dict[int, Advert] = {}
        self.down: set[int] = set()
        self._has_news = running
        self._told_within = -1.0  # servers this near may hold an advert that a change makes stale
        self._alarm = view.signal().succeed()
        self._all_answered = view.signal()
        self._awaited: set[int] = set()
        self._granted: set[int] = set()
        self._refused: set[int] = set()

    def live(self) -> Process:
        """Sleep until something changes; then, after a pause, pass on any news and look for a move."""
        with suppress(Interrupt):
            while True:
                yield self._alarm
                yield self.view.pause()
                self._alarm = self.view.signal()
                if self.lock is not None:
                    self._wake()
                    continue
                if self._has_news:
                    self._advertise()
                candidates, wanted = self._plan(self.down)
                if wanted:
                    yield from self._attempt(wanted, candidates)
                elif candidates:
                    self.view.report(Turn(candidates))

    def receive(self, message: Message) -> None:
        kind = message.kind
        sender = message.sender
        if message.advert is not None:
            self._note(sender, message.advert)
        if kind == "advert":
            return
        if kind == "reserve":
            self._answer(message)
        elif kind in ("down", "up"):
            self._note_health(sender, kind == "up")
        elif message.ticket != self.lock:  # meant for this server before it failed
            if kind == "handover" and message.parcel:
                self.view.turn_away(message.parcel)
        elif kind in ("grant", "refuse"):
            if sender in self._awaited:
                answers = self._granted if kind == "grant" else self._refused
                answers.add(sender)
            self._tick_off(sender)
        else:
            self._obey(message)

    def admit(self, parcel: Parcel) -> None:
        self.running = True
        pour(self.clients, parcel)
        self._changed()

    def shed(self, wanted: Parcel) -> Parcel:
        self._changed()
        return draw(self.clients, wanted)

    def announce(self) -> None:
        """Tell the neighbours that this server is back, with no memory of them."""
        for _, ring in self.view.rings():
            self.view.send(ring, Message("up", self.view.index))

    def _plan(self, absent: Collection[int]) -> tuple[list[Move], Move | None]:
        """The candidate moves that leave out ``absent``, and the best of them if it saves enough."""
        adverts = self.adverts
        if absent:
            adverts = {peer: advert for peer, advert in adverts.items() if peer not in absent}
        clients = np.fromiter(self.clients, np.int64)
        amounts = np.fromiter(self.clients.values(), float)
        outlook = Outlook(self.view, self.running, clients, amounts, adverts, absent)
        least = max(self.policy.epsilon, _LEAST_EPSILON) * (self.view.rent + outlook.service_cost)
        candidates = candidate_moves(outlook, least)
        if candidates and outlook.worth(candidates[0]) > least:
            return candidates, candidates[0]
        return candidates, None

    def _attempt(self, wanted: Move, candidates: list[Move]) -> Process:
        """Reserve the partners, plan again with those who agree, commit, and release the others."""
        me = self.view.index
        ticket = self.view.new_ticket()
        self.lock = ticket
        self._granted = set()
        self._refused = set()
        for partner in wanted.partners:
            self.view.send([partner], Message("reserve", me, ticket))
        yield from self._await(wanted.partners)
        fresh, move = self._plan(set(self.view.neighbours.tolist()) - self._granted)
        parcels = self._commit(move, ticket) if move else {}
        for partner in sorted(set(wanted.partners) - self._refused - parcels.keys()):
            self.view.send([partner], Message("release", me, ticket))
        self.view.report(Turn(fresh if move else candidates, ticket, move, tuple(sorted(self._refused))))
        if move and move.kind != "close":
            yield from self._await(parcels)
        self.lock = None
        self._wake()

    def _commit(self, move: Move, ticket: Ticket) -> dict[int, Parcel]:
        """Send the clients away, or send for them."""
        me = self.view.index
        closing = move.kind == "close"
        parcels: dict[int, Parcel] = defaultdict(dict)
        for source, target, client, amount in move.transfers:
            partner = target if closing else source
            parcels[partner][client] = amount
        self.running = not closing
        if closing:
            self.clients = {}
        for partner, parcel in parcels.items():
            if closing:
                message = Message("handover", me, ticket, parcel=parcel)
            else:
                message = Message("commit", me, ticket, parcel=parcel, close=partner in move.closed)
            self.view.send([partner], message)
        self._changed()
        return parcels

    def _await(self, partners: Collection[int]) -> Process:
        if partners:
            self._awaited = set(partners)
            self._all_answered = self.view.signal()
            yield self._all_answered

    def _tick_off(self, partner: int) -> None:
        if partner in self._awaited:
            self._awaited.remove(partner)
            if not self._awaited:
                self._all_answered.succeed()

    def _answer(self, request: Message) -> None:
        me = self.view.index
        actor = request.sender
        if self.lock is not None:
            self.view.send([actor], Message("refuse", me, request.ticket))
            return
        self.lock = request.ticket
        latency = self.view.latency(actor)
        self._told_within = max(self._told_within, latency)
        advert = Adverts(self.view, self.running, self.clients).heard_at(latency)
        self.view.send([actor], Message("grant", me, request.ticket, advert))

    def _obey(self, message: Message) -> None:
        """Act on a commit, handover or release of the move that this server is part of."""
        if message.kind == "commit":
            parcel = self.shed(message.parcel or {})
            self.running = not message.close
            reply = Message("handover", self.view.index, self.lock, parcel=parcel)
            self.view.send([message.sender], reply)
        elif message.kind == "handover":
            self.admit(message.parcel or {})
        if self.lock and self.lock[0] == self.view.index:
            self._tick_off(message.sender)
        else:
            self.lock = None

    def _note(self, sender: int, advert: Advert) -> None:
        if advert.running:
            self.adverts[sender] = advert
        else:
            self.adverts.pop(sender, None)
        self._wake()

    def _note_health(self, peer: int, is_up: bool) -> None:
        if is_up:
            self.down.discard(peer)
            self._has_news |= self.running
        else:
            self.down.add(peer)
            self.adverts.pop(peer, None)
            self._granted.discard(peer)
            self._tick_off(peer)
            if self.lock and self.lock[0] == peer:
                self.lock = None
        self._wake()

    def _advertise(self) -> None:
        adverts = Adverts(self.view, self.running, self.clients)
        within = max(adverts.radius, self._told_within)
        for latency, ring in self.view.rings(within):
            self.view.send(ring, Message("advert", self.view.index, None, adverts.heard_at(latency)))
        self._has_news = False
        self._told_within = adverts.radius

    def _changed(self) -> None:
        self._has_news = True
        self._wake()

    def _wake(self) -> None:
        if not self._alarm.triggered:
            self._alarm.succeed()
