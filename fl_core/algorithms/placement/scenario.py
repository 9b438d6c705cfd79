"""What happens to a network in a day: demand that swings, a flash crowd, failures and repairs."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fl_core.model.arrays import Bools, Floats
from fl_core.model.instance import Instance
from fl_core.model.options import SEED, Option

MINUTES_A_DAY = 24 * 60
TICK = 30
"""Minutes between forecasts of demand."""

_PEAK_HOUR = 20
_NOISE = 0.05
_CROWD_SHARE = 0.15
_CROWD_MINUTES = 120
_LEAST_MEAN_TO_ROUND = 10

SCENARIO_OPTIONS = (
    Option(
        "swing",
        "number",
        0.5,
        "Daily swing",
        "Demand is this share above normal at 20:00, and below it at 08:00.",
        minimum=0,
        maximum=0.9,
    ),
    Option(
        "crowd",
        "number",
        4.0,
        "Flash crowd",
        "For two hours, demand in one region is multiplied by this. 1 is no crowd.",
        minimum=1,
        maximum=20,
    ),
    Option("crowd_hour", "integer", 12, "Hour the crowd arrives", minimum=0, maximum=22),
    Option(
        "failures",
        "integer",
        3,
        "Random failures",
        "Each strikes a running server at a random time.",
        minimum=0,
        maximum=24,
    ),
    Option(
        "repair_minutes",
        "integer",
        120,
        "Minutes to repair",
        "After a random failure.",
        minimum=10,
        maximum=720,
    ),
    SEED,
)


class Outage(NamedTuple):
    """A server that fails, or with ``recovers`` is repaired, just after a minute of the day.

    Parameters
    ----------
    minute
        Counted from midnight.
    server
        The name of a site.
    recovers
        True for a repair.

    Examples
    --------
    >>> Outage(13 * 60, "Los Angeles")
    Outage(minute=780, server='Los Angeles', recovers=False)
    """

    minute: int
    server: str
    recovers: bool = False


class Accident(NamedTuple):
    """A random failure. ``pick``, in [0, 1), chooses among the servers that are running by then."""

    minute: int
    pick: float


@dataclass(frozen=True)
class Scenario:
    """All the chance in a day's events, drawn beforehand so that nothing the servers do can shift it."""

    demands: Floats  # a row for each tick, from 00:00 to 24:00
    crowd: Bools
    crowded: Bools  # by tick
    accidents: tuple[Accident, ...]


def draw_scenario(
    instance: Instance, seed: int, swing: float, crowd: float, crowd_hour: int, failures: int
) -> Scenario:
    demand_rng, failure_rng = np.random.default_rng(seed).spawn(2)
    minutes = np.arange(0, MINUTES_A_DAY + 1, TICK)
    daily = 1 + swing * np.cos(math.tau * (minutes / 60 - _PEAK_HOUR) / 24)
    noise = demand_rng.uniform(1 - _NOISE, 1 + _NOISE, (len(minutes), instance.n_clients))
    demands = daily[:, None] * noise * instance.demands
    region = _region(instance, demand_rng)
    since = minutes - 60 * crowd_hour
    crowded = (since >= 0) & (since < _CROWD_MINUTES) & (crowd > 1)
    demands[np.ix_(crowded, region)] *= crowd
    if (instance.demands % 1 == 0).all() and instance.demands.mean() >= _LEAST_MEAN_TO_ROUND:
        demands = demands.round()  # whole requests stay whole, where there are enough to show the swing
    accidents = []
    for when, pick in failure_rng.random((failures, 2)).tolist():
        minute = TICK + int(when * (MINUTES_A_DAY - 2 * TICK))
        accidents.append(Accident(minute, pick))
    return Scenario(demands, region, crowded, tuple(sorted(accidents)))


def clock(minute: float) -> str:
    hours, minutes = divmod(int(minute), 60)
    return f"{hours:02}:{minutes:02}"


def _region(instance: Instance, rng: np.random.Generator) -> Bools:
    """The clients nearest to a random site."""
    active = np.flatnonzero(instance.demands)
    site = rng.integers(instance.n_sites)
    nearest_first = active[np.argsort(instance.distances[site, active], kind="stable")]
    size = math.ceil(_CROWD_SHARE * len(active))
    return np.isin(np.arange(instance.n_clients), nearest_first[:size])
