"""Saved experiments hold fingerprints, so an instance keeps the one that it was released with."""

import pytest

from fl_core import Instance, Network

COSTS = [[1, 4], [5, 2]]
CURVE = [[0, 0], [0, 3], [9, 8.5]]
EDGES = [("a", "b", 1.5), ("b", "a", 2)]
POINTS = {"facility_xy": [[0, 0], [1, 2]], "client_xy": [[3, 4]]}
NODES = {"facility_nodes": ["a"], "client_nodes": ["b"]}

INSTANCES = {
    "matrix": lambda: Instance(COSTS),
    "blank cost": lambda: Instance([[1, None], [5, 2]], notices=["Read with care."]),
    "k": lambda: Instance(COSTS, k=1, opening_costs=3, capacities=4),
    "unused k": lambda: Instance(COSTS, problem="uncapacitated", k=1),
    "radius": lambda: Instance(COSTS, radius=4, demands=[1, 2]),
    "max_sites": lambda: Instance(COSTS, max_sites=1, status=["open", None]),
    "min_load": lambda: Instance(COSTS, min_load=1).replace(problem="uncapacitated"),
    "curves": lambda: Instance(COSTS, cost_curves=[CURVE, None]),
    "one curve": lambda: Instance(COSTS[:1], cost_curves=[CURVE]),
    "texts": lambda: Instance(COSTS, name="Zürich", description="d", start=["F1"], algorithm="best"),
    "units": lambda: Instance(**POINTS, rate=2, distance_unit="min", cost_unit="€"),
    "globe": lambda: Instance(**POINTS, geographic=True),
    "miles": lambda: Instance(**POINTS, geographic=True, distance_unit="miles"),
    "graph": lambda: Instance(network=Network.of(EDGES), **NODES),
    "one way": lambda: Instance(network=Network.of(EDGES, directed=True), **NODES),
}
RELEASED = {
    "matrix": "8bfcf234284b726c",
    "blank cost": "26f23439bc79c62c",
    "k": "50c42282477399b5",
    "unused k": "424d474b79ae2310",
    "radius": "fae6eed98fd8a2f7",
    "max_sites": "79627ba9b88cc58d",
    "min_load": "02f8374a84b2d714",
    "curves": "bd03ab17a004b513",
    "one curve": "afd86c9b18fdc282",
    "texts": "68ce1990fe434c8b",
    "units": "267ee5019d8b0964",
    "globe": "28c034d327b3d12a",
    "miles": "1c6b48f89069390d",
    "graph": "d953bf3d84fbd157",
    "one way": "893aab6ca7e33b1f",
}


@pytest.mark.parametrize("name", INSTANCES)
def test_a_fingerprint_is_the_released_one(name):
    instance = INSTANCES[name]()
    assert instance.fingerprint.startswith(RELEASED[name])
    assert instance.replace().fingerprint == instance.fingerprint
