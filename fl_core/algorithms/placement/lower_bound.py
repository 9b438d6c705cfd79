"""The paper's point of comparison: a lower bound that ignores capacities."""

import contextlib
from collections.abc import Callable, Iterator

import numpy as np

from fl_core.model.arrays import Floats
from fl_core.model.instance import Instance
from fl_core.model.stopping import StoppedError, checkpoint

_MOST_ROUNDS = 300
_MOST_WORK = 1e8
_PATIENCE = 8


def capacity_free_bound(instance: Instance, should_stop: Callable[[], bool] = lambda: False) -> float:
    """A lower bound on the optimum without capacities, and so on the optimum with them.

    For any prices v on the clients, Σ vⱼ + Σᵢ min(0, pᵢ − Σⱼ max(0, vⱼ − cᵢⱼ)) is such a bound.
    Subgradient steps raise it towards the value of the linear relaxation.
    """
    best = 0.0
    with contextlib.suppress(StoppedError):
        for bound in _bounds(*_distinct_sites(instance)):
            best = max(best, bound)
            if should_stop():
                break
    return best + float(instance.site_costs[instance.forced_open].sum())


def _bounds(costs: Floats, rents: Floats) -> Iterator[float]:
    """The bound at each step."""
    prices = costs.min(axis=0)
    ceiling = float(rents.sum() + prices.sum())
    best = 0.0
    stride = 1.0
    stalled = 0
    for _ in range(int(np.clip(_MOST_WORK / costs.size, 1, _MOST_ROUNDS))):
        checkpoint(4 * costs.size)
        offers = np.maximum(prices - costs, 0)
        surplus = offers.sum(axis=1) - rents
        paid = surplus > 0
        bound = float(prices.sum() - surplus[paid].sum())
        yield bound
        stalled = 0 if bound > best else stalled + 1
        best = max(best, bound)
        if paid.any():
            ceiling = min(ceiling, float(rents[paid].sum() + costs[paid].min(axis=0).sum()))
        slope = 1.0 - np.count_nonzero(offers[paid], axis=0)
        if ceiling - best <= 1e-4 * ceiling or stride < 1e-3 or not slope.any():
            break
        if stalled >= _PATIENCE:
            stride /= 2
            stalled = 0
        prices = prices + stride * (ceiling - bound) / (slope @ slope) * slope


def _distinct_sites(instance: Instance) -> tuple[Floats, Floats]:
    """Whole-client costs and rents of the usable sites. Without capacities, one instance a location is enough."""
    served = instance.demands > 0
    rents = np.where(instance.forced_open, 0.0, instance.site_costs)
    cheapest: dict[bytes, int] = {}
    for site in np.argsort(rents, kind="stable").tolist():
        if not instance.forced_closed[site]:
            checkpoint(8 * instance.n_clients)
            cheapest.setdefault(instance.costs[site].tobytes(), site)
    sites = list(cheapest.values())
    return instance.costs[sites][:, served] * instance.demands[served], rents[sites]
