"""Which sites are open and who serves whom."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fl_core.model.arrays import Bools, Floats, Ints, frozen
from fl_core.model.distances import nearest_sites
from fl_core.model.instance import Instance
from fl_core.model.tolerances import DRIFT
from fl_core.model.words import count

# A pair packs into one integer, with the client above the site, so that one sort orders the pairs.
_SITE_BITS = 32
_SITE_MASK = (1 << _SITE_BITS) - 1


@dataclass(frozen=True, eq=False)
class Flows:
    """Amounts of demand on (site, client) pairs, by index. In a step the amounts are signed changes."""

    sites: Ints
    clients: Ints
    amounts: Floats

    @classmethod
    def of(cls, sites: Any = (), clients: Any = (), amounts: Any = ()) -> "Flows":
        return cls(
            frozen(np.array(sites, dtype=np.int64)),
            frozen(np.array(clients, dtype=np.int64)),
            frozen(np.array(amounts, dtype=np.float64)),
        )

    @classmethod
    def from_matrix(cls, amounts: Floats) -> "Flows":
        sites, clients = np.nonzero(amounts > 0)
        return cls.of(sites, clients, amounts[sites, clients])

    @classmethod
    def from_choices(cls, site_of: Ints, demands: Floats) -> "Flows":
        """Each client wholly at one site, or nowhere if its entry is negative."""
        clients = ((site_of >= 0) & (demands > 0)).nonzero()[0]
        return cls.of(site_of[clients], clients, demands[clients])

    def __len__(self) -> int:
        return len(self.amounts)

    def __repr__(self) -> str:
        return f"<Flows on {count(len(self), 'pair')}>"

    def by_client(self) -> list[tuple[int, int, float]]:
        """Rows of (client, site, amount), in that order."""
        return sorted(zip(self.clients.tolist(), self.sites.tolist(), self.amounts.tolist(), strict=True))

    def loads(self, n_sites: int) -> Floats:
        return np.bincount(self.sites, self.amounts, n_sites).astype(np.float64)

    def to_matrix(self, n_sites: int, n_clients: int) -> Floats:
        matrix = np.zeros((n_sites, n_clients))
        np.add.at(matrix, (self.sites, self.clients), self.amounts)
        return matrix

    def plus(self, other: "Flows", sign: float = 1.0) -> "Flows":
        """The sum (or with ``sign=-1`` the difference), without the pairs that cancel."""
        pairs = np.concatenate([self._packed_pairs(), other._packed_pairs()])
        amounts = np.concatenate([self.amounts, sign * other.amounts])
        size = len(self)
        if size == len(other):
            # Between two steps most pairs cancel in place, and need no sorting.
            differs = (pairs[:size] != pairs[size:]) | (amounts[:size] != -amounts[size:])
            differs = np.concatenate([differs, differs])
            pairs = pairs[differs]
            amounts = amounts[differs]
        return _summed(pairs, amounts)

    def _packed_pairs(self) -> Ints:
        return self.clients << _SITE_BITS | self.sites


def _summed(pairs: Ints, amounts: Floats) -> Flows:
    """One flow for each different packed pair, unless its amounts cancel."""
    if not len(pairs):
        return Flows.of()
    order = pairs.argsort(kind="stable")
    pairs = pairs[order]
    amounts = amounts[order]
    is_first = np.empty(len(pairs), dtype=bool)
    is_first[0] = True
    is_first[1:] = pairs[1:] != pairs[:-1]
    group = is_first.cumsum() - 1
    totals = np.bincount(group, amounts).astype(np.float64, copy=False)
    kept = (np.abs(totals) > DRIFT * np.bincount(group, np.abs(amounts))).nonzero()[0]
    pairs = pairs[is_first][kept]
    return Flows(frozen(pairs & _SITE_MASK), frozen(pairs >> _SITE_BITS), frozen(totals[kept]))


@dataclass(frozen=True, eq=False)
class Solution:
    """An open set with its assignment and cost.

    Attributes
    ----------
    is_open
        For each site, whether it is open.
    flows
        Who serves whom, as the arrays ``sites``, ``clients`` and ``amounts``.
    opening_cost, service_cost
        The two parts of ``cost``.
    unserved
        The demand that has no site yet, part-way through a run.

    Examples
    --------
    >>> import fl_core
    >>> instance = fl_core.Instance([[1, 4], [5, 2]], opening_costs=3)
    >>> solution = fl_core.solve(instance, "greedy-add").solution
    >>> solution
    <Solution: cost 8, 1 of 2 sites open>
    >>> solution.is_open.tolist(), solution.loads.tolist()
    ([True, False], [2.0, 0.0])
    """

    is_open: Bools
    flows: Flows
    opening_cost: float
    service_cost: float
    unserved: float = 0.0

    def __repr__(self) -> str:
        sites = f"{len(self.open_sites)} of {count(len(self.is_open), 'site')} open"
        unserved = f", {self.unserved:.10g} unserved" if self.unserved else ""
        return f"<Solution: cost {self.cost:.10g}, {sites}{unserved}>"

    @classmethod
    def of(cls, instance: Instance, is_open: Bools, flows: Flows) -> "Solution":
        """Price an assignment by the instance's rules. In a covering problem the open sites decide it."""
        is_open = frozen(np.array(is_open, dtype=bool))
        rules = instance.problem.rules
        if rules.covering:
            flows = _nearest_in_reach(instance, is_open)
            service, unserved = _covering_cost(instance, flows)
        else:
            service = (instance.costs[flows.sites, flows.clients] * flows.amounts).sum()
            unserved = instance.total_demand - float(flows.amounts.sum())
            if unserved <= instance.load_slack:
                unserved = 0.0
        opening = sum(_curve_charges(instance, flows)) if rules.curves else instance.site_costs[is_open].sum()
        return cls(is_open, flows, float(opening), float(service), unserved)

    @classmethod
    def empty(cls, instance: Instance) -> "Solution":
        """The solution with no site open."""
        return cls.of(instance, np.zeros(instance.n_sites, dtype=bool), Flows.of())

    @property
    def cost(self) -> float:
        """The opening cost plus the service cost."""
        return self.opening_cost + self.service_cost

    @property
    def open_sites(self) -> list[int]:
        """The indices of the open sites."""
        return np.flatnonzero(self.is_open).tolist()

    @property
    def loads(self) -> Floats:
        """The demand that each site serves."""
        return self.flows.loads(len(self.is_open))


def left_out(instance: Instance, flows: Flows) -> Bools:
    """The clients with demand whom no site serves."""
    return (np.bincount(flows.clients, minlength=instance.n_clients) == 0) & (instance.demands > 0)


def _nearest_in_reach(instance: Instance, is_open: Bools) -> Flows:
    if not is_open.any():
        return Flows.of()
    nearest = nearest_sites(instance.distances, is_open)
    if instance.radius is not None:
        reach = instance.distances[nearest, np.arange(instance.n_clients)]
        nearest[~instance.problem.covers(reach)] = -1
    return Flows.from_choices(nearest, instance.demands)


def _covering_cost(instance: Instance, flows: Flows) -> tuple[float, float]:
    """The service cost, and the demand that still needs a site."""
    outside = float(instance.demands[left_out(instance, flows)].sum())
    service = instance.problem.rules.service
    if service == "uncovered":
        return outside, 0.0
    if service == "greatest":
        trips = instance.distances[flows.sites, flows.clients]
        return float(trips.max(initial=0.0)), outside
    return 0.0, outside


def in_use(instance: Instance, flows: Flows) -> Solution:
    """The solution that opens only the sites that serve someone or must open."""
    return Solution.of(instance, (flows.loads(instance.n_sites) > 0) | instance.forced_open, flows)


def site_charges(instance: Instance, solution: Solution) -> Floats:
    """What each site costs: its opening cost if open, or under cost curves the cost of its load."""
    if instance.problem.rules.curves:
        return np.array(_curve_charges(instance, solution.flows))
    return instance.site_costs * solution.is_open


def _curve_charges(instance: Instance, flows: Flows) -> list[float]:
    loads = np.minimum(flows.loads(instance.n_sites), instance.max_loads).tolist()
    return [curve(load, instance.load_slack) for curve, load in zip(instance.curves, loads, strict=True)]
