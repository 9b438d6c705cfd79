"""When the paper's bound holds, and its lemmas with the numbers of one run."""

import numpy as np

from fl_core.algorithms.lower_bounded.attempt import Attempt
from fl_core.algorithms.lower_bounded.narration.drawing import radius_circles
from fl_core.algorithms.lower_bounded.parameters import (
    AVERAGE_RATIO,
    least_service,
    settings,
    transfer_factor,
)
from fl_core.algorithms.spec import Options, Ratio, unless_metric
from fl_core.model.instance import Instance
from fl_core.model.overlays import Table
from fl_core.model.solution import Solution
from fl_core.model.step import Detail
from fl_core.model.words import number

_COLUMNS = ("Cost", "This run", "At most")


def papers_ratio(instance: Instance, options: Options) -> Ratio:
    if refusal := unless_metric(instance):
        return refusal
    if instance.forced_open.any():
        return Ratio(None, "The proof does not cover sites that are forced open.")
    chosen, distinct = settings(instance, options)
    caveat = "Its proof does not cover the drops at full price, so the run checks it against a lower bound."
    if options["alpha"] == "every" and distinct == len(chosen):
        return Ratio(AVERAGE_RATIO, f"The paper's bound for metric costs and the best α. {caveat}")
    best = min(chosen, key=lambda setting: setting.ratio)
    note = f"The paper's bound for metric costs and α = {best.alpha:.3g}"
    if options["alpha"] == "random":
        note += f"; on average over the seeds it is {AVERAGE_RATIO}"
    return Ratio(best.ratio, f"{note}. {caveat}")


def unless_certified(instance: Instance, options: Options, made: Attempt) -> Ratio | None:
    """The refusal to give the paper's bound, if neither its proof nor this run's own numbers show that it holds."""
    if options["alpha"] != "every" and (made.scaled.is_open == made.bicriteria.is_open).all():
        return None
    ratio = papers_ratio(instance, options).value
    if ratio is None or made.solution.cost <= ratio * least_optimum(instance, made):
        return None
    return Ratio(
        None,
        "The paper's proof does not cover the drops at full price, and this run cannot confirm its bound.",
    )


def least_optimum(instance: Instance, made: Attempt) -> float:
    """Lemma 3.3 read backwards: with metric costs, the optimum is not far below the scaled search's costs."""
    alpha, gamma = made.setting
    raises = 2 * alpha * instance.min_load * made.radii
    # The optimum's sites are raised by at most this many times its service cost.
    share = 0.0
    for site in np.flatnonzero(raises).tolist():
        share = max(share, raises[site] / least_service(instance, site))
    opening = made.scaled.opening_cost + raises[made.scaled.is_open].sum()
    by_opening = opening / max(1, share + 2 / gamma)
    by_service = made.scaled.service_cost / max(gamma, 1 + gamma * share)
    return float(max(by_opening, by_service))


def lemmas(instance: Instance, made: Attempt, optimum: Solution) -> tuple[Detail, ...]:
    bicriteria = made.bicriteria
    moving = made.transfers.cost if made.transfers else 0.0
    text = (
        "Lemma 3.4: a client reaches its last site through its hub, so the answer costs at most the bicriteria "
        f"solution, {number(bicriteria.cost)}, plus the transfers, {number(moving)}. "
        f"It costs {number(made.solution.cost)}, and the optimum {number(optimum.cost)}."
    )
    return *_bicriteria(instance, made, optimum), *_transfers(made, optimum), Detail("Together", text)


def _bicriteria(instance: Instance, made: Attempt, optimum: Solution) -> tuple[Detail, ...]:
    alpha, gamma = made.setting

    def raised_opening(solution: Solution) -> float:
        radii = float(made.radii[solution.is_open].sum())
        return solution.opening_cost + 2 * alpha * instance.min_load * radii

    opening_bound = raised_opening(optimum) + 2 * optimum.service_cost / gamma
    service_bound = gamma * raised_opening(optimum) + optimum.service_cost
    rows = (
        ("Raised opening", raised_opening(made.scaled), opening_bound),
        ("Service", made.scaled.service_cost, service_bound),
    )
    text = (
        "Lemma 3.3: an optimal site serves M, partly from outside its circle, so the optimum's own service cost "
        "covers its raised costs. The scaled search ends within a constant of that."
    )
    circles = radius_circles(instance, made.radii, optimum.open_sites, "other")
    search = Detail("Scaled search", text, (*circles, Table("Lemma 3.3", _COLUMNS, rows)))
    if (made.scaled.is_open == made.bicriteria.is_open).all():
        return (search,)
    before = made.scaled.service_cost
    after = made.bicriteria.service_cost
    verdict = "still within" if after <= service_bound else "past"
    text = (
        f"The drops at full price then take service from {number(before)} to {number(after)}, "
        f"{verdict} the lemma's {number(service_bound)}. "
        "Footnote 1 of the paper proposes such drops, but the lemma is not argued again for them."
    )
    return search, Detail("The gap", text)


def _transfers(made: Attempt, optimum: Solution) -> tuple[Detail, ...]:
    if made.transfers is None:
        return ()
    alpha = made.setting.alpha
    delta = made.setting.delta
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
