"""Reading files at the usual size and at ten times it, against a parser that checks nothing."""

import io
import json
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import fl_core
from benchmarks.harness import print_table
from fl_core.formats import NamedBytes, export
from fl_core.formats.spreadsheets import xlsx_bytes
from tests.formats import oversized

SITES = 100
CLIENTS = 500
Case = tuple[bytes, Callable[[io.BytesIO], Any]]


def cases(clients: int) -> dict[str, Case]:
    """Each file, with the plain parser that it is measured against."""
    rng = np.random.default_rng(0)
    costs = rng.uniform(1, 999, (SITES, clients)).round(2)
    demands = rng.integers(1, 99, clients)
    instance = fl_core.Instance(costs, demands=demands, k=5)
    matrix = pd.DataFrame(costs, list(instance.facility_names), list(instance.client_names))
    pairs = matrix.stack().rename_axis(["site", "client"]).rename("cost")
    points = fl_core.Instance(facility_xy=rng.random((SITES, 2)), client_xy=rng.random((10 * clients, 2)))
    few = fl_core.Instance(facility_xy=points.facility_xy[:10], client_xy=points.client_xy)
    cap = f"{SITES} {clients}\n" + "99999 7500\n" * SITES
    cap += "".join(
        f"{demand}\n{' '.join(map(str, row))}\n" for demand, row in zip(demands, costs.T, strict=True)
    )
    sheet = [["site", *matrix.columns], *matrix.iloc[:20].itertuples()]
    german: dict[str, Any] = {"sep": ";", "decimal": ","}
    return {
        "CSV points": (export(points, "csv"), pd.read_csv),
        "CSV points, 10 sites": (export(few, "csv"), pd.read_csv),
        "CSV matrix": (matrix.to_csv().encode(), pd.read_csv),
        "CSV matrix, decimal commas": (matrix.to_csv(**german).encode(), partial(pd.read_csv, **german)),
        "CSV pairs": (pairs.to_csv().encode(), pd.read_csv),
        "XLSX matrix": (xlsx_bytes({"Costs": sheet}), pd.read_excel),
        "JSON matrix": (export(instance, "json"), json.load),
        "OR-Library": (cap.encode(), lambda file: np.array(file.read().split(), dtype=float)),
    }


def cpu_seconds(work: Callable[[], object], repeats: int) -> float:
    seconds = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        seconds.append(time.process_time() - started)
    return min(seconds)


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def growth_rows() -> Iterator[list[str]]:
    usual = cases(CLIENTS)
    large = cases(10 * CLIENTS)
    for name, (content, peer) in large.items():
        small, big = (
            partial(fl_core.load, NamedBytes(name, data), k=5) for data in (usual[name][0], content)
        )
        seconds = [cpu_seconds(small, 3), cpu_seconds(big, 2)]
        memory = [peak_megabytes(small), peak_megabytes(big)]
        plain = cpu_seconds(lambda: peer(io.BytesIO(content)), 2)  # noqa: B023
        yield [
            *(name, f"{len(content) / 1e6:.1f}", f"{seconds[1]:.2f}", f"{seconds[1] / seconds[0]:.1f}×"),
            *(f"{memory[1]:.0f}", f"{memory[1] / memory[0]:.1f}×", f"{seconds[1] / plain:.1f}×"),
        ]


def refusal_rows() -> Iterator[list[str]]:
    for name, make in oversized.FILES.items():
        content = make()
        work = partial(oversized.seconds_to_refuse, content)
        yield [name, f"{len(content) / 1e6:.1f}", f"{min(work(), work()):.2f}", f"{peak_megabytes(work):.0f}"]


def main() -> None:
    columns = [
        "File",
        "MB",
        "Seconds",
        "Time against a tenth",
        "Peak MB",
        "Memory against a tenth",
        "Time against peer",
    ]
    print_table(columns, growth_rows())
    print_table(["Refused", "MB", "Seconds", "Peak MB"], refusal_rows())
