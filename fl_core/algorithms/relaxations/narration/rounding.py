"""LP rounding, cluster by cluster, with the two inequalities that give its ratio."""

import numpy as np

from fl_core.algorithms.relaxations.linear_program import Fractional
from fl_core.algorithms.relaxations.market import meets
from fl_core.algorithms.relaxations.narration.overlays import fractional_picture, price_circles, shares_of
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Outcome
from fl_core.model.arrays import Bools, Floats, Ints
from fl_core.model.overlays import Anchor, Client, Formula, Mark, Region, Site, Table
from fl_core.model.solution import Flows, Solution
from fl_core.model.tolerances import TINY
from fl_core.model.words import count, number

_PROGRAM = "Linear program"
_ROUNDING = "Rounding"
_MOST_ROWS = 6


def show_program(run: Run, relaxed: Fractional, prices: Floats) -> None:
    if not run.recording:
        return
    instance = run.instance
    partly = np.flatnonzero(relaxed.partly_open)
    if len(partly):
        found = f"It opens {shares_of(instance, relaxed, partly)} in part, which no real solution can."
    else:
        found = "Here it happens to open every site fully or not at all, so rounding has little to do."
    run.record(
        "bound",
        f"Let sites open in part. The best such plan costs {number(relaxed.bound)}, so no solution costs less. {found}",
        overlays=tuple(fractional_picture(relaxed)),
        line=1,
        phase=_PROGRAM,
        lower_bound=relaxed.bound,
    )
    run.record(
        "bound",
        f"The program also gives each client a price for a unit of its demand. Together they pay "
        f"{number(float(prices @ instance.demands))}, and a client uses only sites within its price.",
        overlays=(*fractional_picture(relaxed), *price_circles(instance, prices)),
        line=2,
        phase=_PROGRAM,
        lower_bound=relaxed.bound,
    )


def show_cluster(
    run: Run, relaxed: Fractional, prices: Floats, centre: int, sites: Ints, cluster: Ints
) -> None:
    if not run.recording:
        return
    instance = run.instance
    others = len(cluster) - 1
    joined = f"{count(others, 'other waiting client')} too" if others else "no other waiting client"
    members: tuple[Anchor, ...] = (*map(Site, sites.tolist()), *map(Client, cluster.tolist()))
    run.record(
        "cluster",
        f"Of the waiting clients, {instance.client_names[centre]} has the lowest price, {number(prices[centre])}. "
        f"It uses {shares_of(instance, relaxed, sites)}, used by {joined}. They form a cluster.",
        overlays=(
            Region(members, "neutral", legend="the cluster"),
            *fractional_picture(relaxed, cluster),
            *price_circles(instance, prices, [centre]),
            Mark(Client(int(centre)), "centre", "other", "diamond", legend="the cluster's centre"),
        ),
        phase=_ROUNDING,
        line=4,
        lower_bound=relaxed.bound,
    )


def show_opening(
    run: Run,
    relaxed: Fractional,
    prices: Floats,
    centre: int,
    sites: Ints,
    cluster: Ints,
    is_open: Bools,
    served_by: Ints,
) -> None:
    instance = run.instance
    site = int(served_by[centre])
    solution = Solution.of(instance, is_open, Flows.from_choices(served_by, instance.demands))
    run.report(solution.cost)
    if not run.recording:
        return
    name = instance.facility_names[site]
    cost = number(instance.site_costs[site])
    paid = number(float(instance.site_costs[sites] @ relaxed.openings[sites]))
    trips = instance.costs[site, cluster]
    trip_over_price = trips / np.maximum(prices[cluster], TINY)
    worst = np.argsort(-trip_over_price, kind="stable")[:_MOST_ROWS]
    rows = tuple(
        (instance.client_names[client], float(trips[place]), 3 * float(prices[client]))
        for place, client in zip(worst, cluster[worst], strict=True)
    )
    if instance.forced_open[site]:
        chosen = f"{name} must be open anyway, so it costs nothing more."
    else:
        chosen = (
            f"Open {name}, the cheapest of the centre's sites: "
            f"it costs {cost}, and the program paid {paid} for them."
        )
    run.record(
        "add",
        f"{chosen} Send the cluster's {count(len(cluster), 'client')} there.",
        solution,
        overlays=(Table("The longest trips, for their price", ("Client", "Trip", "3 × price"), rows),),
        phase=_ROUNDING,
        line=5,
        lower_bound=relaxed.bound,
    )


def finished(run: Run, relaxed: Fractional, solution: Solution) -> Outcome:
    bound = min(relaxed.bound, solution.cost)
    optimal = meets(relaxed.bound, solution.cost)
    if optimal:
        verdict = "That meets the program's bound, so it is optimal."
    else:
        times = f", {number(solution.cost / bound)} times" if bound else ", against"
        verdict = f"The cost is {number(solution.cost)}{times} the program's {number(bound)}."
    why = Formula(
        "Why the ratio is 4",
        "opening + service ≤ LP + 3·LP",
        f"{number(solution.opening_cost)} + {number(solution.service_cost)} ≤ {number(bound)} + {number(3 * bound)}",
    )
    return Outcome(
        solution,
        "optimal" if optimal else "finished",
        f"Nobody is waiting. Each client moves to its nearest open site, which can only save. {verdict}",
        line=6,
        phase=_ROUNDING,
        overlays=(why,) if run.instance.is_metric else (),
        moves=len(solution.open_sites),
        lower_bound=bound,
    )


def stopped(run: Run, fallback: Solution) -> Outcome:
    text = f"{run.stop_reason} before the linear program was solved, so each client opens the site that suits it alone."
    return Outcome(fallback, "stopped", text, line=1, phase=_PROGRAM)
