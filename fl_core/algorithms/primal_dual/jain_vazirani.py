"""Jain and Vazirani's primal-dual algorithm: open sites by dual ascent, then close those that share a payer."""

from collections.abc import Iterator

import numpy as np

from fl_core.algorithms.primal_dual.ascent import Ascent
from fl_core.algorithms.primal_dual.narration.jain_vazirani import Narrator, Verdict
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Options, Outcome
from fl_core.assignment.assign import partial_assignment
from fl_core.model.instance import Instance
from fl_core.model.stopping import PYTHON_STEP, checkpoint


def jain_vazirani(instance: Instance, options: Options, run: Run) -> Outcome:
    """With metric costs, at most 3 times the optimum, in O(m log m). The lower bound holds on any costs."""
    ascent = Ascent(instance, run, "keep")  # budgets start at 0, and an offer once made stands
    narrator = Narrator(ascent, run)
    for event in ascent.events(narrator.batch):  # a site is paid for, or a client reaches an open one
        narrator.tell(event)
    if not ascent.finished:
        return narrator.cut_short()
    run.keep(ascent.is_open)
    narrator.show_conflicts()
    for verdict in prune(ascent):
        narrator.tell_verdict(verdict)
    return narrator.outcome(partial_assignment(instance, ascent.is_open))


def prune(ascent: Ascent) -> Iterator[Verdict]:
    """Keep a maximal set of sites that share no payer, earliest first; and any that is a client's last."""
    instance = ascent.instance
    pays_for = np.full(instance.n_clients, -1)
    choices = np.isfinite(instance.costs[ascent.is_open]).sum(axis=0)
    for site in ascent.opened:
        payers, reachable = ascent.payers(site), np.isfinite(instance.costs[site]) & (instance.demands > 0)
        checkpoint(PYTHON_STEP + 4 * instance.n_clients)
        torn = payers[pays_for[payers] >= 0]
        rival = int(pays_for[torn[0]]) if len(torn) else -1
        kept = rival < 0 or bool((choices[reachable] == 1).any())
        if kept:
            pays_for[payers] = site
        else:
            ascent.is_open[site] = False
            choices -= reachable
        yield Verdict(site, kept, payers, torn if kept else torn[pays_for[torn] == rival], rival)
