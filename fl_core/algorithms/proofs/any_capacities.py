"""Chapters 4 and 5 of Bansal's thesis: the exchange forest gives compound moves that pay for every site.

The moves that ``forest`` reads off the trees close each site of the solution once, open each site of the optimum
a few times, and move load for at most 2(C + C*) in all. Their sum bounds F.

A site that a move opens is seldom full. The sharper proofs fill its spare room with the clients that the optimum
sends there, which adds C* − C each time that all of them are drawn. Where the moves leave too little room for that,
an add makes up the rest.
"""

from collections import defaultdict
from typing import NamedTuple

from fl_core.algorithms.proofs.argument import (
    CLIENTS,
    OPENS,
    Chapter,
    Column,
    Lemma,
    Mix,
    Reroute,
    Route,
    Term,
    Trial,
)
from fl_core.algorithms.proofs.common_moves import (
    SHIFT,
    closed_once,
    closes,
    opens,
    service_chapter,
    shared_sites,
    shifts,
)
from fl_core.algorithms.proofs.forest import Forest, Operation
from fl_core.algorithms.proofs.narration import pictures
from fl_core.algorithms.proofs.narration.formulas import how_often
from fl_core.algorithms.proofs.paths import Comparison
from fl_core.model.tolerances import ROUNDING, TINY
from fl_core.model.words import number

_FILLS = Route("fills spare room at its optimal site", "gain")


class Moves(NamedTuple):
    """What a search can test. ``fills`` is how many times its proof draws each client to its optimal site."""

    multi: bool
    fills: int

    @property
    def openings(self) -> int:
        """How often, at most, the moves open one site of the optimum."""
        return 3 if self.multi else 5


OPEN_CLOSE = Moves(multi=False, fills=0)
MODIFIED_MULTI = Moves(multi=True, fills=1)
UNIVERSAL = Moves(multi=False, fills=3)


def any_capacities_proof(both: Comparison, moves: Moves) -> tuple[Chapter, ...]:
    """F ≤ openings·F* + 2(C + C*) + fills·(C* − C), with C ≤ F* + C* for whatever is left of C."""
    forest = Forest(both, both.paths if moves == UNIVERSAL else both.closing_paths)
    operations = list(forest.operations(moves.multi))
    trials = _trials(forest, operations, moves)
    columns = _columns(both, moves)
    lemmas = _lemmas(forest, operations, trials, moves) if operations else ()
    if moves == UNIVERSAL:  # three fills bound C as well, so that one chapter is the whole proof
        setup = (*pictures.longest_path(both, both.paths), *pictures.forest(forest))
        return (Chapter("Opens and closes", setup, trials, columns, lemmas),)
    opening = Chapter("Opening cost", pictures.forest(forest), trials, columns, lemmas)
    return service_chapter(both, both.paths), opening


def _trials(forest: Forest, operations: list[Operation], moves: Moves) -> tuple[Trial, ...]:
    both = forest.comparison
    # How many times over the moves' spare room could hold each taker's clients of the optimum.
    possible_fills = dict.fromkeys(forest.room, 0.0)
    for operation in operations:
        for taker in operation.takers:
            possible_fills[taker] += _spare_share(forest, operation, taker)
    # Where the moves have more spare room than the proof needs, each uses only a part of it.
    used = {site: moves.fills / max(moves.fills, possible, TINY) for site, possible in possible_fills.items()}

    trials = [_compound(forest, operation, used, moves) for operation in operations]
    for site in both.leaving:
        if site not in forest.load and both.rise[site]:
            trials.append(_drop_empty(both, site))
    for site, possible in possible_fills.items():
        missing = moves.fills - possible
        if missing > ROUNDING:
            trials.append(_add(forest, site, weight=missing))
    return (*trials, *shared_sites(both))


def _columns(both: Comparison, moves: Moves) -> tuple[Column, ...]:
    how_many = f"No site of the optimum opens more than {moves.openings} times."
    how_far = "Moving costs at most 2(Oⱼ + Sⱼ) a client"
    if moves.fills:
        factor = number(moves.fills) if moves.fills > 1 else ""
        how_far += f", and the fill adds {factor}(Oⱼ − Sⱼ)"
    return (
        Column(OPENS, Mix(f_star=moves.openings * both.scale), how_many),
        closed_once(both),
        Column(CLIENTS, Mix(c=2 - moves.fills, c_star=2 + moves.fills), f"{how_far}."),
    )


def _spare_share(forest: Forest, operation: Operation, taker: int) -> float:
    """The share of a taker's room that the move leaves empty."""
    return max(0, 1 - operation.received(taker) / forest.room[taker])


def _compound(forest: Forest, operation: Operation, used: dict[int, float], moves: Moves) -> Trial:
    both = forest.comparison
    givers = operation.givers
    takers = operation.takers
    old = both.listed(givers)
    new = both.listed(takers)
    if operation.kind == "open":
        text = f"{old} can go whole to the parent, {new}: an up site holds at most twice its edge there."
    elif operation.kind == "close":
        text = f"{old} spreads its load over {new}, close by in the forest."
    else:
        text = (
            "One site spreads its load along its edges, and its parent also takes over the up sites below it. "
            "As a single move, this pays for the parent once."
        )
    text += " Each of the z units is charged the distance d between its two sites."
    terms = [
        *opens(both, takers),
        *closes(both, givers),
        Term(CLIENTS, "Σ z·d", forest.cost_of(operation.sent)),
    ]

    filling: list[Reroute] = []
    gains = []
    for taker in takers:
        share = used[taker] * _spare_share(forest, operation, taker)
        filling += shifts(forest.arriving[taker], share, _FILLS)
        gains += [share * path.shift for path in forest.arriving[taker]]
    if filling:
        terms.append(Term(CLIENTS, f"share·{SHIFT}", sum(gains)))
        text += " Spare room draws a share of the optimum's clients."

    kind = f"m{operation.kind}" if moves == MODIFIED_MULTI else operation.kind
    return Trial(
        f"{kind}: {old} → {new}",
        text,
        tuple(terms),
        opened=tuple(takers),
        closed=tuple(givers),
        reroutes=tuple(filling),
        sent=operation.sent,
    )


def _drop_empty(both: Comparison, site: int) -> Trial:
    name = both.names[site]
    return Trial(
        f"Drop {name}", f"{name} serves nobody, so just close it.", closes(both, [site]), closed=(site,)
    )


def _add(forest: Forest, site: int, weight: float) -> Trial:
    both = forest.comparison
    name = both.names[site]
    paths = forest.arriving[site]
    text = (
        f"The moves so far left too little spare room at {name} to draw its clients of the optimum often enough. "
        f"An add makes up the rest, counted {how_often(weight)}."
    )
    terms = (*opens(both, [site]), Term(CLIENTS, SHIFT, sum(path.shift for path in paths)))
    return Trial(f"Add {name}", text, terms, opened=(site,), weight=weight, reroutes=shifts(paths, 1, _FILLS))


def _lemmas(
    forest: Forest, operations: list[Operation], trials: tuple[Trial, ...], moves: Moves
) -> tuple[Lemma, ...]:
    moving_cost = sum(forest.cost_of(operation.sent) for operation in operations)
    forest_cost = forest.cost_of(forest.edges)
    lemmas = [
        Lemma(
            "Each edge is used at most twice",
            "By the triangle inequality each unit may as well travel along the forest's edges, and the moves were "
            "chosen so that no edge then carries more than twice its amount y.",
            "Σ z·d ≤ 2·Σ y·d",
            moving_cost,
            2 * forest_cost,
        ),
        Lemma(
            "The forest is cheap",
            "One way to send the load follows each client from its site here to its site in the optimum, "
            "for Sⱼ + Oⱼ. The forest is the cheapest way, so it costs no more.",
            "Σ y·d ≤ Σ(Oⱼ + Sⱼ) over the clients that move",
            forest_cost,
            sum(path.length for path in forest.paths),
        ),
        _openings_lemma(forest.comparison, trials, moves),
    ]
    if moves.fills:
        fill_cost = sum(trial.counted(CLIENTS) for trial in trials) - moving_cost
        lemmas.append(_spare_room_lemma(forest, fill_cost, moves))
    return tuple(lemmas)


def _openings_lemma(both: Comparison, trials: tuple[Trial, ...], moves: Moves) -> Lemma:
    times: dict[int, float] = defaultdict(float)
    for trial in trials:
        for site in trial.opened:
            times[site] += trial.weight
    most = max(times, key=times.__getitem__)
    below = "twice" if moves.multi else "four times"
    text = (
        f"A down site opens at most {below} for the sites below it, and once for those above. "
        "An up site needs half as many for those below, and two for those above."
    )
    if moves.fills:
        text += " The adds stay within that."
    return Lemma(
        f"At most {moves.openings} times",
        text,
        f"times opened ≤ {moves.openings}, most often {both.names[most]}",
        times[most],
        moves.openings,
        pictures.openings(times),
    )


def _spare_room_lemma(forest: Forest, fill_cost: float, moves: Moves) -> Lemma:
    factor = f"{moves.fills}·" if moves.fills > 1 else ""
    return Lemma(
        "The spare room",
        "Over all the moves, a site receives at most twice what the optimum sends it. So if it opens "
        f"{moves.openings} times, it has room to draw those clients {how_often(moves.fills)}. "
        "That is what using the spare room gains.",
        f"fills ≤ {factor}{SHIFT} over the clients that move",
        fill_cost,
        moves.fills * sum(path.shift for path in forest.paths),
    )
