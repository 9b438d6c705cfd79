"""The plan on the map: who needs demand, who can supply it, and what the search makes of that."""

from collections.abc import Iterator

import numpy as np

from fl_core.algorithms.lower_bounded.hubs import Hubs
from fl_core.algorithms.lower_bounded.narration.drawing import MOST_DRAWN, PHASES, short_table, some_of
from fl_core.algorithms.lower_bounded.plan import Plan
from fl_core.algorithms.run import Run
from fl_core.algorithms.search.local_search import Move
from fl_core.model.arrays import Floats
from fl_core.model.overlays import Arrow, Fade, Mark, Overlay, Site, Tone
from fl_core.model.words import listing, number, signed

_DERIVE_LINE = 5
_SEARCH_LINE = 6


class PlanNarrator:
    def __init__(self, run: Run, hubs: Hubs, delta: float) -> None:
        self._run = run
        self.hubs = hubs
        self.delta = delta

    def start(self, plan: Plan) -> None:
        hubs = self.hubs
        text = (
            "A hub under the minimum becomes a demand point for what it needs; one above it, a free supply point "
            "for its spare demand. Every hub also has an unlimited supply point, at a price for closing it."
        )
        columns = zip(hubs.names, hubs.needs, hubs.spares, hubs.closing_prices(self.delta), strict=True)
        rows = tuple(
            (name, float(need) or "", float(spare) or "", float(price))
            for name, need, spare, price in columns
        )
        table = short_table(
            f"The CDUFL instance, δ = {self.delta:.3g}",
            ("Hub", "Needs", "Spare", "Closing price"),
            rows,
        )
        no_flow = np.zeros((len(hubs), len(hubs)))
        no_plan = Plan(np.zeros(len(hubs), dtype=bool), no_flow, no_flow)
        self._record("derive", text, _DERIVE_LINE, no_plan, table)
        text = (
            "Start with the unlimited supply point of every short hub open, serving only that hub. "
            f"Each costs δ × its load × the distance to the next hub: {number(self._cost(plan))} in all."
        )
        self._record("plan", text, _SEARCH_LINE, plan, table)

    def moved(self, move: Move, plan: Plan) -> None:
        opened = listing(self.hubs.names[hub] for hub in move.opened)
        closed = listing(self.hubs.names[hub] for hub in move.closed)
        phrase = {
            "add": f"Add the unlimited supply point at {opened}",
            "drop": f"Drop the unlimited supply point at {closed}",
            "swap": f"Swap the unlimited supply point at {closed} for that at {opened}",
        }[move.kind]
        prices = self.hubs.closing_prices(self.delta)
        opening = float(prices[list(move.opened)].sum() - prices[list(move.closed)].sum())
        text = (
            f"{phrase}: supply {signed(opening)}, distance {signed(move.change - opening)}. "
            f"The plan now costs {number(self._cost(plan))}."
        )
        self._record("plan", text, _SEARCH_LINE, plan)

    def finish(self, plan: Plan) -> None:
        opening, service = plan.costs(self.hubs, self.delta)
        why = "The search is cut short" if self._run.should_stop() else "No move helps"
        text = f"{why}, so this is the plan: supply {number(opening)}, distance {number(service)}. "
        if plan.is_open.any():
            text += (
                "It needs repair, since an open supply point may promise more than its hub holds, or less."
            )
        else:
            text += "Spare demand alone fills every short hub."
        self._record("plan", text, _SEARCH_LINE, plan)

    def _record(self, kind: str, text: str, line: int, plan: Plan, *more: Overlay) -> None:
        overlays = (Fade(), *_picture(self.hubs, plan), *more)
        tracked = () if kind == "derive" else (("the plan's cost", self._cost(plan)),)
        self._run.record(kind, text, line=line, phase=PHASES.cdufl, overlays=overlays, tracked=tracked)

    def _cost(self, plan: Plan) -> float:
        return sum(plan.costs(self.hubs, self.delta))


def _picture(hubs: Hubs, plan: Plan) -> list[Overlay]:
    return [
        *_roles(hubs, plan),
        *_arrows(hubs, plan.spare, "other", "spare demand to be sent"),
        *_arrows(hubs, plan.supplied, "focus", "demand promised by a supplier"),
    ]


def _roles(hubs: Hubs, plan: Plan) -> Iterator[Mark]:
    for hub, site in enumerate(hubs.sites[:MOST_DRAWN].tolist()):
        if plan.is_open[hub]:
            yield Mark(
                Site(site), "supplies", "focus", "diamond", legend="its unlimited supply point is open"
            )
        elif hubs.needs[hub]:
            legend = some_of("a hub that is short", len(hubs))
            yield Mark(Site(site), f"needs {number(hubs.needs[hub])}", "loss", "down", legend=legend)
        elif hubs.spares[hub]:
            legend = "a hub with spare demand"
            yield Mark(Site(site), f"spare {number(hubs.spares[hub])}", "other", "up", legend=legend)


def _arrows(hubs: Hubs, flows: Floats, tone: Tone, meaning: str) -> Iterator[Arrow]:
    sites = hubs.sites.tolist()
    pairs = [(source, target) for source, target in np.argwhere(flows > hubs.slack) if source != target]
    legend = some_of(meaning, len(pairs))
    for source, target in pairs[:MOST_DRAWN]:
        yield Arrow(
            Site(sites[source]), Site(sites[target]), number(flows[source, target]), tone, legend=legend
        )
