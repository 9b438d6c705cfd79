"""A day in the life of a service: the distributed algorithm under changing demand and failures (§6)."""

import heapq
from collections.abc import Callable, Iterable
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from fl_core.algorithms.placement.forecast import FORECAST, predict
from fl_core.algorithms.placement.narration.day import Day, DayNarrator
from fl_core.algorithms.placement.policy import POLICY_OPTIONS, Policy
from fl_core.algorithms.placement.scenario import (
    MINUTES_A_DAY,
    SCENARIO_OPTIONS,
    TICK,
    Outage,
    draw_scenario,
)
from fl_core.algorithms.placement.simulation import World, require_simulable
from fl_core.algorithms.run import Progress
from fl_core.algorithms.spec import Options
from fl_core.model.errors import InputError
from fl_core.model.instance import Instance
from fl_core.model.options import Option, read_options
from fl_core.model.solution import Solution
from fl_core.model.words import quoted

__all__ = ["Day", "Outage", "simulate_day"]

DAY_OPTIONS = (*SCENARIO_OPTIONS, FORECAST, *POLICY_OPTIONS)

_MS_A_MINUTE = 60_000.0
_FORECAST_LEAD = 5  # minutes by which the controllers act ahead of each interval
_AFTERMATH = 2  # likewise after a failure or a repair
_DEMAND, _LOOK, _CHANCE, _CHOSEN = range(4)  # the order of events within one minute
_MINUTE = Option("The minute of an outage", "integer", 0, "", minimum=0, maximum=2 * MINUTES_A_DAY)


def simulate_day(
    instance: Instance, outages: Iterable[Outage] = (), *, progress: Progress | None = None, **options: Any
) -> Day:
    """Simulate 24 hours, from no server running. The same arguments give the same day.

    Parameters
    ----------
    instance
        A ``service-placement`` instance.
    outages
        Failures and repairs of your own. An outage changes nothing before its minute.
    progress
        To cancel with. A cancelled day ends early, after at least one step.
    **options
        ``swing``, ``crowd``, ``crowd_hour``, ``failures``, ``repair_minutes``, ``seed`` and ``forecast``,
        and the ``pricing``, ``radius`` and ``epsilon`` of ``distributed-placement``.

    Examples
    --------
    >>> import fl_core
    >>> network = fl_core.load_sample("uphill_move")
    >>> day = simulate_day(network, failures=0)
    >>> [reading.minute for reading in day.readings[:3]]
    [0, 30, 60]
    """
    if not isinstance(instance, Instance) or not instance.problem.rules.response_times:
        raise InputError("A day needs a service-placement instance; posed_as('service-placement') makes one.")
    require_simulable(instance)
    timeline = _Timeline(instance, read_options("simulate_day", DAY_OPTIONS, options))
    for outage in outages:
        timeline.plan(read_outage(instance, outage))
    return timeline.play(progress or Progress())


def read_outage(instance: Instance, given: Any) -> Outage:
    if not isinstance(given, tuple | list) or len(given) not in (2, 3):
        raise InputError(f"An outage is (minute, server) or (minute, server, recovers), not {quoted(given)}.")
    minute, server, recovers = Outage(*given)
    if (instance.sites_named([str(server)]) & instance.forced_closed).any():
        raise InputError(f"{quoted(server)} must stay closed, so it cannot fail or recover.")
    return Outage(_MINUTE.read(minute), str(server), bool(recovers))


class _Timeline:
    """Acts on the world from outside, minute by minute, and has the narrator write down what follows."""

    def __init__(self, instance: Instance, options: Options) -> None:
        self._instance = instance
        self._repair = options["repair_minutes"]
        self._forecaster = options["forecast"]
        self._scenario = draw_scenario(
            instance,
            options["seed"],
            options["swing"],
            options["crowd"],
            options["crowd_hour"],
            options["failures"],
        )
        idle = Solution.of(instance, instance.forced_open, Solution.empty(instance).flows)
        self._world = World(instance, idle, Policy.of(options), options["seed"])
        self._narrator = DayNarrator(self._world)
        self._events: list[tuple[int, int, int, Callable[[], None]]] = []
        self._serials = count()
        self._minute = 0
        self._looks: set[int] = set()
        self._repairs: dict[int, int] = {}  # the minute at which a randomly failed server is due back
        for tick in range(len(self._scenario.demands)):
            self._at(tick * TICK - _FORECAST_LEAD, _DEMAND, partial(self._forecast, tick))
            self._at(tick * TICK, _DEMAND, partial(self._arrive, tick))
            self._look_at(tick * TICK)
        for minute, pick in self._scenario.accidents:
            self._at(minute, _CHANCE, partial(self._fail_at_random, pick))

    def plan(self, outage: Outage) -> None:
        site = self._instance.facility_names.index(outage.server)
        self._at(outage.minute, _CHOSEN, partial(self._switch, site, outage.recovers))

    def play(self, progress: Progress) -> Day:
        while self._events and not (progress.cancelled and self._narrator.steps):
            self._minute, _, _, act = heapq.heappop(self._events)
            self._world.advance((self._minute + _FORECAST_LEAD) * _MS_A_MINUTE)
            act()
            progress.moves = self._narrator.moves
            progress.cost = self._narrator.steps[-1].cost if self._narrator.steps else None
        return self._narrator.close()

    def _at(self, minute: int, order: int, act: Callable[[], None]) -> None:
        heapq.heappush(self._events, (minute, order, next(self._serials), act))

    def _look_at(self, minute: int) -> None:
        if minute not in self._looks:
            self._looks.add(minute)
            self._at(minute, _LOOK, partial(self._narrator.look, minute))

    def _forecast(self, tick: int) -> None:
        """The servers know only the prediction, and rearrange themselves for it."""
        predicted = predict(self._forecaster, self._scenario.demands, tick)
        self._world.router.change_demand(self._narrator.predicted, predicted)
        self._narrator.predicted = predicted
        if self._forecaster == "perfect":  # a failure in the minutes between then meets no second demand
            self._arrive(tick)

    def _arrive(self, tick: int) -> None:
        scenario = self._scenario
        self._narrator.demands = scenario.demands[tick]
        self._narrator.crowd = np.flatnonzero(scenario.crowd & scenario.crowded[tick])

    def _fail_at_random(self, pick: float) -> None:
        running = sorted(site for site, server in self._world.servers.items() if server.running)
        if running:
            site = running[int(pick * len(running))]
            due = self._minute + self._repair
            self._switch(site, recovers=False)
            if due < MINUTES_A_DAY:
                self._repairs[site] = due
                self._at(due, _CHANCE, partial(self._mend, site))

    def _mend(self, site: int) -> None:
        if self._repairs.get(site) == self._minute:
            self._switch(site, recovers=True)

    def _switch(self, site: int, recovers: bool) -> None:
        world = self._world
        if (site in world.failed) != recovers:
            return
        self._repairs.pop(site, None)
        held = sum(world.servers[site].clients.values()) if site in world.servers else 0.0
        if recovers:
            world.recover(site)
        else:
            world.fail(site)
        self._narrator.note_outage(self._minute, site, recovers, held)
        self._look_at(self._minute + _AFTERMATH)
