"""Where a compound search begins."""

from collections.abc import Sequence

from fl_core.algorithms.run import Run
from fl_core.algorithms.search.starts import starting_set
from fl_core.assignment.curves import curve_assignment
from fl_core.model.arrays import Bools, Floats
from fl_core.model.instance import Instance


def starting_point(
    instance: Instance, start: str | Sequence[str] | None, run: Run
) -> tuple[Bools | Floats, str]:
    """The open set for the ``START`` option; under cost curves, named sites come with their best loads."""
    if not instance.problem.rules.curves:
        return starting_set(instance, start, run)
    when_full = [curve(min(curve.capacity, instance.total_demand)) for curve in instance.curves]
    charged = instance.replace(problem="capacitated", opening_costs=when_full, capacities=instance.max_loads)
    is_open, origin = starting_set(charged, start, run)
    if not origin:  # the sites were named
        best = curve_assignment(instance, is_open)
        if best is not None:
            return best.loads, origin
    return is_open, origin
