"""The yardstick of a run: the optimum, or a bound below it."""

from collections.abc import Iterable
from dataclasses import dataclass

from fl_core.model.gap import relative_gap
from fl_core.model.result import Result
from fl_core.model.solution import Solution
from fl_core.model.words import number


@dataclass(frozen=True)
class Reference:
    """A lower bound. With the ``solution`` that attains it, it is the optimum."""

    value: float
    solution: Solution | None = None

    @classmethod
    def among(cls, results: Iterable[Result], known: "Reference | None" = None) -> "Reference | None":
        """The best that these results prove, or ``known`` if that is better."""
        found = [known] if known else []
        for result in results:
            if result.status == "optimal":
                found.append(cls(result.cost, result.solution))
            elif result.lower_bound is not None:
                found.append(cls(result.lower_bound))
        return max(found, key=lambda one: (one.proved, one.value), default=None)

    @property
    def proved(self) -> bool:
        return self.solution is not None

    @property
    def label(self) -> str:
        return "optimum" if self.proved else "lower bound"

    def gap_text(self, cost: float) -> str:
        gap = relative_gap(cost, self.value)
        return "–" if gap is None else f"{'' if self.proved or gap <= 0 else '≤ '}{number(100 * gap)} %"

    def verdict(self, cost: float) -> str:
        gap, value = relative_gap(cost, self.value), number(self.value)
        if gap == 0:
            return f"This is the optimum, {value}."
        if gap is None:
            return f"The {self.label} is {value}."
        if gap < 0:
            return f"This is {number(-100 * gap)} % below the {self.label} of {value}, because it exceeds capacities."
        if self.proved:
            return f"This is {number(100 * gap)} % above the optimum of {value}."
        return f"This is at most {number(100 * gap)} % above the optimum, which is at least {value}."
