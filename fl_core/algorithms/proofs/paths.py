"""The paths and cycles between a local and an optimal solution (§3.4 and appendix A.1 of Bansal's thesis).

Under capacities a client cannot simply move to its optimal site, which may be full. So see the difference between
the two assignments as a flow from site to site, with an arc for each ``Handover`` of a client. Like any flow, it
splits into paths and cycles. A path starts at a site that has less load in the optimum and ends at one that has
more. Shifting every client on it one site on changes only the loads at its ends, so the proofs move whole paths.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fl_core.algorithms.proofs.argument import Mix, Reroute, Route
from fl_core.algorithms.proofs.handovers import Handover, handovers
from fl_core.model.arrays import Bools, Floats
from fl_core.model.instance import Instance
from fl_core.model.solution import Solution, site_charges
from fl_core.model.tolerances import AGREEMENT
from fl_core.model.words import listing

_Unrouted = dict[int, dict[Handover, float]]
"""By giver, how much of each handover is on no path or cycle yet."""


class Path(NamedTuple):
    """``amount`` units along a chain in which each client moves from its own site to its optimal one."""

    steps: tuple[Handover, ...]
    amount: float

    @property
    def start(self) -> int:
        return self.steps[0].giver

    @property
    def end(self) -> int:
        return self.steps[-1].taker

    @property
    def shift(self) -> float:
        """The change in service cost if every client on the path moves on."""
        return self.amount * sum(step.new_cost - step.old_cost for step in self.steps)

    @property
    def length(self) -> float:
        """What the path's clients pay in both solutions together."""
        return self.amount * sum(step.new_cost + step.old_cost for step in self.steps)

    def shifted(self, share: float, route: Route) -> list[Reroute]:
        """Move ``share`` of the path's amount one site on."""
        if share <= 0:
            return []
        return [
            Reroute(step.client, step.giver, step.taker, share * self.amount, route) for step in self.steps
        ]


class Comparison:
    """A solution against the optimum. Opening costs are multiplied by ``scale``, as the search saw them.

    Attributes
    ----------
    costs
        The values of F, C, F* and C*.
    noise
        A difference in cost this small is a rounding error.
    rise
        How much more each site costs in the optimum.
    common
        What each site costs in both.
    leaving, entering
        The sites that are open only here, and only in the optimum.
    """

    def __init__(self, instance: Instance, local: Solution, optimum: Solution, scale: float = 1.0) -> None:
        self.instance = instance
        self.local = local
        self.optimum = optimum
        self.scale = scale
        self.names = instance.facility_names
        self.costs = Mix(local.opening_cost, local.service_cost, optimum.opening_cost, optimum.service_cost)
        self.noise = AGREEMENT * local.cost * max(1.0, scale)
        here = scale * site_charges(instance, local)
        there = scale * site_charges(instance, optimum)
        self.rise: list[float] = (there - here).tolist()
        self.common: Floats = np.minimum(here, there)
        self.leaving: list[int] = np.flatnonzero(local.is_open & ~optimum.is_open).tolist()
        self.entering: list[int] = np.flatnonzero(optimum.is_open & ~local.is_open).tolist()

    def listed(self, sites: Iterable[int]) -> str:
        """The sites' names, cut short enough for a title or a formula."""
        return listing(self.instance.names_of(sites), most=3)

    @cached_property
    def _decomposed(self) -> tuple[list[Path], list[Path]]:
        return decompose(self.instance, self.local, self.optimum)

    @property
    def paths(self) -> list[Path]:
        return self._decomposed[0]

    @property
    def cycles(self) -> list[Path]:
        return self._decomposed[1]

    @property
    def closing_paths(self) -> list[Path]:
        """The paths from the sites that the optimum closes."""
        return [path for path in self.paths if not self.optimum.is_open[path.start]]


def by_end(paths: Iterable[Path]) -> dict[int, list[Path]]:
    """The paths that end at each site."""
    ending: dict[int, list[Path]] = defaultdict(list)
    for path in sorted(paths, key=lambda path: path.end):
        ending[path.end].append(path)
    return ending


def decompose(instance: Instance, local: Solution, optimum: Solution) -> tuple[list[Path], list[Path]]:
    """Paths from the sites that lose load to those that gain it, and cycles for the rest of the difference."""
    slack = instance.load_slack
    surplus = local.loads - optimum.loads
    unrouted: _Unrouted = defaultdict(dict)
    for step in handovers(instance, local, optimum):
        unrouted[step.giver][step] = step.amount
    paths = []
    cycles = []

    for start in range(instance.n_sites):
        while unrouted[start] and surplus[start] > slack:
            walk = _walk(unrouted, start, is_end=surplus < -slack)
            if walk.start == walk.end:
                cycles.append(walk)
            elif surplus[walk.end] < -slack:
                amount = float(min(walk.amount, surplus[start], -surplus[walk.end]))
                walk = Path(walk.steps, amount)
                surplus[start] -= amount
                surplus[walk.end] += amount
                paths.append(walk)
            _take_out(unrouted, walk, slack)

    # Once every surplus has been sent along paths, whatever is left can only go round in cycles.
    nowhere = np.zeros(instance.n_sites, dtype=bool)
    for start in range(instance.n_sites):
        while unrouted[start]:
            walk = _walk(unrouted, start, is_end=nowhere)
            if walk.start == walk.end:
                cycles.append(walk)
            _take_out(unrouted, walk, slack)
    return paths, cycles


def _walk(unrouted: _Unrouted, site: int, is_end: Bools) -> Path:
    """Follow handovers to an end, or to a site met before, in which case only the cycle is returned.

    Its amount is the most that every step can carry. Only a rounding error can leave it stuck anywhere else.
    """
    steps: list[Handover] = []
    reached: dict[int, int] = {}
    while site not in reached and unrouted[site] and not is_end[site]:
        reached[site] = len(steps)
        step = next(iter(unrouted[site]))
        steps.append(step)
        site = step.taker
    if site in reached:
        steps = steps[reached[site] :]
    return Path(tuple(steps), min(unrouted[step.giver][step] for step in steps))


def _take_out(unrouted: _Unrouted, path: Path, slack: float) -> None:
    for step in path.steps:
        unrouted[step.giver][step] -= path.amount
        if unrouted[step.giver][step] <= slack:
            del unrouted[step.giver][step]
