import math

import numpy as np
import pytest

from fl_core import generate, lp_bound, solve


@pytest.mark.parametrize(
    ("generator", "options", "stuck", "optimum"),
    [
        ("star", {"min_load": 4}, 80, 32.5),
        ("star", {"min_load": 6}, 252, 72.5),
        ("star", {"min_load": 2, "epsilon": 0.25}, 12, 8.25),
        ("cycle", {"size": 4}, 30, 8),
        ("cycle", {"size": 6}, 69, 12),
        ("cycle", {"size": 2, "epsilon": 0.75}, 5, 4),
    ],
)
def test_local_search_is_stuck_where_the_pipeline_is_optimal(generator, options, stuck, optimum):
    instance = generate(generator, **options)
    search = solve(instance, "add-drop-swap")
    assert (search.status, search.moves, search.cost) == ("local-optimum", 0, stuck)
    assert solve(instance, "exact").cost == solve(instance, "ahmadian-swamy").cost == optimum
    assert f" at {stuck}" in instance.description
    assert instance.description.endswith(f" {optimum}.")


def test_the_cycle_is_drawn_to_scale():
    network = generate("cycle", size=5).network
    for start, end, length in network.edges:
        drawn = np.linalg.norm(network.xy[network.index[start]] - network.xy[network.index[end]])
        assert drawn == pytest.approx(length, abs=1e-3)


@pytest.mark.parametrize("capacity", [1, 9, 99])
def test_the_linear_program_pays_a_share_of_the_unlimited_site(capacity):
    instance = generate("lp-gap", capacity=capacity, opening_cost=100)
    assert lp_bound(instance) == pytest.approx(100 / (capacity + 1))
    assert solve(instance, "exact").cost == 100


@pytest.mark.parametrize("seed", range(10))
def test_cdufl_is_recognised_and_keeps_its_bounds(seed):
    instance = generate("cdufl", seed, sites=7, clients=12)
    optimum = solve(instance, "exact")
    plain = solve(instance, "add-drop-swap", start="random", seed=seed)
    assert plain.opening_cost <= optimum.opening_cost + 2 * optimum.service_cost  # Theorem 4.2 (i)
    assert plain.service_cost <= optimum.cost
    scaled = solve(instance, "add-drop-swap", start="random", seed=seed, scale=math.sqrt(2))
    assert scaled.guarantee == pytest.approx(1 + math.sqrt(2))
    assert "CDUFL" in scaled.guarantee_note
    assert scaled.cost <= scaled.guarantee * optimum.cost


def test_a_priced_site_with_a_capacity_is_not_cdufl():
    instance = generate("cdufl", sites=7, clients=12)
    assert (
        solve(instance.replace(opening_costs=instance.opening_costs + 1), "add-drop-swap").guarantee is None
    )


def test_the_default_villages_use_all_three_transfers():
    result = solve(generate("villages"))
    assert {step.phase for step in result.steps if step.kind == "transfer"} == {"A1", "A2", "A3"}


@pytest.mark.parametrize(
    ("generator", "options"),
    [("villages", {"villages": 2, "min_load": 4}), ("cdufl", {"sites": 1, "clients": 1, "free_share": 0})],
)
def test_the_smallest_random_instances_are_feasible(generator, options):
    assert len(solve(generate(generator, **options)).open) >= 1
