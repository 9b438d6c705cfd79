"""The thesis's tight examples, and one that defeats swaps. Each starts at its local optimum."""

import itertools
import math
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fl_core.instances.catalogue import Generator
from fl_core.model.instance import Instance
from fl_core.model.network import Network
from fl_core.model.options import Option
from fl_core.model.words import number

_Xy = tuple[float, float]

# Where a client of the grid stands beside its point, by axis. It leans off the axis, so that the edges along a line
# do not hide each other.
_LEANS = ((-0.35, 0.2), (-0.2, -0.35), (0.25, 0.3), (0.35, -0.2))


class _Site(NamedTuple):
    name: str
    xy: _Xy
    cost: float
    capacity: float
    starts_open: bool = False


class _Client(NamedTuple):
    name: str
    xy: _Xy
    demand: float
    links: dict[str, float]


def _on_a_graph(sites: Sequence[_Site], clients: Sequence[_Client], **about: Any) -> Instance:
    """Each client is joined to a few sites, and every other distance is a shortest path."""
    site_names = [site.name for site in sites]
    client_names = [client.name for client in clients]
    positions = {point.name: point.xy for points in (sites, clients) for point in points}
    edges = [(client.name, site, length) for client in clients for site, length in client.links.items()]
    return Instance(
        problem="capacitated",
        network=Network.of(edges, positions, positions),
        facility_names=site_names,
        facility_nodes=site_names,
        facility_xy=[site.xy for site in sites],
        opening_costs=[site.cost for site in sites],
        capacities=[site.capacity for site in sites],
        client_names=client_names,
        client_nodes=client_names,
        client_xy=[client.xy for client in clients],
        demands=[client.demand for client in clients],
        start=[site.name for site in sites if site.starts_open],
        **about,
    )


def _flatten(point: Sequence[float]) -> np.ndarray:
    """Draw the grid in panels: the first two coordinates within a panel, and the others pick the panel."""
    across, up, panel_across, panel_up = (*point, 0, 0)[:4]
    pitch = len(point) + 1.5
    return np.array([across + pitch * panel_across, up + pitch * panel_up])


def _line_position(point: Sequence[int], axis: int) -> np.ndarray:
    """Beside the row or column that it serves, or in a panel of its own for a line through the panels."""
    if len(point) == 3 and axis == 2:
        above_the_middle_panel = np.array([0.0, 4.5])
        return _flatten((*point[:2], 1)) + above_the_middle_panel
    place: list[float] = list(point)
    place[axis] = 0.5 if len(point) == 2 else -1  # between a line's two points, or before its first
    return _flatten(place)


def _tight_3(_: np.random.Generator, capacity: int) -> Instance:
    """§3.5: a site for each point and each axis-parallel line of a U × … × U grid, and a client where they meet."""
    lines: dict[str, _Site] = {}
    points = []
    clients = []
    for point in itertools.product(range(capacity), repeat=capacity):
        digits = "".join(str(place + 1) for place in point)
        name = f"P{digits}"
        at = _flatten(point)
        points.append(_Site(name, _rounded(at), cost=2 * capacity, capacity=capacity))
        for axis in range(capacity):
            line = f"L{digits[:axis]}x{digits[axis + 1 :]}"
            line_at = _line_position(point, axis)
            lines[line] = _Site(
                line, _rounded(line_at), cost=6 * capacity - 6, capacity=capacity, starts_open=True
            )
            offset = 0.3 * (line_at - at) if capacity == 2 else _LEANS[axis]
            clients.append(
                _Client(f"{line}-{name}", _rounded(at + offset), demand=1, links={line: 3, name: 1})
            )
    optimum = 3 * capacity ** (capacity + 1)
    return _on_a_graph(
        [*lines.values(), *points],
        clients,
        name=f"Tight example for 3, U = {capacity}",
        description=(
            f"Each client is 3 from a line site (L) and 1 from a point site (P), and every site holds {capacity}. "
            f"No add, drop or swap improves on the lines at {number((3 - 2 / capacity) * optimum)}, "
            f"though the points cost {number(optimum)}."
        ),
        algorithm="add-drop-swap",
    )


def _tight_5(_: np.random.Generator, n: int) -> Instance:
    """§4.3: 2n spokes, each running from the hub through a small client, a round site and a big one to a square."""
    hub = _Site("Hub", (0, 0), cost=4, capacity=2 * n)
    rounds = []
    squares = []
    clients = []
    for spoke in range(1, 2 * n + 1):
        at_radius = partial(_on_spoke, spoke, 2 * n)
        round_site = _Site(f"R{spoke}", at_radius(2), cost=4, capacity=n, starts_open=True)
        square = _Site(f"Q{spoke}", at_radius(3.2), cost=0, capacity=n - 1)
        big = _Client(
            f"big {spoke}", at_radius(2.6), demand=n - 1, links={round_site.name: 0, square.name: 0}
        )
        small = _Client(f"small {spoke}", at_radius(1), demand=1, links={round_site.name: 1, hub.name: 1})
        rounds.append(round_site)
        squares.append(square)
        clients += [big, small]
    return _on_a_graph(
        [*rounds, *squares, hub],
        clients,
        name=f"Tight example for 5, n = {n}",
        description=(
            f"A big client is 0 from its R and its free Q; a small one is 1 from its R and the hub. The R sites cost "
            f"{10 * n} and the optimum {4 + 2 * n}: bansal-multi stays, but bansal-universal escapes."
        ),
        algorithm="bansal-multi",
    )


def _stuck_swap(_: np.random.Generator, n: int, escape: str) -> Instance:
    """Every client is 1 from a large site in the middle and 1 from a small site of its own."""
    small = [f"S{place}" for place in range(1, n + 1)]
    if escape == "close":
        small_cost = 1
        large_cost = 4 * n * n
        start = ["Large"]
        why = "No one small site can replace the large one"
    else:
        small_cost = 4 * n
        large_cost = 4 * n + 1
        start = small
        why = "The large site costs more than any one small site"
    with_small_sites = n * small_cost + n
    with_large_site = large_cost + n
    stuck = max(with_small_sites, with_large_site)
    best = min(with_small_sites, with_large_site)
    return Instance(
        problem="capacitated",
        name=f"Stuck without {escape}, n = {n}",
        description=(
            f"{why}, so add-drop-swap is stuck at {number(stuck)}. "
            f"One {escape} move reaches the optimum, {number(best)}."
        ),
        facility_names=["Large", *small],
        facility_xy=[(0, 0), *(_on_spoke(place, n, 2) for place in range(n))],
        client_xy=[_on_spoke(place, n, 1) for place in range(n)],
        opening_costs=[large_cost] + [small_cost] * n,
        capacities=[n] + [1] * n,
        start=start,
        algorithm="add-drop-swap",
    )


def _on_spoke(spoke: int, spokes: int, radius: float) -> _Xy:
    angle = 2 * math.pi * (spoke - 1) / spokes
    return _rounded((radius * math.cos(angle), radius * math.sin(angle)), digits=12)


def _rounded(xy: Any, digits: int = 3) -> _Xy:
    return round(float(xy[0]), digits), round(float(xy[1]), digits)


_CAPACITY = Option(
    "capacity",
    "integer",
    2,
    "Capacity U",
    "The gap is 3 − 2/U. U = 4 has 512 sites, and is slow.",
    minimum=2,
    maximum=4,
)
_SPOKES = Option(
    "n", "integer", 3, "n", "There are 2n spokes; the gap is 10n/(4 + 2n).", minimum=2, maximum=40
)
_SMALL = Option(
    "n", "integer", 6, "Small sites", "The gap grows with n, without limit.", minimum=2, maximum=200
)
_ESCAPE = Option(
    "escape",
    "choice",
    "close",
    "Move that escapes",
    "close: many small sites replace the large one. open: the large one replaces them.",
    choices=("close", "open"),
)
GENERATORS = (
    Generator(
        "tight-3",
        "Tight example for 3",
        31,
        "Equal capacities, and a local optimum of add, drop and swap whose gap tends to 3.",
        _tight_3,
        (_CAPACITY,),
        size=lambda capacity: (2 * capacity**capacity, capacity ** (capacity + 1)),
        seeded=False,
    ),
    Generator(
        "tight-5",
        "Tight example for 5",
        32,
        "Unequal capacities, and a local optimum of the estimated moves whose gap tends to 5.",
        _tight_5,
        (_SPOKES,),
        size=lambda n: (4 * n + 1, 4 * n),
        seeded=False,
    ),
    Generator(
        "stuck-swap",
        "Stuck without open or close",
        33,
        "Unequal capacities leave add, drop and swap as far from the optimum as you like.",
        _stuck_swap,
        (_SMALL, _ESCAPE),
        size=lambda n, **_: (n + 1, n),
        seeded=False,
    ),
)
