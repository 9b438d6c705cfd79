"""The paper's three moves, each worked out by one server from what it has been told."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from fl_core.algorithms.placement.local_view import LocalView
from fl_core.algorithms.placement.messages import ROUNDING, Advert
from fl_core.algorithms.placement.packing import half_knapsack, share_out
from fl_core.algorithms.placement.radii import add_radius
from fl_core.model.arrays import Floats, Ints


class Transfer(NamedTuple):
    source: int
    target: int
    client: int
    amount: float


@dataclass(frozen=True)
class Transfers:
    """The demand that a move shifts, kept in columns because most moves are priced and never made."""

    sources: Any = ()
    targets: Any = ()
    clients: Any = ()
    amounts: Any = ()

    def __len__(self) -> int:
        return len(self.amounts)

    def __iter__(self) -> Iterator[Transfer]:
        columns = np.broadcast_arrays(self.sources, self.targets, self.clients, self.amounts)
        return map(Transfer, *(column.tolist() for column in columns))


class Move(NamedTuple):
    """A priced move. ``saving`` is true; ``estimate`` prices each unit by the latency between the two servers."""

    kind: Literal["add", "open", "close"]
    actor: int
    partners: tuple[int, ...]
    opened: tuple[int, ...]
    closed: tuple[int, ...]
    transfers: Transfers
    radius: float
    saving: float
    estimate: float | None = None


@dataclass(frozen=True)
class Outlook:
    """All that a server plans with: its own state, and the last advert of each running neighbour.

    A near server with no advert is idle, unless it is among the ``absent``.
    """

    view: LocalView
    running: bool
    clients: Ints
    amounts: Floats
    adverts: Mapping[int, Advert]
    absent: Collection[int]

    @property
    def by_estimate(self) -> bool:
        return self.view.policy.by_estimate

    def worth(self, move: Move) -> float:
        """The saving by which a move is judged. Even with no veto, a forbidden pair is never used."""
        trusting = self.by_estimate and not self.view.policy.veto and move.saving > -math.inf
        return move.estimate if trusting and move.estimate is not None else move.saving

    @cached_property
    def load(self) -> float:
        return float(self.amounts.sum())

    @property
    def room(self) -> float:
        return _room(self.view.capacity, self.load)

    @property
    def entry_fee(self) -> float:
        return 0.0 if self.running else self.view.rent

    @property
    def opening(self) -> tuple[int, ...]:
        return () if self.running else (self.view.index,)

    @cached_property
    def service_cost(self) -> float:
        return float(self.view.costs(self.view.index, self.clients) @ self.amounts) if self.load else 0.0


def candidate_moves(outlook: Outlook, least: float) -> list[Move]:
    """The best add, and every open and close that the paper would make, the largest saving first."""
    moves = list(_closes(outlook, least))
    if outlook.room and outlook.adverts:
        offers = _Offers(outlook)
        moves += filter(None, (_add(outlook, offers), _open(outlook, offers)))
    return sorted(moves, key=lambda move: -outlook.worth(move))


class _Offers:
    """Every advertised client, in one set of arrays, with the true gain per unit if it came here."""

    def __init__(self, outlook: Outlook) -> None:
        self.senders = sorted(outlook.adverts)
        self.adverts = [outlook.adverts[sender] for sender in self.senders]
        *_, clients, amounts, costs = zip(*self.adverts, strict=True)
        self.owners = np.arange(len(clients)).repeat(list(map(len, clients)))
        self.clients, self.amounts, self.costs = map(np.concatenate, (clients, amounts, costs))
        self.gains = self.costs - outlook.view.costs(outlook.view.index, self.clients)

    def transfers(self, rows: Ints, amounts: Floats, target: int) -> Transfers:
        return Transfers(np.array(self.senders)[self.owners[rows]], target, self.clients[rows], amounts)


def _add(outlook: Outlook, offers: _Offers) -> Move | None:
    """add(s): fill the room with the demand that gains most by coming."""
    rows = (offers.gains > ROUNDING * offers.costs).nonzero()[0]
    if offers.gains[rows] @ offers.amounts[rows] <= outlook.entry_fee:
        return None
    rows = rows[np.argsort(-offers.gains[rows], kind="stable")]
    offered = offers.amounts[rows]
    left = outlook.room - (offered.cumsum() - offered)
    fits = left > ROUNDING * offered
    rows, taken = rows[fits], np.where(left >= offered * (1 - ROUNDING), offered, left)[fits]
    saving = float(offers.gains[rows] @ taken) - outlook.entry_fee
    if saving <= 0:
        return None
    view = outlook.view
    transfers = offers.transfers(rows, taken, view.index)
    donors = tuple(sorted(set(transfers.sources.tolist())))
    radius = float(add_radius(view.problem, offers.costs[rows]).max())
    return Move("add", view.index, donors, outlook.opening, (), transfers, radius, saving)


def _open(outlook: Outlook, offers: _Offers) -> Move | None:
    """open(s, T): take over whole servers, chosen by the greedy half-knapsack of Algorithm 2."""
    view, room = outlook.view, outlook.room * (1 + ROUNDING)
    items = [place for place, advert in enumerate(offers.adverts) if advert.closable and advert.load <= room]
    if not items:
        return None
    rents, loads = np.array([(offers.adverts[item].rent, offers.adverts[item].load) for item in items]).T
    apart = np.array([view.latency(offers.senders[item]) for item in items])
    estimates = rents - loads * view.policy.estimates(view.problem, apart)
    truths = rents + np.bincount(offers.owners, offers.gains * offers.amounts, len(offers.senders))[items]
    values = estimates if outlook.by_estimate else truths
    chosen = half_knapsack(values, loads, room)
    if values[chosen].sum() <= outlook.entry_fee:
        return None
    owners = [items[place] for place in chosen]
    rows = np.bincount(owners, minlength=len(offers.senders))[offers.owners].nonzero()[0]
    closed = tuple(sorted(offers.senders[owner] for owner in owners))
    return Move(
        "open",
        view.index,
        closed,
        outlook.opening,
        closed,
        offers.transfers(rows, offers.amounts[rows], view.index),
        max(offers.adverts[owner].open_radius for owner in owners),
        float(truths[chosen].sum()) - outlook.entry_fee,
        float(estimates[chosen].sum()) - outlook.entry_fee,
    )


class _Heir(NamedTuple):
    """A server that could take clients from one that closes."""

    server: int
    fee: float
    room: float
    estimate: float


def _closes(outlook: Outlook, least: float) -> Iterator[Move]:
    """close(s, T): the greedy covers of Algorithm 3, up to the first that is worth over ``least``."""
    view = outlook.view
    if not outlook.running or view.pinned:
        return
    if not outlook.load:
        yield Move(
            "close", view.index, (), (), (view.index,), Transfers(), view.close_radius, view.rent, view.rent
        )
        return
    filled: list[_Heir] = []
    left, estimate = outlook.load, view.rent
    for heir in _heirs(outlook):
        if heir.room < left - ROUNDING * outlook.load:
            filled.append(heir)
            left, estimate = left - heir.room, estimate - heir.fee - heir.room * heir.estimate
            continue
        whole = estimate - heir.fee - left * heir.estimate
        if whole > 0 or not outlook.by_estimate:
            move = _bequeath(outlook, [*filled, heir], whole)
            if whole > 0 or move.saving > least:
                yield move
            if outlook.worth(move) > least:
                return


def _heirs(outlook: Outlook) -> list[_Heir]:
    """The near servers with room, by rent per unit of room plus cp(s, t)."""
    view, heirs = outlook.view, []
    columns = (view.near, view.near_rents, view.near_capacities, view.near_estimates)
    for server, rent, capacity, estimate in zip(*(column.tolist() for column in columns), strict=True):
        advert = outlook.adverts.get(server)
        # An idle server that rents for as much as this one is in no cover that the estimate admits.
        if (advert or rent < view.rent) and server not in outlook.absent:
            fee, room = (0.0, _room(capacity, advert.load)) if advert else (rent, capacity)
            if room:
                heirs.append(_Heir(server, fee, room, estimate))
    return sorted(heirs, key=lambda heir: (heir.fee / heir.room + heir.estimate, heir.server))


def _bequeath(outlook: Outlook, heirs: list[_Heir], estimate: float) -> Move:
    """Share the clients out among the heirs, and price that truly."""
    view, servers = outlook.view, tuple(heir.server for heir in heirs)
    costs = np.array([view.costs(server, outlook.clients) for server in servers])
    rows, columns, amounts = share_out(costs, outlook.amounts, [heir.room for heir in heirs])
    transfers = Transfers(view.index, np.array(servers)[rows], outlook.clients[columns], amounts)
    woken = [heirs[row] for row in sorted(set(rows.tolist())) if servers[row] not in outlook.adverts]
    after = float(costs[rows, columns] @ amounts) + sum(heir.fee for heir in woken)
    saving, opened = view.rent + outlook.service_cost - after, tuple(heir.server for heir in woken)
    return Move(
        "close", view.index, servers, opened, (view.index,), transfers, view.close_radius, saving, estimate
    )


def _room(capacity: float, load: float) -> float:
    return capacity - load if math.isinf(capacity) or capacity - load > ROUNDING * capacity else 0.0
