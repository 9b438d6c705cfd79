"""A cover as an integer program for HiGHS: a variable for each site, and one for each client who may be left."""

from dataclasses import dataclass

import numpy as np

from fl_core.algorithms.covering.cover import Cover
from fl_core.algorithms.milp.highs import NumericalError, call_highs
from fl_core.algorithms.milp.program import Program
from fl_core.algorithms.run import Run
from fl_core.model.arrays import Bools
from fl_core.model.stopping import StoppedError

_LARGEST_WHOLE_COST = 2**20  # whole costs below this are left as they are
_BITS_OF_LARGEST_COST = 16  # others are scaled by a power of two, so that the largest is about 2**16


@dataclass(frozen=True)
class Verdict:
    """The best open set found, a bound on the cover's cost, and whether the search came to its end."""

    is_open: Bools | None
    bound: float
    complete: bool = True


def solve_cover(cover: Cover, target: float, run: Run) -> Verdict:
    """The best solution, where only those of at most ``target`` are of interest."""
    if cover.is_settled:
        return Verdict(cover.open_set() if cover.base <= target else None, cover.base)
    program, unit = _program(cover)
    if (cover.costs == 1).all():  # the target then limits the number of sites
        program.rows(1, (0, np.arange(len(cover.sites)), 1), upper=np.floor(target - cover.base))
    try:
        answer = call_highs(program, run)
    except NumericalError:
        return Verdict(None, 0.0, complete=False)
    if answer.status == "infeasible":
        return Verdict(None, np.inf)
    is_open = None
    if answer.values is not None:
        chosen = answer.values[: len(cover.sites)] > 0.5
        is_open = cover.open_set(chosen)
    return Verdict(is_open, cover.base + unit * answer.bound, complete=answer.status == "optimal")


def relaxed_cost(cover: Cover, run: Run) -> float:
    """The optimum where a site may be partly open."""
    if cover.is_settled:
        return cover.base
    program, unit = _program(cover)
    answer = call_highs(program, run, relax=True)
    if answer.status == "stopped":
        raise StoppedError
    return cover.base + unit * answer.bound if answer.status == "optimal" else np.inf


def _program(cover: Cover) -> tuple[Program, float]:
    """The program, with its costs in a unit that leaves HiGHS's absolute tolerances far below the largest."""
    optional = np.flatnonzero(np.isfinite(cover.penalties))
    costs = np.concatenate([cover.costs, cover.penalties[optional]])
    whole = (costs == np.round(costs)).all() and costs.max() < _LARGEST_WHOLE_COST
    unit = 1.0 if whole else 2.0 ** np.floor(np.log2(costs.max()) - _BITS_OF_LARGEST_COST)
    program = Program()
    opened = program.variables(cover.costs / unit, integer=True)
    left_out = program.variables(cover.penalties[optional] / unit)
    sites, clients = np.nonzero(cover.covers)
    # Each client is covered by an open site, or left out.
    program.rows(len(cover.penalties), (clients, opened[sites], 1), (optional, left_out, 1), lower=1)
    if cover.is_limited:
        program.rows(1, (0, opened, 1), upper=cover.most)
    return program, unit
