"""The rows of an experiment, and their summary."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, median
from typing import TYPE_CHECKING, Any

from fl_core.experiments.csv_file import COLUMNS, read_rows, write_rows
from fl_core.experiments.rows import UNSOLVED, Row
from fl_core.formats.destination import write_file
from fl_core.model.errors import InputError
from fl_core.model.result import is_overload
from fl_core.model.words import count, number

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Results:
    """The runs that have ended. ``remaining`` of the experiment's ``tasks`` (runs and optima) are still to do.

    A run that failed counts as still to do, since resuming tries it again.
    """

    rows: tuple[Row, ...] = ()
    tasks: int = 0
    remaining: int = 0
    notices: tuple[str, ...] = ()

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Results":
        try:
            return cls(read_rows(Path(path).read_bytes(), Path(path).name))
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}.") from None

    def to_csv(self) -> bytes:
        return write_rows(self.rows)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the rows as CSV, whole or not at all."""
        write_file(path, self.to_csv())

    def to_dicts(self) -> list[dict[str, Any]]:
        return [{column: getattr(row, column) for column in COLUMNS} for row in self.rows]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.to_dicts(), columns=list(COLUMNS))

    def summary(self, by_family: bool = False) -> list[dict[str, str]]:
        """A line of text cells for each algorithm, or for each family of instances and algorithm."""
        groups: dict[tuple[str, str], list[Row]] = defaultdict(list)
        for row in self.rows:
            groups[row.family * by_family, row.setup].append(row)
        overload = any(is_overload(row.max_load_ratio) for row in self.rows)
        no_gap = any(map(_above_zero, self.rows))
        return [
            ({"Instances": family} if by_family else {})
            | {"Algorithm": setup}
            | _line(rows, overload)
            | (_mean_cost(rows) if no_gap else {})
            for (family, setup), rows in groups.items()
        ]

    def notes(self) -> list[str]:
        """What a reader of the summary should know."""
        notes = list(self.notices)
        if bounded := {row.instance_key for row in self.rows if row.against == "bound"}:
            notes.append(
                f"On {count(len(bounded), 'instance')} the optimum is not proved, so the gap is measured from a "
                "lower bound and the true gap is at most that (≤)."
            )
        if any((row.gap_percent or 0) < 0 for row in self.rows):
            notes.append("A negative gap comes from a solution that exceeds capacities.")
        if beyond := sum(map(_above_zero, self.rows)):
            notes.append(
                f"The gaps leave out {count(beyond, 'run')} that cost more than a reference of 0, of which no "
                "percentage can be taken. Compare the mean costs."
            )
        if stopped := sum(row.status == "stopped" for row in self.rows):
            notes.append(f"{count(stopped, 'run')} ended at a limit, with what had been found by then.")
        unsolved = [row for row in self.rows if row.status in UNSOLVED]
        examples = {(row.setup, row.status): row for row in reversed(unsolved)}
        for (setup, status), times in Counter((row.setup, row.status) for row in unsolved).items():
            first = examples[setup, status]
            notes.append(f"{setup}: {count(times, 'run')} {status}. On {first.instance}: {first.message}")
        return notes


def gap_cells(rows: Iterable[Row]) -> tuple[str, str, str]:
    """The mean gap, the worst gap, and what they are measured against."""
    measured = [(gap, row.against) for row in rows if (gap := row.gap_percent) is not None]
    if not measured:
        return "–", "–", "–"
    gaps, kinds = [gap for gap, _ in measured], sorted({against for _, against in measured}, reverse=True)
    bounded = "bound" in kinds
    return _percent(fmean(gaps), bounded), _percent(max(gaps), bounded), " or ".join(kinds)


def _above_zero(row: Row) -> bool:
    return row.cost is not None and row.reference is not None and row.gap_percent is None


def _mean_cost(rows: Sequence[Row]) -> dict[str, str]:
    costs = [row.cost for row in rows if row.cost is not None]
    return {"Mean cost": number(fmean(costs)) if costs else "–"}


def _percent(gap: float, at_most: bool) -> str:
    if 0 < gap < 0.005:
        return "< 0.01 %"
    return f"{'≤ ' * at_most}{gap:.2f} %".replace("-", "−")


def _line(rows: Sequence[Row], overload: bool) -> dict[str, str]:
    seconds = [row.seconds for row in rows if row.seconds is not None]
    within = [row for row in rows if not is_overload(row.max_load_ratio)]
    line = {
        "Solved": f"{len(seconds):,} of {len(rows):,}",
        **dict(zip(("Mean gap", "Worst gap", "Against"), gap_cells(rows), strict=True)),
        "At optimum": f"{sum(row.gap_percent == 0 for row in within):,}",
        "Median time": f"{number(median(seconds))} s" if seconds else "–",
    }
    load = max(row.max_load_ratio or 0 for row in rows)
    return line | ({"Worst load": f"{load:.0%}".replace("%", " %") if load else "–"} if overload else {})
