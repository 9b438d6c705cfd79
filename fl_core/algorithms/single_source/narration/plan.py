"""The steps that read the plan back from the table."""

import numpy as np

from fl_core.algorithms.run import Run
from fl_core.algorithms.single_source.narration.table import short
from fl_core.algorithms.single_source.narration.trees import MOST_LABELS
from fl_core.algorithms.single_source.tree import Points
from fl_core.algorithms.single_source.tree_solution import TreeSolution
from fl_core.model.overlays import Arrow, Centre, Client, Edge, Mark, Overlay, Site
from fl_core.model.solution import Flows, Solution
from fl_core.model.words import listing

_MOST_LABELS_WHEN_CROWDED = 10
_FLOW = "demand that crosses the edge"


def record_plan(run: Run, points: Points, solved: TreeSolution) -> None:
    instance = points.instance
    split = solved.split
    # Only the program for unequal capacities forgoes clients. They get a step of their own, after the plan.
    equal_capacities = bool(solved.sweep.program.classes.base)
    forgone = [] if equal_capacities else points.clients[solved.plan.uncounted].tolist()
    counted = ~np.isin(split.flows.clients, forgone)
    flows = Flows.of(split.flows.sites[counted], split.flows.clients[counted], split.flows.amounts[counted])
    text = (
        "Follow the chosen states back from the root. They say how much demand crosses each edge, and which way; "
        "a dashed edge carries none."
    )
    overlays = (
        *_crossings(points, solved, flows),
        *(Mark(Site(site), "", "gain", legend="a site that the plan opens") for site in split.open_sites),
    )
    run.record("crossings", text, line=7, phase="Plan", overlays=overlays)
    text = (
        f"Open {listing(instance.names_of(split.open_sites))}, and restore the true demands. "
        "They were rounded down, so the loads can be higher than the table thought."
    )
    run.record("plan", text, Solution.of(instance, split.is_open, flows), line=7, phase="Plan")
    if forgone:
        pairs = zip(split.flows.clients[~counted].tolist(), split.flows.sites[~counted].tolist(), strict=True)
        text = (
            f"The table stopped counting {listing(instance.client_names[client] for client in forgone)}. "
            "A forgone client is tiny beside a demand that passed the same node, and now goes to that demand's site."
        )
        arrows = tuple(
            Arrow(Client(client), Site(site), legend="a tiny client follows a large one")
            for client, site in pairs
        )
        run.record("forgone", text, split, line=8, phase="Plan", overlays=arrows)


def _crossings(points: Points, solved: TreeSolution, flows: Flows) -> list[Overlay]:
    """Arrows for the net demand on each edge; on a crowded map only the dearest are labelled."""
    tree = solved.tree
    instance = points.instance
    # What climbs the edge above a node is the demand below it, less what the sites below it serve.
    loads = flows.loads(instance.n_sites)[points.sites]
    served = np.bincount(flows.clients, flows.amounts, instance.n_clients)[points.clients]
    upwards = tree.below @ np.concatenate([-loads, served])

    labelled = np.argsort(-np.abs(upwards) * tree.lengths)
    if len(upwards) > MOST_LABELS or any(isinstance(anchor, Centre) for anchor in tree.anchors):
        labelled = labelled[:_MOST_LABELS_WHEN_CROWDED]
    overlays: list[Overlay] = []
    for node in range(1, len(tree.parents)):
        lower = tree.anchors[node]
        upper = tree.anchors[tree.parents[node]]
        label = short(abs(upwards[node])) if node in labelled else ""
        if abs(upwards[node]) <= instance.load_slack:
            overlays.append(Edge(lower, upper, dashed=True, legend="an edge that nothing crosses"))
        elif upwards[node] > 0:
            overlays.append(Arrow(lower, upper, label, legend=_FLOW))
        else:
            overlays.append(Arrow(upper, lower, label, legend=_FLOW))
    return overlays
