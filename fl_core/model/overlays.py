"""The fixed vocabulary in which a step points at the map. Algorithms say what; the player draws it."""

from dataclasses import dataclass
from typing import Literal

Tone = Literal["neutral", "focus", "gain", "loss", "other", "warning"]
"""Grey; purple for the actor; green for what opens; orange for what closes; blue for a second thing; red."""


@dataclass(frozen=True, slots=True)
class Site:
    index: int


@dataclass(frozen=True, slots=True)
class Client:
    index: int


@dataclass(frozen=True, slots=True)
class Node:
    """A node of the instance's network, by index."""

    index: int


@dataclass(frozen=True, slots=True)
class Centre:
    """The mean position of several anchors: a cluster, or a tree node that is nowhere on the map."""

    of: tuple["Anchor", ...]


Anchor = Site | Client | Node | Centre


@dataclass(frozen=True, slots=True)
class Circle:
    """A ball with a radius in the instance's distance units; it grows smoothly from step to step."""

    at: Anchor
    radius: float
    tone: Tone = "focus"


@dataclass(frozen=True, slots=True)
class Region:
    """A shaded outline round a group."""

    around: tuple[Anchor, ...]
    tone: Tone = "neutral"


@dataclass(frozen=True, slots=True)
class Arrow:
    start: Anchor
    end: Anchor
    text: str = ""
    tone: Tone = "focus"


@dataclass(frozen=True, slots=True)
class Edge:
    """An undirected line, such as a tree edge or a ray of a star."""

    start: Anchor
    end: Anchor
    text: str = ""
    tone: Tone = "neutral"
    dashed: bool = False


@dataclass(frozen=True, slots=True)
class Mark:
    """A ring or symbol at a point, with a short text. The shape ``none`` makes it a plain label."""

    at: Anchor
    text: str = ""
    tone: Tone = "focus"
    shape: Literal["ring", "up", "down", "diamond", "cross", "none"] = "ring"


@dataclass(frozen=True, slots=True)
class Gauge:
    """A small bar at a site, filled to ``value`` of ``total``. It takes the place of the load bar."""

    at: Site
    value: float
    total: float
    tone: Tone = "focus"


@dataclass(frozen=True, slots=True)
class Table:
    """Shown beside the map. Numbers are formatted by the player; ``chosen`` rows stand out."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str | float, ...], ...]
    chosen: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Fade:
    """Fades the assignment, so that a derived instance or a second solution can be read on top."""


Overlay = Circle | Region | Arrow | Edge | Mark | Gauge | Table | Fade
