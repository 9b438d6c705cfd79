import numpy as np
import pytest

from fl_core import Instance
from fl_core.algorithms.quick_start import quick_solution
from fl_core.model.checker import check_solution
from fl_core.model.kinds import KINDS
from tests.support import tiny


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("whole", [False, True])
def test_every_kind_has_a_quick_solution_from_any_sites(kind, whole):
    for seed in range(8):
        instance = tiny(seed, kind, 8, 20, whole=whole, status=["open"] + [None] * 7)
        begun = np.random.default_rng(seed).random(8) < seed / 8
        check_solution(instance, quick_solution(instance, begun))


@pytest.mark.parametrize(
    ("instance", "loads"),
    [
        pytest.param(
            Instance([[1] * 3, [5] * 3], demands=0.1, capacities=[0.1, 0.2]),
            [0.1, 0.2],
            id="no room to spare",
        ),
        pytest.param(
            Instance([[1] * 4, [9] * 4], min_load=2, status=["open"] * 2), [2, 2], id="minimum loads"
        ),
        pytest.param(
            Instance(np.ones((3, 4)), capacities=[1, 1, 4], opening_costs=[0, 0, 99], max_sites=1),
            [0, 0, 4],
            id="only the dear site is large enough",
        ),
        pytest.param(
            Instance([[0, None], [None, 0], [9, 9]], k=1), [0, 0, 2], id="only one site reaches all"
        ),
        pytest.param(
            Instance([[1, 1, 2], [2, 2, 3]], demands=[1, 1, 3], capacities=[3, 2], problem="single-source"),
            [3, 2],
            id="the large client must go first",
        ),
        pytest.param(Instance([[1], [2]], status=["closed", None]), [0, 1], id="a closed site"),
    ],
)
def test_where_the_rules_leave_one_way_it_is_found(instance, loads):
    assert quick_solution(instance).loads == pytest.approx(loads)


def test_it_opens_a_site_in_each_town_if_that_pays():
    towns = [[0, 0], [100, 0]]
    instance = Instance(facility_xy=[[50, 50], *towns], client_xy=towns * 5, opening_costs=10)
    assert quick_solution(instance).cost == 2 * 10
