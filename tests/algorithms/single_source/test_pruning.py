"""The bounds that prune the table, against enumeration: none may pass the truth, or be of no use."""

import itertools

import numpy as np
import pytest

from fl_core.algorithms.run import Run
from fl_core.algorithms.single_source import pruning_bound
from fl_core.algorithms.single_source.backtrack import read_plan
from fl_core.algorithms.single_source.demand_classes import power_classes, uniform_classes
from fl_core.algorithms.single_source.exact_tree import exact_tree
from fl_core.algorithms.single_source.pruning_prices import _fill
from fl_core.algorithms.single_source.sweep import Program, Sweep
from fl_core.algorithms.single_source.tree import Points
from fl_core.algorithms.single_source.work_limits import Budget
from tests.algorithms.single_source.small_trees import mixed_tree, rounded_optimum

SETS = np.array(list(itertools.product([0, 1], repeat=6)))


def test_a_small_knapsack_is_solved_exactly_and_takes_nothing_that_does_not_gain():
    rng, shares = np.random.default_rng(0), np.empty(6)
    for _ in range(60):
        gains, sizes, room = rng.integers(-2, 9, 6) * 1.0, rng.integers(1, 9, 6) * 1.0, rng.integers(20) * 1.0
        value = _fill(gains, sizes, np.ones(6, dtype=bool), room, shares)
        assert value == shares @ gains == (SETS @ gains)[SETS @ sizes <= room].max()
        assert shares @ sizes <= room and not shares[gains <= 0].any()
    assert _fill(np.array([6.0, 4]), np.array([2.0, 4]), np.zeros(2, dtype=bool), 3.0, shares[:2]) == 7


@pytest.mark.parametrize("most", [4, 128])
def test_the_cheapest_cover_of_each_room_is_exact_or_if_merged_too_low(most, monkeypatch):
    monkeypatch.setattr(pruning_bound, "_MOST_COVERS", most)
    rng = np.random.default_rng(0)
    for _ in range(20):
        capacities, losses = rng.uniform(1, 9, 6), rng.uniform(-0.5, 3, 6)
        rooms, cover = pruning_bound.covers(capacities, losses)
        needs = SETS @ capacities - 1e-9
        least = np.array([(SETS @ losses)[SETS @ capacities >= need].min() for need in needs])
        shortfall = least - cover[np.searchsorted(rooms, needs)]
        assert len(rooms) <= most and -1e-9 < shortfall.min() <= shortfall.max() < (
            1e-9 if most > 64 else np.inf
        )


def swept(program, instance, limit, width=None):
    sweep = Sweep(program, Budget(Run(instance), 50_000), limit, width)
    sweep.fill()
    return sweep


@pytest.mark.slow
@pytest.mark.parametrize("classify", [uniform_classes, power_classes])
def test_no_state_of_the_best_plan_is_bounded_above_its_cost(classify):
    """So a limit of exactly the optimum loses nothing, and a narrow sweep owns up to what it cut."""
    roots = optima = narrowed = 0
    for seed in range(14):
        instance = mixed_tree(seed, spread=1 + seed % 3, sites=3 + seed % 2, clients=7)
        points = Points.of(instance)
        program = Program(exact_tree(points), classify(points, 1 / 2), instance.opening_costs)
        whole = swept(program, instance, program.dearest + 1)
        # The model may split a unit, which the table cannot; the table may forgo a client, which no bound knows.
        optimum = max(whole.cost, rounded_optimum(instance, program.classes)) + 1e-7
        if whole.cost == pytest.approx(optimum):
            rows = read_plan(whole).rows
            assert max(table.bounds[row] for table, row in zip(whole.tables, rows, strict=True)) <= optimum
        assert swept(program, instance, optimum).cost <= optimum
        for width in (1, 2, 3):
            narrow = swept(program, instance, whole.limit, width)
            assert min(narrow.cost, narrow.cut) <= optimum
            narrowed += narrow.cost > optimum
        roots, optima = roots + program.prices.bound, optima + optimum
    assert narrowed and roots > 0.9 * optima
