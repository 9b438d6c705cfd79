"""What a run is measured against: the optimum, or a bound below it."""

from collections.abc import Iterable
from dataclasses import dataclass

from fl_core.model.gap import relative_gap
from fl_core.model.result import Result
from fl_core.model.solution import Solution
from fl_core.model.words import number


@dataclass(frozen=True)
class Reference:
    """A lower bound on the cost. If ``proved``, it is the optimum, and ``solution`` attains it where one was kept."""

    value: float
    proved: bool = False
    solution: Solution | None = None

    @classmethod
    def of(cls, result: Result) -> "Reference | None":
        """What one run has proved, if anything."""
        if result.status == "optimal":
            return cls(result.cost, proved=True, solution=result.solution)
        if result.lower_bound is not None:
            return cls(float(result.lower_bound))
        return None

    @classmethod
    def among(cls, results: Iterable[Result], known: "Reference | None" = None) -> "Reference | None":
        """The best that these results prove, or ``known`` if that is as good."""
        return strongest([known, *map(cls.of, results)])

    @property
    def label(self) -> str:
        return "optimum" if self.proved else "lower bound"

    def gap_text(self, cost: float, decimals: int | None = None) -> str:
        """With ``decimals`` it suits a column; a gap too small for them keeps its own digits."""
        gap = relative_gap(cost, self.value)
        if gap is None:
            return "–"
        percent = 100 * gap
        if decimals is not None and (gap == 0 or round(percent, decimals) != 0):
            digits = f"{percent:,.{decimals}f}".replace("-", "−")
        else:
            digits = number(percent)
        if self.proved or gap <= 0:
            return f"{digits} %"
        return f"≤ {digits} %"

    def verdict(self, cost: float) -> str:
        gap = relative_gap(cost, self.value)
        value = number(self.value)
        if gap == 0:
            return f"This is the optimum, {value}."
        if gap is None:
            return f"The {self.label} is {value}."
        if gap < 0:
            return f"This is {number(-100 * gap)} % below the {self.label} of {value}, because it exceeds capacities."
        if self.proved:
            return f"This is {number(100 * gap)} % above the optimum of {value}."
        return f"This is at most {number(100 * gap)} % above the optimum, which is at least {value}."


def strongest(references: Iterable[Reference | None]) -> Reference | None:
    """An optimum if there is one among them, else the highest bound."""
    known = [reference for reference in references if reference is not None]
    return max(known, key=lambda reference: (reference.proved, reference.value), default=None)
