"""The weights and the mapping π of the proof for equal capacities (§3.2 and §3.4 of Bansal's thesis).

When a test move closes a site, the other open sites should absorb as much of its load as they can. Two clients that
share a site in the optimum are near each other, so one can take the other's site: π pairs such clients. Each client
gets a weight, the share of it that moves that way. The weights are kept low enough that no site is sent more than
it has room for, and that no one site holds over half of the weight at an optimal site. Then the weight at each
optimal site can be paired off so that partners always come from different sites.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from fl_core.algorithms.proofs.paths import Comparison, Path
from fl_core.model.tolerances import ROUNDING


class Partners:
    """For each swap path, the share that other open sites absorb when its start closes, and which sites those are.

    Attributes
    ----------
    paths
        The swap paths: from a site that the optimum closes to one that it opens. The rest is indexed like them.
    transfers
        By start, the paths that end at a site open in both solutions.
    starting, ending
        By site, the places in ``paths`` of those that start there, and of those that end there.
    weights
        The thesis's wt, per unit of demand. What is left, res-wt, needs a new site.
    pi
        The amount of each path that goes to the start of each partner path.
    captor
        By optimal site, the site that held over half of the weight there, if one did.
    """

    def __init__(self, comparison: Comparison) -> None:
        instance = comparison.instance
        capacities = np.minimum(instance.max_loads, instance.total_demand)
        self.capacity = float(capacities[~instance.forced_closed].min())
        self.paths: list[Path] = []
        self.transfers: dict[int, list[Path]] = defaultdict(list)
        self.starting: dict[int, list[int]] = defaultdict(list)
        self.ending: dict[int, list[int]] = defaultdict(list)
        for path in sorted(comparison.closing_paths, key=lambda path: path.start):
            if comparison.local.is_open[path.end]:
                self.transfers[path.start].append(path)
            else:
                self.starting[path.start].append(len(self.paths))
                self.ending[path.end].append(len(self.paths))
                self.paths.append(path)
        self.weights = [0.0] * len(self.paths)
        self.pi: list[dict[int, float]] = [{} for _ in self.paths]
        self.captor: dict[int, int] = {}
        for entering, arriving in self.ending.items():
            self._weigh(entering, arriving)
            for one, other, amount in self._opposite(arriving):
                self.pi[one][other] = amount
                self.pi[other][one] = amount

    def amount(self, paths: list[int]) -> float:
        return sum(self.paths[path].amount for path in paths)

    def weight(self, paths: list[int]) -> float:
        return sum(self.paths[path].amount * self.weights[path] for path in paths)

    def residual(self, paths: list[int]) -> float:
        return sum(self.paths[path].amount * (1 - self.weights[path]) for path in paths)

    def shares(self, leaving: int) -> dict[int, float]:
        """The thesis's λ: how the residual demand of a site divides among the optimum's sites."""
        parts: dict[int, float] = defaultdict(float)
        for path in self.starting[leaving]:
            if self.weights[path] < 1:
                parts[self.paths[path].end] += self.residual([path])
        total = sum(parts.values())
        return {entering: part / total for entering, part in sorted(parts.items())}

    def _initial_weight(self, site: int) -> float:
        """The share of its load that a site may hand on: no more than it has the spare room to take back."""
        load = self.amount(self.starting[site])
        return min(1, max(0, self.capacity / load - 1))

    def _weigh(self, entering: int, arriving: list[int]) -> None:
        """Weigh the paths to one optimal site. A site with over half of the weight there is cut back to half."""
        by_start: dict[int, list[int]] = defaultdict(list)
        for path in arriving:
            by_start[self.paths[path].start].append(path)
        totals = {
            start: self._initial_weight(start) * self.amount(paths) for start, paths in by_start.items()
        }
        for start, paths in by_start.items():
            weight = self._initial_weight(start)
            others = sum(total for site, total in totals.items() if site != start)
            if totals[start] > others * (1 + ROUNDING):
                self.captor[entering] = start
                weight = weight * others / totals[start]
            if weight > 1 - ROUNDING:
                weight = 1.0
            for path in paths:
                self.weights[path] = weight

    def _opposite(self, arriving: list[int]) -> Iterator[tuple[int, int, float]]:
        """Lay the weights round a circle, site by site, and pair each point with the one opposite.

        No site covers more than half of the circle, so partners never share a site.
        """
        ends = np.cumsum([self.weight([path]) for path in arriving])
        half = ends[-1] / 2
        # Fold the second half onto the first. Between two cuts, neither side passes from one path to the next.
        cuts = np.unique(np.concatenate([[0, half], ends[ends < half], ends[ends > half] - half]))
        for low, high in itertools.pairwise(cuts.tolist()):
            if high - low <= ROUNDING * half:
                continue
            middle = (low + high) / 2
            one = arriving[np.searchsorted(ends, middle)]
            other = arriving[np.searchsorted(ends, middle + half)]
            if self.paths[one].start != self.paths[other].start:  # else a rounding error
                yield one, other, high - low
