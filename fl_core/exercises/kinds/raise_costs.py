"""Ahmadian and Swamy's first phase: opening costs raised by how far a site must reach for its minimum (§3)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from fl_core.algorithms.lower_bounded.parameters import radii
from fl_core.exercises.board import Board, Names, Size, named
from fl_core.exercises.exercise import Exercise, Moment
from fl_core.exercises.marking import Amount, Rule
from fl_core.exercises.question import Field, Question
from fl_core.exercises.stable_random import StableRandom
from fl_core.model.overlays import Circle, Mark, Table

_ALPHA = 3 / 4  # the minimum load is a multiple of 4, so that αM is whole


def _radius_holding(board: Board, site: str, wanted: int) -> int:
    """The least radius round a site that holds this much demand."""
    candidates = board.distances[site].values()
    return min(radius for radius in candidates if board.load(board.within([site], radius)) >= wanted)


@dataclass(eq=False, repr=False)
class RaiseCosts(Exercise):
    id = "raise-costs"
    title = "Raise the cost of remote sites"
    summary = "How far must a site reach to find most of its minimum load?"

    minimum: int
    asked: Names

    @classmethod
    def attempt(cls, rng: StableRandom, level: int) -> Self | None:
        board = Board.drawn(rng, Size(sites=3, clients=4 + level, demand=3 + level), opening=(5, 30))
        minimum = 4 * rng.between(2, 2 + level)
        exercise = cls(level, board, minimum, asked=rng.some(board.sites, level))
        if board.load(board.clients) <= minimum:
            return None
        # Each radius must gather several clients, and differ from the one that gathers the whole minimum.
        for site in exercise.asked:
            radius = _radius_holding(board, site, exercise.wanted)
            if len(board.within([site], radius)) < 2 or radius == _radius_holding(board, site, minimum):
                return None
        return exercise

    @property
    def wanted(self) -> int:
        """αM"""
        return round(_ALPHA * self.minimum)

    def problem(self) -> dict[str, Any]:
        return {"min_load": self.minimum}

    def ask(self) -> Question:
        board = self.board
        fields = []
        for site in self.asked:
            fields.append(Field(f"radius {site}", f"R of {site}"))
            fields.append(Field(f"cost {site}", f"Raised cost of {site}", weight=2))
        return Question(
            f"An open site must serve at least M = {self.minimum}. Ahmadian and Swamy begin by making remote sites "
            f"dear. With α = 3/4, find R and the raised cost of {named(self.asked)}.\nA site's R is the least radius "
            "within which the clients' demand adds up to at least αM. "
            "Its raised cost is its opening cost + 2 × αM × R.",
            (board.table(self.asked),),
            tuple(fields),
            overlays=tuple(Mark(board.anchor(site), legend="a site asked about") for site in self.asked),
        )

    def rules(self) -> dict[str, Rule]:
        found = radii(self.instance, _ALPHA)
        rules: dict[str, Rule] = {}
        for site in self.asked:
            radius = round(found[self.board.sites.index(site)])
            opening = self.board.opening[site]
            wrong_radii = self._wrong_radii(site, radius)
            slips = [
                (2 * self.wanted * radius, "you left out the opening cost"),
                (opening + self.wanted * radius, "you left out the factor 2"),
                (opening + 2 * self.minimum * radius, "you multiplied by M, not by αM"),
                *((self._raised_cost(site, wrong), f"you took R to be {wrong}") for wrong in wrong_radii),
            ]
            rules[f"radius {site}"] = Amount(radius, self._gathered(site, radius), wrong_radii.items())
            rules[f"cost {site}"] = Amount(self._raised_cost(site, radius), self._raised(site, radius), slips)
        return rules

    def explain(self) -> Iterator[Moment]:
        board = self.board
        yield Moment(
            f"αM = 3/4 × {self.minimum} = {self.wanted}. Take clients, nearest first, until they hold that much."
        )
        for site in self.asked:
            radius = _radius_holding(board, site, self.wanted)
            distances = board.distances[site]
            order = sorted(distances, key=distances.__getitem__)
            rows = tuple(
                (client, distances[client], board.load(order[: place + 1]))
                for place, client in enumerate(order)
            )
            inside = tuple(range(len(board.within([site], radius))))
            yield Moment(
                f"{self._gathered(site, radius)} {self._raised(site, radius)}",
                [
                    Circle(board.anchor(site), radius, legend="the radius R"),
                    Table(f"From {site}", ("Client", "Distance", "Demand so far"), rows, inside),
                ],
            )

    def _raised_cost(self, site: str, radius: int) -> int:
        return self.board.opening[site] + 2 * self.wanted * radius

    def _wrong_radii(self, site: str, right: int) -> dict[int, str]:
        """The radii that a student may give, each with the mistake that leads to it."""
        board = self.board
        for_all_of_m = _radius_holding(board, site, self.minimum)
        wrong = {for_all_of_m: f"you gathered all of M = {self.minimum}, not αM = {self.wanted}"}
        for radius in sorted(board.distances[site].values()):
            if radius in wrong:
                continue
            if radius < right:
                held = board.load(board.within([site], radius))
                wrong[radius] = f"you stopped at {radius}, which holds only {held}"
            else:
                wrong[radius] = f"you went on to {radius}, further than is needed"
        return wrong

    def _gathered(self, site: str, radius: int) -> str:
        inside = self.board.within([site], radius)
        nearer = self.board.within([site], radius - 1)
        return (
            f"The clients within {radius} of {site} ({named(inside)}) hold {self.board.load(inside)}, which "
            f"reaches {self.wanted}; those within {radius - 1} hold only {self.board.load(nearer)}."
        )

    def _raised(self, site: str, radius: int) -> str:
        opening = self.board.opening[site]
        return (
            f"Its cost becomes {opening} + 2 × {self.wanted} × {radius} = {self._raised_cost(site, radius)}."
        )
