"""What every kind of exercise is made of.

A kind is a subclass of ``Exercise`` with four methods. ``attempt`` draws a ``Board`` of small whole numbers, and
rejects it if it would teach nothing; ``draw`` repeats that until one is accepted. ``ask`` words the question and
names its fields. ``rules`` says how each field is judged. ``explain`` yields the worked solution.

A board is accepted or rejected by its own sums alone, while the right answers come from the library's algorithms.
The ranges from which ``attempt`` draws only keep the arithmetic small. But both they and the order of the draws
decide which exercise a seed gives, so neither may change.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

from fl_core.algorithms.search.position import price
from fl_core.exercises.board import Board, Names
from fl_core.exercises.marking import Json, Mark, Rule, Verdict
from fl_core.exercises.question import Field, Question, UnreadableError
from fl_core.exercises.stable_random import StableRandom
from fl_core.model.instance import Instance
from fl_core.model.overlays import Overlay
from fl_core.model.solution import Solution
from fl_core.model.step import Step, step_between

_BLANK = "You gave no answer."


class Moment(NamedTuple):
    """One step of a worked solution. It shows a solution, or sites with their best assignment, or the last again."""

    text: str
    overlays: Iterable[Overlay] = ()
    shows: Solution | Names | None = None


@dataclass(eq=False, repr=False)
class Exercise(ABC):
    """One exercise, as ``draw`` returns it: a question, its marking and its worked solution.

    Attributes
    ----------
    id, title, summary, version
        Those of its ``Kind``.
    level
        1, 2 or 3.

    Notes
    -----
    A kind is a subclass with ``attempt``, ``ask``, ``rules`` and ``explain``. The numbers that ``attempt`` draws
    and the scores that ``rules`` gives are frozen once released, since homework depends on them. To change either,
    add a subclass with the next ``version``. Words may change.

    Examples
    --------
    >>> from fl_core import exercises
    >>> exercise = exercises.draw("price-solution", seed=7)
    >>> list(exercise.answer)
    ['opening', 'total']
    >>> exercise.mark(exercise.answer).score
    1.0
    >>> exercise.steps[0].text
    'Only the open sites are paid for: 36 in all.'
    """

    id: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]
    version: ClassVar[int] = 1

    level: int
    board: Board

    @classmethod
    @abstractmethod
    def attempt(cls, rng: StableRandom, level: int) -> Self | None:
        """Draw once; None if the result is degenerate or ambiguous."""

    @abstractmethod
    def ask(self) -> Question:
        """Word the question, and name the fields of its answer."""

    @abstractmethod
    def rules(self) -> dict[str, Rule]:
        """How each field is judged, by its name."""

    @abstractmethod
    def explain(self) -> Iterator[Moment]:
        """The worked solution, step by step."""

    def problem(self) -> dict[str, Any]:
        """The instance's arguments beside the board's own numbers."""
        return {}

    def __repr__(self) -> str:
        return f"<Exercise {self.id}, level {self.level}>"

    @cached_property
    def instance(self) -> Instance:
        """The exercise's numbers, as an instance that ``solve`` accepts."""
        return self.board.instance(self.title, **self.problem())

    @cached_property
    def question(self) -> Question:
        """The text, tables and fields that a student is shown."""
        return self.ask()

    @property
    def prompt(self) -> str:
        """The question as plain text, with every number it needs and the shape of an answer."""
        return str(self.question)

    @property
    def answer(self) -> Json:
        """One answer that earns full marks."""
        return {field.name: field.write(self._rules[field.name].right) for field in self.question.fields}

    def mark(self, answer: Any) -> Mark:
        """Mark an answer. It never raises: a field that is missing or cannot be read gets 0 and a sentence.

        Parameters
        ----------
        answer
            A dictionary with a value for each field, as ``prompt`` describes.

        Returns
        -------
        Mark

        Examples
        --------
        >>> from fl_core import exercises
        >>> mark = exercises.draw("price-solution", seed=7).mark({"opening": 36})
        >>> mark.score
        0.25
        >>> print(mark.feedback.splitlines()[-1])
        Total cost: You gave no answer.
        """
        fields = self.question.fields
        judged = [(field, self._judge(field, answer)) for field in fields]
        earned = sum(field.weight * verdict.score for field, verdict in judged)
        possible = sum(field.weight for field in fields)
        return Mark(earned / possible, tuple((field.label, verdict) for field, verdict in judged))

    def key(self) -> Json:
        """All that a browser needs to mark as ``mark`` does. It gives the answer away."""
        return {
            field.name: self._rules[field.name].key(field)
            | {"blank": _BLANK, "unreadable": _unreadable(field)}
            for field in self.question.fields
        }

    @property
    def solved(self) -> "Exercise":
        """The exercise on whose instance the worked solution plays: another only if the answer moves points."""
        return self

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """The worked solution, for the player, on ``solved.instance``."""
        instance = self.solved.instance
        steps = []
        before = Solution.empty(instance)
        for text, overlays, shows in self.explain():
            if shows is None:
                after = before
            elif isinstance(shows, Solution):
                after = shows
            else:
                after = self.solved.priced(shows)
            steps.append(step_between(instance, before, after, "work", text, overlays=tuple(overlays)))
            before = after
        return tuple(steps)

    def priced(self, sites: Iterable[str]) -> Solution:
        """These sites with their best assignment, as the library's algorithms price them."""
        sites = frozenset(sites)
        if sites not in self._priced:
            self._priced[sites] = price(self.instance, self.instance.sites_named(sites)).solution
        return self._priced[sites]

    def cost(self, sites: Iterable[str]) -> int:
        """What these sites cost, by the library's own pricing."""
        return round(self.priced(sites).cost)

    @cached_property
    def _priced(self) -> dict[frozenset[str], Solution]:
        return {}

    @cached_property
    def _rules(self) -> dict[str, Rule]:
        return self.rules()

    def _judge(self, field: Field, answer: Any) -> Verdict:
        if answer is None:
            return Verdict(0, _BLANK)
        if not isinstance(answer, dict):
            return Verdict(0, f'An answer is a dictionary, in which "{field.name}" is {field.shape}.')
        given = answer.get(field.name)
        if given is None:
            return Verdict(0, _BLANK)
        try:
            value = field.read(given)
        except UnreadableError:
            return Verdict(0, _unreadable(field))
        return self._rules[field.name].judge(value)


def _unreadable(field: Field) -> str:
    shapes = {"amounts": "whole amounts, none below 0", "places": f"whole positions from 0 to {field.most}"}
    return f"Your answer could not be read. It should be {shapes.get(field.type, field.shape)}."
