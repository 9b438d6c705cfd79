"""``add-drop-swap`` against pricing by ``linprog`` and against FasterPAM, and what recording costs."""

import itertools
from collections.abc import Iterable, Iterator
from functools import partial
from statistics import mean

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

import fl_core
from benchmarks.harness import print_table, timed
from benchmarks.published import Case, cases, verdict
from benchmarks.references import KINDS, thesis_instance
from fl_core.model.arrays import Bools

_SAMPLED_MOVES = 150

Row = tuple[object, ...]


def main() -> None:
    for kind in ("uncapacitated", "capacitated"):  # loads the kernels
        fl_core.solve(fl_core.generate("uniform", problem=kind), "add-drop-swap")
    print_table(
        ("Thesis 200×200", "Moves priced", "`linprog` a move", "`linprog` in all", "Ours", "Ratio", "Target"),
        map(_linprog_row, KINDS),
    )
    print_table(
        ("Search", "Which move", "Steps", "Without", "Recorded", "Ratio", "Target"), _recording_rows()
    )
    pmed = list(cases("orlib_pmed", "k-median"))
    print_table(
        ("k-median", "Runs", "FasterPAM", "Mean gap", "Ours", "Mean gap", "Time ratio", "Target"),
        (
            _fasterpam_row("pmed", pmed, 40),
            _fasterpam_row("of which 100 and 200 points", (c for c in pmed if c.instance.n_sites <= 200), 40),
            _fasterpam_row("fl1400", cases("tsplib/fl1400", "k-median"), 20),
        ),
    )
    print_table(("pcb3038, greedy start", "Moves", "Time", "Gap", "`best`, 2 s"), _large_rows())


def _linprog_row(kind: str) -> Row:
    """Every scan of the search prices every add, drop and swap; time a random sample of all those."""
    instance, rng = thesis_instance(kind, 200, 0), np.random.default_rng(0)
    seconds, result = timed(lambda: fl_core.solve(instance, "add-drop-swap"), 3)
    scanned = [result.solution_at(step).is_open for step in range(len(result.steps) - 1)]
    sizes = np.array([(is_open.sum() + 1) * ((~is_open).sum() + 1) - 1 for is_open in scanned])
    scans = rng.choice(len(scanned), _SAMPLED_MOVES, p=sizes / sizes.sum())
    each = mean(_linprog_seconds(instance, _random_neighbour(scanned[scan], rng)) for scan in scans)
    total = each * sizes.sum()
    figures = f"{sizes.sum():,}", f"{1000 * each:.0f} ms", f"{total:,.0f} s", f"{seconds:.3f} s"
    return kind, *figures, f"{total / seconds:,.0f}×", verdict("≥ 1,000×", total >= 1000 * seconds)


def _random_neighbour(is_open: Bools, rng: np.random.Generator) -> Bools:
    moved = np.append(is_open, False)  # the spare last place stands for no site
    moved[rng.choice(np.append(np.flatnonzero(is_open), -1))] = False
    moved[rng.choice(np.append(np.flatnonzero(~is_open), -1))] = True
    return moved[:-1]


def _linprog_seconds(instance: fl_core.Instance, is_open: Bools) -> float:
    """Only the solver's call is timed, and a set that plainly lacks capacity is free."""
    costs, room = instance.costs[is_open], instance.capacities[is_open]
    if room.sum() < instance.total_demand:
        return 0.0
    sites, clients = costs.shape
    loads = sparse.kron(sparse.eye(sites), np.ones((1, clients)), "csr")
    served = sparse.kron(np.ones((1, sites)), sparse.eye(clients), "csr")
    return timed(lambda: linprog(costs.ravel(), loads, room, served, instance.demands))[0]


def _fasterpam_row(title: str, family: Iterable[Case], seeds: int) -> Row:
    import kmedoids

    runs = []
    for case in family:
        costs, k = np.array(case.instance.costs), case.instance.max_open
        search = partial(fl_core.solve, case.instance, "add-drop-swap", improvement="first", start="random")
        for seed in range(seeds):
            peer_seconds, peer = timed(partial(kmedoids.fasterpam, costs, k, random_state=seed, n_cpu=1))
            seconds, result = timed(partial(search, record=False, seed=seed))
            runs.append((1000 * peer_seconds, case.gap(peer.loss), 1000 * seconds, case.gap(result.cost)))
    table = np.array(runs)
    peer_ms, peer_gap, ms, gap = table.mean(axis=0)
    noise = 2 * np.std(table[:, 3] - table[:, 1]) / np.sqrt(len(runs))  # two standard errors
    figures = f"{peer_ms:.2f} ms", f"{peer_gap:.3f} %", f"{ms:.2f} ms", f"{gap:.3f} %", f"{ms / peer_ms:.2f}"
    met = ms <= peer_ms and gap <= peer_gap + noise
    return title, len(runs), *figures, verdict(f"≤ 1, same gap ± {noise:.2f}", met)


def _recording_rows() -> Iterator[Row]:
    instances = (
        fl_core.generate("uniform", sites=50, clients=300),
        fl_core.generate("uniform", sites=1000, clients=3000),
        thesis_instance("B", 50, 0),
        thesis_instance("B", 200, 0),
    )
    for instance, improvement in itertools.product(instances, ("best", "first")):
        yield _recording_row(instance, "add-drop-swap", improvement, start="random", improvement=improvement)
    for instance in instances[1:3]:
        yield _recording_row(instance, "best", "", iterations=300, time_limit=60)


def _recording_row(instance: fl_core.Instance, algorithm: str, label: str, **options: object) -> Row:
    search = partial(fl_core.solve, instance, algorithm, progress=None, **options)
    silent, (recorded, result) = timed(partial(search, record=False), 3)[0], timed(search, 3)
    figures = f"{1000 * silent:.1f} ms", f"{1000 * recorded:.1f} ms", f"{recorded / silent:.1f}×"
    met = verdict("≤ 2×", recorded <= 2 * silent)
    return f"`{algorithm}`, {instance.name}", label, len(result.steps), *figures, met


def _large_rows() -> Iterator[Row]:
    for case in cases("tsplib/pcb3038", "k-median"):
        if case.instance.max_open in (5, 100, 500):
            seconds, result = timed(partial(fl_core.solve, case.instance, "add-drop-swap"))
            gaps = (case.gap(found.cost) for found in (result, fl_core.solve(case.instance, "best")))
            yield (
                f"k = {case.instance.max_open}",
                result.moves,
                f"{seconds:.1f} s",
                *(f"{g:.3f} %" for g in gaps),
            )
