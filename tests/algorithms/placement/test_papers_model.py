"""The queueing term, the rule without a veto, equation 1, and controllers that act on a forecast."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import fl_core
from fl_core import Problem, Solution, solve
from fl_core.algorithms.placement.day import simulate_day
from fl_core.algorithms.placement.forecast import meet, predict
from fl_core.algorithms.placement.response_times import under_load
from fl_core.model.solution import Flows
from tests.algorithms.placement.networks import on_a_line, small

DISTRIBUTED = "distributed-placement"
PAPERS = Problem("service-placement")


def test_only_the_queueing_term_keeps_two_neighbours_from_merging():
    """500 units move 1 ms. With 40 ms of queueing that is estimated at 5.25, above the rent of 4."""
    instance = fl_core.load(Path(__file__).with_name("two-neighbours.json"))
    assert solve(instance, DISTRIBUTED).cost == pytest.approx(18)
    merged = solve(instance, DISTRIBUTED, pricing="latency")
    assert merged.cost == pytest.approx(4 + 500 * (40**2 + 41**2) / 400**2)
    assert min(step.estimate or 0 for step in merged.steps) == pytest.approx(500 / 400**2 - 4)


def test_without_the_veto_the_search_goes_uphill_and_circles():
    instance = fl_core.load_sample("uphill_move")
    assert solve(instance).moves == 0
    result = solve(instance, veto=False)
    changes = [step.change for step in result.steps if step.change]
    assert changes == pytest.approx([2.3125, -2.3125, 2.3125, -2.3125, 2.3125])
    assert "Uphill: the estimate promised to save 2.94" in next(
        step.text for step in result.steps if step.change
    )
    assert result.status == "stopped" and "circles" in result.notices[0]
    assert solve(instance, veto=False, record=False).cost == result.cost


@pytest.mark.slow
@pytest.mark.parametrize("pricing", ["estimate", "latency", "true"])
def test_without_the_veto_every_run_ends_and_avoids_forbidden_pairs(pricing):
    uphill = 0
    for seed in range(12):
        result = solve(
            small(seed, forbidden=0.1 * (seed % 2)), DISTRIBUTED, start="all", veto=False, pricing=pricing
        )
        assert np.isfinite([step.cost for step in result.steps]).all()
        uphill += any((step.change or 0) > 0 for step in result.steps)
    assert bool(uphill) == (pricing != "true")


def test_equation_1_by_hand():
    """A is full, so it queues for 20 / (1 − 0.5) ms; B is at a fifth of that load, and queues for 20 / 0.9."""
    instance = on_a_line([0, 900], [10, 900], PAPERS, demands=[100, 20], capacities=100, opening_costs=0.5)
    result = solve(instance, "greedy-placement")
    real = under_load(instance, result.solution)
    assert real.queueing == pytest.approx([40, 20 / 0.9])
    assert real.cost == pytest.approx(1 + (100 * 50**2 + 20 * (20 / 0.9) ** 2) / 400**2)
    assert real.response_time == pytest.approx((100 * 50 + 20 * 20 / 0.9) / 120)
    assert real.planned_response_time == pytest.approx((100 * 50 + 20 * 40) / 120)
    assert (
        real.late,
        under_load(instance.replace(problem=replace(PAPERS, max_response_time=30)), result.solution).late,
    ) == (0, 100)
    assert "real load it costs 2.62" in result.steps[-1].text


@pytest.mark.parametrize(
    ("forecaster", "expected"), [("perfect", [9, 0]), ("last", [6, 2]), ("trend", [8, 1])]
)
def test_a_forecaster_sees_only_the_past(forecaster, expected):
    assert predict(forecaster, np.array([[4.0, 9], [6, 2], [9, 0]]), 2).tolist() == expected


def test_demand_above_the_forecast_fills_a_server_nearly_to_its_bottleneck():
    instance = on_a_line([0, 50], [0, 50, 49], PAPERS, capacities=100)
    plan = Solution.of(instance, np.ones(2, dtype=bool), Flows.of([0, 1], [0, 1], [80.0, 10.0]))
    met, unserved = meet(instance, plan, np.array([80.0, 10, 0]), np.array([200.0, 5, 7]))
    assert met.loads == pytest.approx([190, 12])
    assert unserved == pytest.approx([10, 0, 0]) and met.unserved == pytest.approx(10)


@pytest.mark.slow
def test_a_forecaster_misses_the_crowd_and_pays_for_it():
    backbone = fl_core.load_sample("uunet_backbone")
    perfect, last = (simulate_day(backbone, failures=0, forecast=name) for name in ("perfect", "last"))
    assert (perfect.series["predicted"] == last.series["demand"]).all()
    assert (last.series["predicted"][1:] == last.series["demand"][:-1]).all()
    assert last.readings[24].unserved > 0 == perfect.mean("unserved")
    assert last.readings[24].instances < perfect.readings[24].instances
    assert last.mean("real_cost") > 1.05 * perfect.mean("real_cost")
    served = np.cumsum([step.moved.amounts.sum() for step in last.steps])
    assert served + last.series["unserved"] == pytest.approx(last.series["demand"])
