"""Shmoys and Tardos's rounding of a split assignment."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from fl_core.algorithms.run import Run
from fl_core.model.arrays import Ints
from fl_core.model.instance import Instance
from fl_core.model.overlays import Arrow, Client, Edge, Mark, Overlay, Site, Table
from fl_core.model.solution import Flows, Solution, in_use
from fl_core.model.words import count, listing, number, signed

_SLIVER = 1e-9
_MOST_ROWS = 30
_MOST_STEPS = 8


@dataclass(frozen=True)
class Slot:
    """Room for one client at a site, and the (client, share) pairs that were poured into it."""

    site: int
    pieces: tuple[tuple[int, float], ...]


def round_assignment(instance: Instance, split: Solution, run: Run, lines: tuple[int, int]) -> Solution:
    """Give each split client one of its sites, and close the sites that are left with no one.

    The service cost does not rise, and a site's load rises by less than its largest split client.
    ``lines`` are the pseudocode lines of the pouring and of the matching.
    """
    slots = pour(instance, split.flows)
    site_of = np.full(instance.n_clients, -1)
    site_of[split.flows.clients] = split.flows.sites
    chosen = _match(instance, slots)
    for client, slot in chosen.items():
        site_of[client] = slots[slot].site
    if run.recording:
        _record_slots(instance, slots, run, lines[0])
        _record_moves(instance, split, site_of, list(chosen), run, lines[1])
    return in_use(instance, Flows.from_choices(site_of, instance.demands))


def pour(instance: Instance, flows: Flows) -> list[Slot]:
    """At each site, pour the shares of its split clients, largest client first, into slots that hold 1.

    No client of a slot is larger than any of the full slot before it, which is what bounds the load.
    """
    is_split = np.bincount(flows.clients)[flows.clients] > 1
    sites, clients = flows.sites[is_split], flows.clients[is_split]
    shares = flows.amounts[is_split] / instance.demands[clients]
    pieces: dict[tuple[int, int], list[tuple[int, float]]] = defaultdict(list)
    poured = np.zeros(instance.n_sites)
    for place in np.lexsort((clients, -instance.demands[clients], sites)):
        site, start = int(sites[place]), poured[sites[place]]
        end = poured[site] = start + shares[place]
        for slot in range(int(start), int(end) + 1):
            if (share := min(end, slot + 1) - max(start, slot)) > _SLIVER:
                pieces[site, slot].append((int(clients[place]), float(share)))
    return [Slot(site, tuple(poured_in)) for (site, _), poured_in in pieces.items()]


def _match(instance: Instance, slots: list[Slot]) -> dict[int, int]:
    """The slot of each split client. The shares are a fractional matching, so a whole one costs no more."""
    if not slots:
        return {}
    from scipy.optimize import linear_sum_assignment

    clients = sorted({client for slot in slots for client, _ in slot.pieces})
    rows = {client: row for row, client in enumerate(clients)}
    costs = np.full((len(clients), len(slots)), np.inf)
    for column, slot in enumerate(slots):
        for client, _ in slot.pieces:
            costs[rows[client], column] = instance.costs[slot.site, client] * instance.demands[client]
    return dict(zip(clients, linear_sum_assignment(costs)[1].tolist(), strict=True))


def _record_slots(instance: Instance, slots: list[Slot], run: Run, line: int) -> None:
    if not slots:
        run.record("round", "No client is split, so there is nothing to round.", line=line, phase="Round")
        return
    shares: dict[tuple[int, int], float] = defaultdict(float)
    rows, seen = [], [0] * instance.n_sites
    for slot in slots:
        seen[slot.site] += 1
        for client, share in slot.pieces:
            shares[slot.site, client] += share
            names = (instance.facility_names[slot.site], seen[slot.site], instance.client_names[client])
            rows.append((*names, float(instance.demands[client]), f"{share:.0%}"))
    clients, labelled = sorted({client for _, client in shares}), len(shares) <= _MOST_ROWS
    overlays: tuple[Overlay, ...] = (
        *(
            Edge(Site(s), Client(c), f"{share:.0%}" * labelled, "focus", True)
            for (s, c), share in shares.items()
        ),
        *(Mark(Client(client), "split" * labelled) for client in clients),
        Table("Slots", ("Site", "Slot", "Client", "Demand", "Share"), tuple(rows[:_MOST_ROWS])),
    )
    text = (
        f"{count(len(clients), 'client is', 'clients are')} split. Each site pours its shares, largest client "
        f"first, into slots that hold one client each: {count(len(slots), 'slot')} in all."
    )
    run.record("slots", text, line=line, phase="Round", overlays=overlays)


def _record_moves(
    instance: Instance, current: Solution, site_of: Ints, clients: list[int], run: Run, line: int
) -> None:
    """One matching decides all the moves; a few are shown one by one."""
    for group in [[client] for client in clients] if len(clients) <= _MOST_STEPS else [clients]:
        flows, leaving = current.flows, np.isin(current.flows.clients, group)
        kept = Flows.of(flows.sites[~leaving], flows.clients[~leaving], flows.amounts[~leaving])
        after = in_use(instance, kept.plus(Flows.of(site_of[group], group, instance.demands[group])))
        site, change = int(site_of[group[0]]), signed(after.service_cost - current.service_cost)
        text = f"The cheapest matching gives each of the {len(group):,} clients one slot: service {change}."
        if len(group) == 1:
            text = (
                f"The cheapest matching sends all of {instance.client_names[group[0]]} to "
                f"{instance.facility_names[site]}: service {change}, and its load becomes "
                f"{number(after.loads[site])} of {number(instance.max_loads[site])}."
            )
        if closed := instance.names_of(np.flatnonzero(current.is_open & ~after.is_open)):
            text += f" That empties {listing(closed)}."
        arrows = tuple(Arrow(Client(client), Site(int(site_of[client]))) for client in group)
        run.record("round", text, after, line=line, phase="Round", overlays=arrows)
        current = after
