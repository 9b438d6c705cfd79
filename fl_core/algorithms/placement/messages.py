"""What servers say to each other, and the parcels of demand that they pass."""

from typing import Literal, NamedTuple

from fl_core.model.arrays import Floats, Ints
from fl_core.model.tolerances import ROUNDING

Parcel = dict[int, float]
"""Amounts of demand by client."""

Ticket = tuple[int, int]
"""One attempt at a move: the acting server and a serial number."""

Kind = Literal["advert", "reserve", "grant", "refuse", "release", "commit", "handover", "down", "up"]


class Advert(NamedTuple):
    """A server's state, with those of its clients that could matter to the recipient, dearest first."""

    running: bool
    rent: float
    load: float
    open_radius: float
    closable: bool  # the recipient is within the open radius, so every client is listed
    clients: Ints
    amounts: Floats
    costs: Floats  # per unit, at the sender


class Message(NamedTuple):
    """One message. ``parcel`` is the demand that a commit asks for, or that a handover carries."""

    kind: Kind
    sender: int
    ticket: Ticket | None = None
    advert: Advert | None = None
    parcel: Parcel | None = None
    close: bool = False


def pour(into: Parcel, parcel: Parcel) -> None:
    for client, amount in parcel.items():
        into[client] = into.get(client, 0.0) + amount


def draw(source: Parcel, wanted: Parcel) -> Parcel:
    """Remove as much of ``wanted`` as is there, leaving no crumb of rounding error, and return it."""
    drawn = {}
    for client, amount in wanted.items():
        held = source.get(client, 0.0)
        if held * (1 - ROUNDING) > amount:
            source[client] = held - amount
            drawn[client] = amount
        elif held:
            drawn[client] = source.pop(client)
    return drawn
