"""The special cases that Bateni and Hajiaghayi name in §1.2: bin packing, makespan, and Theorem 2."""

from typing import Any

import numpy as np

from fl_core.instances.catalogue import Generator
from fl_core.instances.random_points import site_names
from fl_core.model.arrays import Floats, Ints
from fl_core.model.instance import Instance
from fl_core.model.options import Option

_BIN = 100
_SPARE_BINS = 2
_DEADLINE = 60

# On the map, the sites stand in a row above the clients.
_ROW_LENGTH = 100
_ROW_GAP = 40


def _row(size: int, height: float) -> Floats:
    """Places for the map alone: the costs are a matrix."""
    return np.column_stack([(np.arange(size) + 0.5) * _ROW_LENGTH / size, np.full(size, height)])


def _in_rows(
    name: str, description: str, costs: Floats, sites: list[str], clients: list[str], **amounts: Any
) -> Instance:
    return Instance(
        costs,
        problem="single-source",
        name=name,
        description=description,
        facility_names=sites,
        client_names=clients,
        facility_xy=_row(len(sites), _ROW_GAP),
        client_xy=_row(len(clients), 0),
        **amounts,
    )


def _first_fit_decreasing(sizes: Ints) -> int:
    """How many bins it takes to put each item, largest first, into the first bin that has room for it."""
    room = np.full(len(sizes), _BIN)
    for size in np.sort(sizes)[::-1]:
        first_with_room = (room >= size).argmax()
        room[first_with_room] -= size
    return int((room < _BIN).sum())


def _bin_packing(rng: np.random.Generator, items: int, largest: int) -> Instance:
    """There are two bins more than first-fit decreasing needs, so the items always fit."""
    smallest = max(1, largest // 6)
    sizes = rng.integers(smallest, largest + 1, items)
    bins = _first_fit_decreasing(sizes) + _SPARE_BINS
    return _in_rows(
        f"Bin packing, {items} items",
        "Every bin costs 1 and no trip costs anything, so the cost is the number of bins used.",
        np.zeros((bins, items)),
        site_names(bins),
        [f"i{item + 1}" for item in range(items)],
        demands=sizes,
        capacities=np.full(bins, _BIN),
        opening_costs=np.ones(bins),
    )


def _makespan(rng: np.random.Generator, machines: int, jobs: int) -> Instance:
    """The jobs are cut from a schedule that keeps every machine busy until the deadline."""
    speeds = rng.integers(1, 4, machines)
    capacities = _DEADLINE * speeds
    # Each machine gets one job, and the faster ones get more of the rest.
    at_random = rng.choice(machines, jobs, p=capacities / capacities.sum())
    machine_of = np.append(np.arange(machines), at_random)[:jobs]
    # A machine's jobs share its capacity by weight. They are rounded down to hundredths, so that they still fit.
    weights = rng.uniform(1, 3, jobs)
    weight_on_machine = np.bincount(machine_of, weights)
    hundredths = 100 * weights / weight_on_machine[machine_of] * capacities[machine_of]
    sizes = np.floor(hundredths) / 100
    return _in_rows(
        f"Makespan, {machines} machines and {jobs} jobs",
        "Nothing costs anything. A capacity is the work that a machine can do by the deadline, "
        "so the greatest load ÷ capacity is the finishing time ÷ the deadline.",
        np.zeros((machines, jobs)),
        site_names(machines),
        [f"j{job + 1}" for job in range(jobs)],
        demands=rng.permutation(sizes),
        capacities=capacities,
    )


def _restricted_machines(rng: np.random.Generator, n: int, penalty: float | None) -> Instance:
    """Lenstra, Shmoys and Tardos's reduction from three-dimensional matching.

    A machine is a triple (a, b, c), and holds 2. It may run the jobs b and c, of size 1, or a job of size 2 that
    belongs to its a. Each a has three machines and two such jobs, so everything fits only if the n machines that
    are left have each b and each c once. One such choice is planted.
    """
    a = np.arange(n).repeat(3)
    b, c = rng.integers(n, size=(2, 3 * n))
    planted = 3 * np.arange(n) + rng.integers(3, size=n)
    b[planted] = rng.permutation(n)
    c[planted] = rng.permutation(n)
    # A row for each machine, and a column for each job.
    runs_b = b[:, None] == np.arange(n)
    runs_c = c[:, None] == np.arange(n)
    runs_a = a[:, None] == np.arange(n).repeat(2)
    allowed = np.hstack([runs_b, runs_c, runs_a])
    short_jobs = [f"{letter}{place + 1}" for letter in "bc" for place in range(n)]
    long_jobs = [f"a{place + 1}{copy}" for place in range(n) for copy in "xy"]
    return _in_rows(
        f"Restricted machines, n = {n}",
        "Each job may run on only a few machines, so the costs are not metric. Loads are whole and capacities are 2, "
        "so any overload is at least 3/2, and avoiding it is NP-hard (Theorem 2).",
        np.where(allowed, 0, np.inf if penalty is None else penalty),
        site_names(3 * n),
        short_jobs + long_jobs,
        demands=np.repeat([1, 2], 2 * n),
        capacities=np.full(3 * n, 2),
    )


GENERATORS = (
    Generator(
        "bin-packing",
        "Bin packing",
        52,
        "Items of different sizes, and equal bins that cost 1 each; no trip costs anything.",
        _bin_packing,
        (
            Option("items", "integer", 15, "Items", minimum=1, maximum=1000),
            Option("largest", "integer", 60, "Largest item", "A bin holds 100.", minimum=1, maximum=_BIN),
        ),
        size=lambda items, **_: (items + _SPARE_BINS, items),
    ),
    Generator(
        "makespan",
        "Makespan",
        53,
        "Jobs that exactly fill machines of different speeds; nothing costs anything, and overload is lateness.",
        _makespan,
        (
            Option("machines", "integer", 4, "Machines", minimum=1, maximum=200),
            Option("jobs", "integer", 12, "Jobs", minimum=1, maximum=1000),
        ),
        size=lambda machines, jobs: (machines, jobs),
    ),
    Generator(
        "restricted-machines",
        "Restricted machines",
        54,
        "Bateni and Hajiaghayi's Theorem 2: without a metric, less overload than 3/2 is NP-hard to promise.",
        _restricted_machines,
        (
            Option("n", "integer", 4, "n", "There are 3n machines and 4n jobs.", minimum=2, maximum=200),
            Option(
                "penalty",
                "number",
                None,
                "Cost on a wrong machine",
                "Unset, a wrong machine is forbidden. The tree programs need a number.",
                minimum=0,
            ),
        ),
        size=lambda n, **_: (3 * n, 4 * n),
    ),
)
