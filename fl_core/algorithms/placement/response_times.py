"""Equation 1 of the paper, in which queueing depends on a server's real load.

The searches plan with every server at its preferred load (Definition 1). This prices their answer without that.
"""

from typing import NamedTuple

import numpy as np

from fl_core.algorithms.placement.radii import queueing_delay
from fl_core.model.arrays import Floats
from fl_core.model.instance import Instance
from fl_core.model.solution import Solution


class UnderLoad(NamedTuple):
    """A placement under its real loads.

    Attributes
    ----------
    queueing
        At each site, in ms.
    response_time, planned_response_time
        The mean over served demand, with real and with preferred loads; NaN if there is none.
    late
        The demand that is answered later than ``max_response_time``.
    """

    cost: float
    queueing: Floats
    response_time: float
    planned_response_time: float
    late: float


def under_load(instance: Instance, solution: Solution) -> UnderLoad:
    """A solution's cost and response times at the loads that its servers really have.

    The response time is r = d + μ/(1 − load/cap), for the latency d and the service time μ.
    The bottleneck cap is the preferred load ÷ ``utilisation``.

    Parameters
    ----------
    instance
        A ``service-placement`` instance.
    solution
        A solution of it.

    Examples
    --------
    >>> import fl_core
    >>> backbone = fl_core.load_sample("uunet_backbone")
    >>> result = fl_core.solve(backbone, "greedy-placement")
    >>> under_load(backbone, result.solution).cost < result.cost
    True
    """
    problem = instance.problem
    flows = solution.flows
    preferred = instance.max_loads
    share = np.divide(solution.loads, preferred, out=np.zeros(instance.n_sites), where=preferred > 0)
    queueing = problem.service_time / (1 - problem.utilisation * share)
    latencies = instance.distances[flows.sites, flows.clients]
    responses = latencies + queueing[flows.sites]
    served = float(flows.amounts.sum()) or np.nan
    penalties = problem.penalty * (responses / problem.max_response_time) ** 2
    return UnderLoad(
        cost=solution.opening_cost + float(penalties @ flows.amounts),
        queueing=queueing,
        response_time=float(responses @ flows.amounts) / served,
        planned_response_time=float(latencies @ flows.amounts) / served + queueing_delay(problem),
        late=float(flows.amounts[responses > problem.max_response_time].sum()),
    )
