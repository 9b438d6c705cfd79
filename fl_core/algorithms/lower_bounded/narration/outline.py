"""The steps between the stages: the choice of α, the hubs, and the end."""

import math

import numpy as np

from fl_core.algorithms.lower_bounded.attempt import Attempt
from fl_core.algorithms.lower_bounded.hubs import Hubs
from fl_core.algorithms.lower_bounded.narration.drawing import (
    MOST_DRAWN,
    MOST_ROWS,
    PHASES,
    short_table,
    some_of,
)
from fl_core.algorithms.lower_bounded.parameters import BETA
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Outcome
from fl_core.model.arrays import Ints
from fl_core.model.instance import Instance
from fl_core.model.overlays import Client, Mark, Overlay, Region, Site, Table, Tone
from fl_core.model.solution import Solution
from fl_core.model.tolerances import AGREEMENT
from fl_core.model.words import count, listing, number

_MOST_OUTLINED = 400


def alpha_chosen(run: Run, rows: list[tuple[float, int, float]], best: Attempt) -> None:
    text = (
        f"The whole algorithm is run for {count(len(rows), 'value')} of α from {BETA} to 1. "
        f"The best is α = {best.setting.alpha:.3g}, at {number(best.solution.cost)}; its run follows."
    )
    # The table has the best row, among others that are evenly spaced.
    alphas = [alpha for alpha, _, _ in rows]
    best_place = alphas.index(best.setting.alpha)
    stride = math.ceil(len(rows) / (MOST_ROWS - 1))
    shown = sorted({best_place, *range(0, len(rows), stride)})
    cells = []
    for place in shown:
        alpha, n_open, cost = rows[place]
        cells.append((f"{alpha:.3f}", n_open, cost))
    table = Table("The values of α", ("α", "Open", "Cost"), tuple(cells), chosen=(shown.index(best_place),))
    run.record("start", text, line=1, phase=PHASES.bicriteria, overlays=(table,))


def hubs_gathered(run: Run, hubs: Hubs, bicriteria: Solution) -> None:
    if not run.recording:
        return
    flows = bicriteria.flows
    overlays: list[Overlay] = []
    for hub, site in enumerate(hubs.sites[:MOST_DRAWN].tolist()):
        tone: Tone = "loss" if hubs.needs[hub] else "gain"
        meaning = "a hub under the minimum" if hubs.needs[hub] else "a hub with enough"
        if len(flows) <= _MOST_OUTLINED:
            members = map(Client, flows.clients[flows.sites == site].tolist())
            overlays.append(Region((Site(site), *members), tone, legend=meaning))
        overlays.append(
            Mark(Site(site), number(hubs.loads[hub]), tone, "none", legend=some_of("demand held", len(hubs)))
        )

    text = "Each open site becomes a hub, and its clients now count as standing there. "
    n_short = int(np.count_nonzero(hubs.needs))
    if n_short:
        verb = "is" if n_short == 1 else "are"
        text += (
            f"All hold at least αM, but {n_short:,} of the {count(len(hubs), 'hub')} {verb} "
            f"still under the minimum of {number(hubs.minimum)}, so the cost may be below the optimum."
        )
    else:
        text += f"None is under the minimum of {number(hubs.minimum)}, so no plan and no transfer is needed."
    short_by = [need or "" for need in hubs.needs.tolist()]
    rows = tuple(zip(hubs.names, hubs.loads.tolist(), short_by, strict=True))
    table = short_table("Hubs", ("Hub", "Holds", "Short by"), rows)
    run.record("aggregate", text, line=4, phase=PHASES.aggregate, overlays=(*overlays, table))


def required_sites(run: Run, missing: Ints) -> None:
    instance = run.instance
    text = (
        f"{listing(instance.names_of(missing))} must be open, a rule that the paper does not have. "
        "They join the last flow, in place of the lightest hubs if demand would not go round."
    )
    marks = tuple(
        Mark(Site(site), "required", "warning", legend="must be open")
        for site in missing[:MOST_DRAWN].tolist()
    )
    run.record("note", text, line=11, phase=PHASES.flow, overlays=marks)


def outcome(run: Run, made: Attempt) -> Outcome:
    instance = run.instance
    if run.should_stop():
        text = f"{run.stop_reason}. The local searches ended early, and the transfers made their result feasible."
        return Outcome(made.solution, "stopped", text, line=11, phase=PHASES.flow, moves=made.moves)
    text = f"Every open site serves at least {number(instance.min_load)}."
    if run.recording:
        text += _what_the_flow_did(run.steps[-1].cost, made.solution, instance)
    return Outcome(made.solution, "finished", text, line=11, phase=PHASES.flow, moves=made.moves)


def _what_the_flow_did(before: float, solution: Solution, instance: Instance) -> str:
    if instance.forced_open.any():
        return " One last flow gives the best assignment to these sites."
    if before - solution.cost <= AGREEMENT * before:
        return " One last flow looks for the best assignment to these sites, and finds nothing to improve."
    return f" One last flow finds the best assignment to these sites, and saves {number(before - solution.cost)}."
