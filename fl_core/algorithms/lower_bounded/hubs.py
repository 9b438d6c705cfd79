"""The aggregated instance, in which all demand stands at the sites that the first stage opened."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fl_core.model.arrays import Floats, Ints
from fl_core.model.instance import Instance
from fl_core.model.solution import Solution


@dataclass(frozen=True, eq=False)
class Hubs:
    """Hub k is site ``sites[k]`` and holds ``loads[k]``, the paper's nᵢ. Loads within ``slack`` are equal."""

    sites: Ints
    names: tuple[str, ...]
    loads: Floats
    distances: Floats
    minimum: float
    slack: float

    @classmethod
    def of(cls, instance: Instance, bicriteria: Solution) -> "Hubs":
        sites = np.flatnonzero(bicriteria.is_open)
        if instance.distance_source == "matrix":  # far cheaper for the hubs alone than for every site
            apart = Instance(instance.costs[sites]).site_distances
        else:
            apart = instance.site_distances[np.ix_(sites, sites)]
        # Exact symmetry keeps every cycle of nearest neighbours to length 2.
        apart = np.minimum(apart, apart.T)
        loads = bicriteria.loads[sites]
        slack = instance.load_slack / 4
        return cls(sites, instance.names_of(sites), loads, apart, instance.min_load, slack)

    def __len__(self) -> int:
        return len(self.sites)

    @cached_property
    def needs(self) -> Floats:
        return np.where(self.loads < self.minimum - self.slack, self.minimum - self.loads, 0.0)

    @cached_property
    def spares(self) -> Floats:
        return np.where(self.loads > self.minimum + self.slack, self.loads - self.minimum, 0.0)

    @cached_property
    def neighbours(self) -> Ints:
        """Each hub's nearest other hub; ties go to the first."""
        return (self.distances + np.diag(np.full(len(self), np.inf))).argmin(axis=1)

    def closing_prices(self, delta: float) -> Floats:
        """The cost δ·min(n, M)·l(i) of each hub's unlimited supply point."""
        apart = self.distances[np.arange(len(self)), self.neighbours]
        return delta * np.minimum(self.loads, self.minimum) * apart
