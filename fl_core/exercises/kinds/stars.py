"""The first round of Shu's greedy by rank (§III.B)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Self

from fl_core.algorithms.primal_dual.star_pool import StarPool
from fl_core.algorithms.run import Run
from fl_core.exercises.board import Board, Names, Size, named
from fl_core.exercises.exercise import Exercise, Moment
from fl_core.exercises.marking import Amount, Judged, Rule, Verdict, lowest
from fl_core.exercises.question import Field, Question
from fl_core.exercises.stable_random import StableRandom
from fl_core.model.overlays import Edge, Overlay, Table, Tone

_SIZES = {
    1: Size(sites=3, clients=5),
    2: Size(sites=4, clients=6, demand=3),
    3: Size(sites=5, clients=8, demand=4),
}


def _stars(board: Board) -> dict[str, Names]:
    """The clients that propose to each site, leaving out the sites that have none."""
    proposers = {site: board.served_by(site, board.sites) for site in board.sites}
    return {site: clients for site, clients in proposers.items() if clients}


class BestStar(Exercise):
    id = "best-star"
    title = "Pick the best star"
    summary = "Clients propose to their nearest sites. Which group is cheapest per unit?"

    @classmethod
    def attempt(cls, rng: StableRandom, level: int) -> Self | None:
        board = Board.drawn(rng, _SIZES[level])
        stars = _stars(board)
        fewest_stars = 4 if level == 3 else 3
        if board.has_ties(board.sites) or len(stars) < fewest_stars:
            return None
        # The costs are made from the ratios, so that every ratio is whole.
        least = rng.between(5, 14)
        winner = rng.pick([site for site in stars if len(stars[site]) > 1])
        opening = {site: rng.between(3, 12) for site in board.sites}
        for site, clients in stars.items():
            margin = rng.between(1, 4)
            ratio = least if site == winner else least + margin
            opening[site] = ratio * board.load(clients) - board.service_from(site, clients)
        if min(opening.values()) <= 1:
            return None
        return cls(level, replace(board, opening=opening))

    @cached_property
    def ratios(self) -> dict[str, int]:
        """Of every star in the algorithm's pool after one round."""
        pool = StarPool(self.instance, Run(self.instance, record=False))
        pool.propose()
        stars = sorted(pool.leaders(len(self.board.sites)), key=lambda star: star.site)
        return {self.board.sites[star.site]: round(star.ratio) for star in stars}

    def ask(self) -> Question:
        return Question(
            "In the first round of Shu's greedy, every client proposes to its nearest site. A site with its proposers "
            "is a star, and the star with the lowest ratio opens. Which is it, and what is its ratio?\n"
            "A star's ratio is its opening cost plus its clients' demand × distance, divided by their demand.",
            (self.board.table(),),
            (
                Field("site", "Site that opens", "choice", self.board.sites, opens=True),
                Field("ratio", "Its ratio", weight=3),
            ),
        )

    def rules(self) -> dict[str, Rule]:
        board = self.board
        (winner,) = lowest(self.ratios)
        clients = _stars(board)[winner]
        opening = board.opening[winner]
        service = board.service_from(winner, clients)
        load = board.load(clients)
        with_everyone = board.cost((winner,)) / board.load(board.clients)
        slips = [
            (opening + service, "you did not divide by the demand"),
            ((opening + service) / len(clients), "you divided by the number of clients, not by their demand"),
            *((ratio, f"you priced {site}'s star") for site, ratio in self.ratios.items()),
            (opening / load, "you left out the distances"),
            (service / load, "you left out the opening cost"),
            (with_everyone, f"you counted clients that do not propose to {winner}"),
        ]
        return {
            "site": Judged(winner, self._judge_site),
            "ratio": Amount(self.ratios[winner], self._sum(winner), slips),
        }

    def explain(self) -> Iterator[Moment]:
        (winner,) = lowest(self.ratios)
        rows = tuple(self.ratios.items())
        yield Moment(
            "Each client proposes to its nearest site.",
            [ray for site in self.ratios for ray in self._rays(site)],
        )
        for place, site in enumerate(self.ratios):
            yield Moment(
                self._sum(site),
                [*self._rays(site), Table("Stars", ("Site", "Ratio"), rows[: place + 1], (place,))],
            )
        table = Table("Stars", ("Site", "Ratio"), rows, (list(self.ratios).index(winner),))
        yield Moment(
            f"{winner}'s ratio of {self.ratios[winner]} is the lowest, so it opens.",
            [*self._rays(winner, "gain"), table],
        )

    def _rays(self, site: str, tone: Tone = "focus") -> list[Overlay]:
        board = self.board
        return [
            Edge(
                board.anchor(client),
                board.anchor(site),
                str(board.distances[site][client]),
                tone,
                legend="a proposal",
            )
            for client in _stars(board)[site]
        ]

    def _sum(self, site: str) -> str:
        board = self.board
        clients = _stars(board)[site]
        terms = " + ".join(board.times(client, board.distances[site][client]) for client in clients)
        ratio = f"({board.opening[site]} + {terms}) / {board.load(clients)} = {self.ratios[site]}"
        return f"{site} with {named(clients)}: {ratio}."

    def _judge_site(self, site: str) -> Verdict:
        (winner,) = lowest(self.ratios)
        if site == winner:
            return Verdict(1, f"Right: {site}.")
        if site not in self.ratios:
            return Verdict(0, f"{site} is nobody's nearest site, so it has no star in this round.")
        return Verdict(0, f"You chose {self._sum(site)} {winner}'s ratio is lower.")
