"""What HiGHS makes of the thesis's instances, worked out once for every benchmark in a run."""

from functools import cache
from typing import NamedTuple

import fl_core

KINDS = ("A", "B", "C")
SIZES = (50, 100, 200)
SEEDS = range(5)
TIME_LIMITS = {50: 5.0, 100: 8.0, 200: 18.0}


class Reference(NamedTuple):
    """``status`` is ``optimal``, and then ``bound`` equals ``cost``, or ``stopped``."""

    cost: float
    bound: float
    status: str
    seconds: float


def thesis_instance(kind: str, size: int, seed: int) -> fl_core.Instance:
    return fl_core.generate(f"thesis-{kind.lower()}", seed=seed, size=size)


def thesis_reference(kind: str, size: int, seed: int) -> Reference:
    """HiGHS's best cost and lower bound on type ``kind`` within the time limit for ``size``."""
    return _reference(kind.upper(), size, seed)


@cache
def _reference(kind: str, size: int, seed: int) -> Reference:
    limit = TIME_LIMITS.get(size, max(TIME_LIMITS.values()))
    result = fl_core.solve(thesis_instance(kind, size, seed), "exact", time_limit=limit, record=False)
    return Reference(result.cost, result.lower_bound or 0.0, result.status, result.seconds)
