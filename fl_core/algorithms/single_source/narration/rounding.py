"""The steps that show a split assignment being rounded."""

from collections import defaultdict

import numpy as np

from fl_core.algorithms.run import Run
from fl_core.algorithms.single_source.rounding import Rounding, Slot
from fl_core.model.arrays import Ints
from fl_core.model.instance import Instance
from fl_core.model.overlays import Arrow, Client, Edge, Mark, Overlay, Site, Table
from fl_core.model.solution import Flows, Solution, in_use
from fl_core.model.words import count, listing, number, signed

_MOST_ROWS = 30
_MOST_STEPS = 8


def record_rounding(run: Run, split: Solution, rounding: Rounding, lines: tuple[int, int]) -> None:
    """``lines`` are the pseudocode lines of the pouring and of the matching."""
    if run.recording:
        _record_slots(run.instance, rounding.slots, run, lines[0])
        _record_moves(run.instance, split, rounding.site_of, rounding.matched, run, lines[1])


def _record_slots(instance: Instance, slots: list[Slot], run: Run, line: int) -> None:
    if not slots:
        run.record("round", "No client is split, so there is nothing to round.", line=line, phase="Round")
        return
    shares: dict[tuple[int, int], float] = defaultdict(float)
    rows = []
    slots_so_far = [0] * instance.n_sites
    for slot in slots:
        slots_so_far[slot.site] += 1
        for client, share in slot.pieces:
            shares[slot.site, client] += share
            names = (
                instance.facility_names[slot.site],
                slots_so_far[slot.site],
                instance.client_names[client],
            )
            rows.append((*names, float(instance.demands[client]), f"{share:.0%}"))
    clients = sorted({client for _, client in shares})

    labelled = len(shares) <= _MOST_ROWS
    overlays: list[Overlay] = []
    for (site, client), share in shares.items():
        label = f"{share:.0%}" if labelled else ""
        overlays.append(
            Edge(Site(site), Client(client), label, "focus", dashed=True, legend="a share of a split client")
        )
    for client in clients:
        overlays.append(Mark(Client(client), "split" if labelled else "", legend="a split client"))
    overlays.append(Table("Slots", ("Site", "Slot", "Client", "Demand", "Share"), tuple(rows[:_MOST_ROWS])))
    text = (
        f"{count(len(clients), 'client is', 'clients are')} split. Each site pours its shares, largest client "
        f"first, into slots that hold one client each: {count(len(slots), 'slot')} in all."
    )
    run.record("slots", text, line=line, phase="Round", overlays=tuple(overlays))


def _record_moves(
    instance: Instance, current: Solution, site_of: Ints, clients: list[int], run: Run, line: int
) -> None:
    """One matching decides all the moves; a few are shown one by one."""
    groups = [[client] for client in clients] if len(clients) <= _MOST_STEPS else [clients]
    for group in groups:
        flows = current.flows
        leaving = np.isin(flows.clients, group)
        kept = Flows.of(flows.sites[~leaving], flows.clients[~leaving], flows.amounts[~leaving])
        after = in_use(instance, kept.plus(Flows.of(site_of[group], group, instance.demands[group])))
        change = signed(after.service_cost - current.service_cost)
        if len(group) > 1:
            text = (
                f"The cheapest matching gives each of the {len(group):,} clients one slot: service {change}."
            )
        else:
            site = int(site_of[group[0]])
            text = (
                f"The cheapest matching sends all of {instance.client_names[group[0]]} to "
                f"{instance.facility_names[site]}: service {change}, and its load becomes "
                f"{number(after.loads[site])} of {number(instance.max_loads[site])}."
            )
        closed = instance.names_of(np.flatnonzero(current.is_open & ~after.is_open))
        if closed:
            text += f" That empties {listing(closed)}."
        arrows = tuple(
            Arrow(Client(client), Site(int(site_of[client])), legend="goes whole to this site")
            for client in group
        )
        run.record("round", text, after, line=line, phase="Round", overlays=arrows)
        current = after
