import pickle

import numpy as np
import pandas as pd
import pytest

from fl_core import InfeasibleError, InputError, Instance, LimitError, Network, solve
from fl_core.model.curve import CostCurve


def test_an_instance_is_read_only_and_keeps_its_own_copy():
    costs = np.ones((2, 2))
    instance = Instance(costs)
    costs[0, 0] = 9
    assert instance.costs[0, 0] == 1
    with pytest.raises(ValueError, match="read-only"):
        instance.demands[0] = 2
    with pytest.raises(AttributeError, match="replace"):
        instance.name = "other"
    assert pickle.loads(pickle.dumps(instance)).fingerprint == instance.fingerprint
    assert instance.replace(demands=2).fingerprint != instance.fingerprint


def test_distances_come_from_the_plane_the_globe_or_a_graph():
    assert Instance(facility_xy=[[0, 0]], client_xy=[[3, 4]]).distances[0, 0] == 5
    across_the_date_line = Instance(facility_xy=[[179, 0]], client_xy=[[-179, 0]], geographic=True)
    assert across_the_date_line.distances[0, 0] == pytest.approx(2 * 111.195, rel=1e-5)
    network = Network.of([("a", "b", 0), ("b", "c", 2), ("a", "c", 5)])
    assert Instance(network=network, facility_nodes=["a"], client_nodes=["b", "c"]).distances.tolist() == [
        [0, 2]
    ]


def test_labelled_values_are_matched_by_name():
    costs = pd.DataFrame([[1, 2], [3, 4]], index=["A", "B"], columns=["p", "q"])
    instance = Instance(costs, demands=pd.Series({"q": 10, "p": 1}), facility_names=["B", "A"])
    assert (instance.costs.tolist(), instance.demands.tolist()) == ([[3, 4], [1, 2]], [1, 10])


def test_the_metric_check_finds_a_cheaper_detour():
    """From the first site, the second client costs 4, but 1 + 1 + 1 by way of the other client and site."""
    assert Instance([[1, 3], [1, 1]]).is_metric is True
    assert Instance([[1, 4], [1, 1]]).is_metric is False
    assert Instance([[1, None], [1, 1]]).is_metric is False


def test_a_curve_pays_the_lower_cost_at_a_jump():
    curve = CostCurve.of([[0, 0], [0, 100], [50, 100], [50, 180], [90, 220]])
    assert [curve(load) for load in (0, 1, 50, 70, 91)] == [0, 100, 100, 200, np.inf]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"demands": [1, -2]}, "demand of client 'C2' is -2"),
        ({"demands": [1, 2, 3]}, "3 demand values for 2 clients"),
        ({"facility_names": ["A", "A"]}, "'A' is repeated"),
        ({"k": 0}, "at least 1"),
        ({"problem": "k-median"}, "needs k"),
        ({"status": ["open", "maybe"]}, "'maybe'"),
        ({"start": ["Z"]}, "no site 'Z'"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        Instance([[1, 2], [3, 4]], **arguments)


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (Instance(np.ones((2, 2)), demands=70, capacities=60), r"^Demand is 140 but the sites hold 120\.$"),
        (Instance([[1, None]]), "can reach client 'C2'"),
        (Instance(np.ones((2, 2)), status=["open", "open"], k=1), "2 sites are forced open but k is 1"),
        (Instance([[1, None], [None, 1]], k=1), "no choice of k = 1"),
        (Instance([[1, 1], [None, 1]], demands=[5, 1], capacities=[3, 9]), "serve only 4"),
    ],
)
def test_infeasibility_gives_the_numbers(instance, message):
    with pytest.raises(InfeasibleError, match=message):
        solve(instance)


def test_too_many_pairs_are_refused_before_the_matrix_is_made():
    with pytest.raises(LimitError, match="100,000,000 pairs"):
        Instance(facility_xy=np.zeros((10_000, 2)), client_xy=np.zeros((10_000, 2)))


def test_copies_share_their_distances_until_a_point_moves():
    instance = Instance(facility_xy=[[0, 0]], client_xy=[[3, 4]])
    assert np.shares_memory(instance.replace(k=1).distances, instance.distances)
    assert instance.replace(client_xy=[[6, 8]]).distances.tolist() == [[10]]
