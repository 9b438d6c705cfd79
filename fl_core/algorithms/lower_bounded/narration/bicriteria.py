"""The first stage on the map: the radii, the raised costs, and the two searches on them."""

import numpy as np

from fl_core.algorithms.lower_bounded.narration.drawing import PHASES, radius_circles, short_table
from fl_core.algorithms.lower_bounded.parameters import Setting
from fl_core.algorithms.run import Run
from fl_core.algorithms.search.local_search import Move
from fl_core.algorithms.search.single_moves import SingleMoves
from fl_core.model.arrays import Floats
from fl_core.model.solution import Solution
from fl_core.model.words import count, number, signed

# Lines of the pseudocode.
_SCALED_SEARCH = 2
_FULL_PRICE_DROPS = 3


class BicriteriaNarrator:
    def __init__(self, run: Run, setting: Setting, radii: Floats) -> None:
        self._run = run
        self.instance = run.instance
        self.setting = setting
        self.radii = radii
        self.target = setting.alpha * run.instance.min_load
        self._explained_drops = False

    def start(self, search: SingleMoves, origin: str) -> None:
        if not self._run.recording:
            return
        instance = self.instance
        sites = np.flatnonzero(~instance.forced_closed).tolist()
        costs = instance.site_costs
        raised = search.instance.site_costs
        rows = tuple(
            (instance.facility_names[site], float(costs[site]), float(self.radii[site]), float(raised[site]))
            for site in sites
        )
        text = (
            f"With α = {self.setting.alpha:.3g} and the minimum M = {number(instance.min_load)}, each circle R is "
            f"just wide enough to hold αM = {number(self.target)} of demand. A site's cost is raised by 2αM·R, "
            "so a remote site becomes dear."
        )
        table = short_table("Raised opening costs", ("Site", "Cost", "R(α)", "Raised"), rows)
        self._run.record(
            "start",
            text,
            line=1,
            phase=PHASES.bicriteria,
            overlays=(*radius_circles(instance, self.radii, sites), table),
        )
        sites_open = f"{count(search.n_open, 'site')} open"
        if origin:
            sites_open += f", {origin}"
        text = (
            f"Forget the minimum, and start with {sites_open}. "
            f"The search counts the raised costs × γ = {number(self.setting.gamma)}; the map's costs stay true."
        )
        self._record("start", text, _SCALED_SEARCH, search)

    def moved(self, search: SingleMoves, move: Move) -> None:
        if not self._run.recording:
            return
        costs = search.scale * search.instance.site_costs
        opening = float(costs[list(move.opened)].sum() - costs[list(move.closed)].sum())
        scaled = search.scale == self.setting.gamma
        text = (
            f"{search.phrase(move)}: raised cost {'× γ' if scaled else 'in full'} {signed(opening)}, "
            f"service {signed(move.change - opening)}, saves {number(-move.change)}."
        )
        if not scaled and not self._explained_drops:
            self._explained_drops = True
            text += " The scaled search is over. Drops at full price now make sure that every site serves αM."
        self._record(move.kind, text, _SCALED_SEARCH if scaled else _FULL_PRICE_DROPS, search)

    def closed_light(self, search: SingleMoves, site: int, load: float) -> None:
        if self._run.recording:
            text = (
                f"Close {self.instance.facility_names[site]}: that saves nothing, but it serves "
                f"{number(load)}, and the next phases need αM = {number(self.target)} at every site."
            )
            self._record("drop", text, _FULL_PRICE_DROPS, search)

    def _record(self, kind: str, text: str, line: int, search: SingleMoves) -> None:
        solution = Solution.of(self.instance, search.pricer.is_open, search.pricer.flows())
        circles = tuple(radius_circles(self.instance, self.radii, solution.open_sites))
        label = "cost that the scaled search sees" if line == _SCALED_SEARCH else "raised cost in full"
        searched = (label, search.objective)
        self._run.record(
            kind, text, solution, line=line, phase=PHASES.bicriteria, overlays=circles, tracked=(searched,)
        )
