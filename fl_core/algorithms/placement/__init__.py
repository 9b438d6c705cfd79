"""Service placement (Zhang et al. 2010): servers as agents, the central greedy, and a simulated day."""

from fl_core.algorithms.placement.distributed import DISTRIBUTED_PLACEMENT
from fl_core.algorithms.placement.greedy import GREEDY_PLACEMENT

ALGORITHMS = (DISTRIBUTED_PLACEMENT, GREEDY_PLACEMENT)
