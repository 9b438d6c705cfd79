"""Regular bipartite graphs with no short cycle, from Lazebnik and Ustimenko's graphs D(n, q).

A node of either side is a vector of n numbers modulo a prime q. A node and the first number of a neighbour fix
the rest of that neighbour, so allowing only ``degree`` first numbers gives every node that many neighbours.
"""

import itertools

_LENGTHS = {4: 1, 6: 2, 8: 3, 10: 5}
"""The n for each girth."""

_PRODUCTS = ((0, 0), (0, 1), (1, 0), (2, 0))
"""Each later number of a right node is the left node's, plus the product of these numbers of left and right."""

_Node = tuple[int, ...]
_LEFT = 0
_RIGHT = 1


def most_nodes_a_side(degree: int, girth: int) -> int:
    return int(degree * _prime_from(degree) ** (_LENGTHS[girth] - 1))


def regular_bipartite(degree: int, girth: int) -> list[tuple[int, int]]:
    """The edges (left, right) of a connected graph with no cycle shorter than ``girth``, in order of left node."""
    import networkx as nx

    prime = _prime_from(degree)
    length = _LENGTHS[girth]
    later_numbers = [range(prime)] * (length - 1)
    graph = nx.Graph()
    for left in itertools.product(range(degree), *later_numbers):
        for first in range(degree):
            graph.add_edge((_LEFT, left), (_RIGHT, _neighbour(left, first, prime)))

    # The graph may fall into pieces. Keep the origin's, and number the nodes of each side from 0.
    origin = (_LEFT, (0,) * length)
    nodes = sorted(nx.node_connected_component(graph, origin))
    nodes_a_side = len(nodes) // 2
    numbers = {node: place % nodes_a_side for place, node in enumerate(nodes)}
    return [(numbers[left], numbers[right]) for left in nodes[:nodes_a_side] for right in graph[left]]


def _neighbour(left: _Node, first: int, prime: int) -> _Node:
    right = [first]
    for own, (of_left, of_right) in zip(left[1:], _PRODUCTS, strict=False):
        right.append((own + left[of_left] * right[of_right]) % prime)
    return tuple(right)


def _prime_from(least: int) -> int:
    """The first prime that is at least this large."""
    candidate = least
    while any(candidate % divisor == 0 for divisor in range(2, candidate)):
        candidate += 1
    return candidate
