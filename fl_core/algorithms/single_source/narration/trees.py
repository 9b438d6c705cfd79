"""The steps that show the tree: where it came from, and its binary form."""

from collections import Counter

import numpy as np

from fl_core.algorithms.run import Run
from fl_core.algorithms.single_source.sweep import Program
from fl_core.algorithms.single_source.tree import Points, Tree
from fl_core.algorithms.single_source.tree_solution import TreeSolution
from fl_core.model.arrays import Floats
from fl_core.model.overlays import Anchor, Centre, Edge, Mark, Overlay, Region, Table, Tone
from fl_core.model.step import Detail
from fl_core.model.words import count, number

MOST_LABELS = 45
_LEVELS_SHOWN = 3


def tree_edges(
    tree: Tree, tone: Tone = "neutral", labelled: bool = False, legend: str = "an edge of the tree"
) -> tuple[Edge, ...]:
    labelled = labelled and len(tree.parents) <= MOST_LABELS
    if labelled:
        legend += ", with its length"
    edges = []
    for node in range(1, len(tree.parents)):
        label = number(tree.lengths[node]) if labelled else ""
        edges.append(Edge(tree.anchors[tree.parents[node]], tree.anchors[node], label, tone, legend=legend))
    return tuple(edges)


def record_trees(
    run: Run, points: Points, solutions: list[TreeSolution], best: TreeSolution, own: bool
) -> None:
    """The instance's ``own`` tree or the best random one, and then its binary form."""
    if own:
        _record_own_tree(run, best.tree)
    else:
        _record_embedding(run, points, solutions, best)
    _record_binary(run, best.sweep.program)


def _record_own_tree(run: Run, tree: Tree) -> None:
    hidden = [anchor for anchor in tree.anchors if isinstance(anchor, Centre)]
    rebuilt = f", {len(hidden):,} of them branch points rebuilt from the costs" if hidden else ""
    text = (
        f"These distances are those of a tree with {count(len(tree.parents), 'node')}{rebuilt}. "
        "Hang it from a root: all that enters or leaves a subtree must cross the one edge above it."
    )
    if len(tree.parents) == 1:
        text = (
            "No client costs anything to serve, so the tree is a single node. All that matters is what fits."
        )
    branches = (Mark(anchor, "", "other", legend="a branch point") for anchor in hidden)
    overlays = (
        *tree_edges(tree, "other", labelled=True),
        *branches,
        Mark(tree.anchors[0], "root", legend="the root"),
    )
    run.record("start", text, line=1, phase="Tree", overlays=overlays)


def _record_embedding(run: Run, points: Points, solutions: list[TreeSolution], best: TreeSolution) -> None:
    """The first levels of clusters of the winning tree, and then how far it stretches distances."""
    tree = best.tree
    clusters = _split_once(tree, [0])
    text = (
        "These distances are not a tree's, so draw a random one. Each point joins the first point, in a "
        f"random order, within a random radius: {count(len(clusters), 'cluster')}."
    )
    run.record("start", text, line=1, phase="Tree", overlays=_regions(points, tree, clusters))
    for _ in range(_LEVELS_SHOWN - 1):
        finer = _split_once(tree, clusters)
        if finer == clusters:
            break
        clusters = finer
        text = (
            f"Halve the radius and split each cluster in the same way: now {count(len(clusters), 'cluster')}."
        )
        run.record("cluster", text, line=1, phase="Tree", overlays=_regions(points, tree, clusters))
    _record_stretch(run, points, solutions, best)


def _split_once(tree: Tree, nodes: list[int]) -> list[int]:
    """Each of the nodes gives way to its children; a leaf stays."""
    splitting = set(nodes) & set(tree.parents)
    leaves = set(nodes) - splitting
    return [node for node, parent in enumerate(tree.parents) if parent in splitting or node in leaves]


def _regions(points: Points, tree: Tree, clusters: list[int]) -> tuple[Region, ...]:
    regions = []
    for node in clusters:
        members = tuple(points.anchors[point] for point in np.flatnonzero(tree.below[node]))
        regions.append(Region(members, "other", legend="a cluster"))
    return tuple(regions)


def _record_stretch(run: Run, points: Points, solutions: list[TreeSolution], best: TreeSolution) -> None:
    stretches = [_stretch(points, solved.tree) for solved in solutions]
    winner = next(place for place, solved in enumerate(solutions) if solved is best)
    rows = tuple(
        (place + 1, f"{np.nanmean(stretch):.1f}×", f"{np.nanmax(stretch):.1f}×", solved.cost)
        for place, (stretch, solved) in enumerate(zip(stretches, solutions, strict=True))
    )
    table = Table("Trees tried", ("Tree", "Mean stretch", "Worst", "True cost"), rows, (winner,))
    _, mean_stretch, worst_stretch, _ = rows[winner]
    site, client = np.unravel_index(np.nanargmax(stretches[winner]), points.costs.shape)
    worst = Edge(
        points.anchors[site],
        points.anchors[len(points.sites) + client],
        worst_stretch,
        "warning",
        dashed=True,
        legend="the pair stretched most",
    )
    text = (
        f"The nested clusters form a tree. It stretches site-client distances {mean_stretch} on average, "
        f"and the dashed pair {worst_stretch}. Of {count(len(solutions), 'tree')} tried, it did best."
    )
    run.record("embed", text, line=1, phase="Tree", overlays=(*tree_edges(best.tree, "other"), worst, table))


def _stretch(points: Points, tree: Tree) -> Floats:
    """Tree distance over true cost for each site and client; 1 where the two stand together."""
    on_tree = tree.distances[: len(points.sites), len(points.sites) :]
    return np.divide(on_tree, points.costs, out=np.ones(on_tree.shape), where=points.costs > 0)


def _record_binary(run: Run, program: Program) -> None:
    tree = program.tree
    joins = Counter(fork.origin for fork in program.forks if fork.children)
    marks = []
    for node, n_forks in joins.items():
        label = f"×{n_forks}" if n_forks > 1 else ""
        marks.append(Mark(tree.anchors[node], label, "focus", "diamond", legend="a fork, or so many"))
    text = (
        f"Make the tree binary, with each of the {len(tree.homes)} sites and clients at its own leaf. That takes "
        f"{count(joins.total(), 'fork')}; those at one node (×) are joined by edges of length 0."
    )
    busiest = max(joins, key=joins.__getitem__)
    details = _unfolded(program, busiest) if joins[busiest] > 1 else ()
    overlays = (*tree_edges(tree, "other"), *marks)
    run.record("binarise", text, line=2, phase="Tree", overlays=overlays, details=details)


def _unfolded(program: Program, node: int) -> tuple[Detail, ...]:
    """The chain of forks at one node, drawn pulled apart towards the branches that they join."""
    tree = program.tree
    forks = program.forks
    here = tree.anchors[node]
    places: dict[int, Anchor] = {}
    overlays: list[Overlay] = []
    for place, fork in enumerate(forks):
        if fork.origin != node or not fork.children:
            continue
        origins = {child: tree.anchors[forks[child].origin] for child in fork.children}
        at = Centre((here, *origins.values()))
        for child in fork.children:
            end = places.get(child, origins[child])
            overlays.append(Edge(at, end, tone="focus", legend="an edge of the binary tree"))
        places[place] = at
        overlays.append(Mark(at, str(len(places)), "focus", "diamond", legend="a fork, in order"))
    text = f"The busiest node has {len(places) + 1} branches. A chain of forks takes them in one at a time."
    return (Detail("Busiest node", text, (*tree_edges(tree), *overlays)),)
