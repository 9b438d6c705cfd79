"""Gonzalez's farthest-first rule for k-center."""

import numpy as np

from fl_core.algorithms.covering.narration.farthest_first import Narrator
from fl_core.algorithms.run import Run
from fl_core.algorithms.search.greedy_rules import pinned, require_everyone_reached
from fl_core.algorithms.spec import Options, Outcome
from fl_core.model.instance import Instance
from fl_core.model.stopping import PYTHON_STEP, checkpoint

PSEUDOCODE = (
    "S ← the site nearest to any one client",
    "while |S| < k:",
    "    j ← the client farthest from S",
    "    open the site nearest to j",
    "return S",
)


def farthest_first(instance: Instance, options: Options, run: Run) -> Outcome:
    """Keep opening a site at the client who is worst off. The seed picks the first client."""
    is_open = pinned(instance, instance.sites_named(options["start"] or ()), "open").forced_open.copy()
    clients, usable = np.flatnonzero(instance.demands), np.flatnonzero(~instance.forced_closed)
    reach = instance.distances[is_open].min(axis=0, initial=np.inf)
    narrator = Narrator(run, options, is_open)
    client = clients[reach[clients].argmax()] if is_open.any() else run.rng.choice(clients)
    run.keep(is_open)
    while is_open.sum() < instance.max_open:
        rows_read = np.count_nonzero(is_open) if run.recording else 1
        checkpoint(PYTHON_STEP + 4 * rows_read * instance.n_clients)
        site = usable[instance.distances[usable, client].argmin()]
        if instance.distances[site, client] >= reach[client]:
            break  # no site can help this client, so the answer is optimal
        is_open[site] = True
        narrator.record_opening(is_open, int(site), int(client), reach[client])
        reach = np.minimum(reach, instance.distances[site])
        client = clients[reach[clients].argmax()]
    require_everyone_reached(instance, is_open, run)
    return narrator.finish(is_open, int(client))
