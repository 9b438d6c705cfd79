"""A mixed-integer program built from blocks of variables and rows."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fl_core.model.arrays import Floats, Ints
from fl_core.model.stopping import checkpoint


@dataclass
class Program:
    """Minimise ``constant + objective @ v`` within bounds on the variables and on sparse rows."""

    objective: Floats = field(default_factory=lambda: np.empty(0))
    lower: Floats = field(default_factory=lambda: np.empty(0))
    upper: Floats = field(default_factory=lambda: np.empty(0))
    integer: Floats = field(default_factory=lambda: np.empty(0))
    row_lower: Floats = field(default_factory=lambda: np.empty(0))
    row_upper: Floats = field(default_factory=lambda: np.empty(0))
    constant: float = 0.0
    _entries: list[tuple[Any, Any, Any]] = field(default_factory=list)

    def variables(self, costs: Any, lower: Any = 0.0, upper: Any = 1.0, integer: Any = False) -> Ints:
        """Add one variable for each cost, and return their columns."""
        start = len(self.objective)
        size = len(costs)
        self.objective = _extended(self.objective, costs, size)
        self.lower = _extended(self.lower, lower, size)
        self.upper = _extended(self.upper, upper, size)
        self.integer = _extended(self.integer, integer, size)
        checkpoint(4 * len(self.objective))
        return np.arange(start, start + size)

    def rows(
        self, size: int, *terms: tuple[Any, Any, Any], lower: Any = -np.inf, upper: Any = np.inf
    ) -> None:
        """Add ``size`` rows. A term is (row within this block, column, coefficient), each an array or scalar."""
        for term in terms:
            row, column, coefficient = map(np.ravel, np.broadcast_arrays(*term))
            self._entries.append((row + len(self.row_lower), column, coefficient.astype(float)))
            checkpoint(4 * len(row))
        self.row_lower = _extended(self.row_lower, lower, size)
        self.row_upper = _extended(self.row_upper, upper, size)

    def matrix(self) -> Any:
        """The rows' coefficients, as a SciPy sparse array."""
        from scipy.sparse import csc_array

        row, column, coefficient = map(np.concatenate, zip(*self._entries, strict=True))
        places = row.astype(np.int32), column.astype(np.int32)
        checkpoint(10 * len(row))
        return csc_array((coefficient, places), shape=(len(self.row_lower), len(self.objective)))

    def arguments(self, relax: bool = False) -> dict[str, Any]:
        """The keywords of ``scipy.optimize.milp``, less the objective."""
        return {
            "integrality": np.zeros_like(self.integer) if relax else self.integer,
            "bounds": (self.lower, self.upper),
            "constraints": (self.matrix(), self.row_lower, self.row_upper),
        }


def _extended(array: Floats, values: Any, size: int) -> Floats:
    """The array and ``size`` more entries, given as an array or as one value for all."""
    return np.append(array, np.broadcast_to(values, size))
