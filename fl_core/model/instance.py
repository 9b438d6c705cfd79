"""The validated, read-only instance."""

import dataclasses
import hashlib
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, Literal

import numpy as np

from fl_core.model import validation
from fl_core.model.arrays import Bools, Floats, frozen
from fl_core.model.curve import CostCurve
from fl_core.model.distances import is_metric, point_distances
from fl_core.model.errors import InputError
from fl_core.model.limits import require_size
from fl_core.model.network import Network
from fl_core.model.problem import Problem
from fl_core.model.words import count, listing, quoted

DistanceSource = Literal["matrix", "graph", "plane", "sphere"]

# Arguments of the constructor that are stored under their own names.
_STORED = (
    *("problem", "demands", "opening_costs", "capacities", "status", "cost_curves"),
    *("facility_names", "client_names", "facility_xy", "client_xy", "geographic"),
    *("network", "facility_nodes", "client_nodes", "name", "description", "start", "algorithm", "notices"),
)


class Instance:
    """Candidate sites, clients, the distances between them, and the problem to solve.

    Distances come from ``costs`` if given, else from ``network``, else from the coordinates.
    Arrays may be lists, NumPy arrays or pandas objects; labelled ones are matched by name.

    Parameters
    ----------
    costs
        A row a site and a column a client, per unit of demand. NaN, None or infinity forbids the pair.
    problem, k, min_load
        A kind's name or a ``Problem``. By default the kind follows from the other arguments.
    demands, opening_costs, capacities
        One number for all or one each. The defaults are 1, 0 and unlimited.
    status
        For each site ``"open"`` (must open), ``"closed"`` (may not) or None.
    cost_curves
        For each site ``[[load, cost], ...]``, or None for a fixed charge. Used by ``universal``.
    facility_xy, client_xy, geographic
        Rows of (x, y), or of (longitude, latitude) if ``geographic``.
    network, facility_nodes, client_nodes
        A ``Network``, and the node at which each site and client stands.
    start, algorithm
        The open sites from which a local search starts by default, and the algorithm the app shows first.
    notices
        Sentences on what was assumed while reading the data.
    """

    def __init__(
        self,
        costs: Any = None,
        *,
        problem: str | Problem | None = None,
        k: int | None = None,
        min_load: float | None = None,
        demands: Any = None,
        opening_costs: Any = None,
        capacities: Any = None,
        status: Iterable[str | None] | None = None,
        cost_curves: Iterable[Any] | None = None,
        facility_names: Iterable[object] | None = None,
        client_names: Iterable[object] | None = None,
        facility_xy: Any = None,
        client_xy: Any = None,
        geographic: bool = False,
        network: Network | None = None,
        facility_nodes: Iterable[str | None] | None = None,
        client_nodes: Iterable[str | None] | None = None,
        name: str = "Untitled",
        description: str = "",
        start: Iterable[str] | None = None,
        algorithm: str | None = None,
        notices: Iterable[str] = (),
    ) -> None:
        if costs is not None and not hasattr(costs, "iloc"):
            costs = frozen(validation.numbers(costs, "costs"))
        if costs is not None and costs.ndim != 2:
            raise InputError("The costs must be a matrix: a row a site, a column a client.")
        sites = self.facility_names = _names("site", facility_names, costs, facility_nodes, facility_xy)
        clients = self.client_names = _names("client", client_names, costs, client_nodes, client_xy)
        require_size(len(sites), len(clients))
        self.name, self.description, self.algorithm = str(name), str(description), algorithm
        self.demands = validation.amounts(demands, clients, "client", "demand", 1.0)
        if not self.demands.any():
            raise InputError("Every demand is 0, so there is nothing to serve.")
        self.opening_costs = validation.amounts(opening_costs, sites, "site", "opening cost", 0.0)
        self.capacities = validation.amounts(capacities, sites, "site", "capacity", np.inf)
        self.status = _statuses(status, sites)
        self.cost_curves = _curves(cost_curves, sites)
        self.problem = self._problem(problem, k, min_load)
        self.geographic, self.network = bool(geographic), network
        self.facility_xy = validation.points(facility_xy, sites, "site", self.geographic)
        self.client_xy = validation.points(client_xy, clients, "client", self.geographic)
        self.facility_nodes = _nodes(facility_nodes, sites, "site", network)
        self.client_nodes = _nodes(client_nodes, clients, "client", network)
        self.distance_source: DistanceSource
        self.distances, self.distance_source, blanks = self._measure(costs)
        self.start = None if start is None else tuple(map(str, start))
        self.sites_named(self.start or ())
        notes = [f"{count(blanks, 'blank cost')}: each is read as a forbidden pair."] if blanks else []
        self.notices = tuple(dict.fromkeys([*notices, *notes]))
        self._sealed = True

    def __setattr__(self, name: str, value: object) -> None:
        if "_sealed" in self.__dict__:
            raise AttributeError("An instance is read-only; replace() makes a changed copy.")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.kind}, {self.n_sites} sites, {self.n_clients} clients>"

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some constructor arguments changed, validated afresh."""
        arguments = {name: getattr(self, name) for name in _STORED}
        arguments["costs"] = self.distances if self.distance_source == "matrix" else None
        if isinstance(changes.get("problem"), str):
            kept = dataclasses.asdict(self.problem) | {"kind": changes["problem"]}
            given = {name: changes[name] for name in ("k", "min_load") if changes.get(name) is not None}
            changes["problem"] = Problem(**kept | given)
        return Instance(**arguments | changes)

    def posed_as(
        self, problem: str | None = None, k: int | None = None, min_load: float | None = None
    ) -> "Instance":
        """The same data as another problem. A ``k`` or ``min_load`` alone implies its kind."""
        implied = "k-median" if k is not None else "lower-bounded" if min_load is not None else None
        kind = implied if problem is None else problem
        return self if kind is None else self.replace(problem=kind, k=k, min_load=min_load)

    @property
    def kind(self) -> str:
        return self.problem.kind

    @property
    def n_sites(self) -> int:
        return len(self.facility_names)

    @property
    def n_clients(self) -> int:
        return len(self.client_names)

    @cached_property
    def total_demand(self) -> float:
        return float(self.demands.sum())

    @property
    def load_slack(self) -> float:
        """The rounding error allowed in a load, so that 0.1 and 0.2 fit in 0.3."""
        return 1e-10 * self.total_demand

    @cached_property
    def costs(self) -> Floats:
        """The cost per unit of demand under this problem's rule; infinite for a forbidden pair."""
        return frozen(self.problem.unit_costs(self.distances))

    @cached_property
    def site_costs(self) -> Floats:
        """The opening costs that this problem charges. ``universal`` charges ``curves`` instead."""
        return self.opening_costs if self.problem.rules.opening_costs else frozen(np.zeros(self.n_sites))

    @cached_property
    def max_loads(self) -> Floats:
        """The capacities that this problem enforces."""
        if self.kind == "universal":
            ends = zip(self.cost_curves, self.capacities, strict=True)
            return frozen(np.array([curve.capacity if curve else capacity for curve, capacity in ends]))
        return self.capacities if self.problem.rules.capacities else frozen(np.full(self.n_sites, np.inf))

    @property
    def min_load(self) -> float:
        """The least load of an open site that this problem enforces."""
        return (self.problem.min_load or 0.0) if self.kind == "lower-bounded" else 0.0

    @property
    def max_open(self) -> int:
        """The most sites that this problem lets open."""
        return min(self.problem.k or 0, self.n_sites) if self.kind == "k-median" else self.n_sites

    @cached_property
    def curves(self) -> tuple[CostCurve, ...]:
        """Every site's cost by load: its own curve in ``universal``, else a fixed charge."""
        own = self.cost_curves if self.kind == "universal" else (None,) * self.n_sites
        ends = np.where(np.isinf(self.max_loads), self.total_demand, self.max_loads)
        sites = zip(own, self.site_costs, ends, strict=True)
        return tuple(curve or CostCurve.fixed_charge(cost, end) for curve, cost, end in sites)

    @cached_property
    def forced_open(self) -> Bools:
        return frozen(np.array([status == "open" for status in self.status]))

    @cached_property
    def forced_closed(self) -> Bools:
        return frozen(np.array([status == "closed" for status in self.status]))

    @cached_property
    def has_forbidden_pairs(self) -> bool:
        return bool(self.distances.max() == np.inf)

    @cached_property
    def is_metric(self) -> bool | None:
        """Whether the distances obey the triangle inequality; None if the matrix is too large to tell."""
        return is_metric(self.distances) if self.distance_source == "matrix" else not self.has_forbidden_pairs

    @cached_property
    def site_distances(self) -> Floats:
        """Distances between sites: by geometry where there is one, else through the best client."""
        if self.distance_source == "matrix":
            apart = np.array([(self.distances + row).min(axis=1) for row in self.distances])
            np.fill_diagonal(apart, 0)
            return frozen(apart)
        if self.network:
            nodes = self.network.locate(map(str, self.facility_nodes))
            return frozen(self.network.distances(nodes, nodes))
        return frozen(point_distances(self.facility_xy, self.facility_xy, self.geographic))

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all the content, for caches."""
        digest = hashlib.sha256(self.distances.data if self.distance_source == "matrix" else b"")
        for name in _STORED:
            value = getattr(self, name)
            if isinstance(value, Network):
                value = (value.nodes, value.edges, value.xy.tobytes())
            digest.update(value.tobytes() if isinstance(value, np.ndarray) else repr(value).encode())
        return digest.hexdigest()

    def sites_named(self, names: Iterable[str]) -> Bools:
        """The named sites as a mask."""
        places = {name: place for place, name in enumerate(self.facility_names)}
        mask = np.zeros(self.n_sites, dtype=bool)
        for name in names:
            if name not in places:
                raise InputError(f"There is no site {quoted(name)}. The sites are {listing(places, 8)}.")
            mask[places[name]] = True
        return mask

    def names_of(self, sites: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.facility_names[site] for site in sites)

    def _problem(self, given: str | Problem | None, k: int | None, min_load: float | None) -> Problem:
        parameters: dict[str, Any] = {"k": k, "min_load": min_load}
        if isinstance(given, Problem):
            return dataclasses.replace(given, **{key: v for key, v in parameters.items() if v is not None})
        implied = {
            "k-median": k is not None,
            "lower-bounded": min_load is not None,
            "universal": any(self.cost_curves),
            "capacitated": bool(np.isfinite(self.capacities).any()),
        }
        default = next((kind for kind, holds in implied.items() if holds), "uncapacitated")
        return Problem(default if given is None else given, **parameters)

    def _measure(self, costs: Any) -> tuple[Floats, DistanceSource, int]:
        if costs is not None:
            matrix, blanks = validation.cost_matrix(costs, self.facility_names, self.client_names)
            return matrix, "matrix", blanks
        for noun, owners, nodes, xy in (
            ("site", self.facility_names, self.facility_nodes, self.facility_xy),
            ("client", self.client_names, self.client_nodes, self.client_xy),
        ):
            lost = np.array([node is None for node in nodes]) if self.network else np.isnan(xy[:, 0])
            if lost.any():
                lacks = "no node in the graph" if self.network else "no coordinates"
                raise InputError(
                    f"The {noun} {quoted(owners[int(np.argmax(lost))])} has {lacks}, and there is no cost matrix."
                )
        if self.network:
            ends = (
                self.network.locate(map(str, nodes)) for nodes in (self.facility_nodes, self.client_nodes)
            )
            return frozen(self.network.distances(*ends)), "graph", 0
        lengths = point_distances(self.facility_xy, self.client_xy, self.geographic)
        return frozen(lengths), "sphere" if self.geographic else "plane", 0


def _names(noun: str, given: Iterable[object] | None, costs: Any, nodes: Any, xy: Any) -> tuple[str, ...]:
    axis = 0 if noun == "site" else 1
    if given is None:
        given = validation.labels(costs, ("index", "columns")[axis]) or validation.labels(xy)
    if given is not None:
        listed = list(given)
        return validation.names(listed, len(listed), noun)
    if costs is not None:
        return validation.names(None, costs.shape[axis], noun)
    placed = nodes if nodes is not None else xy
    if not hasattr(placed, "__len__"):
        raise InputError(f"Give a cost matrix, or coordinates or graph nodes for the {noun}s.")
    return validation.names(None, len(placed), noun)


def _statuses(given: Iterable[str | None] | None, sites: Sequence[str]) -> tuple[str | None, ...]:
    statuses = validation.each(given, sites, "site", "statuses")
    for site, status in zip(sites, statuses, strict=True):
        if status not in (None, "open", "closed"):
            raise InputError(
                f"The status of site {quoted(site)} is {quoted(status)}; use 'open' or 'closed'."
            )
    return statuses


def _curves(given: Iterable[Any] | None, sites: Sequence[str]) -> tuple[CostCurve | None, ...]:
    curves = validation.each(given, sites, "site", "cost curves")
    return tuple(
        None if curve is None else CostCurve.of(getattr(curve, "points", curve), f"site {quoted(site)}")
        for site, curve in zip(sites, curves, strict=True)
    )


def _nodes(
    given: Iterable[str | None] | None, owners: Sequence[str], noun: str, network: Network | None
) -> tuple[str | None, ...]:
    nodes = tuple(
        None if node is None else str(node) for node in validation.each(given, owners, noun, "nodes")
    )
    for owner, node in zip(owners, nodes, strict=True):
        if node is not None and (network is None or node not in network.index):
            raise InputError(
                f"The {noun} {quoted(owner)} stands at node {quoted(node)}, which no edge reaches."
            )
    return nodes
