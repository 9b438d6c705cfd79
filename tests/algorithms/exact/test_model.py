"""The model that HiGHS gets, where no heuristic has found the optimum for it."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import linprog

from fl_core import Instance, lp_bound, solve
from fl_core.algorithms.best.search import Search
from fl_core.algorithms.exact.proof import Proof
from fl_core.algorithms.milp import highs
from fl_core.algorithms.milp import search as milp_search
from fl_core.algorithms.milp.bound import simple_bound
from fl_core.algorithms.milp.search import formulate
from fl_core.algorithms.run import Run
from tests.algorithms.exact.enumeration import SUMMED_KINDS, far_apart, true_optimum
from tests.support import tiny


@pytest.mark.slow
@pytest.mark.parametrize("kind", SUMMED_KINDS)
def test_exact_needs_no_luck_in_its_search(kind, monkeypatch):
    monkeypatch.setattr(Search, "_keep", lambda *_: False)
    whole = (
        tiny(seed, kind, 3, 6, whole=True, forbidden=0.2 * (seed % 2), capacities=7) for seed in range(4)
    )
    unproved = improved = 0
    for instance in (*(far_apart(seed, kind) for seed in (1, 3, 8, 9)), *whole):
        if (optimum := true_optimum(instance)) < math.inf:
            result = solve(instance.replace(start=instance.facility_names[-2:]), "exact", record=False)
            assert result.lower_bound <= optimum * (1 + 1e-9)
            assert result.status != "optimal" or result.cost == pytest.approx(float(optimum), rel=1e-9)
            unproved, improved = unproved + (result.status != "optimal"), improved + result.moves
    assert improved and unproved <= (kind == "capacitated")


def plain_lp(instance):
    """Shares x, then openings y."""
    (m, n), demands = instance.costs.shape, instance.demands
    loads, most = np.kron(np.eye(m), demands), np.minimum(instance.max_loads, demands.sum())
    rows = [
        [np.eye(m * n), -np.repeat(np.eye(m), n, axis=0)],
        [loads, -np.diag(most)],
        [-loads, instance.min_load * np.eye(m)],
    ]
    costs, served = np.append(instance.costs * demands, instance.site_costs), np.tile(np.eye(n), m)
    return linprog(
        costs, np.block(rows), np.zeros(m * n + 2 * m), np.pad(served, ((0, 0), (0, m))), np.ones(n), (0, 1)
    ).fun


@pytest.mark.parametrize("kind", ["uncapacitated", "capacitated", "lower-bounded", "universal"])
@pytest.mark.parametrize("unit", [1 / 64, 64])
def test_the_lp_bound_is_the_plain_linear_programs(kind, unit):
    """A curve that is one fixed charge and one slope is a capacitated site whose distances rise by the slope."""
    for seed in range(3):
        plain = tiny(seed, "capacitated" if kind == "universal" else kind, whole=True, metric=False)
        rooms = plain.capacities * unit
        curves = [
            [(0, 0), (0, f), (u, f + 2 * u / unit)] for f, u in zip(plain.opening_costs, rooms, strict=True)
        ]
        sizes = {"demands": plain.demands * unit, "capacities": rooms, "min_load": plain.min_load * unit}
        posed = Instance(plain.costs / unit, problem=kind, opening_costs=plain.opening_costs, **sizes)
        posed = posed.replace(cost_curves=curves) if kind == "universal" else posed
        assert lp_bound(posed) == pytest.approx(
            plain_lp(plain) + 2 * plain.total_demand * (kind == "universal")
        )


def test_the_lp_bound_counts_a_huge_cost_that_capacities_make_unavoidable():
    assert lp_bound(Instance([[1, 1], [1e12, 1e12]], capacities=1)) == pytest.approx(1e12)


def test_the_simple_bound_weighs_the_nearest_site_by_demand():
    instance = Instance([[1, 5], [4, 2]], demands=[2, 3], opening_costs=9, status=["open", None])
    assert (simple_bound(instance), simple_bound(instance.posed_as("universal"))) == (2 + 6 + 9, 2 + 6)


def breaks_the_last_row(program, point):
    return (program.matrix() @ point)[-1] > program.row_upper[-1]


def test_excluding_an_open_set_forbids_it_and_no_other():
    model = formulate(Instance(np.ones((3, 2)), capacities=1))
    points = [np.append(opened, np.zeros(6)) for opened in itertools.product((0, 1), repeat=3)]
    model.exclude(points[3])
    assert [place for place, point in enumerate(points) if breaks_the_last_row(model.program, point)] == [3]


def test_excluding_an_overload_forbids_just_its_largest_clients_together_at_that_site():
    model = formulate(
        Instance(np.ones((2, 4)), problem="single-source", demands=[1, 3, 2, 4], capacities=[6, 9])
    )
    points = {
        homes: np.concatenate([[1, 1], np.equal(homes, 0), homes])
        for homes in itertools.product((0, 1), repeat=4)
    }
    assert model.solution(points[1, 1, 0, 0]).loads.tolist() == [6, 4]
    assert model.solution(points[0, 0, 0, 0]) is None
    model.exclude(points[0, 0, 0, 0])
    for homes, point in points.items():
        assert breaks_the_last_row(model.program, point) == (homes[1] == homes[3] == 0)


def test_highs_is_told_to_look_only_just_past_the_known_cost(monkeypatch):
    asked, instance, solve_scaled = [], tiny(0, "capacitated"), milp_search.solve_scaled

    def watched(program, run, unit, relax, **options):
        asked.append(unit * options["objective_bound"])
        return solve_scaled(program, run, unit, relax, **options)

    known = solve(instance, "add-drop-swap").solution
    monkeypatch.setattr(milp_search, "solve_scaled", watched)
    milp_search.search(formulate(instance), Run(instance), known)
    assert known.cost < asked[0] < known.cost * (1 + 1e-5)


@pytest.mark.parametrize(("time_limit", "rounds"), [(None, 10), (600, 15)])
def test_with_no_proof_in_sight_the_search_has_ten_more_rounds_or_the_time_that_is_left(time_limit, rounds):
    instance, left = Instance(9 * np.eye(3), opening_costs=2), iter([""] * 15)
    proof = Proof(instance, Run(instance, time_limit=time_limit))
    proof._rounds = left
    proof.search_while_time_is_left()
    assert 15 - len(list(left)) == rounds


@pytest.mark.parametrize(("said", "bound"), [(3.0, 10 + 4 * 3), (None, -np.inf)])
def test_a_stopped_solver_proves_only_its_dual_bound_in_our_unit(said, bound, monkeypatch):
    monkeypatch.setattr(highs, "_call", lambda *_: {"status": 1, "x": None, "mip_dual_bound": said})
    instance = Instance([[1]])
    program = formulate(instance).program
    program.constant = 10
    assert highs.solve_scaled(program, Run(instance), 4.0) == highs.Answer("stopped", None, bound)


@pytest.mark.parametrize("unit", [1e-3, 1])
def test_a_search_that_is_stopped_at_once_proves_nothing(unit):
    instance = Instance([[unit], [2 * unit]])
    known = solve(instance, start=["F2"], time_limit=0).solution
    assert milp_search.search(formulate(instance), Run(instance, time_limit=0), known) == milp_search.Found(
        known, False, -np.inf
    )


def test_a_malformed_model_is_not_called_infeasible():
    with pytest.raises(highs.NumericalError):
        highs._is_infeasible({"status": 2, "message": "Model error"})
