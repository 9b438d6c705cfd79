"""Lower bounds on a cover from prices on its clients, and the sites that they rule in or out.

The prices are Lagrange multipliers. A site's net cost, or reduced cost, is its own less the prices of the
clients that it covers. All the prices, plus the net costs that are negative, are a lower bound. Deciding a site
against its net cost raises that bound by a known amount; if it then passes the target, the site is fixed.
"""

from dataclasses import dataclass

import numpy as np

from fl_core.algorithms.covering.cover import Cover
from fl_core.algorithms.covering.prices_kernel import price_sites, raise_bound
from fl_core.algorithms.run import Run
from fl_core.model.arrays import Bools, Floats
from fl_core.model.tolerances import ROUNDING

_STEPS_AT_ONCE = 150
_MOST_BATCHES = 12
_FIRST_STRIDE = 0.3
_STALLED = 0.05  # a batch that gains less than this share of the remaining gap is the last
_SHRUNK_ENOUGH = 0.8  # a cover is priced again if fixing left less than this share of it


@dataclass(frozen=True)
class Prices:
    """A bound on the whole cost, the sites that the prices choose, and how often each was chosen lately."""

    bound: float
    net: Floats
    chosen: Bools
    shares: Floats

    @classmethod
    def of(cls, cover: Cover, target: float, run: Run) -> "Prices":
        """Raise the bound until it passes ``target`` or stalls."""
        n_sites = len(cover.sites)
        net = np.zeros(n_sites)
        chosen = np.zeros(n_sites, dtype=bool)
        shares = np.zeros(n_sites)
        goal = target - cover.base
        if cover.is_settled or goal < 0:
            return cls(cover.base, net, chosen, shares)

        prices = np.minimum(cover.penalties, goal / len(cover.penalties))
        stride = _FIRST_STRIDE
        bound = -np.inf
        problem = (cover.clients_of, cover.costs, cover.penalties, cover.most)
        for _ in range(_MOST_BATCHES):
            before = bound
            bound, stride = raise_bound(*problem, goal, prices, shares, stride, _STEPS_AT_ONCE)
            stalled = bound - before < _STALLED * (goal - bound)
            if bound > goal or stalled or run.should_stop():
                break
        bound = price_sites(cover.clients_of, cover.costs, cover.most, prices, net, chosen)
        return cls(cover.base + bound, net, chosen, shares)

    def fixing(self, cover: Cover, target: float) -> Cover:
        """The cover without the choices that would lift the bound above ``target``."""
        full = self.chosen.sum() >= cover.most
        pushed_out = self.net[self.chosen].max() if full and self.chosen.any() else 0.0
        next_in = self.net[~self.chosen].min(initial=0.0)
        rise_if_closed = next_in - self.net  # the best site not chosen takes its place
        rise_if_opened = self.net - pushed_out  # at the limit, the worst chosen site makes way
        room = target * (1 + ROUNDING) - self.bound
        must_open = self.chosen & (rise_if_closed > room)
        must_close = ~self.chosen & (rise_if_opened > room)
        return cover.decided(must_open, must_close)


def tightened(cover: Cover, target: float, run: Run) -> tuple[Cover, float]:
    """What is left for a solution of at most ``target``, and a bound on any such: above it if there is none."""
    bound = 0.0
    last_size = np.inf
    cover = cover.within(target).reduced()
    while cover.covers.size < _SHRUNK_ENOUGH * last_size:
        last_size = cover.covers.size
        prices = Prices.of(cover, target, run)
        bound = max(bound, prices.bound)
        if bound > target or cover.is_settled or run.should_stop():
            break
        cover = prices.fixing(cover, target).reduced()
    return cover, max(bound, cover.base)
