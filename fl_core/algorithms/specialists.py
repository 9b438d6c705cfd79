"""Problem kinds that ``best``, ``exact`` and the two bounds hand over to a family of their own.

Those four work on costs that add up over sites and clients. A family that solves some other kind lists it in
the ``SPECIALISTS`` of its ``entries`` module, a mapping from the kind's name to a ``Specialist``.
"""

from collections import ChainMap
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from fl_core.algorithms.families import offered
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Options, Outcome
from fl_core.model.instance import Instance


@dataclass(frozen=True)
class Specialist:
    """What stands in for each of the four. Steps point at the lines of the pseudocode that they replace."""

    best: Callable[[Instance, Options, Run], Outcome]
    exact: Callable[[Instance, Options, Run], Outcome]
    lp_bound: Callable[[Instance, Run], float]
    lagrangian_bound: Callable[[Instance, Run], float]


def specialist_for(instance: Instance) -> Specialist | None:
    return _specialists().get(instance.kind)


@cache
def _specialists() -> dict[str, Specialist]:
    return dict(ChainMap(*offered("SPECIALISTS")))
