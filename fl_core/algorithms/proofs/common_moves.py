"""The test moves that several proofs share: adds, which bound the service cost, and sites that simply stay."""

from collections.abc import Iterable

import numpy as np

from fl_core.algorithms.proofs.argument import (
    CLIENTS,
    CLOSES,
    OPENS,
    Chapter,
    Column,
    Mix,
    Reroute,
    Route,
    Term,
    Trial,
)
from fl_core.algorithms.proofs.narration import pictures
from fl_core.algorithms.proofs.paths import Comparison, Path, by_end
from fl_core.model.words import count

TO_OPTIMAL = Route("moves to its site in the optimum", "gain")
SHIFT = "Σ(Oⱼ − Sⱼ)"


def opens(both: Comparison, sites: Iterable[int]) -> tuple[Term, ...]:
    """What raising the sites to their size in the optimum costs; nothing if the problem has no opening costs."""
    return _site_term(both, OPENS, "", [site for site in sites if not _unchanged(both, site)])


def closes(both: Comparison, sites: Iterable[int]) -> tuple[Term, ...]:
    """What cutting the sites to their size in the optimum saves, as a negative term."""
    return _site_term(both, CLOSES, "−", [site for site in sites if not _unchanged(both, site)])


def _unchanged(both: Comparison, site: int) -> bool:
    return both.rise[site] == 0 and both.local.is_open[site] == both.optimum.is_open[site]


def _site_term(both: Comparison, column: str, sign: str, sites: list[int]) -> tuple[Term, ...]:
    if not sites or not both.instance.problem.rules.opening_costs:
        return ()
    letter = "Δf" if both.instance.problem.rules.curves else "f"
    symbol = f"{sign}{letter}({both.listed(sites)})"
    return (Term(column, symbol, sum(both.rise[site] for site in sites)),)


def shared_sites(both: Comparison) -> tuple[Trial, ...]:
    """The cost that both solutions pay, entered in both columns so that these add up to whole costs."""
    sites = np.flatnonzero(both.common).tolist()
    if not sites:
        return ()
    cost = float(both.common.sum())
    names = both.listed(sites)
    text = (
        f"Both solutions pay for {names}, so that needs no move. "
        "Count the cost once on each side, which changes nothing and makes the columns whole."
    )
    terms = (Term(OPENS, f"f({names})", cost), Term(CLOSES, f"−f({names})", -cost))
    return (Trial(f"Keep {names}", text, terms, kept=tuple(sites)),)


def service_chapter(both: Comparison, paths: Iterable[Path]) -> Chapter:
    """Lemma 3.1: C ≤ F* + C*. Without capacities every path is a single client."""
    paths = sorted(paths, key=lambda path: path.end)
    trials = []
    to_unchanged_sites = []
    for site, arriving in by_end(paths).items():
        if _unchanged(both, site):
            to_unchanged_sites += arriving
        else:
            trials.append(_add(both, site, arriving))
    if to_unchanged_sites:
        trials.append(_reroute(both, to_unchanged_sites))

    columns = []
    if both.instance.problem.rules.opening_costs:
        columns.append(Column(OPENS, Mix(f_star=both.scale), "Each site of the optimum opens at most once."))
    reason = "Each client moves once, from its site here to its site there."
    columns.append(Column(CLIENTS, Mix(c=-1, c_star=1), reason))
    return Chapter("Service cost", pictures.longest_path(both, paths), tuple(trials), tuple(columns))


def shifts(paths: Iterable[Path], share: float, route: Route) -> tuple[Reroute, ...]:
    """Move a share of every path one site on."""
    return tuple(reroute for path in paths for reroute in path.shifted(share, route))


def _add(both: Comparison, site: int, paths: list[Path]) -> Trial:
    name = both.names[site]
    clients = len({path.steps[-1].client for path in paths})
    verb = "Enlarge" if both.local.is_open[site] else "Open"
    whom = count(clients, "client") if clients > 1 else "client"
    text = f"{verb} {name}, and give it the {whom} that the optimum sends there."
    if any(len(path.steps) > 1 for path in paths):
        text += " Others follow along their paths, into the room that is freed."
    terms = (*opens(both, [site]), Term(CLIENTS, SHIFT, sum(path.shift for path in paths)))
    single = not both.instance.problem.rules.curves
    return Trial(
        f"Add {name}", text, terms, opened=(site,), reroutes=shifts(paths, 1, TO_OPTIMAL), single=single
    )


def _reroute(both: Comparison, paths: list[Path]) -> Trial:
    sites = sorted({path.end for path in paths})
    names = both.listed(sites)
    text = (
        f"The optimum also sends more clients to {names}, open here already. "
        "Moving them cannot save, because the clients are served as cheaply as the open sites allow."
    )
    terms = (Term(CLIENTS, SHIFT, sum(path.shift for path in paths)),)
    return Trial(f"Reroute to {names}", text, terms, kept=tuple(sites), reroutes=shifts(paths, 1, TO_OPTIMAL))


def closed_once(both: Comparison) -> Column:
    """The column of closings, which comes to −F."""
    reason = "Each site open here is counted closed once"
    if both.common.any():
        reason += ", or kept"
    return Column(CLOSES, Mix(f=-both.scale), f"{reason}.")
