"""The linear program in which a site may be partly open.

minimise    Σ f_i·y_i + Σ d_j·c_ij·x_ij
(1)  Σ_i x_ij = 1          each client j is served in full; its dual is the client's price
(2)  x_ij ≤ y_i            a site serves at most the share to which it is open
(3)  Σ y_i ≤ k             where the problem limits the open sites
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse

from fl_core.algorithms.milp.highs_thread import solve_here
from fl_core.algorithms.relaxations.market import respond
from fl_core.algorithms.run import Run
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.errors import LimitError
from fl_core.model.instance import Instance

MAX_PAIRS = 40_000
NEGLIGIBLE = 1e-7
"""A share below this is the solver's rounding."""

_SPREAD = 1e4


@dataclass(frozen=True)
class Fractional:
    """The program's optimum. ``bound`` is worked out afresh from the prices, so it holds whatever the solver did."""

    openings: Floats
    shares: Floats
    prices: Floats
    bound: float

    @property
    def partly_open(self) -> Bools:
        return (self.openings > NEGLIGIBLE) & (self.openings < 1 - NEGLIGIBLE)


def require_small(instance: Instance, algorithm: str) -> None:
    if instance.costs.size > MAX_PAIRS:
        raise LimitError(
            f"{algorithm} takes up to {MAX_PAIRS:,} site-client pairs, and this instance has "
            f"{instance.costs.size:,}. Use lagrangian, best or exact."
        )


def solve_relaxation(
    instance: Instance, must_open: Bools, must_close: Bools, typical_cost: float, run: Run
) -> Fractional | Literal["infeasible", "stopped"]:
    """``typical_cost`` is that of some solution. Costs far above it are cut down, to keep HiGHS accurate."""
    waiting = instance.demands > 0
    sites, clients = np.nonzero(np.isfinite(instance.costs) & ~must_close[:, None] & waiting)
    room = instance.max_open - int(must_open.sum())
    if room < 0 or len(np.unique(clients)) < waiting.sum():
        return "infeasible"
    if run.should_stop():
        return "stopped"
    m, pairs, unit = instance.n_sites, np.arange(len(sites)), (typical_cost or 1.0) / _SPREAD
    costs = np.r_[
        instance.site_costs * ~must_open, instance.costs[sites, clients] * instance.demands[clients]
    ]

    def ones(rows: Ints, columns: Ints, height: int) -> sparse.csr_array:
        return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(height, len(costs)))

    free = np.flatnonzero(~must_open)
    arguments = {
        "c": np.minimum(costs / unit, _SPREAD**2),
        "A_eq": ones(clients, m + pairs, instance.n_clients)[waiting],
        "b_eq": np.ones(waiting.sum()),
        "A_ub": sparse.vstack(
            [ones(pairs, m + pairs, len(pairs)) - ones(pairs, sites, len(pairs)), ones(0 * free, free, 1)]
        ),
        "b_ub": np.r_[np.zeros(len(pairs)), room if instance.max_open < m else m + 1],
        "method": "highs-ds",
        "options": {"time_limit": run.seconds_left},
    }
    answer = solve_here("linprog", arguments, run)
    if answer is None or answer.status == 1:
        return "stopped"
    if answer.status == 2:
        return "infeasible"
    if answer.status:
        raise LimitError("HiGHS could not solve the linear program, so nothing was proved.")
    shares, prices = np.zeros(instance.costs.shape), np.zeros(instance.n_clients)
    shares[sites, clients] = np.where(answer.x[m:] > NEGLIGIBLE, answer.x[m:], 0.0)
    prices[waiting] = answer.eqlin.marginals * unit / instance.demands[waiting]
    openings = np.maximum(shares.max(axis=1), must_open)
    return Fractional(openings, shares, prices, respond(instance, prices, must_open, must_close).bound)
