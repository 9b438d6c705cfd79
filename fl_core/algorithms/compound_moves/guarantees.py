"""The ratios that the thesis proves, for one instance and its options."""

from collections.abc import Sequence

from fl_core.algorithms.compound_moves.demand_units import Grid
from fl_core.algorithms.spec import Options, Ratio, unless_metric
from fl_core.model.instance import Instance
from fl_core.model.words import listing

_PROVED = "Proved for metric costs and any capacities."


def chapter_4_ratio(kinds: Sequence[str], weight: int, instance: Instance, options: Options) -> Ratio:
    """With opening costs F scaled by λ and service costs C, a local optimum has

    ``C ≤ λF* + C*`` and ``λF ≤ weight·λF* + 4C*``, so it costs at most ``(weight + λ)F* + (1 + 4/λ)C*``.
    """
    scale = options["scale"]
    note = _PROVED
    if options.get("fill") == "sorted":
        # Sorting cannot shift a path through a site that the optimum shares, so only Zhang et al.'s proof is left.
        weight = 5
        note = f"{_PROVED} With fill=sorted, the proof of 5 needs an optimum that shares no site."
    # Under the ε rule the two bounds give way by one and by four fifths of ε times the scaled cost.
    slack = options["epsilon"] * max(1, scale) * (1 + 4 / scale) / 5
    if refusal := _refusal(kinds, instance, options, slack):
        return refusal
    return Ratio(max(weight + scale, 1 + 4 / scale) / (1 - slack), note)


def universal_ratio(kinds: Sequence[str], instance: Instance, options: Options) -> Ratio:
    # The thesis counts 4n inequalities, but tops every site up to five openings, so there may be 5n.
    slack = options["epsilon"] * 5 / 4
    # Without capacities every add, drop and swap is priced however demand is rounded, and those alone give 3.
    needs_exact = instance.problem.rules.capacities
    if refusal := _refusal(kinds, instance, options, slack, needs_exact):
        return refusal
    return Ratio(5 / (1 - slack), _PROVED)


def _refusal(
    kinds: Sequence[str], instance: Instance, options: Options, slack: float, needs_exact: bool = True
) -> Ratio | None:
    off = [kind for kind in kinds if not options[kind]]
    if off:
        verb = "is" if len(off) == 1 else "are"
        return Ratio(None, f"The proof uses every move, but {listing(off)} {verb} off.")
    if refusal := unless_metric(instance):
        return refusal
    if needs_exact:
        grid = Grid.of(instance)
        if not grid.exact:
            return Ratio(None, f"{grid.rounding}, and the proof needs exact ones.")
    if slack >= 1:
        return Ratio(None, "ε is too large for the proof to give a bound.")
    return None
