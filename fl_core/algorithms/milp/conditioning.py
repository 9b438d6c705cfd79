"""Restate a program in numbers that HiGHS can be trusted with, losing no solution.

HiGHS's tolerances are absolute, about 1e-6, and where they meet the data it may cut off the optimum. So every
variable is scaled to at most 1 and every row to about 1, a coefficient too small to be seen moves into the
row's bounds, and a row that might be decided by a hair is loosened by more than the tolerances. The result
is a relaxation: its bound holds, and its solution must be priced again.

No variable and no cost may be negative, and every variable must have an upper bound.
"""

from dataclasses import dataclass

import numpy as np

from fl_core.algorithms.milp.program import Program
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.stopping import checkpoint

# Each is a share of the largest coefficient in a row.
_NEGLIGIBLE = 1e-6
_SMALL = 1e-4
_MARGIN = 1e-5
_GRID = 2.0**-14


@dataclass(frozen=True)
class Conditioned:
    program: Program
    scales: Floats  # a variable of the original is this times the new one
    delicate: bool  # whether some row holds numbers far apart


def conditioned(program: Program, ceiling: float = np.inf, relax: bool = False) -> Conditioned:
    """A well-scaled relaxation of the solutions that cost at most ``ceiling``."""
    settled = program.lower == program.upper
    constant = program.constant + float(program.objective[settled] @ program.lower[settled])
    objective, whole = np.where(settled, 0.0, program.objective), (program.integer > 0) & (not relax)
    upper = _affordable(objective, program.upper, whole, max(ceiling - constant, 0) + 1e-12 * ceiling)
    scales = np.where(whole | (upper == 0), 1.0, power_of_two(upper))

    matrix = program.matrix().tocoo()
    checkpoint(10 * matrix.nnz)
    live = (upper[matrix.col] > 0) & (matrix.data != 0)
    rows, columns = matrix.row[live], matrix.col[live]
    entries, largest = matrix.data[live] * scales[columns], np.zeros(matrix.shape[0])
    np.maximum.at(largest, rows, np.abs(entries))
    checkpoint(10 * matrix.nnz)
    size = power_of_two(largest)
    shares = entries / size[rows]

    def rows_with(mask: Bools) -> Bools:
        return _row_sums(rows, mask, len(size)) > 0

    dropped, delicate = np.abs(shares) < _NEGLIGIBLE, bool((np.abs(shares) < _SMALL).any())
    # Loosening a row of continuous variables lowers the optimum, and so costs another solve.
    loosened = rows_with((shares % _GRID != 0) | dropped) & (delicate | ~rows_with(~whole[columns]))
    margin = _MARGIN * size * loosened
    low = program.row_lower - _row_sums(rows, entries * (dropped & (entries > 0)), len(size)) - margin
    high = program.row_upper - _row_sums(rows, entries * (dropped & (entries < 0)), len(size)) + margin

    factors, tame = np.clip(size, 1, 2.0**10) / size, Program(constant=constant)
    tame.variables(objective * scales * (upper > 0), program.lower / scales, upper / scales, program.integer)
    kept = (rows[~dropped], columns[~dropped], (entries * factors[rows])[~dropped])
    tame.rows(len(size), kept, lower=low * factors, upper=high * factors)
    return Conditioned(tame, scales, delicate)


def cost_unit(typical: float) -> float:
    """The power of two in which a total near ``typical`` is known to HiGHS to about twelve digits."""
    size = float(power_of_two(np.array(typical)))
    return size / min(max(size, 2.0**17), 2.0**24)


def power_of_two(values: Floats) -> Floats:
    """Each rounded up to one, since scaling by it rounds nothing; 1 for 0."""
    return 2.0 ** np.ceil(np.log2(np.where(values > 0, values, 1.0)))


def _affordable(objective: Floats, upper: Floats, whole: Bools, budget: float) -> Floats:
    """No variable costs more than the budget by itself. This is what removes a 1e12 that means "no route"."""
    most = np.divide(budget, objective, out=np.full(len(upper), np.inf), where=objective > 0)
    return np.minimum(upper, np.where(whole, np.floor(most * (1 + 1e-9)), 2 * most))


def _row_sums(rows: Ints, values: Floats | Bools, n_rows: int) -> Floats:
    checkpoint(10 * len(rows))
    return np.bincount(rows, values, n_rows).astype(np.float64)
