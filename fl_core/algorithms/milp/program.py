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
        start, size = len(self.objective), len(costs)
        for name, values in (("objective", costs), ("lower", lower), ("upper", upper), ("integer", integer)):
            setattr(self, name, np.append(getattr(self, name), np.broadcast_to(values, size)))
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
        self.row_lower = np.append(self.row_lower, np.broadcast_to(lower, size))
        self.row_upper = np.append(self.row_upper, np.broadcast_to(upper, size))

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
            "integrality": self.integer * (not relax),
            "bounds": (self.lower, self.upper),
            "constraints": (self.matrix(), self.row_lower, self.row_upper),
        }
