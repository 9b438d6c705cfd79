"""Bateni and Hajiaghayi's large, small and tiny clients (§2)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

from fl_core.algorithms.single_source.demand_classes import uniform_classes
from fl_core.algorithms.single_source.tree import Points
from fl_core.exercises.board import Board, Size
from fl_core.exercises.exercise import Exercise, Moment
from fl_core.exercises.marking import Amount, Rule, Slips
from fl_core.exercises.question import Field, Question
from fl_core.exercises.stable_random import StableRandom
from fl_core.model.overlays import Mark, Table, Tone

_TONES: dict[str, Tone] = {"large": "focus", "small": "other", "tiny": "neutral"}


def _round_down(demand: int, step: int) -> int:
    return demand - demand % step


@dataclass(eq=False, repr=False)
class RoundDemands(Exercise):
    """With capacity S and n points, ε is 1 / ``parts``, ``small_step`` is ε²S/n and ``large_step`` is ε²S."""

    id = "round-demands"
    title = "Round these demands"
    summary = "Sort clients into large, small and tiny, so that a table can count them."

    parts: int
    small_step: int

    @classmethod
    def attempt(cls, rng: StableRandom, level: int) -> Self | None:
        size = Size(sites=2, clients=3 + level)
        board = Board.drawn(rng, size)
        # The capacity is made from the steps, so that every threshold is whole.
        parts = 1 + level
        small_step = rng.between(2, 6)
        large_step = small_step * (size.sites + size.clients)
        least_small = parts * small_step
        least_large = parts * large_step
        capacity = parts * least_large
        ranges = {
            "large": (least_large, capacity - 1),
            "small": (least_small, least_large - 1),
            "tiny": (1, least_small - 1),
        }
        classes = rng.shuffled(["large", "large", "small", "small", "tiny", "large"][: size.clients])
        demand = {
            client: rng.between(*ranges[name]) for client, name in zip(board.clients, classes, strict=True)
        }
        board = replace(board, demand=demand, capacity=dict.fromkeys(board.sites, capacity))
        exercise = cls(level, board, parts, small_step)

        # Rounding must change every demand that is not tiny.
        for amount in demand.values():
            demand_class, step = exercise.classify(amount)
            if demand_class != "tiny" and amount % step == 0:
                return None
        amounts = sorted(demand.values())
        needs_both_sites = sum(amounts[:-1]) <= capacity <= sum(amounts)
        all_differ = len(set(amounts)) == len(amounts)
        return exercise if needs_both_sites and all_differ else None

    @property
    def points(self) -> int:
        return len(self.board.sites) + len(self.board.clients)

    @property
    def large_step(self) -> int:
        return self.small_step * self.points

    @property
    def least_large(self) -> int:
        """εS"""
        return self.parts * self.large_step

    @property
    def least_small(self) -> int:
        """εS/n"""
        return self.parts * self.small_step

    def classify(self, demand: int) -> tuple[str, int]:
        """A demand's class and the step to which it is rounded."""
        if demand >= self.least_large:
            return "large", self.large_step
        if demand >= self.least_small:
            return "small", self.small_step
        return "tiny", 1

    def problem(self) -> dict[str, Any]:
        return {"problem": "single-source"}

    def ask(self) -> Question:
        board = self.board
        capacity = self.parts * self.least_large
        return Question(
            f"Each site has capacity S = {capacity}, there are n = {self.points} points (sites and "
            f"clients), and ε = 1/{self.parts}. Round each demand as Bateni and Hajiaghayi do.\n"
            "A demand of at least εS is large, and goes down to a multiple of ε²S. Below that, one of at least "
            "εS/n is small, and goes down to a multiple of ε²S/n. Any other is tiny, and stays as it is.",
            (Table("Clients", ("", *board.clients), (("Demand", *board.demand.values()),)),),
            tuple(Field(client, f"{client} becomes") for client in board.clients),
            has_map=False,
        )

    def rules(self) -> dict[str, Rule]:
        rounded = uniform_classes(Points.of(self.instance), 1 / self.parts).demands
        rules: dict[str, Rule] = {}
        for (client, demand), right in zip(self.board.demand.items(), rounded.tolist(), strict=True):
            rules[client] = Amount(right, self._rounding(client), self._slips(demand))
        return rules

    def explain(self) -> Iterator[Moment]:
        board = self.board
        rows = (("large", self.least_large, self.large_step), ("small", self.least_small, self.small_step))
        classes = Table("Classes", ("", "From", "Step"), rows)
        yield Moment(
            f"εS = {self.least_large} and ε²S = {self.large_step}. "
            f"Divided by n = {self.points}, they are {self.least_small} and {self.small_step}.",
            [classes],
        )
        marks = []
        for client, demand in board.demand.items():
            demand_class, step = self.classify(demand)
            label = f"{demand} → {_round_down(demand, step)}"
            marks.append(Mark(board.anchor(client), label, _TONES[demand_class], legend=demand_class))
            yield Moment(self._rounding(client), [classes, *marks])

    def _slips(self, demand: int) -> Slips:
        yield demand, "you took it for tiny"
        yield _round_down(demand, self.small_step), "you took it for small"
        yield _round_down(demand, self.large_step), "you took it for large"
        demand_class, step = self.classify(demand)
        if demand_class != "tiny":
            yield _round_down(demand + step - 1, step), "you rounded up"
            yield demand // step, "you gave the number of steps, not the demand"
            yield _round_down(demand, self.parts * step), "you multiplied by ε where the step has ε²"

    def _rounding(self, client: str) -> str:
        demand = self.board.demand[client]
        demand_class, step = self.classify(demand)
        if demand_class == "tiny":
            return f"{client}'s {demand} is under εS/n = {self.least_small}, so it is tiny and stays."
        if demand_class == "small":
            bounds = f"under εS = {self.least_large} but at least εS/n = {self.least_small}"
        else:
            bounds = f"at least εS = {self.least_large}"
        rounded = f"{demand // step} steps of {step} make {_round_down(demand, step)}"
        return f"{client}'s {demand} is {bounds}, so it is {demand_class}: {rounded}."
