"""Branch and bound, a node a step, with the tree beside the map."""

from typing import NamedTuple

import numpy as np

from fl_core.algorithms.relaxations.linear_program import Fractional
from fl_core.algorithms.relaxations.narration.overlays import fractional_picture, share
from fl_core.algorithms.relaxations.tree import Fate, Node
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Outcome
from fl_core.model.overlays import Branch, Fade, Mark, Overlay, Site, Tone, Tree
from fl_core.model.result import Status
from fl_core.model.solution import Solution
from fl_core.model.words import count, listing, number

_MOST_NAMED = 6


class _Look(NamedTuple):
    """How a node with some fate is drawn, and the line of the pseudocode that decides that fate."""

    tone: Tone
    legend: str
    line: int


_LOOKS: dict[Fate, _Look] = {
    "waiting": _Look("neutral", "waiting", line=2),
    "split": _Look("focus", "split in two", line=7),
    "solution": _Look("gain", "a new best solution", line=5),
    "too dear": _Look("loss", "pruned: cannot beat the best", line=6),
    "infeasible": _Look("warning", "pruned: no solution", line=4),
}


class TreeNarrator:
    """It watches the search's own list of ``waiting`` nodes."""

    def __init__(self, run: Run, waiting: list[Node], best: Solution | None) -> None:
        self.run = run
        self.waiting = waiting
        self.solved = 0
        self.places = {waiting[0]: 0}
        self.branches = [self._branch(waiting[0], "")]
        text = "The tree starts as one node, which holds every solution. "
        if best:
            text += f"The greedy solution, at {number(best.cost)}, is the one to beat."
        else:
            text += "None is known yet."
        run.record("start", text, best, line=1, overlays=(self._tree(None),))

    def show(self, node: Node, relaxed: Fractional | None, best: Solution | None) -> None:
        self.solved += 1
        if best:
            self.run.report(best.cost)
        if not self.run.recording:
            return
        children = [child for child in reversed(self.waiting[-2:]) if child.parent is node]
        reason = self._reason(node, relaxed, best, children)
        self.branches[self.places[node]] = self._branch(node, reason)
        for child in children:
            self.places[child] = len(self.branches)
            self.branches.append(self._branch(child, ""))
        picture: list[Overlay] = []
        if relaxed is None:
            picture = [Fade()]
        elif node.fate != "solution":
            picture = fractional_picture(relaxed)
        aside = " The squares are still the best solution's sites." if best and picture else ""
        self.run.record(
            "branch" if children else "prune",
            f"{self._fixed(node)}. {reason}{aside}",
            best,
            line=_LOOKS[node.fate].line,
            lower_bound=self._bound(best),
            overlays=(*picture, *self._marks(node), self._tree(node)),
        )

    def ending(self, best: Solution | None, greedy: Solution) -> Outcome:
        solution = best or greedy
        if self.waiting and greedy.cost < solution.cost:
            solution = greedy
        bound = self._bound(solution)
        nodes = count(self.solved, "node")
        text = f"No node is waiting, so {number(solution.cost)} is optimal. It took {nodes} to prove."
        if self.waiting:
            why = self.run.stop_reason if self.run.should_stop() else f"Stopped at the limit of {nodes}"
            which = "the best found" if solution is best else "the greedy solution"
            text = f"{why}. The optimum lies between {number(bound)} and {number(solution.cost)}, {which}."
        status: Status = "stopped" if self.waiting else "optimal"
        overlays = (self._tree(None),)
        return Outcome(
            solution, status, text, line=8, overlays=overlays, moves=self.solved, lower_bound=bound
        )

    def _bound(self, best: Solution | None) -> float:
        """The optimum is in a waiting node, or it is the best solution."""
        bounds = [node.bound for node in self.waiting]
        if best:
            bounds.append(best.cost)
        return min(bounds, default=0.0)

    def _reason(
        self, node: Node, relaxed: Fractional | None, best: Solution | None, children: list[Node]
    ) -> str:
        if relaxed is None:
            return "Not even partly open sites can serve everyone now. Prune it."
        bound = f"The linear program costs {number(node.bound)}"
        site = children[0].site if children else None
        if site is not None:
            name = self.run.instance.facility_names[site]
            opening = share(relaxed.openings[site])
            return f"{bound}, with {name} {opening} open. Split: {name} open, or {name} closed."
        if node.fate == "solution":
            return f"{bound} with no site partly open: a real solution, and the best yet."
        in_hand = best.cost if best else np.inf
        return f"{bound}, so nothing here beats the {number(in_hand)} in hand. Prune it."

    def _decisions(self, node: Node) -> tuple[list[int], list[int]]:
        """The sites that branching has fixed open, and closed."""
        instance = self.run.instance
        opened = node.must_open & ~instance.forced_open
        closed = node.must_close & ~instance.forced_closed
        return np.flatnonzero(opened).tolist(), np.flatnonzero(closed).tolist()

    def _fixed(self, node: Node) -> str:
        opened, closed = self._decisions(node)
        parts = []
        if opened:
            parts.append(f"{listing(self.run.instance.names_of(opened), _MOST_NAMED)} open")
        if closed:
            parts.append(f"{listing(self.run.instance.names_of(closed), _MOST_NAMED)} closed")
        return f"Fix {'; '.join(parts)}" if parts else "Fix nothing"

    def _marks(self, node: Node) -> list[Overlay]:
        opened, closed = self._decisions(node)
        marks: list[Overlay] = []
        for site in opened:
            marks.append(Mark(Site(site), "fixed open", "gain", "ring", legend="fixed open in this node"))
        for site in closed:
            marks.append(
                Mark(Site(site), "fixed closed", "loss", "cross", legend="fixed closed in this node")
            )
        return marks

    def _branch(self, node: Node, reason: str) -> Branch:
        tone, legend, _ = _LOOKS[node.fate]
        label = "all"
        if node.site is not None:
            state = "open" if node.must_open[node.site] else "closed"
            label = f"{self.run.instance.facility_names[node.site]} {state}"
        if node.fate not in ("waiting", "infeasible"):
            label += f": {number(node.bound)}"
        parent = -1 if node.parent is None else self.places[node.parent]
        return Branch(parent, label, f"{self._fixed(node)}. {reason or 'Not solved yet.'}", tone, legend)

    def _tree(self, current: Node | None) -> Tree:
        return Tree(
            "The tree, with each node's bound",
            tuple(self.branches),
            self.places[current] if current else None,
        )
