"""The short proofs: 3 without capacities and 5 for k-median (Arya et al., as Gupta and Tangwongsan simplified them).

Both rest on one idea. The stand-in of an optimal site is the open site nearest to it, and a client that loses
its site can go to the stand-in of its optimal site for at most 2Oⱼ more.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fl_core.algorithms.proofs.argument import (
    CLIENTS,
    OPENS,
    Chapter,
    Column,
    Mix,
    Reroute,
    Route,
    Term,
    Trial,
)
from fl_core.algorithms.proofs.common_moves import (
    SHIFT,
    TO_OPTIMAL,
    closed_once,
    closes,
    opens,
    service_chapter,
    shared_sites,
)
from fl_core.algorithms.proofs.handovers import Handover, all_demand, handovers
from fl_core.algorithms.proofs.narration import pictures
from fl_core.algorithms.proofs.paths import Comparison, Path
from fl_core.model.step import Detail
from fl_core.model.words import count

_TO_STAND_IN = Route("moves to a stand-in, for at most 2Oⱼ more", "other")
_TO_NEIGHBOUR = Route("moves to the new site, for at most Oⱼ + Sⱼ more", "focus")


def uncapacitated_proof(both: Comparison) -> tuple[Chapter, ...]:
    """C ≤ F* + C* and F ≤ F* + 2C*."""
    stand_ins = _StandIns(both)
    trials = [trial for site in both.leaving for trial in _moves_to_close(both, stand_ins, site)]
    columns = (
        Column(OPENS, Mix(f_star=both.scale), "Each site of the optimum opens at most once."),
        closed_once(both),
        Column(CLIENTS, Mix(c_star=2), "No client is charged more than 2Oⱼ in all."),
    )
    opening = Chapter("Opening cost", stand_ins.pictures(), (*trials, *shared_sites(both)), columns)
    return _adds(both), opening


def k_median_proof(both: Comparison) -> tuple[Chapter, ...]:
    """C ≤ 5C*. A solution with sites to spare can test adds instead, which show that it is optimal."""
    if len(both.local.open_sites) < len(both.optimum.open_sites):
        return (_adds(both),)
    stand_ins = _StandIns(both)
    pairs = _median_pairs(both, stand_ins)
    swaps = [
        _median_swap(both, stand_ins, leaving, entering)
        for leaving, entering in sorted(pairs)
        if leaving != entering
    ]
    staying = [leaving for leaving, entering in pairs if leaving == entering]
    if staying:
        swaps.append(_stay(both, stand_ins, staying))
    columns = (
        Column("Arrivals", Mix(c=-1, c_star=1), "Each site of the optimum is swapped in once."),
        Column(
            "Detours",
            Mix(c_star=4),
            "No site is swapped out more than twice, so no client pays 2Oⱼ more often.",
        ),
    )
    setup = (*stand_ins.pictures(), pictures.median_pairs(both, pairs))
    return (Chapter("Swaps", setup, tuple(swaps), columns),)


def _adds(both: Comparison) -> Chapter:
    moving = handovers(both.instance, both.local, both.optimum)
    return service_chapter(both, (Path((part,), part.amount) for part in moving))


class _Moved(NamedTuple):
    """Some clients that a test move sends elsewhere, and the term that it is charged; both are empty for none."""

    terms: tuple[Term, ...] = ()
    reroutes: tuple[Reroute, ...] = ()


class _StandIns:
    """Each optimal site's stand-in, and who is served where.

    Attributes
    ----------
    of
        The stand-in of each optimal site.
    standing_for
        The optimal sites of each stand-in.
    here, there
        All the demand, by its site here and by its site in the optimum.
    """

    def __init__(self, both: Comparison) -> None:
        self.both = both
        self.of: dict[int, int] = {}
        self.standing_for: dict[int, list[int]] = {}
        open_here = np.array(both.local.open_sites)
        for site in both.optimum.open_sites:
            if both.local.is_open[site]:
                stand_in = site
            else:
                distances = both.instance.site_distances[site, open_here]
                stand_in = int(open_here[distances.argmin()])
            self.of[site] = stand_in
            self.standing_for.setdefault(stand_in, []).append(site)
        self.here: dict[int, list[Handover]] = defaultdict(list)
        self.there: dict[int, list[Handover]] = defaultdict(list)
        for part in all_demand(both.instance, both.local, both.optimum):
            self.here[part.giver].append(part)
            self.there[part.taker].append(part)

    def detours(self, parts: list[Handover], column: str) -> _Moved:
        """Send each part to the stand-in of its optimal site."""
        if not parts:
            return _Moved()
        bound = sum(2 * part.amount * part.new_cost for part in parts)
        reroutes = tuple(
            Reroute(part.client, part.giver, self.of[part.taker], part.amount, _TO_STAND_IN) for part in parts
        )
        return _Moved((Term(column, "Σ 2Oⱼ", bound),), reroutes)

    def pictures(self) -> tuple[Detail, ...]:
        """The stand-ins, and one client's detour if any client has one."""
        overview = pictures.stand_ins(self.both, self.of)
        detouring = []
        for site in self.both.leaving:
            detouring += [part for part in self.here[site] if self.of[part.taker] != site]
        if not detouring:
            return (overview,)
        # The clearest example is a long one, whose optimal site is not its own stand-in.
        example = max(detouring, key=lambda part: (part.taker != self.of[part.taker], part.new_cost))
        return overview, pictures.detour(self.both, example, self.of[example.taker])


def _arrivals(parts: list[Handover], column: str) -> _Moved:
    """Send each part to its optimal site."""
    moving = [part for part in parts if part.giver != part.taker]
    if not moving:
        return _Moved()
    change = sum(part.change for part in moving)
    reroutes = tuple(Reroute(part.client, part.giver, part.taker, part.amount, TO_OPTIMAL) for part in moving)
    return _Moved((Term(column, SHIFT, change),), reroutes)


def _to_neighbour(parts: list[Handover], entering: int) -> _Moved:
    """Send each part to the new site, which is nearer to its old site than its own optimal site is."""
    if not parts:
        return _Moved()
    bound = sum(part.amount * (part.new_cost + part.old_cost) for part in parts)
    reroutes = tuple(Reroute(part.client, part.giver, entering, part.amount, _TO_NEIGHBOUR) for part in parts)
    return _Moved((Term(CLIENTS, "Σ(Oⱼ + Sⱼ)", bound),), reroutes)


def _clients(moved: _Moved) -> str:
    return count(len({reroute.client for reroute in moved.reroutes}), "client")


def _moves_to_close(both: Comparison, stand_ins: _StandIns, site: int) -> Iterator[Trial]:
    """Drop a site that is no stand-in. Otherwise swap it for the nearest site it stands in for, and add the rest."""
    if site not in stand_ins.standing_for:
        yield _drop(both, stand_ins, site)
        return
    distances = both.instance.site_distances[site]
    optimal_sites = sorted(stand_ins.standing_for[site], key=lambda other: distances[other])
    yield _swap(both, stand_ins, site, optimal_sites)
    for added in optimal_sites[1:]:
        shared = [part for part in stand_ins.here[site] if part.taker == added]
        if shared:
            yield _add(both, site, added, shared)


def _drop(both: Comparison, stand_ins: _StandIns, site: int) -> Trial:
    name = both.names[site]
    detours = stand_ins.detours(stand_ins.here[site], CLIENTS)
    text = f"{name} is nobody's stand-in, so close it. Its {_clients(detours)} can take the detour."
    terms = (*closes(both, [site]), *detours.terms)
    return Trial(f"Drop {name}", text, terms, closed=(site,), reroutes=detours.reroutes, single=True)


def _swap(both: Comparison, stand_ins: _StandIns, site: int, optimal_sites: list[int]) -> Trial:
    """Swap a stand-in for the first of its optimal sites. Each of its clients moves in one of three ways."""
    entering, *farther = optimal_sites
    parts = stand_ins.here[site]
    arrivals = _arrivals([part for part in parts if part.taker == entering], CLIENTS)
    neighbours = _to_neighbour([part for part in parts if part.taker in farther], entering)
    detours = stand_ins.detours([part for part in parts if part.taker not in optimal_sites], CLIENTS)

    old = both.names[site]
    new = both.names[entering]
    which = f"{new}, the nearest" if farther else new
    text = (
        f"{old} stands in for {both.listed(optimal_sites)}, so it cannot just close. "
        f"Swap it for {which}, and move only the clients of {old}."
    )
    return Trial(
        f"Swap {old} for {new}",
        text,
        terms=(
            *opens(both, [entering]),
            *closes(both, [site]),
            *arrivals.terms,
            *detours.terms,
            *neighbours.terms,
        ),
        opened=(entering,),
        closed=(site,),
        reroutes=arrivals.reroutes + detours.reroutes + neighbours.reroutes,
        single=True,
    )


def _add(both: Comparison, stand_in: int, added: int, shared: list[Handover]) -> Trial:
    name = both.names[added]
    arrivals = _arrivals(shared, CLIENTS)
    text = (
        f"Open {name} for the {_clients(arrivals)} that it shares with {both.names[stand_in]}. "
        "Their Oⱼ − Sⱼ here and their Oⱼ + Sⱼ in the swap make 2Oⱼ."
    )
    terms = (*opens(both, [added]), *arrivals.terms)
    return Trial(f"Add {name}", text, terms, opened=(added,), reroutes=arrivals.reroutes, single=True)


def _median_pairs(both: Comparison, stand_ins: _StandIns) -> list[tuple[int, int]]:
    """For each optimal site, a site to close for it, as (leaving, entering). A stand-in for several never closes."""
    pairs = []
    crowded = []
    for stand_in, optimal_sites in stand_ins.standing_for.items():
        if len(optimal_sites) == 1:
            pairs.append((stand_in, optimal_sites[0]))
        else:
            crowded += optimal_sites
    # There are at least half as many spare sites as crowded ones, because both solutions have k sites.
    spare = [site for site in both.local.open_sites if site not in stand_ins.standing_for]
    for place, entering in enumerate(crowded):
        pairs.append((spare[place % len(spare)], entering))
    return pairs


def _median_swap(both: Comparison, stand_ins: _StandIns, leaving: int, entering: int) -> Trial:
    arrivals = _arrivals(stand_ins.there[entering], "Arrivals")
    stranded = [part for part in stand_ins.here[leaving] if part.taker != entering]
    detours = stand_ins.detours(stranded, "Detours")
    old = both.names[leaving]
    new = both.names[entering]
    text = f"{new} takes its clients of the optimum. "
    if stranded:
        text += f"Of {old}'s, {_clients(detours)} must take the detour."
    else:
        text += f"That leaves {old} empty."
    swap = Trial(
        f"Swap {old} for {new}",
        text,
        terms=arrivals.terms + detours.terms,
        opened=(entering,),
        closed=(leaving,),
        reroutes=arrivals.reroutes + detours.reroutes,
        single=True,
    )
    if both.local.is_open[entering]:
        return replace(swap, title=f"Drop {old}, favour {new}", opened=(), kept=(entering,))
    return swap


def _stay(both: Comparison, stand_ins: _StandIns, sites: list[int]) -> Trial:
    arrivals = _arrivals([part for site in sites for part in stand_ins.there[site]], "Arrivals")
    names = both.listed(sites)
    text = (
        f"Both solutions open {names}, so there is nothing to swap. "
        "Sending more clients there cannot save, because each is at its nearest open site."
    )
    return Trial(f"Keep {names}", text, arrivals.terms, kept=tuple(sites), reroutes=arrivals.reroutes)
