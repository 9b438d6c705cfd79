"""From the root's best state back to who serves whom."""

from dataclasses import dataclass

import numpy as np

from fl_core.algorithms.single_source.sweep import Sweep
from fl_core.model.arrays import Bools, Floats, Ints


@dataclass
class _Lot:
    """Units of one class that a client still needs, or that a site still offers."""

    point: int
    units: int


_Queue = list[_Lot]
"""The lots of one class at a node: all waiting, or all on offer."""


@dataclass(frozen=True)
class Plan:
    """The table's solution, over the sites and clients of ``Points``.

    ``shares`` is each client's share at each site, and whole but for small clients. ``uncounted`` marks the
    tiny clients that took up no capacity, and ``rows`` is the chosen state at each node.
    """

    shares: Floats
    uncounted: Bools
    rows: Ints


def read_plan(sweep: Sweep) -> Plan:
    """Follow the chosen states down to the leaves, then match clients with offers on the way up again."""
    program = sweep.program
    classes = program.classes
    n_sites = program.n_sites  # the clients' points are numbered after the sites'
    rows, guesses = _chosen_states(sweep)
    units = np.zeros(program.service.shape)
    hosts: dict[int, int] = {}  # for each uncounted client, its site or the client that it follows
    queues: list[list[_Queue]] = []  # for each node and class
    for fork, table, row, guess in zip(program.forks, sweep.tables, rows, guesses, strict=True):
        nets = table.nets[row]
        if fork.children:
            left, right = fork.children
            sides = zip(queues[left], queues[right], strict=True)
            at_node = [_match(one, other, n_sites, units) for one, other in sides]
            _follow_largest_class(at_node, nets, hosts)
        else:
            at_node = [[_Lot(fork.point, abs(net))] if net else [] for net in nets.tolist()]
            if fork.point >= n_sites and not nets.any():
                hosts[fork.point] = guess
        queues.append(at_node)

    shares = units / np.maximum(classes.counts, 1)
    for point, host in reversed(hosts.items()):  # a host may itself have been let go, further up
        if host < n_sites:
            shares[:, point - n_sites] = np.arange(n_sites) == host
        else:
            shares[:, point - n_sites] = shares[:, host - n_sites]
    uncounted = np.isin(np.arange(len(classes.counts)) + n_sites, list(hosts))
    return Plan(shares, uncounted, rows)


def _follow_largest_class(queues: list[_Queue], nets: Ints, hosts: dict[int, int]) -> None:
    """Clients who wait though the state counts none were let go by the window. Give them a host."""
    for place in np.flatnonzero(nets == 0):
        while queues[place]:
            largest = int(np.flatnonzero(nets)[0])
            lot = queues[place].pop()
            hosts[lot.point] = queues[largest][0].point


def _chosen_states(sweep: Sweep) -> tuple[Ints, list[int]]:
    """The row and the guessed site of the best solution at every node."""
    program = sweep.program
    tables = sweep.tables
    rows = np.zeros(len(tables), dtype=np.int64)
    guesses = [0] * len(tables)
    rows[-1], guesses[-1] = divmod(int(tables[-1].costs.argmin()), program.n_guesses)
    for node in reversed(range(len(tables))):
        children = program.forks[node].children
        if not children:
            continue
        guess = guesses[node]
        pair = divmod(tables[node].sources[rows[node], guess], len(tables[children[1]].nets))
        for child, row in zip(children, pair, strict=True):
            rows[child] = row
            guesses[child] = guess
            own_sites = program.forks[child].below[: program.n_sites]
            if program.classes.guesses and not own_sites[guess]:
                costs = tables[child].costs[row]
                at_own_sites = np.where(own_sites, costs, np.inf)
                if at_own_sites.min() < costs[guess]:
                    guesses[child] = int(at_own_sites.argmin())
    return rows, guesses


def _match(left: _Queue, right: _Queue, first_client: int, units: Floats) -> _Queue:
    """Serve one side's waiting units from the other's offers, if that is how they stand; return the rest."""
    while left and right:
        site, client = sorted((left[-1].point, right[-1].point))
        if not site < first_client <= client:
            break  # both sides wait, or both offer
        served = min(left[-1].units, right[-1].units)
        units[site, client - first_client] += served
        for queue in (left, right):
            queue[-1].units -= served
            if not queue[-1].units:
                queue.pop()
    return left + right
