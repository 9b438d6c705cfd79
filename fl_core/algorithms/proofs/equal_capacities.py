"""Chapter 3 of Bansal's thesis: with equal capacities, a local optimum of add, drop and swap is within 3.

Adds bound the service cost, as in every proof here. To bound the opening cost, each site s that the optimum closes
must be closed by test moves of total weight 1. Its load then goes three ways:

- Δ: a share of each client goes to its partner's site, by the mapping π of ``mapping``;
- Γ: a client whose optimal site is open here too moves there;
- the rest, the residual, needs a new site. So s is swapped for each optimal site o of its residual clients, and
  the swap has the weight λ, the share of them that belongs to o. A site with no residual is just dropped.

Moving a residual client costs up to Oⱼ + Sⱼ. To cancel the Sⱼ, the spare room at o is filled with a share β of
o's own residual clients, at Oⱼ − Sⱼ each, and an add of weight γ draws whatever the swaps left.
"""

from collections import defaultdict
from collections.abc import Iterator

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
    closed_once,
    closes,
    opens,
    service_chapter,
    shared_sites,
    shifts,
)
from fl_core.algorithms.proofs.mapping import Partners
from fl_core.algorithms.proofs.narration import pictures
from fl_core.algorithms.proofs.narration.formulas import how_often
from fl_core.algorithms.proofs.paths import Comparison
from fl_core.model.tolerances import ROUNDING
from fl_core.model.words import number

_PARTNER = Route("Δ: moves to its π partner's site", "other")
_DIRECT = Route("the residual moves to the new site", "focus")
_TRANSFER = Route("Γ: moves on to a site open in both", "neutral")
_FILL = Route("fills the new site's spare room", "gain")
_FILL_SUM = "Σ rⱼ(Oⱼ − Sⱼ)"


def equal_capacities_proof(both: Comparison) -> tuple[Chapter, ...]:
    """C ≤ F* + C* and F ≤ 2F* + 2C*."""
    proof = _OpeningProof(both)
    columns = (
        Column(
            OPENS,
            Mix(f_star=2 * both.scale),
            "Counted by weight, no site of the optimum opens more than twice.",
        ),
        closed_once(both),
        Column(CLIENTS, Mix(c_star=2), "With the fill, no client is charged more than 2Oⱼ in all."),
    )
    trials = (*proof.trials, *shared_sites(both))
    opening = Chapter("Opening cost", pictures.mapping(both, proof.mapping), trials, columns, proof.lemmas())
    return service_chapter(both, both.paths), opening


class _OpeningProof:
    """The swaps ⟨s, o⟩ with their weights λ and fills β, the drops, and the adds with their weights γ.

    ``lambdas`` is by s and then o, ``betas`` by (s, o), and ``gammas`` by o. ``sums`` has, for each way in which
    clients move, what all the moves together are charged for it.
    """

    def __init__(self, both: Comparison) -> None:
        self.both = both
        self.mapping = Partners(both)
        self.lambdas = {site: self.mapping.shares(site) for site in both.leaving}
        self.betas: dict[tuple[int, int], float] = {}
        self.gammas: dict[int, float] = {}
        for entering, paths in sorted(self.mapping.ending.items()):
            residual = self.mapping.residual(paths)
            if residual:
                self._share_fill(entering, residual)
        self.sums: dict[Route, float] = defaultdict(float)
        self.trials = [trial for site in both.leaving for trial in self._closing(site)]
        self.trials += [self._add(site, gamma) for site, gamma in self.gammas.items() if gamma > ROUNDING]

    def _share_fill(self, entering: int, residual: float) -> None:
        """§3.3: over its swaps and one add, a site must draw its residual clients exactly once."""
        mapping = self.mapping
        largest_betas = {}
        for site, weights in self.lambdas.items():
            if entering in weights:
                spare_room = max(0, mapping.capacity - mapping.residual(mapping.starting[site]))
                largest_betas[site] = min(1, spare_room / residual)
        drawn = sum(self.lambdas[site][entering] * beta for site, beta in largest_betas.items())
        # If the swaps could draw them more than once, each draws less. If less than once, the add does the rest.
        for site, beta in largest_betas.items():
            self.betas[site, entering] = beta / max(1, drawn)
        self.gammas[entering] = max(0.0, 1 - drawn)

    def _term(self, route: Route, symbol: str, value: float, weight: float) -> Term:
        """A term for moving clients, which is also counted toward that route's lemma."""
        self.sums[route] += weight * value
        return Term(CLIENTS, symbol, value)

    def _absorbed(self, site: int) -> tuple[float, float, list[Reroute]]:
        """Δ and Γ: the cost of what the other open sites take over when ``site`` closes."""
        mapping = self.mapping
        delta = 0.0
        reroutes = []
        # The share of each site's transfers that moves on. All of the closing site's own do.
        pushed: dict[int, float] = defaultdict(float, {site: 1.0})
        for place in mapping.starting[site]:
            path = mapping.paths[place]
            for other, amount in mapping.pi[place].items():
                partner = mapping.paths[other]
                delta += amount * (path.shift / path.amount + partner.length / partner.amount)
                *onward, last = path.shifted(amount / path.amount, _PARTNER)
                reroutes += [*onward, last._replace(taker=partner.start)]
                # The partner's site makes room by passing on some of the clients that sites in both can take.
                pushed[partner.start] += amount / mapping.weight(mapping.starting[partner.start])
        gamma = sum(
            share * path.shift for start, share in pushed.items() for path in mapping.transfers[start]
        )
        for start, share in pushed.items():
            reroutes += shifts(mapping.transfers[start], share, _TRANSFER)
        return delta, gamma, reroutes

    def _closing(self, site: int) -> Iterator[Trial]:
        """The moves that close a site: a drop if it has no residual, and otherwise its swaps."""
        name = self.both.names[site]
        delta, gamma, absorbed = self._absorbed(site)
        routes = {reroute.route for reroute in absorbed}
        terms = list(closes(self.both, [site]))
        if _PARTNER in routes:
            terms.append(self._term(_PARTNER, f"Δ({name})", delta, weight=1))
        if _TRANSFER in routes:
            terms.append(self._term(_TRANSFER, f"Γ({name})", gamma, weight=1))
        if not self.lambdas[site]:
            text = f"The other open sites can absorb all of {name}'s load, so just close it."
            yield Trial(
                f"Drop {name}", text, tuple(terms), closed=(site,), reroutes=tuple(absorbed), single=True
            )
        for entering, weight in self.lambdas[site].items():
            yield self._swap(site, entering, weight, terms, absorbed)

    def _swap(
        self, site: int, entering: int, weight: float, shared: list[Term], absorbed: list[Reroute]
    ) -> Trial:
        both = self.both
        old = both.names[site]
        new = both.names[entering]
        beta = self.betas[site, entering]
        residual = self.mapping.residual(self.mapping.starting[site])
        direct = residual * float(both.instance.site_distances[site, entering])
        terms = [*opens(both, [entering]), *shared, self._term(_DIRECT, f"r·d({old}, {new})", direct, weight)]
        reroutes = [*absorbed, *self._residual_reroutes(site, entering)]
        text = (
            f"{old}'s residual, r = {number(residual)}, moves to {new}. The optimum sends a share λ = {number(weight)} "
            f"of it there, so the swap counts {how_often(weight)}."
        )
        if beta:
            gain, filling = self._fill(entering, beta)
            terms.append(self._term(_FILL, f"β·{_FILL_SUM}", gain, weight))
            reroutes += filling
            text += f" Spare room draws a share β = {number(beta)} of {new}'s own residual clients."
        return Trial(
            f"Swap {old} for {new}",
            text,
            tuple(terms),
            opened=(entering,),
            closed=(site,),
            weight=weight,
            reroutes=tuple(reroutes),
            single=True,
        )

    def _residual_reroutes(self, site: int, entering: int) -> Iterator[Reroute]:
        for place in self.mapping.starting[site]:
            path = self.mapping.paths[place]
            amount = self.mapping.residual([place])
            # A path that ends at the new site is partly moved by the fill, which the terms then count twice.
            if path.end == entering:
                amount *= 1 - self.betas[site, entering]
            if amount > 0:
                yield Reroute(path.steps[0].client, site, entering, amount, _DIRECT)

    def _fill(self, entering: int, share: float) -> tuple[float, list[Reroute]]:
        """Draw a share of a site's residual clients to it: the change in cost, and who moves."""
        changes = []
        reroutes = []
        for place in self.mapping.ending[entering]:
            path = self.mapping.paths[place]
            part = share * (1 - self.mapping.weights[place])
            changes.append(part * path.shift)
            reroutes += path.shifted(part, _FILL)
        return sum(changes), reroutes

    def _add(self, site: int, weight: float) -> Trial:
        name = self.both.names[site]
        gain, reroutes = self._fill(site, share=1)
        drawn = f"a share {number(1 - weight)}" if weight < 1 else "none"
        text = (
            f"The sum must draw {name}'s residual clients there exactly once, and the swaps drew {drawn} of them. "
            f"So add {name} for them, and give the move the weight γ = {number(weight)}."
        )
        terms = (*opens(self.both, [site]), self._term(_FILL, _FILL_SUM, gain, weight))
        return Trial(
            f"Add {name}", text, terms, opened=(site,), weight=weight, reroutes=tuple(reroutes), single=True
        )

    def lemmas(self) -> tuple[Lemma, ...]:
        """Why the columns stay within their limits. A lemma on a route that no client takes is left out."""
        mapping = self.mapping
        sums = self.sums
        weighed = list(zip(mapping.paths, mapping.weights, strict=True))
        transfers = [path for paths in mapping.transfers.values() for path in paths]
        lemmas = {
            _PARTNER: Lemma(
                "Partners cancel (Lemma 3.3)",
                "Going to its partner k's site costs client j at most Oⱼ + Oₖ + Sₖ − Sⱼ more. "
                "π is symmetric, so k goes the other way in another move, and the S terms cancel.",
                "Σ Δ ≤ Σ wⱼ·2Oⱼ",
                sums[_PARTNER],
                sum(weight * (path.shift + path.length) for path, weight in weighed),
            ),
            _TRANSFER: Lemma(
                "Transfers (§3.4)",
                "A client that the optimum sends to a site open in both moves there when its own site closes, and at "
                "most once more, to make room for others. Each time it pays Oⱼ − Sⱼ, which is no more than Oⱼ.",
                "Σ Γ ≤ Σ 2Oⱼ over those clients",
                sums[_TRANSFER],
                sum(path.shift + path.length for path in transfers),
            ),
            _DIRECT: Lemma(
                "The residual (Lemma 3.4)",
                "The weights λ were chosen for this: in all, each pair of sites is charged for just the clients it "
                "shares, and the two are at most Oⱼ + Sⱼ apart. But Sⱼ may be large. §3.2 stops here, and pays "
                "for it with one more F*, so it gets only F ≤ 3F* + 2C*.",
                "Σ λ·r·d ≤ Σ rⱼ(Oⱼ + Sⱼ)",
                sums[_DIRECT],
                sum((1 - weight) * path.length for path, weight in weighed),
            ),
            _FILL: Lemma(
                "The fill cancels Sⱼ (§3.3)",
                "The shares β and γ draw each residual client to its optimal site exactly once, for rⱼ(Oⱼ − Sⱼ). "
                "That cancels the Sⱼ of the last step, and leaves 2Oⱼ for the residual too.",
                "Σ λ·r·d + fills ≤ Σ rⱼ·2Oⱼ",
                sums[_DIRECT] + sums[_FILL],
                sum((1 - weight) * (path.shift + path.length) for path, weight in weighed),
            ),
        }
        used = {reroute.route for trial in self.trials for reroute in trial.reroutes}
        if _FILL in used:
            used.add(_DIRECT)  # the fill's lemma builds on the residual's
        needed = [lemma for route, lemma in lemmas.items() if route in used]
        if self.gammas:
            needed.append(self._opened_at_most_twice())
        return tuple(needed)

    def _opened_at_most_twice(self) -> Lemma:
        times = dict(self.gammas)
        for weights in self.lambdas.values():
            for site, weight in weights.items():
                times[site] += weight
        most = max(times, key=times.__getitem__)
        text = (
            "A site has a residual only if it is over half full or captures a site, so the swaps open an optimal site "
            "at most twice. And the more they open it, the more they fill it, so the less its add counts."
        )
        symbols = f"Σ λ + γ ≤ 2, largest at {self.both.names[most]}"
        return Lemma(
            "At most twice (Lemmas 3.5 and 3.8)", text, symbols, times[most], 2, pictures.openings(times)
        )
