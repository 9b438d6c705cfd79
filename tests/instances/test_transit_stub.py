import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from fl_core import generate, solve


def test_the_defaults_are_the_papers_settings():
    instance = generate("transit-stub", nodes=400)
    problem = instance.problem
    assert (problem.kind, problem.max_response_time, problem.service_time, problem.penalty) == (
        "service-placement",
        400,
        20,
        1,
    )
    assert (instance.n_sites, len(set(instance.facility_nodes))) == (200, 40)
    assert set(instance.opening_costs) == {8}


def test_links_average_20_5_and_2_ms_and_stubs_meet_only_through_the_backbone():
    network = generate("transit-stub", nodes=1000).network
    for transit_ends, mean in ((2, 20), (1, 5), (0, 2)):
        lengths = [length for u, v, length in network.edges if (u[0] == "T") + (v[0] == "T") == transit_ends]
        assert np.mean(lengths) == pytest.approx(mean, rel=0.15)
    graph = network.to_networkx()
    graph.remove_nodes_from([node for node in network.nodes if node[0] == "T"])
    assert nx.number_connected_components(graph) == 3 * (1000 - len(graph))


@pytest.mark.parametrize("nodes", [10, 11, 37, 200])
@pytest.mark.parametrize("seed", range(3))
def test_every_size_is_connected_feasible_and_drawn_without_overlap(nodes, seed):
    instance = generate("transit-stub", seed, nodes=nodes, instances=1 + seed)
    assert len(instance.network.nodes) == nodes
    assert nx.is_connected(instance.network.to_networkx())
    assert pdist(instance.network.xy).min() > 3
    assert solve(instance, "greedy-placement", record=False).max_load_ratio <= 1


def test_the_seed_decides_the_instance():
    first, again, other = (generate("transit-stub", seed).fingerprint for seed in (1, 1, 2))
    assert first == again != other
