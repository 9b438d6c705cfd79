"""All five phases for one value of α."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fl_core.algorithms.lower_bounded.bicriteria import Bicriteria
from fl_core.algorithms.lower_bounded.cdufl import Cdufl
from fl_core.algorithms.lower_bounded.drawing import MOST_DRAWN, PHASES, short_table
from fl_core.algorithms.lower_bounded.hubs import Hubs
from fl_core.algorithms.lower_bounded.parameters import Setting
from fl_core.algorithms.lower_bounded.transfer_story import TransferStory
from fl_core.algorithms.lower_bounded.transfers import Transfers
from fl_core.algorithms.run import Run
from fl_core.assignment.transport import Transport
from fl_core.model.arrays import Bools, Floats
from fl_core.model.instance import Instance
from fl_core.model.overlays import Client, Mark, Overlay, Region, Site, Tone
from fl_core.model.solution import Solution
from fl_core.model.words import count, listing, number

_MOST_OUTLINED = 400


class Attempt(NamedTuple):
    """The answer for one setting, with the stages behind it. No ``transfers`` means that no hub was short."""

    setting: Setting
    radii: Floats
    scaled: Solution
    bicriteria: Solution
    transfers: Transfers | None
    solution: Solution
    moves: int


def attempt(instance: Instance, setting: Setting, start: str | Sequence[str] | None, run: Run) -> Attempt:
    """A stop ends the two local searches early; the other phases are quick, and still give a feasible answer."""
    first = Bicriteria(instance, setting, run)
    scaled, bicriteria = first.solve(start)
    hubs = Hubs.of(instance, bicriteria)
    if run.recording:
        _record_hubs(hubs, bicriteria, run)
    is_open, transfers, moves = bicriteria.is_open.copy(), None, first.moves
    if hubs.needs.any() and len(hubs) > 1:
        cdufl = Cdufl(hubs, setting.delta, run)
        transfers = Transfers(hubs, cdufl.solve())
        moves += cdufl.moves + _transfer(transfers, bicriteria, run)
        is_open[hubs.sites] = transfers.loads > 0
    if (instance.forced_open & ~is_open).any():
        _open_required(instance, is_open, bicriteria.loads, run)
    flow = Transport(instance.costs, instance.demands, instance.max_loads, instance.min_load)
    flow.solve(is_open)
    solution = Solution.of(instance, is_open, flow.flows())
    return Attempt(setting, first.radii, scaled, bicriteria, transfers, solution, moves)


def _transfer(transfers: Transfers, bicriteria: Solution, run: Run) -> int:
    story, moves = TransferStory(transfers, bicriteria, run), 0
    for phase, part in ((PHASES.a1, transfers.a1), (PHASES.a2, transfers.a2), (PHASES.a3, transfers.a3)):
        before = moves
        for transfer in part():
            moves += bool(transfer.shipments)
            if run.recording:
                story.tell(phase, transfer)
        if run.recording and moves == before:
            story.idle(phase)
    return moves


def _open_required(instance: Instance, is_open: Bools, loads: Floats, run: Run) -> None:
    """The paper has no sites that must open. Add them, and close the lightest others until demand suffices."""
    missing = np.flatnonzero(instance.forced_open & ~is_open)
    is_open[missing] = True
    while is_open.sum() * instance.min_load > instance.total_demand + instance.load_slack:
        is_open[np.where(is_open & ~instance.forced_open, loads, np.inf).argmin()] = False
    text = (
        f"{listing(instance.names_of(missing))} must be open, a rule that the paper does not have. "
        "They join the last flow, in place of the lightest hubs if demand would not go round."
    )
    marks = tuple(Mark(Site(site), "required", "warning") for site in missing[:MOST_DRAWN].tolist())
    run.record("note", text, line=11, phase=PHASES.flow, overlays=marks)


def _record_hubs(hubs: Hubs, bicriteria: Solution, run: Run) -> None:
    flows, short = bicriteria.flows, int(np.count_nonzero(hubs.needs))
    overlays: list[Overlay] = []
    for hub, site in enumerate(hubs.sites[:MOST_DRAWN].tolist()):
        tone: Tone = "loss" if hubs.needs[hub] else "gain"
        if len(flows) <= _MOST_OUTLINED:
            overlays.append(
                Region((Site(site), *map(Client, flows.clients[flows.sites == site].tolist())), tone)
            )
        overlays.append(Mark(Site(site), number(hubs.loads[hub]), tone, "none"))
    rows = tuple(
        zip(hubs.names, hubs.loads.tolist(), (need or "" for need in hubs.needs.tolist()), strict=True)
    )
    text = "Each open site becomes a hub, and its clients now count as standing there. " + (
        f"All hold at least αM, but {short:,} of the {count(len(hubs), 'hub')} {'is' if short == 1 else 'are'} "
        f"still under the minimum of {number(hubs.minimum)}, so the cost may be below the optimum."
        if short
        else f"None is under the minimum of {number(hubs.minimum)}, so there is no CDUFL instance and no transfer."
    )
    table = short_table("Hubs", ("Hub", "Holds", "Short by"), rows)
    run.record("aggregate", text, line=4, phase=PHASES.aggregate, overlays=(*overlays, table))
