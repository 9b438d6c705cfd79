"""§2 of the paper: the controllers place servers for the demand that is predicted, and then the real one comes."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fl_core.model.arrays import Floats
from fl_core.model.instance import Instance
from fl_core.model.options import Option
from fl_core.model.solution import Flows, Solution
from fl_core.model.tolerances import AGREEMENT

FULLEST = 0.95
"""A server turns away what would take it past this share of its bottleneck, where its queue has no end."""

_LEAST_TREND = 0.5  # a falling trend predicts at least this share of the last demand

_FORECASTERS: dict[str, Callable[[Floats, int], Floats]] = {
    "perfect": lambda demands, tick: demands[tick],
    "last": lambda demands, tick: demands[max(0, tick - 1)],
    "trend": lambda demands, tick: _trend(demands[max(0, tick - 2)], demands[max(0, tick - 1)]),
}

FORECAST = Option(
    "forecast",
    "choice",
    "perfect",
    "Forecast of demand",
    "What the servers plan for each half-hour. perfect: the demand that will come. last: that of the half-hour "
    "before. trend: that, plus its last change.",
    choices=tuple(_FORECASTERS),
)


def predict(forecaster: str, demands: Floats, tick: int) -> Floats:
    """``demands`` has a row for each tick. The first tick has no past, and is taken as known."""
    return _FORECASTERS[forecaster](demands, tick)


def _trend(earlier: Floats, last: Floats) -> Floats:
    return np.maximum(2 * last - earlier, _LEAST_TREND * last)


def meet(instance: Instance, plan: Solution, predicted: Floats, actual: Floats) -> tuple[Solution, Floats]:
    """Route the actual demand in the plan's shares. Returns that solution, and each client's unserved demand.

    A load may pass the preferred one, up to ``FULLEST``. A client that nobody expected goes to its nearest server.
    """
    sites = plan.flows.sites
    clients = plan.flows.clients
    amounts = plan.flows.amounts * actual[clients] / predicted[clients]

    running = np.flatnonzero(plan.is_open)
    unexpected = np.flatnonzero((predicted == 0) & (actual > 0))
    if len(running) and len(unexpected):
        nearest = running[instance.costs[np.ix_(running, unexpected)].argmin(axis=0)]
        allowed = np.isfinite(instance.costs[nearest, unexpected])
        sites = np.append(sites, nearest[allowed])
        clients = np.append(clients, unexpected[allowed])
        amounts = np.append(amounts, actual[unexpected[allowed]])

    utilisation = instance.problem.utilisation
    most = np.full(instance.n_sites, np.inf)
    if utilisation:
        most = instance.max_loads * max(1, FULLEST / utilisation)
    loads = np.bincount(sites, amounts, instance.n_sites)
    admitted_share = np.divide(most, loads, out=np.ones(instance.n_sites), where=loads > most)
    amounts = amounts * admitted_share[sites]

    unserved = actual - np.bincount(clients, amounts, instance.n_clients)
    unserved[unserved <= AGREEMENT * actual] = 0
    met = Solution.of(instance, plan.is_open, Flows.of().plus(Flows.of(sites, clients, amounts)))
    return replace(met, unserved=float(unserved.sum())), unserved
