"""The end of Shu's dual ascent: a test of the step of her proof that the chosen reading puts in doubt."""

import numpy as np

from fl_core.algorithms.primal_dual.ascent import Ascent
from fl_core.algorithms.primal_dual.dual_fitting import least_shrink, offered
from fl_core.algorithms.primal_dual.narration.ascent import AscentNarrator
from fl_core.algorithms.primal_dual.narration.drawing import budget_circles, spread
from fl_core.algorithms.spec import Outcome
from fl_core.model.overlays import Arrow, Client, Fade, Mark, Overlay, Site
from fl_core.model.tolerances import AGREEMENT
from fl_core.model.words import count, number

_MOST_ARROWS = 40


class Narrator(AscentNarrator):
    def outcome(self) -> Outcome:
        ascent = self._ascent
        test = _spent_once if ascent.rule == "keep" else _halved_budgets
        text, overlays = test(ascent)
        return Outcome(
            ascent.solution(),
            "finished",
            text,
            line=7,
            overlays=tuple(overlays),
            moves=ascent.moves,
            lower_bound=self._bound(),
        )


def _halved_budgets(ascent: Ascent) -> tuple[str, list[Overlay]]:
    """The proof needs half the budgets to overpay no site, which may fail if offers are withdrawn."""
    instance = ascent.instance
    halves = ascent.budgets / 2
    circles = budget_circles(instance, halves, np.flatnonzero(instance.demands), "half a budget", "other")
    total = number(ascent.total_budget / 2)
    text = f"Every client is connected. The paper takes half the budgets, {total}, for a lower bound"
    _, site = least_shrink(instance, halves)
    if site is None:
        return (
            f"{text}. Here the halves overpay no site, so it is one; on other instances it is not.",
            circles,
        )
    text += (
        f", but the halves still offer {instance.facility_names[site]} {number(offered(instance, halves, site))}, "
        f"more than its cost of {number(instance.site_costs[site])}. That is where the proof fails."
    )
    return text, [*circles, Mark(Site(site), "overpaid", "warning", legend="offered more than it costs")]


def _spent_once(ascent: Ascent) -> tuple[str, list[Overlay]]:
    """The proof needs the budgets to pay for the solution, which may fail if offers are kept."""
    instance = ascent.instance
    paid = ascent.bound()
    cost = ascent.solution().cost
    text = "Every client is connected. The paper needs the budgets"
    text += f", {number(paid)} in all, to cover the cost of {number(cost)}"
    if cost <= paid * (1 + AGREEMENT):
        return f"{text}. Here they do; on other instances they do not.", []
    sites = np.array(ascent.opened)
    offers = ascent.offers_to(sites)
    spent_again = offers.sum(axis=0) - offers.max(axis=0)
    client = int(spent_again.argmax())
    paid_for = sites[offers[:, client] > 0]
    text += (
        f", but {instance.client_names[client]} spent its one budget on {count(len(paid_for), 'site')}. "
        "That is where the proof fails."
    )
    legend = "the same budget, spent again"
    arrows = [
        Arrow(Client(client), Site(site), tone="warning", legend=legend)
        for site in spread(paid_for, _MOST_ARROWS)
    ]
    return text, [Fade(), *arrows]
