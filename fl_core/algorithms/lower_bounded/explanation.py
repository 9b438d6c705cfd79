"""Why the answer cannot be much worse: the paper's lemmas with the numbers of one run."""

from fl_core.algorithms.lower_bounded.drawing import MOST_DRAWN
from fl_core.algorithms.lower_bounded.parameters import transfer_factor
from fl_core.algorithms.lower_bounded.pipeline import Attempt
from fl_core.model.instance import Instance
from fl_core.model.overlays import Circle, Site, Table
from fl_core.model.solution import Solution
from fl_core.model.step import Detail
from fl_core.model.words import number

_COLUMNS = ("Cost", "This run", "At most")


def lemmas(instance: Instance, made: Attempt, optimum: Solution) -> tuple[Detail, ...]:
    bicriteria, moving = made.bicriteria, made.transfers.cost if made.transfers else 0.0
    text = (
        "Lemma 3.4: a client reaches its last site through its hub, so the answer costs at most the bicriteria "
        f"solution, {number(bicriteria.cost)}, plus the transfers, {number(moving)}. "
        f"It costs {number(made.solution.cost)}, and the optimum {number(optimum.cost)}."
    )
    return *_bicriteria(instance, made, optimum), *_transfers(made, optimum), Detail("Together", text)


def _bicriteria(instance: Instance, made: Attempt, optimum: Solution) -> tuple[Detail, ...]:
    alpha, gamma = made.setting
    found, best = (
        solution.opening_cost + 2 * alpha * instance.min_load * float(made.radii[solution.is_open].sum())
        for solution in (made.scaled, optimum)
    )
    rows = (
        ("Raised opening", found, best + 2 * optimum.service_cost / gamma),
        ("Service", made.scaled.service_cost, gamma * best + optimum.service_cost),
    )
    text = (
        "Lemma 3.3: an optimal site serves M, partly from outside its circle, so the optimum's own service cost "
        "covers its raised costs. The scaled search ends within a constant of that."
    )
    circles = (
        Circle(Site(site), float(made.radii[site]), "other") for site in optimum.open_sites[:MOST_DRAWN]
    )
    search = Detail("Scaled search", text, (*circles, Table("Lemma 3.3", _COLUMNS, rows)))
    before, after, bound = made.scaled.service_cost, made.bicriteria.service_cost, rows[1][2]
    if (made.scaled.is_open == made.bicriteria.is_open).all():
        return (search,)
    text = (
        f"The drops at full price then take service from {number(before)} to {number(after)}, "
        f"{'still within' if after <= bound else 'past'} the lemma's {number(bound)}. "
        "The paper's proof does not cover them, which is why its ratio is called the paper's bound."
    )
    return search, Detail("The gap", text)


def _transfers(made: Attempt, optimum: Solution) -> tuple[Detail, ...]:
    if made.transfers is None:
        return ()
    alpha, delta = made.setting.alpha, made.setting.delta
    aggregated = 2 * (made.bicriteria.service_cost + optimum.service_cost)
    opening, service = made.transfers.plan.costs(made.transfers.hubs, delta)
    rows = (
        ("Plan: supply", opening, (2 + delta) * aggregated),
        ("Plan: distance", service, (1 + delta) * aggregated),
        ("Transfers", made.transfers.cost, opening / (delta * alpha) + transfer_factor(alpha) * service),
    )
    text = (
        f"The hubs can be filled or emptied for at most {number(aggregated)}. Local search finds a plan within a "
        "constant of that (Theorem 4.2), and the plan's cost pays for the transfers (Theorem 4.3)."
    )
    return (Detail("Plan and transfers", text, (Table("Theorems 4.2 and 4.3", _COLUMNS, rows),)),)
