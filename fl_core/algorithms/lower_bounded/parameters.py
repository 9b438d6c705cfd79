"""The parameters α, γ and δ of Ahmadian and Swamy, and the bounds of their Theorems 3.1, 3.5 and 4.3."""

import math
from typing import NamedTuple

import numpy as np

from fl_core.algorithms.spec import Options
from fl_core.model.arrays import Floats
from fl_core.model.instance import Instance
from fl_core.model.stopping import SORTING, checkpoint
from fl_core.model.tolerances import DRIFT

BETA = 0.67
"""The least α that the random and the exhaustive choice consider."""

MOST_ALPHAS = 100
AVERAGE_RATIO = 82.6
_ALPHA_DECIMALS = 12  # values of α that agree this far are one


class Setting(NamedTuple):
    """The first search fills each site to ``alpha`` of the minimum, and scales opening costs by ``gamma``."""

    alpha: float
    gamma: float

    @property
    def delta(self) -> float:
        """Prices the supply points of the CDUFL instance."""
        return math.sqrt(2 / self.alpha / transfer_factor(self.alpha))

    @property
    def ratio(self) -> float:
        """Theorem 3.1 for this one α, with R*(α) ≤ C* / (M(1 − α))."""
        alpha, gamma = self
        raised = 2 * alpha / (1 - alpha) if alpha < 1 else math.inf
        return 2 * h(alpha) - 1 + 2 / gamma + raised * (1 + gamma * h(alpha))


def transfer_factor(alpha: float) -> float:
    """What the transfers may cost for each unit of the CDUFL solution's service cost."""
    return 1 / alpha + 2 * alpha / (2 * alpha - 1)


def g(alpha: float) -> float:
    """The ratio on the aggregated instance."""
    return 2 / alpha + 2 * alpha / (2 * alpha - 1) + 2 * math.sqrt(2 / alpha**2 + 4 / (2 * alpha - 1))


def h(alpha: float) -> float:
    """An upper bound on 2g + 1 that can be integrated."""
    return 1 + 4 / alpha + 4 * alpha / (2 * alpha - 1) + 4 * math.sqrt(6 / (2 * alpha - 1))


def _best_k() -> float:
    """The K of γ = K / √h(α), from the means of h under the density 1/α and under the uniform one."""
    log = -math.log(BETA)
    root = math.sqrt(2 * BETA - 1)
    tail = -math.log(2 * BETA - 1)
    weighted = (4 / BETA - 4 + 8 * math.sqrt(6) * (math.pi / 4 - math.atan(root)) + 2 * tail + log) / log
    uniform = (4 * log + 4 * math.sqrt(6) * (1 - root) + 3 * (1 - BETA) + tail) / (1 - BETA)
    return float((log**2 * weighted / uniform) ** 0.25)


K = _best_k()
FIXED = Setting(0.75, 3 / h(0.75))


def settings(instance: Instance, options: Options) -> tuple[list[Setting], int]:
    """The settings to try, and how many there would be with no ``MOST_ALPHAS``."""
    if options["alpha"] == "fixed":
        return [FIXED], 1
    if options["alpha"] == "random":
        # Inverting the distribution function of the density 1 / (α ln(1/β)).
        alphas = np.array([BETA ** (1 - np.random.default_rng(options["seed"]).random())])
    else:
        alphas = _distinct_alphas(instance)
    places = np.linspace(0, len(alphas) - 1, min(len(alphas), MOST_ALPHAS)).round().astype(int)
    return [Setting(alpha, K / math.sqrt(h(alpha))) for alpha in alphas[places].tolist()], len(alphas)


def radii(instance: Instance, alpha: float) -> Floats:
    """Each site's R(α): the least radius that holds a demand of α times the minimum load."""
    wanted = alpha * instance.min_load
    found = np.zeros(instance.n_sites)
    if not wanted:
        return found
    for site in np.flatnonzero(~instance.forced_closed).tolist():
        distances, held = _by_distance(instance, site)
        enough = int(np.searchsorted(held, wanted * (1 - DRIFT)))
        found[site] = distances[min(enough, len(held) - 1)]
    return found


def least_service(instance: Instance, site: int) -> float:
    """What the site pays to serve the minimum load from the nearest clients."""
    distances, held = _by_distance(instance, site)
    return float(distances @ np.diff(np.minimum(held, instance.min_load), prepend=0))


def _distinct_alphas(instance: Instance) -> Floats:
    """The right end of each stretch of [β, 1] on which no radius changes; k / M for unit demands."""
    if not instance.min_load:
        return np.ones(1)
    ends = [np.ones(1)]
    for site in np.flatnonzero(~instance.forced_closed).tolist():
        _, held = _by_distance(instance, site)
        shares = held / instance.min_load
        ends.append(shares[(shares >= BETA) & (shares < 1)])
    return np.unique(np.concatenate(ends).round(_ALPHA_DECIMALS))


def _by_distance(instance: Instance, site: int) -> tuple[Floats, Floats]:
    """The distances of the clients with demand, rising, and the demand within each."""
    checkpoint(4 * SORTING * instance.n_clients)  # a stable sort is the slow kind
    clients = np.flatnonzero(instance.demands)
    clients = clients[np.argsort(instance.costs[site, clients], kind="stable")]
    return instance.costs[site, clients], np.cumsum(instance.demands[clients])
