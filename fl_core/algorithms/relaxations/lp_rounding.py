"""Deterministic rounding of the linear program, with ratio 4 (Williamson and Shmoys, §4.5)."""

from collections.abc import Iterator

import numpy as np

from fl_core.algorithms.relaxations.linear_program import Fractional, require_small, solve_relaxation
from fl_core.algorithms.relaxations.narration import rounding as narration
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Options, Outcome
from fl_core.assignment.assign import partial_assignment
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.instance import Instance

_NO_SITE = -1


def lp_rounding(instance: Instance, options: Options, run: Run) -> Outcome:
    """Solve the linear program, gather its partly open sites into clusters, and open the cheapest of each."""
    require_small(instance, "lp-rounding")
    fallback = partial_assignment(instance, _each_clients_own_choice(instance))
    relaxed = solve_relaxation(instance, instance.forced_open, instance.forced_closed, fallback.cost, run)
    if not isinstance(relaxed, Fractional):
        return narration.stopped(run, fallback)
    uses = relaxed.shares > 0
    prices = _prices(instance, relaxed)
    narration.show_program(run, relaxed, prices)

    is_open = instance.forced_open.copy()
    served_by = np.full(instance.n_clients, _NO_SITE)
    for centre, its_sites, cheapest, cluster in clusters(instance, uses, prices):
        narration.show_cluster(run, relaxed, prices, centre, its_sites, cluster)
        is_open[cheapest] = True
        served_by[cluster] = cheapest
        narration.show_opening(run, relaxed, prices, centre, its_sites, cluster, is_open, served_by)

    solution = partial_assignment(instance, is_open)  # each client moves to its nearest open site
    return narration.finished(run, relaxed, solution)


def clusters(instance: Instance, uses: Bools, prices: Floats) -> Iterator[tuple[int, Ints, int, Ints]]:
    """Each round's client, the sites that it uses, the cheapest of them, and the clients sent there."""
    opening_costs = _still_to_pay(instance)
    waiting = np.flatnonzero(instance.demands > 0)
    while len(waiting):
        centre = waiting[prices[waiting].argmin()]
        its_sites = np.flatnonzero(uses[:, centre])
        cheapest = its_sites[opening_costs[its_sites].argmin()]
        shares_a_site = uses[its_sites][:, waiting].any(axis=0)
        cluster = waiting[shares_a_site & np.isfinite(instance.costs[cheapest, waiting])]
        yield centre, its_sites, cheapest, cluster
        waiting = np.setdiff1d(waiting, cluster)


def _prices(instance: Instance, relaxed: Fractional) -> Floats:
    """By complementary slackness a price reaches every site that its client uses; this mends any rounding."""
    farthest_used = np.where(relaxed.shares > 0, instance.costs, 0.0).max(axis=0)
    return np.maximum(relaxed.prices, farthest_used)


def _each_clients_own_choice(instance: Instance) -> Bools:
    """For each client the site that it would open if it were alone: a solution within n times the optimum."""
    usable = np.flatnonzero(~instance.forced_closed)
    has_demand = instance.demands > 0
    cost_alone = instance.costs[usable][:, has_demand] * instance.demands[has_demand]
    cost_alone += _still_to_pay(instance)[usable, None]
    is_open = instance.forced_open.copy()
    is_open[usable[cost_alone.argmin(axis=0)]] = True
    return is_open


def _still_to_pay(instance: Instance) -> Floats:
    """Each site's opening cost, or nothing if it must open anyway."""
    return np.where(instance.forced_open, 0.0, instance.site_costs)
