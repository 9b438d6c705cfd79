"""The steps of farthest-first, and the picture that proves its factor 2.

The proof's *witnesses* are the k clients at which sites were opened, and the client that is farthest in the end.
Each was the farthest in its turn, so any two are at least the final radius apart. No site is within half of that
radius of two of them, and there is one witness more than there are sites.
"""

import math

import numpy as np

from fl_core.algorithms.covering.guarantees import farthest_first_ratio
from fl_core.algorithms.run import Run
from fl_core.algorithms.search.starts import record_start
from fl_core.algorithms.spec import Options, Outcome
from fl_core.assignment.assign import partial_assignment
from fl_core.model.arrays import Bools
from fl_core.model.overlays import Circle, Client, Fade, Formula, Mark, Overlay, Region, Site
from fl_core.model.solution import Solution
from fl_core.model.words import count, number

_MOST_DRAWN = 60


class Narrator:
    def __init__(self, run: Run, options: Options, start: Bools) -> None:
        instance = run.instance
        self._run = run
        self._instance = instance
        self._options = options
        self._moves = 0
        self._witnesses: list[int] = []
        if not start.any():
            run.record("start", "Start with every site closed.", line=1)
            return
        record_start(run, partial_assignment(instance, start))
        # The witness for a site that the user chose is its nearest client.
        for site in np.flatnonzero(start & ~instance.forced_open):
            distances = np.where(instance.demands > 0, instance.distances[site], np.inf)
            self._witnesses.append(int(distances.argmin()))

    def record_opening(self, is_open: Bools, site: int, client: int, distance: float) -> None:
        run = self._run
        instance = self._instance
        self._moves += 1
        self._witnesses.append(client)
        if not run.recording:
            return
        first = is_open.sum() == 1
        after = partial_assignment(instance, is_open)
        name = instance.client_names[client]
        there = instance.facility_names[site] == name
        where = "a site there" if there else f"its nearest site, {instance.facility_names[site]}"
        if first:
            why = f"Begin with any client, say {name}"
        elif math.isinf(distance):
            why = f"No open site reaches {name}"
        else:
            why = f"{name} is the farthest from any open site, at {self._length(distance)}"
        mark = Mark(Client(client), legend="the first client" if first else "the client who was farthest")
        text = f"{why}: open {where}. The greatest distance is now {self._length(after.cost)}."
        run.record("add", text, after, line=1 if first else 4, overlays=() if there else (mark,))

    def finish(self, is_open: Bools, farthest: int) -> Outcome:
        instance = self._instance
        solution = partial_assignment(instance, is_open)
        worst = f"{instance.client_names[farthest]} is the farthest, at {self._length(solution.cost)}"
        if solution.cost <= instance.least_radius:
            text = f"Optimal: {worst}, and no site is nearer to it."
            return Outcome(solution, "optimal", text, line=5, moves=self._moves, lower_bound=solution.cost)
        text = f"Done: all k = {instance.max_open} sites are open, and {worst}."
        if farthest_first_ratio(instance, self._options).value != 2:
            return Outcome(solution, "finished", text, line=5, moves=self._moves)
        overlays = self._record_proof(solution, text, [*self._witnesses, farthest])
        text = (
            f"So the optimum is at least {self._length(solution.cost / 2)}, and this answer, "
            f"{self._length(solution.cost)}, is at most twice the optimum."
        )
        return Outcome(
            solution,
            "finished",
            text,
            line=5,
            phase="Proof",
            overlays=overlays,
            moves=self._moves,
            lower_bound=solution.cost / 2,
        )

    def _record_proof(self, solution: Solution, done: str, witnesses: list[int]) -> tuple[Overlay, ...]:
        run = self._run
        radius = solution.cost
        forced = self._instance.forced_open.any()
        size = len(witnesses)
        drawn = witnesses[-_MOST_DRAWN:]
        some = f" ({len(drawn)} of {size:,})" if len(drawn) < size else ""
        marks = tuple(Mark(Client(client), shape="diamond", legend=f"a witness{some}") for client in drawn)
        circles = tuple(self._ball(client, radius / 2, some) for client in drawn)
        ball = "circle" if isinstance(circles[0], Circle) else "group"
        run.record("done", done, line=2)
        apart = "from each other and from the sites that must be open" if forced else "apart"
        text = (
            f"Take {self._instance.client_names[witnesses[-1]]} and the clients chosen before it as witnesses. "
            f"Each was the farthest in its turn, so all {size:,} are at least {self._length(radius)} {apart}."
        )
        run.record("proof", text, line=5, phase="Proof", overlays=(Fade(), *marks))
        text = (
            f"No site lies in two of these {ball}s, by the triangle inequality. With {count(size - 1, 'site')} "
            f"to place and {size:,} {ball}s, any answer leaves one {ball} empty, and its witness travels "
            f"at least {self._length(radius / 2)}."
        )
        run.record("proof", text, line=5, phase="Proof", overlays=(Fade(), *circles, *marks))
        formula = Formula(
            "The factor 2",
            "optimum ≥ our greatest distance / 2",
            f"optimum ≥ {number(radius)} / 2 = {number(radius / 2)}",
        )
        return (Fade(), *circles, *marks, formula)

    def _ball(self, client: int, radius: float, note: str) -> Overlay:
        """Along roads or by a table, what lies within a distance is no circle on the map."""
        if self._instance.distance_source in ("plane", "sphere"):
            return Circle(Client(client), radius, legend=f"half the greatest distance{note}")
        inside = np.flatnonzero(self._instance.distances[:, client] < radius).tolist()
        legend = f"the sites nearer to a witness than half the greatest distance{note}"
        return Region((Client(client), *map(Site, inside)), "focus", legend=legend)

    def _length(self, distance: float) -> str:
        return f"{number(distance)} {self._instance.distance_unit}".rstrip()
