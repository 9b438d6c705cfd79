"""The dual ascent that Shu analyses (§IV). It is not the algorithm of her §III."""

from fl_core.algorithms.primal_dual.ascent import Ascent
from fl_core.algorithms.primal_dual.narration.shu_dual import Narrator
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Options, Outcome
from fl_core.model.instance import Instance


def shu_dual(instance: Instance, options: Options, run: Run) -> Outcome:
    """Dual ascent on doubled opening costs. A client that connects withdraws its ``offers``, or keeps them."""
    ascent = Ascent(instance, run, options["offers"], markup=2.0)
    narrator = Narrator(ascent, run)
    for event in ascent.events(narrator.batch):  # a site is paid for, or a client reaches an open one
        narrator.tell(event)
    if not ascent.finished:
        return narrator.cut_short()
    return narrator.outcome()
