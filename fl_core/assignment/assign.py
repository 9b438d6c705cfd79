"""The cheapest way to serve the clients from a given set of open sites."""

import numpy as np

from fl_core.assignment.farthest import FarthestPricer
from fl_core.assignment.flow_pricing import FlowPricer
from fl_core.assignment.nearest import NearestPricer
from fl_core.assignment.pricer import Pricer
from fl_core.assignment.transport import Transport, with_shortfall
from fl_core.model.arrays import Bools
from fl_core.model.distances import nearest_sites
from fl_core.model.instance import Instance
from fl_core.model.solution import Flows, Solution
from fl_core.model.stopping import checkpoint


def needs_flow(instance: Instance) -> bool:
    """Whether a load bound can keep a client from its nearest open site."""
    return instance.min_load > 0 or bool((instance.max_loads < instance.total_demand).any())


def pricer_for(instance: Instance, is_open: Bools) -> Pricer:
    if instance.problem.rules.cost_is_radius:
        return FarthestPricer(instance, is_open)
    if needs_flow(instance):
        return FlowPricer(instance, is_open)
    return NearestPricer(instance, is_open)


def split_assignment(instance: Instance, is_open: Bools) -> Solution | None:
    """The assignment of least service cost, where demand may split; None if there is none.

    It is the best one for every kind but ``single-source`` (which it relaxes) and ``universal``
    (where loads change the sites' costs too).

    Parameters
    ----------
    instance
        The instance.
    is_open
        For each site, whether it is open.

    Examples
    --------
    >>> import fl_core
    >>> depots = fl_core.Instance([[1], [2]], demands=3, capacities=2)
    >>> split_assignment(depots, np.array([True, True])).loads.tolist()
    [2.0, 1.0]
    >>> split_assignment(depots, np.array([True, False])) is None
    True
    """
    if not needs_flow(instance):
        solution = partial_assignment(instance, is_open)
        serves_everyone = len(solution.flows) == np.count_nonzero(instance.demands)
        return solution if serves_everyone or instance.problem.rules.service == "uncovered" else None
    transport = Transport(instance.costs, instance.demands, instance.max_loads, instance.min_load)
    if transport.solve(is_open) < np.inf:
        return Solution.of(instance, is_open, transport.flows())
    return None


def partial_assignment(instance: Instance, is_open: Bools) -> Solution:
    """Serve as much demand as the open sites can, at least cost, ignoring minimum loads."""
    sites = np.flatnonzero(is_open)
    if not len(sites):
        return Solution.empty(instance)
    if instance.problem.rules.covering:
        return Solution.of(instance, is_open, Flows.of())
    if (instance.max_loads[sites] >= instance.total_demand).all():
        nearest = nearest_sites(instance.costs, is_open)
        return Solution.of(instance, is_open, Flows.from_choices(nearest, instance.demands))
    costs = instance.costs[sites]
    checkpoint(costs.size)
    transport = with_shortfall(costs, instance.demands, instance.max_loads[sites])
    transport.solve(np.ones(len(sites) + 1, dtype=bool))
    flows = transport.flows()
    served = flows.sites < len(sites)  # the last site stands for the shortfall
    flows = Flows.of(sites[flows.sites[served]], flows.clients[served], flows.amounts[served])
    return Solution.of(instance, is_open, flows)
