"""The short cuts of the local search give the answers of the plain way."""

import numpy as np
import pytest

import fl_core
from fl_core import Instance, Progress, solve
from fl_core.model import stopping
from tests.support import tiny


@pytest.mark.parametrize("improvement", ["best", "first"])
@pytest.mark.parametrize("kind", ["uncapacitated", "k-median"])
def test_the_compiled_descent_takes_the_recorded_moves(kind, improvement):
    for seed, flavour in enumerate([{}, {"whole": True}, {"metric": False}, {"forbidden": 0.2}] * 3):
        instance = tiny(seed, kind, sites=20, clients=40, k=6, **flavour)
        options = {"improvement": improvement, "start": "random", "seed": seed, "epsilon": 0.9 * (seed > 7)}
        recorded, silent = (
            solve(instance, "add-drop-swap", record=flag, **options) for flag in (True, False)
        )
        assert (silent.flows, silent.moves) == (recorded.flows, recorded.moves)


def test_greedy_adds_that_skip_stale_sites_still_open_the_best_each_time():
    instance = fl_core.generate("uniform", sites=60, clients=100, k=20)
    nearest = np.full(100, np.inf)
    for step in solve(instance, "greedy-add").steps[1:-1]:
        site = (np.minimum(instance.costs, nearest) @ instance.demands).argmin()
        nearest = np.minimum(nearest, instance.costs[site])
        assert step.opened == instance.names_of([site])
    assert step.cost == pytest.approx(solve(instance, "greedy-add", record=False).cost)


def test_a_watcher_sees_every_move_of_an_unrecorded_run():
    progress = Progress()
    result = solve(tiny(0, "uncapacitated", sites=20), start="all", record=False, progress=progress)
    assert progress.moves == result.moves > 0


def test_out_of_time_a_large_greedy_cover_opens_its_sites_at_once():
    instance = Instance(np.random.default_rng(0).random((120, 120)), capacities=4)
    result = solve(instance, "greedy-add", time_limit=0)
    assert (result.status, len(result.open), len(result.steps)) == ("stopped", 30, 3)


def test_a_drop_that_must_be_made_is_the_best_one_even_with_no_time(monkeypatch):
    monkeypatch.setattr(stopping, "WORK_BETWEEN_LOOKS", 1)
    for seed in range(12):
        instance = tiny(seed, "capacitated", 7, 12, capacities=9, max_sites=4, opening_costs=0)
        assert (
            solve(instance, start="all", time_limit=0).solution.open_sites
            == solve(instance, start="all").solution_at(0).open_sites
        )


def test_the_compiled_descent_asks_its_share_of_the_cost_as_that_falls():
    """ε = 1 asks for 1/16 of the cost: the second move saves 5, which is enough of 70 but not of 100."""
    instance = Instance([[40, 30, 30], [10, 99, 99], [99, 25, 99], [99, 99, 99]], opening_costs=0)
    assert solve(instance, start=["F1"], epsilon=1, record=False).cost == 65
