"""``lp_bound`` and ``lagrangian_bound`` on the covering problems."""

from fl_core.algorithms.covering.cover import Cover
from fl_core.algorithms.covering.prices import Prices
from fl_core.algorithms.covering.program import relaxed_cost
from fl_core.algorithms.covering.radii import least_unrefuted
from fl_core.algorithms.run import Run
from fl_core.algorithms.search.starts import greedy_set
from fl_core.assignment.assign import partial_assignment
from fl_core.model.instance import Instance

_SITES_LOST_BY_HIGHS = 1e-5  # how far its count of partly open sites may be off


def lp_bound(instance: Instance, run: Run) -> float:
    """For k-center, the least radius at which k partly open sites will do (Elloumi, Labbé and Pochet 2004)."""
    if not instance.problem.rules.cost_is_radius:
        # Leaving out what alone costs more than a known solution keeps huge numbers from the solver.
        known = _greedy_cost(instance, run)
        cover = Cover.of(instance).within(known).reduced()
        return min(known, relaxed_cost(cover, run))

    def is_refuted(radius: float) -> bool:
        sites_needed = relaxed_cost(Cover.at(instance, radius).reduced(), run)
        return sites_needed > instance.max_open + _SITES_LOST_BY_HIGHS

    return least_unrefuted(instance, is_refuted, stop=lambda: False)


def lagrangian_bound(instance: Instance, run: Run) -> float:
    """The same with prices on the clients in place of the linear program."""
    if not instance.problem.rules.cost_is_radius:
        known = _greedy_cost(instance, run)
        cover = Cover.of(instance).within(known).reduced()
        bound = Prices.of(cover, known, run).bound
        return min(known, max(0.0, bound))

    def is_refuted(radius: float) -> bool:
        cover = Cover.at(instance, radius).reduced()
        sites_needed = Prices.of(cover, instance.max_open, run).bound
        return sites_needed > instance.max_open

    return least_unrefuted(instance, is_refuted, stop=run.should_stop)


def _greedy_cost(instance: Instance, run: Run) -> float:
    return partial_assignment(instance, greedy_set(instance, run)).cost
