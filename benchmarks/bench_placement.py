"""Zhang et al.'s two experiments: transit-stub networks of growing size, and a day on Rocketfuel 1755."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from statistics import fmean

import numpy as np

import fl_core
from benchmarks.harness import data_folder, print_table
from fl_core import Instance
from fl_core.algorithms.placement.day import simulate_day
from fl_core.experiments import Setup, placement_experiment, run_experiment
from fl_core.experiments.placement_figure import usual_setups
from fl_core.model.tolerances import AGREEMENT

SIZES = (200, 400, 600)
DAYS = (("estimate", "perfect"), ("latency", "perfect"), ("estimate", "last"), ("estimate", "trend"))


def _static_rows() -> Iterator[list[str]]:
    setups = [*usual_setups(), Setup("distributed-placement", {"pricing": "true"})]
    with ThreadPoolExecutor(1) as executor:
        results = run_experiment(placement_experiment(SIZES, setups), executor)
    greedy, *searches = ([row for row in results if row.setup == setup.label] for setup in setups)
    for rows in (greedy, *searches):
        costs, servers, seconds = (
            np.array(
                [getattr(row, name) / getattr(rival, name) for row, rival in zip(rows, greedy, strict=True)]
            )
            for name in ("cost", "open_sites", "seconds")
        )
        wins = (costs < 1 - AGREEMENT).sum()
        losses = (costs > 1 + AGREEMENT).sum()
        yield [
            rows[0].setup,
            f"{fmean(row.gap_percent or 0 for row in rows):.1f} %",
            f"{costs.mean() - 1:+.1%}",
            f"{wins}, {len(rows) - wins - losses}, {losses}",
            f"{servers.mean():.2f}",
            f"{np.median(seconds):.0f}",
        ]


def _rocketfuel() -> Instance:
    """Every router is a client of 50 units and a site, with the generator's rules for rent and capacity."""
    path = data_folder() / "rocketfuel" / "1755" / "latencies.intra"
    instance = fl_core.load(path, problem="service-placement", capacity=1, opening_cost=0)
    nodes = instance.n_clients
    return instance.replace(demands=50, opening_costs=nodes / 50, capacities=np.ceil(50 * nodes / 8))


def _day_rows(instance: Instance) -> Iterator[list[str]]:
    for pricing, forecast in DAYS:
        day = simulate_day(instance, pricing=pricing, forecast=forecast)
        yield [
            pricing,
            forecast,
            f"{day.mean('cost') / day.mean('greedy_cost'):.3f}",
            f"{day.mean('real_cost'):.1f}",
            f"{day.mean('unserved') / day.mean('demand'):.2%}",
            f"{np.corrcoef(day.series['instances'], day.series['demand'])[0, 1]:.2f}",
            f"{day.series['messages'].sum():,.0f}",
        ]


def main() -> None:
    fl_core.solve(fl_core.generate("transit-stub"), "greedy-placement")  # loads the compiled kernels
    columns = (
        "Above the bound",
        "Above the greedy",
        "Won, tied, lost",
        "Servers ÷ greedy's",
        "Time ÷ greedy's",
    )
    print_table(("Algorithm", *columns), _static_rows())
    columns = ("Cost ÷ greedy's", "Cost at real loads", "Unserved", "Instances ~ demand", "Messages")
    print_table(("Pricing", "Forecast", *columns), _day_rows(_rocketfuel()))
