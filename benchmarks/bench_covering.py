"""``exact`` on k-center, set cover and maximal cover, beside spopt with HiGHS. Times are CPU times."""

import csv
import math
import time
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import fl_core
from benchmarks.harness import data_folder, print_table
from fl_core import Instance

_PEER_SECONDS = 30

Row = tuple[object, ...]


def main() -> None:
    for sample in ("ambulances", "fire_stations", "coquimbo"):  # loads the kernels
        fl_core.solve(fl_core.load_sample(sample), "exact")
    _spopt(fl_core.load_sample("clinics"))
    print_table(("k-center", "Proved", "Match the published", "In all", "Slowest"), [_pmed_row()])
    columns = ("Problem", "Optimum", "spopt", "of which HiGHS", "Ours", "Ratio")
    print_table(columns, (_peer_row(title, instance) for title, instance in _problems()))


def _problems() -> Iterator[tuple[str, Instance]]:
    for number in (1, 3, 5):
        yield f"k-center, pmed{number}", _pmed(number)
    rng = np.random.default_rng(0)
    points = rng.uniform(0, 100, (500, 2))
    towns = Instance(facility_xy=points, client_xy=points, demands=rng.integers(1, 100, 500))
    for radius in (6, 10, 15):
        yield f"set cover, 500 points, radius {radius}", towns.posed_as(radius=radius)
    for k, radius in ((10, 10), (20, 10), (10, 15)):
        yield f"maximal cover, 500 points, k = {k}, radius {radius}", towns.posed_as(k=k, radius=radius)


def _pmed(number: int) -> Instance:
    return fl_core.load(data_folder() / "orlib_pmed" / f"pmed{number}.txt").posed_as("k-center")


def _pmed_row() -> Row:
    with (data_folder() / "coverage-optima.csv").open(encoding="utf-8", newline="") as file:
        published = {row["file"]: float(row["optimum"]) for row in csv.DictReader(file)}
    seconds = {}
    proved = 0
    matches = []
    for path in sorted((data_folder() / "orlib_pmed").glob("pmed*.txt")):
        seconds[path.stem], result = _ours(_pmed(int(path.stem.removeprefix("pmed"))))
        proved += result.status == "optimal"
        if known := published.get(f"orlib_pmed/{path.name}"):
            matches.append(result.cost == known)
    slowest = max(seconds, key=seconds.__getitem__)
    counts = f"{proved} of {len(seconds)}", f"{sum(matches)} of {len(matches)}"
    return "pmed", *counts, f"{sum(seconds.values()):.1f} s", f"{slowest}, {seconds[slowest]:.2f} s"


def _peer_row(title: str, instance: Instance) -> Row:
    seconds, result = _ours(instance)
    peer_seconds, solver_seconds, peer_cost = _spopt(instance)
    capped = solver_seconds >= _PEER_SECONDS or peer_cost is None
    if result.status != "optimal" or not (capped or math.isclose(peer_cost or 0, result.cost, abs_tol=1e-4)):
        raise RuntimeError(f"{title}: spopt has {peer_cost}, and we have {result}.")
    over = "over " if capped else ""
    times = f"{over}{peer_seconds:.2f} s", f"{solver_seconds:.2f} s", f"{seconds:.3f} s"
    return title, f"{result.cost:g}", *times, f"{over}{peer_seconds / seconds:.1f}×"


def _ours(instance: Instance) -> tuple[float, fl_core.Result]:
    """From the distance matrix, as the peer starts."""

    def solve() -> fl_core.Result:
        fresh = Instance(instance.distances, demands=instance.demands, problem=instance.problem)
        return fl_core.solve(fresh, "exact")

    return _cpu_timed(solve)


def _spopt(instance: Instance) -> tuple[float, float, float | None]:
    """The time to build and solve, HiGHS's own part, and the cost in our terms if it was proved."""
    import highspy
    import pulp
    from spopt import locate

    matrix = instance.distances.T
    rules = instance.problem.rules

    def solve() -> Any:
        if rules.cost_is_radius:
            model = locate.PCenter.from_cost_matrix(matrix, instance.max_open)
        elif rules.service == "free":
            model = locate.LSCP.from_cost_matrix(matrix, instance.radius)
        else:
            model = locate.MCLP.from_cost_matrix(matrix, instance.demands, instance.radius, instance.max_open)
        return model.solve(pulp.HiGHS(msg=False, threads=1, timeLimit=_PEER_SECONDS), results=False).problem

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        seconds, problem = _cpu_timed(solve)
    highs = problem.solverModel
    value = problem.objective.value()
    cost = instance.total_demand - value if rules.service == "uncovered" else value
    proved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return seconds, min(seconds, highs.getRunTime()), cost if proved else None


def _cpu_timed(work: Callable[[], Any]) -> tuple[float, Any]:
    started = time.process_time()
    value = work()
    return time.process_time() - started, value
