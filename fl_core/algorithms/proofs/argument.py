"""The shape that all these proofs share: test moves, each an inequality, which add up to a bound.

At a local optimum no move saves. So a test move (a ``Trial``) gives the inequality 0 ≤ its change in cost, and that
change is at most a sum of ``Term``s. A ``Chapter`` adds up its moves' inequalities, with the terms sorted into
``Column``s: sites opened, sites closed, and clients moved. Each column's sum is at most some ``Mix`` of F, C, F* and
C*, so the chapter proves a bound such as 0 ≤ F* + C* − C. ``combine`` adds the chapters' bounds to get the ratio.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fl_core.model.overlays import Overlay, Tone
from fl_core.model.step import Detail

# The columns of a chapter's sum.
OPENS = "Opens"
CLOSES = "Closes"
CLIENTS = "Clients"


class Mix(NamedTuple):
    """A linear combination of F and C (the opening and service cost here) and F* and C* (the optimum's)."""

    f: float = 0.0
    c: float = 0.0
    f_star: float = 0.0
    c_star: float = 0.0

    def plus(self, other: "Mix", times: float = 1.0) -> "Mix":
        return Mix(*(own + times * more for own, more in zip(self, other, strict=True)))

    def at(self, costs: "Mix") -> float:
        """Its value, given the four costs."""
        return sum(times * cost for times, cost in zip(self, costs, strict=True))


class Term(NamedTuple):
    """One term of an inequality, and the column of the sum in which it is counted."""

    column: str
    symbol: str
    value: float


class Route(NamedTuple):
    """Why clients move, as the legend says it."""

    legend: str
    tone: Tone


class Reroute(NamedTuple):
    """``amount`` of a client goes from the site ``giver`` to the site ``taker``."""

    client: int
    giver: int
    taker: int
    amount: float
    route: Route


@dataclass(frozen=True)
class Trial:
    """A test move. It is never made: at a local optimum it cannot save, so its ``terms`` add up to at least 0.

    Attributes
    ----------
    weight
        How many times the sum counts it.
    reroutes
        The clients that the proof moves. The terms are no less than what that really costs.
    sent
        Load handed from site to site, where the proof names no clients.
    single
        An add, drop or swap, of which the search knows the true price.
    """

    title: str
    text: str
    terms: tuple[Term, ...]
    opened: tuple[int, ...] = ()
    closed: tuple[int, ...] = ()
    kept: tuple[int, ...] = ()
    weight: float = 1.0
    reroutes: tuple[Reroute, ...] = ()
    sent: Mapping[tuple[int, int], float] = field(default_factory=dict)
    single: bool = False

    @property
    def value(self) -> float:
        return sum(term.value for term in self.terms)

    def counted(self, column: str) -> float:
        """What the move adds to one column of the chapter's sum."""
        return self.weight * sum(term.value for term in self.terms if term.column == column)


class Column(NamedTuple):
    """Over all of a chapter's moves, the column adds up to at most ``limit``, because of ``reason``."""

    name: str
    limit: Mix
    reason: str


class Lemma(NamedTuple):
    """A step on the way to a column's limit: ``left`` is at most ``right``."""

    title: str
    text: str
    symbols: str
    left: float
    right: float
    overlays: tuple[Overlay, ...] = ()


@dataclass(frozen=True)
class Chapter:
    """``setup`` is shown before the moves, and ``lemmas`` between them and their sum."""

    title: str
    setup: tuple[Detail, ...]
    trials: tuple[Trial, ...]
    columns: tuple[Column, ...]
    lemmas: tuple[Lemma, ...] = ()

    def total(self, column: str) -> float:
        return sum(trial.counted(column) for trial in self.trials)

    @property
    def bound(self) -> Mix:
        """What the chapter proves to be at least 0."""
        bound = Mix()
        for column in self.columns:
            bound = bound.plus(column.limit)
        return bound


def combine(chapters: tuple[Chapter, ...], opening_costs: bool = True) -> tuple[list[float], Mix]:
    """How many times to take each chapter so that F + C stands on the left, and what then stands on the right.

    The last chapter bounds F, unless there are no opening costs; the first bounds C.
    """
    service_bound = chapters[0].bound
    opening_bound = chapters[-1].bound
    times = [0.0] * len(chapters)
    if opening_costs:
        times[-1] = -1 / opening_bound.f
    # The first chapter must bound C itself, and also whatever C the last one brings to the right.
    c_to_bound = 1 + times[-1] * opening_bound.c
    times[0] += c_to_bound / -service_bound.c
    total = Mix()
    for chapter, factor in zip(chapters, times, strict=True):
        total = total.plus(chapter.bound, factor)
    return times, total._replace(f=0.0, c=0.0)
