"""Small files as people bring them, each with the value worked out for it."""

import itertools
from pathlib import Path

import pytest

from fl_core import load, price, solve
from fl_core.formats.reading import read
from fl_core.formats.request import Request
from tests.formats.support import noticed

CASES = Path(__file__).parent / "cases"
NEEDS = {"two-projections": "pyproj", "wkt-points": "shapely", "geojson-polygons": "shapely"}


def files(case):
    if case in NEEDS:
        pytest.importorskip(NEEDS[case])
    return sorted((CASES / case).iterdir())


def optimum(instance):
    """By trying every open set, which is quicker here than starting a solver."""
    names = instance.facility_names
    subsets = [
        list(chosen) for size in range(len(names)) for chosen in itertools.combinations(names, size + 1)
    ]
    return min((price(instance, subset), subset) for subset in subsets)


@pytest.mark.parametrize(
    ("case", "keywords", "cost", "sites", "notice"),
    [
        ("textbook-table", {}, 12, ["B"], ""),
        ("square-metres", {}, 101, ["A", "B"], ""),
        (
            "k-drops-capacity",
            {"k": 2},
            10,
            None,
            "'capacity' of sites.csv. To keep them and open at most 2, set max_sites",
        ),
        ("k-drops-capacity", {"max_sites": 2}, 170, None, ""),
        ("existing-yes-ignored", {"k": 2}, 100, ["B", "C"], "forces 1 site open"),
        ("status-table-dropped", {"k": 1}, 10, ["B"], "forces 1 site open"),
        ("units-differ", {"k": 1}, 0.14142, ["S1"], "from metres to kilometres"),
        ("degrees-as-xy", {"k": 1}, None, ["R"], "look like degrees"),
        ("degrees-as-xy", {"k": 1, "distance": "great-circle"}, 422.96, ["T"], ""),
        ("two-projections", {"k": 1}, 0, ["a"], "converted to longitude and latitude"),
        ("no-route-sentinel", {"k": 1}, 2147483651, ["A"], "no route"),
        ("own-units", {"opening_cost": 20}, 23, None, "not used: 'Pallets' and 'Max pallets'"),
        ("matrix-number-header", {}, 43, None, ""),
        ("matrix-x1-header", {"k": 1}, 9, ["B"], "matched in order"),
        ("pairs-own-headings", {"k": 1}, 6, ["B"], ""),
        ("pairs-qneat", {"k": 1}, 34, ["A"], "not used: 'entry_cost', 'network_cost' and 'exit_cost'"),
        ("one-table-per-attribute", {}, 22, ["A", "B"], ""),
        ("daskin-with-headings", {"k": 1}, 2382320946, ["Alpha"], "'second demand'"),
        ("repeated-names-with-id", {"k": 1}, 10, ["s2"], "'store_id' tells the rows apart"),
        ("nbsp-in-name", {}, 9, ["Old Port"], ""),
        ("wkt-points", {"k": 1}, 55.597, ["Q"], "longitude and latitude"),
        ("geojson-polygons", {"k": 1}, 1111.95, ["t2"], "centroid"),
        ("one-way-streets", {"k": 1}, 2, ["b"], "both ways"),
        ("one-way-streets", {"k": 1, "distance": "one-way"}, 3, ["a"], ""),
    ],
)
def test_a_case_has_its_value_in_either_order_of_files(case, keywords, cost, sites, notice):
    for paths in (files(case), files(case)[::-1]):
        instance = load(paths, **keywords)
        found, chosen = optimum(instance)
        if cost == 0:  # the same place in two systems, to within the rounding of the second
            assert found < 1
        elif cost:
            assert found == pytest.approx(cost, rel=1e-4 if cost < 1e6 else 1e-9)
        assert chosen == (sites or chosen)
        assert noticed(instance, notice) or not notice


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "keywords", "cost"),
    [("own-units", {"opening_cost": 20}, 32), ("k-drops-capacity", {"k": 2}, 170)],
)
def test_one_offer_puts_the_unused_columns_to_use(case, keywords, cost):
    (offer,) = read(files(case), Request(**keywords)).offers.values()
    assert solve(load(files(case), **keywords | offer), "exact").cost == pytest.approx(cost)
