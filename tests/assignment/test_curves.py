"""The exact model of cost curves, and the best loads for an open set, against every allocation."""

import math

import numpy as np
import pytest

import fl_core
from fl_core import Instance, Solution, solve
from fl_core.assignment import curves
from fl_core.assignment.curves import _envelope, curve_assignment
from fl_core.assignment.curves_pieces import pieces_of
from fl_core.model.checker import check_solution
from tests.algorithms.compound_moves.literal import Literal, small, splits


def cheapest_allocation(instance, is_open):
    literal = Literal(instance, Solution.empty(instance))
    ways = splits(int(instance.total_demand), list(np.array(literal.capacity) * is_open))
    costs = (sum(map(lambda f, load: f(load), instance.curves, way)) + literal.service(way) for way in ways)
    return min(costs, default=math.inf)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_model_and_the_open_set_search_agree_with_brute_force(seed):
    instance, everything = small(seed, curves=True), np.ones(5, dtype=bool)
    best = cheapest_allocation(instance, everything)
    assert solve(instance, "exact").cost == pytest.approx(best)
    assert fl_core.lp_bound(instance) <= best + 1e-7
    for is_open in (everything, np.arange(5) != seed % 5, np.arange(5) < 2):
        solution = curve_assignment(instance, is_open)
        assert (solution.cost if solution else math.inf) == pytest.approx(
            cheapest_allocation(instance, is_open)
        )
        if solution:
            check_solution(instance, solution)


def test_the_lower_cost_holds_at_a_jump():
    """A serves 2 for 1 and a third unit for 100 more; B charges 5 a unit."""
    steps, line = [[0, 0], [0, 1], [2, 1], [2, 101], [9, 101]], [[0, 0], [9, 45]]
    instance = Instance([[0], [0]], demands=3, cost_curves=[steps, line])
    for solution in (solve(instance, "exact").solution, curve_assignment(instance, np.ones(2, dtype=bool))):
        assert (solution.cost, *solution.loads) == pytest.approx((6, 2, 1))


def test_a_site_that_must_be_open_may_stand_empty_for_nothing():
    instance = Instance(
        [[1], [1], [0]], problem="universal", opening_costs=[50, 2, 0], status=["open", None, "closed"]
    )
    for algorithm in ("exact", "bansal-universal"):
        result = solve(instance, algorithm)
        assert (result.cost, result.open) == (3, ["F1", "F2"])


def test_past_its_budget_the_search_still_gives_a_feasible_solution(monkeypatch):
    instance, everything = fl_core.generate("cost-curves"), np.ones(15, dtype=bool)
    thorough = curve_assignment(instance, everything)
    monkeypatch.setattr(curves, "MAX_FLOWS", 1)
    hasty = curve_assignment(instance, everything)
    check_solution(instance, hasty)
    assert hasty.cost > thorough.cost


def test_no_open_site_has_no_assignment():
    assert curve_assignment(small(0, curves=True), np.zeros(5, dtype=bool)) is None


def test_the_envelope_is_the_lower_hull_of_the_pieces_ends():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        loads, heights = (
            np.append(0, rng.uniform(0.1, 3, 5).cumsum()),
            np.append(0, rng.uniform(0, 4, 5).cumsum()),
        )
        pieces = pieces_of(
            Instance([[1]], cost_curves=[list(zip(loads, heights, strict=True))]).curves[0], 99
        )
        chords = [
            np.interp(loads, loads[[a, b]], heights[[a, b]], np.inf, np.inf)
            for a in range(6)
            for b in range(a + 1, 6)
        ]
        assert np.interp(loads, *_envelope(pieces)) == pytest.approx(np.min(chords, axis=0))


def test_the_search_splits_the_site_that_is_undercharged_most_at_its_load():
    """F1's envelope misses about 1 of its charge, and F2's about 6, on the second of three pieces."""
    steps = [(0, 0), (0, 8), (1, 8), (2, 8), (8, 8)]
    instance = Instance([[0, 9], [9, 0]], demands=[4, 1.5], cost_curves=[[(0, 0), (0, 4), (8, 4)], steps])
    allowed = curves._all_pieces(instance, np.ones(2, dtype=bool))
    hulls = {site: _envelope(pieces) for site, pieces in allowed.items()}
    bound, solution = curves._relax(instance, np.ones(2, dtype=bool), hulls)
    low, high = curves._branch(instance, curves._Node(bound, 0, allowed, solution), hulls)
    assert (low[0], high[0], low[1], high[1]) == (allowed[0], allowed[0], allowed[1][:2], allowed[1][2:])
    low, high = curves._branch(
        instance, curves._Node(bound, 0, allowed | {1: allowed[1][2:3]}, solution), hulls
    )
    assert (low[0], high[0]) == (allowed[0][:1], allowed[0][1:])
