"""Inputs that have broken other tools: each has the right answer or the right message."""

import math

import pytest

from fl_core import InfeasibleError, InputError, generate, solve
from tests.formats.support import noticed, read

LINE = "name,x,y\na,0,0\nb,4,0\nc,10,0"
both_algorithms = pytest.mark.parametrize("algorithm", ["exact", "add-drop-swap"])


@both_algorithms
@pytest.mark.parametrize("blank", ["", "NaN", "n/a", "#N/A"])
def test_a_blank_cost_is_a_forbidden_pair_and_never_zero(algorithm, blank):
    instance = read(f"site,p,q\nA,{blank},1\nB,7,5", k=1)
    assert noticed(instance, "1 blank cost: each is read as a forbidden pair")
    assert solve(instance, algorithm).cost == 12


@both_algorithms
def test_a_client_that_no_site_can_reach(algorithm):
    with pytest.raises(InfeasibleError, match=r"\bq\b"):
        solve(read("site,p,q,r\nA,1,,1\nB,7,,1", k=1), algorithm)


def test_a_2_by_3_matrix_for_3_by_2_tables():
    with pytest.raises(InputError, match="is 2×3, but 3 sites and 2 clients need 3×2"):
        read("name,rent\nA,1\nB,1\nC,1", "name,demand\np,1\nq,1", "1,2,3\n4,5,6")


def test_repeated_names():
    with pytest.raises(InputError, match="row 5: The name 'b' is repeated from row 3"):
        read(LINE + "\nb,1,1", k=1)


def test_latitude_minus_122():
    with pytest.raises(InputError, match=r"row 2, column 'lat': The latitude '-122' is outside .* swapped"):
        read("name,lat,lon\nSF,-122,37", k=1)


def test_longitudes_179_and_minus_179_are_two_degrees_apart():
    assert read("lat,lon\n0,179\n0,-179", k=1).distances[0, 1] == pytest.approx(
        math.radians(2) * 6371, rel=1e-5
    )


@both_algorithms
def test_k_of_0_1_n_and_more(algorithm):
    with pytest.raises(InputError, match="k must be a whole number of at least 1, not 0"):
        read(LINE, k=0)
    assert [solve(read(LINE, k=k), algorithm).cost for k in (1, 3, 4)] == [10, 0, 0]
    assert noticed(read(LINE, k=4), "more than the 3 sites")


@both_algorithms
def test_more_sites_forced_open_than_k(algorithm):
    with pytest.raises(InfeasibleError, match=r"2 sites.* 1"):
        solve(read("x,y,status\n0,0,open\n1,0,open\n2,0,", k=1), algorithm)


@both_algorithms
def test_zero_and_negative_demand(algorithm):
    assert solve(read("x,y,demand\n0,0,0\n5,0,2\n6,0,1", k=1), algorithm).cost == 1
    with pytest.raises(InputError, match="row 3, column 'demand': The demand '-2' is negative"):
        read("x,y,demand\n0,0,1\n5,0,-2", k=1)
    with pytest.raises(InputError, match="Every demand is 0"):
        read("x,y,demand\n0,0,0", k=1)


@both_algorithms
@pytest.mark.parametrize(
    ("tableau", "cost"),
    [
        ("site,p,q,rent,capacity\nA,1,1,1,0.3\ndemand,0.1,0.2,,", 1.3),
        ("site,p,rent,capacity\nA,0.6,0,1\nB,0.4,0,1\ndemand,1,,", 0.4),
        ("site,p,rent,capacity\nA,1,500,1e9\nB,9,100,1e9\ndemand,1,,", 109),
        ("site,p,q,rent\nA,1.02,1.01,1e6\nB,1.01,1.01,1e6\nC,1.01,1.03,1e6\ndemand,1,1,", 1e6 + 2.02),
    ],
    ids=["0.1 and 0.2 in 0.3", "costs 0.4 and 0.6", "capacity 1e9", "opening cost 1e6"],
)
def test_fractions_and_extreme_scales_are_exact(algorithm, tableau, cost):
    assert solve(read(tableau), algorithm).cost == pytest.approx(cost, rel=1e-12)


def test_a_time_limit_too_short_to_find_anything_is_never_called_optimal_or_infeasible():
    result = solve(generate("thesis-a", size=60), "exact", time_limit=1e-9)
    assert (result.status, result.guarantee) == ("stopped", None)
    assert result.lower_bound <= result.cost
