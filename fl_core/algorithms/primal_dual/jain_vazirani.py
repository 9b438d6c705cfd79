"""Jain and Vazirani's primal-dual algorithm: open sites by dual ascent, then close those that share a payer."""

from collections.abc import Iterator

import numpy as np

from fl_core.algorithms.primal_dual.ascent import Ascent
from fl_core.algorithms.primal_dual.connections import NO_SITE
from fl_core.algorithms.primal_dual.narration.jain_vazirani import Narrator, Verdict
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Options, Outcome
from fl_core.assignment.assign import partial_assignment
from fl_core.model.instance import Instance
from fl_core.model.stopping import PYTHON_STEP, SORTING, checkpoint

_WORK_OF_A_VERDICT = 100 * PYTHON_STEP  # most of it goes into the step's overlays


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
    for verdict in prune(ascent):  # each open site, earliest first, closes if a kept one shares a payer
        narrator.tell_verdict(verdict)
        checkpoint(_WORK_OF_A_VERDICT + SORTING * instance.n_clients)
    return narrator.outcome(partial_assignment(instance, ascent.is_open))


def prune(ascent: Ascent) -> Iterator[Verdict]:
    """Keep a maximal set of sites that share no payer, earliest first; and any that is a client's last."""
    instance = ascent.instance
    pays_for = np.full(instance.n_clients, NO_SITE)  # the kept site that each client has paid towards
    sites_in_reach = np.isfinite(instance.costs[ascent.is_open]).sum(axis=0)
    for site in ascent.opened:
        payers = ascent.payers(site)
        reachable = np.isfinite(instance.costs[site]) & (instance.demands > 0)
        shared = payers[pays_for[payers] != NO_SITE]
        rival = int(pays_for[shared[0]]) if len(shared) else NO_SITE
        kept = rival == NO_SITE or bool((sites_in_reach[reachable] == 1).any())
        if kept:
            pays_for[payers] = site
        else:
            ascent.is_open[site] = False
            sites_in_reach -= reachable
            shared = shared[pays_for[shared] == rival]
        yield Verdict(site, kept, payers, shared, rival)
