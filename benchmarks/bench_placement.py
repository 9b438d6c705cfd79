"""Zhang et al.'s two experiments: transit-stub networks of growing size, and a day on Rocketfuel 1755."""

from collections.abc import Iterator
from functools import partial
from statistics import mean

import numpy as np

import fl_core
from benchmarks.harness import data_folder, print_table, timed
from fl_core import Instance, Result
from fl_core.algorithms.placement.day import simulate_day

SIZES = (200, 400, 600, 800, 1000)
SEEDS = 3
PRICINGS = ("estimate", "true")


def _over_bound(results: list[Result]) -> str:
    return f"{mean(result.cost / (result.lower_bound or 1) for result in results):.3f}"


def _static_rows() -> Iterator[list[str]]:
    for nodes in SIZES:
        instances = [fl_core.generate("transit-stub", seed, nodes=nodes) for seed in range(SEEDS)]
        greedy = [fl_core.solve(instance, "greedy-placement", record=False) for instance in instances]
        row, slower = [f"{nodes:,}", _over_bound(greedy)], []
        for pricing in PRICINGS:
            results = [
                fl_core.solve(instance, "distributed-placement", pricing=pricing, seed=seed, record=False)
                for seed, instance in enumerate(instances)
            ]
            wins = sum(ours.cost < theirs.cost for ours, theirs in zip(results, greedy, strict=True))
            row += [_over_bound(results), f"{wins} of {SEEDS}"]
            slower.append(sum(result.seconds for result in results) / sum(rival.seconds for rival in greedy))
        yield [*row, " / ".join(f"{ratio:.0f}×" for ratio in slower)]


def _rocketfuel() -> Instance:
    """Every router is a client of 50 units and a site, with the generator's rules for rent and capacity."""
    path = data_folder() / "rocketfuel" / "1755" / "latencies.intra"
    instance = fl_core.load(path, problem="service-placement", capacity=1, opening_cost=0)
    nodes = instance.n_clients
    return instance.replace(demands=50, opening_costs=nodes / 50, capacities=np.ceil(50 * nodes / 8))


def _day_rows(instance: Instance) -> Iterator[list[str]]:
    for pricing in PRICINGS:
        seconds, day = timed(partial(simulate_day, instance, pricing=pricing))
        whole = day.series
        ticks = np.array([step.kind == "tick" for step in day.steps]) & (whole["minute"] % 30 == 0)
        series = {name: values[ticks] for name, values in whole.items()}
        yield [
            pricing,
            f"{(series['cost'] / series['bound']).mean():.3f}",
            f"{(series['greedy_cost'] / series['bound']).mean():.3f}",
            f"{(series['cost'] < series['greedy_cost']).sum()} of {ticks.sum()}",
            f"{np.corrcoef(series['instances'], series['demand'])[0, 1]:.2f}",
            f"{series['latency'].mean():.2f} / {series['greedy_latency'].mean():.2f}",
            f"{whole['moves'].sum():,.0f}",
            f"{whole['messages'].sum():,.0f}",
            f"{np.count_nonzero(series['unserved'])}",
            f"{seconds:.1f}",
        ]


def main() -> None:
    fl_core.solve(fl_core.generate("transit-stub"), "greedy-placement")  # loads the compiled kernels
    columns = (
        "Nodes",
        "Greedy ÷ bound",
        "Paper's ÷ bound",
        "Beats greedy",
        "True pricing ÷ bound",
        "Beats greedy",
    )
    print_table((*columns, "Time ÷ greedy's"), _static_rows())
    columns = (
        "Pricing",
        "Cost ÷ bound",
        "Greedy ÷ bound",
        "Beats greedy",
        "Instances ~ demand",
        "Latency, ours / greedy (ms)",
    )
    print_table(
        (*columns, "Moves", "Messages", "Half-hours with unserved demand", "Seconds"),
        _day_rows(_rocketfuel()),
    )
