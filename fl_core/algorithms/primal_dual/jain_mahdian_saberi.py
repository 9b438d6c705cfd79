"""Jain, Mahdian and Saberi's greedy algorithm, with its lower bound by dual fitting."""

from fl_core.algorithms.primal_dual.ascent import Ascent
from fl_core.algorithms.primal_dual.dual_fitting import least_shrink
from fl_core.algorithms.primal_dual.narration.jain_mahdian_saberi import Narrator
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Options, Outcome
from fl_core.model.instance import Instance


def jain_mahdian_saberi(instance: Instance, options: Options, run: Run) -> Outcome:
    """With metric costs, at most 1.61 times the optimum. The lower bound holds on any costs."""
    ascent = Ascent(instance, run, "saving")  # a connected client offers what a switch would save
    narrator = Narrator(ascent, run)
    for event in ascent.events(narrator.batch):  # a site is paid for, or a client reaches an open one
        narrator.tell(event)
    if not ascent.finished:
        return narrator.cut_short()
    run.keep(ascent.solution())
    shrink, _ = least_shrink(instance, ascent.budgets)  # divided by this, the budgets overpay no site
    return narrator.outcome(shrink)
