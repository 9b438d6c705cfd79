"""The two halves of a round of ``alternate``."""

import numpy as np

from fl_core.algorithms.run import Run
from fl_core.algorithms.search import starts
from fl_core.algorithms.spec import Outcome
from fl_core.model.arrays import Ints
from fl_core.model.overlays import Arrow, Client, Overlay, Region, Site
from fl_core.model.solution import Solution
from fl_core.model.words import count, listing, number

_MOST_CLIENTS_OUTLINED = 2_000


def record_start(run: Run, start: Solution, origin: str) -> None:
    starts.record_start(run, start, origin)
    text = "Assign each client to its nearest open site. The clients of one site are its cluster."
    run.record("assign", text, line=3, overlays=_clusters(run, start))


def record_move(run: Run, before: Solution, after: Solution, new_site: Ints) -> None:
    if not run.recording:
        return
    names = run.instance.facility_names
    sites = np.flatnonzero(before.is_open & ~after.is_open).tolist()
    moves = listing((f"{names[site]} to {names[new_site[site]]}" for site in sites), most=3)
    arrows = [Arrow(Site(site), Site(int(new_site[site])), legend="moves to the median") for site in sites]
    text = (
        f"Keep the clusters, and move each site to the one that serves its cluster most cheaply: {moves}. "
        f"That saves {number(before.cost - after.cost)}."
    )
    overlays = (*_clusters(run, after), *arrows)
    run.record("move", text, after, line=4, change=after.cost - before.cost, overlays=overlays)


def record_assignment(run: Run, before: Solution, after: Solution) -> None:
    if not run.recording:
        return
    switched = int((before.flows.sites != after.flows.sites).sum())
    text = "Keep the sites, and send each client to the nearest: "
    if switched:
        saving = number(before.cost - after.cost)
        text += f"{count(switched, 'client')} can do as well or better, which saves {saving}."
    else:
        text += "nobody switches."
    run.record("assign", text, after, line=3, change=after.cost - before.cost, overlays=_clusters(run, after))


def settled(run: Run, solution: Solution, moves: int) -> Outcome:
    text = (
        "Settled: each site is the median of its cluster, and each client is at its nearest site. "
        "A swap, which changes both at once, may still save."
    )
    return Outcome(solution, "finished", text, line=6, moves=moves, overlays=_clusters(run, solution))


def stopped(run: Run, solution: Solution, moves: int) -> Outcome:
    text = f"{run.stop_reason} after {count(moves, 'round')}; this is the best so far."
    return Outcome(solution, "stopped", text, line=6, moves=moves)


def _clusters(run: Run, solution: Solution) -> tuple[Overlay, ...]:
    flows = solution.flows
    if not run.recording or len(flows) > _MOST_CLIENTS_OUTLINED:
        return ()
    regions = []
    for site in np.unique(flows.sites):
        cluster = flows.clients[flows.sites == site].tolist()
        regions.append(Region(tuple(Client(client) for client in cluster), legend="a site's cluster"))
    return tuple(regions)
