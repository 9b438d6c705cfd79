"""k-center as a run of set covers: the optimum is the least of the distances at which k sites will do."""

from collections.abc import Callable

import numpy as np

from fl_core.model.instance import Instance
from fl_core.model.stopping import StoppedError, checkpoint


def radius_below(instance: Instance, radius: float) -> float:
    checkpoint(4 * instance.distances.size)
    return float(instance.distances.max(where=instance.distances < radius, initial=0.0))


def radius_above(instance: Instance, radius: float) -> float:
    checkpoint(4 * instance.distances.size)
    return float(instance.distances.min(where=instance.distances > radius, initial=np.inf))


def radius_between(instance: Instance, low: float, high: float) -> float:
    """A distance near the middle, from the distance ``low`` up to but not including ``high``."""
    just_past_the_middle = float(np.nextafter((low + high) / 2, np.inf))
    return radius_below(instance, min(high, just_past_the_middle))


def least_unrefuted(
    instance: Instance, is_refuted: Callable[[float], bool], stop: Callable[[], bool]
) -> float:
    """A lower bound by bisection, given a test that can show a radius to be too small."""
    low = instance.least_radius
    try:
        high = radius_below(instance, np.inf)
        while low < high and not stop():
            radius = radius_between(instance, low, high)
            if is_refuted(radius):
                low = radius_above(instance, radius)
            else:
                high = radius
    except StoppedError:
        if not stop():  # the caller wants all or nothing
            raise
    return low
