"""Transit-stub networks in the manner of GT-ITM, with the settings of Zhang et al. (2010, §6).

The network has two tiers. Transit routers form the backbone, in well-linked domains of four. From each router hang
three stub domains: small meshes of hosts, joined to it by one access link. Every host is a client, and a random
share of all the nodes can run instances of the service. A link's latency is drawn round the mean of its tier, so
the positions serve only to choose neighbours and to draw the map.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from fl_core.instances.catalogue import Generator
from fl_core.model.arrays import Floats
from fl_core.model.instance import Instance
from fl_core.model.network import Network
from fl_core.model.options import Option

# The mean latency of a link.
_TRANSIT_MS = 20.0
_ACCESS_MS = 5.0
_STUB_MS = 2.0

# The chance that a node gets a second link. The backbone has more spare routes than a stub.
_TRANSIT_SECOND_LINK = 0.6
_STUB_SECOND_LINK = 0.3

_STUBS_A_ROUTER = 3
_ROUTERS_A_DOMAIN = 4
_LINKS_BETWEEN_DOMAINS = 2
_NODES_PER_UNIT_OF_RENT = 50
_INSTANCES_NEEDED = 8  # to serve all the demand at the preferred load, unless that is over half of them

# On the map. A stub reaches less than halfway to the next router, so that no two overlap.
_ROUTER_SPACING = 100
_ROUTER_JITTER = 4
_STUB_OFFSET = 28
_STUB_RADIUS = 17
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


@dataclass
class _NetworkBuilder:
    """A network under construction."""

    rng: np.random.Generator
    positions: dict[str, Floats] = field(default_factory=dict)
    edges: list[tuple[str, str, float]] = field(default_factory=list)

    def link(self, u: str, v: str, mean: float) -> None:
        latency = mean * self.rng.uniform(0.5, 1.5)
        self.edges.append((u, v, round(latency, 1)))

    def nearest(self, node: str, others: list[str]) -> list[str]:
        return sorted(others, key=lambda other: math.dist(self.positions[node], self.positions[other]))

    def mesh(self, nodes: list[str], mean: float, second_link: float) -> None:
        """Join each node to the nearest earlier one, and with some chance to the second nearest too."""
        for place, node in enumerate(nodes[1:], 1):
            n_links = 2 if self.rng.random() < second_link else 1
            for other in self.nearest(node, nodes[:place])[:n_links]:
                self.link(node, other, mean)


def _towards(angle: float) -> Floats:
    return np.array([math.cos(angle), math.sin(angle)])


def _honeycomb(size: int) -> list[Floats]:
    """So many cells of a honeycomb, from left to right, that fill an ellipse half again as wide as it is high."""
    span = range(-size, size + 1)
    cells = [np.array([column + row / 2, row * math.sqrt(3) / 2]) for row in span for column in span]
    cells.sort(key=lambda cell: math.hypot((cell[0] - 0.5) / 1.5, cell[1] - 0.4))
    return sorted(cells[:size], key=tuple)


def _backbone(builder: _NetworkBuilder, size: int) -> list[str]:
    """Transit routers on a honeycomb, so that their stubs never overlap; neighbours form a transit domain."""
    routers = [f"T{place + 1}" for place in range(size)]
    for router, cell in zip(routers, _honeycomb(size), strict=True):
        jitter = builder.rng.uniform(-_ROUTER_JITTER, _ROUTER_JITTER, 2)
        builder.positions[router] = _ROUTER_SPACING * cell + jitter
    for first in range(0, size, _ROUTERS_A_DOMAIN):
        domain = routers[first : first + _ROUTERS_A_DOMAIN]
        earlier = routers[:first]
        builder.mesh(domain, _TRANSIT_MS, _TRANSIT_SECOND_LINK)
        if earlier:
            for router in domain[:_LINKS_BETWEEN_DOMAINS]:
                builder.link(router, builder.nearest(router, earlier)[0], _TRANSIT_MS)
    return routers


def _stub(builder: _NetworkBuilder, router: str, name: str, angle: float, size: int) -> list[str]:
    """A stub domain as a small sunflower beside its transit router."""
    centre = builder.positions[router] + _STUB_OFFSET * _towards(angle)
    turn = builder.rng.uniform(0, math.tau)
    nodes = [f"{name}{place + 1}" for place in range(size)]
    for place, node in enumerate(nodes):
        spread = _STUB_RADIUS * math.sqrt((place + 0.3) / size)
        builder.positions[node] = centre + spread * _towards(turn + place * _GOLDEN_ANGLE)
    builder.mesh(nodes, _STUB_MS, _STUB_SECOND_LINK)
    builder.link(router, builder.nearest(router, nodes)[0], _ACCESS_MS)
    return nodes


def _network(rng: np.random.Generator, size: int) -> tuple[Network, list[str]]:
    """The network, and its stub nodes."""
    builder = _NetworkBuilder(rng)
    routers = _backbone(builder, max(2, round(math.sqrt(size) / 2)))
    n_stubs = _STUBS_A_ROUTER * len(routers)
    # Each stub has one host, and the remaining nodes fall into the stubs at random.
    remaining = size - len(routers) - n_stubs
    stub_sizes = 1 + rng.multinomial(remaining, np.full(n_stubs, 1 / n_stubs))
    sizes_by_router = stub_sizes.reshape(len(routers), _STUBS_A_ROUTER).tolist()
    hosts = []
    for index, router in enumerate(routers):
        for place, stub_size in enumerate(sizes_by_router[index]):
            # Between the honeycomb's directions, where no transit link runs.
            angle = math.tau * (place / _STUBS_A_ROUTER + 1 / 4)
            hosts += _stub(builder, router, f"{index + 1}{'abc'[place]}", angle, stub_size)
    positions = {node: xy.round(1).tolist() for node, xy in builder.positions.items()}
    return Network.of(builder.edges, positions, positions), hosts


def _locations(nodes: int, share: float) -> int:
    return max(1, round(share * nodes))


def _transit_stub(
    rng: np.random.Generator,
    nodes: int,
    candidate_share: float,
    instances: int,
    rent: float | None,
    capacity: float | None,
) -> Instance:
    n_locations = _locations(nodes, candidate_share)
    network, hosts = _network(rng, nodes)
    chosen = np.sort(rng.choice(nodes, n_locations, replace=False))
    locations = [network.nodes[node] for node in chosen]
    sites = [(node, copy) for node in locations for copy in range(1, instances + 1)]
    site_nodes = [node for node, _ in sites]
    demands = rng.integers(10, 91, len(hosts))
    if rent is None:
        rent = nodes / _NODES_PER_UNIT_OF_RENT
    if capacity is None:
        capacity = math.ceil(demands.sum() / min(_INSTANCES_NEEDED, len(sites) / 2))
    return Instance(
        problem="service-placement",
        name=f"Transit-stub, {nodes} nodes",
        network=network,
        facility_names=[f"{node}/{copy}" if instances > 1 else node for node, copy in sites],
        facility_nodes=site_nodes,
        facility_xy=network.xy[network.locate(site_nodes)],
        client_names=hosts,
        client_nodes=hosts,
        client_xy=network.xy[network.locate(hosts)],
        demands=demands,
        opening_costs=rent,
        capacities=capacity,
    )


GENERATORS = (
    Generator(
        "transit-stub",
        "Transit-stub network",
        55,
        "An internet in miniature for service placement: links average 20 ms in the backbone, "
        "5 ms into a stub domain and 2 ms within it.",
        _transit_stub,
        (
            Option("nodes", "integer", 100, "Nodes", minimum=10, maximum=5000),
            Option(
                "candidate_share",
                "number",
                0.1,
                "Share of nodes that can host",
                minimum=0,
                maximum=1,
            ),
            Option("instances", "integer", 5, "Instances a location", minimum=1, maximum=20),
            Option(
                "rent", "number", None, "Rent", "Of one instance; 4 for every 200 nodes if unset.", minimum=0
            ),
            Option(
                "capacity",
                "number",
                None,
                "Preferred load",
                "Of one instance; an eighth of all demand if unset.",
                minimum=0,
            ),
        ),
        size=lambda nodes, candidate_share, instances, **_: (
            _locations(nodes, candidate_share) * instances,
            nodes,
        ),
    ),
)
