"""The ratio of 2 that Shu claims for both of her algorithms, held against an optimal solution."""

import numpy as np

from fl_core.model.overlays import Mark, Site, Table
from fl_core.model.result import Result
from fl_core.model.solution import Solution
from fl_core.model.step import Detail
from fl_core.model.words import number

_MOST_MARKED = 40


def against_the_claim(result: Result, optimum: Solution) -> tuple[Detail, ...]:
    ratio = result.cost / optimum.cost if optimum.cost else np.inf if result.cost else 1.0
    verdict = (
        "The paper claims at most 2, so this instance refutes the claim."
        if ratio > 2 and result.instance.is_metric and result.status == "finished"
        else "The paper claims at most 2, but that is false: the samples include a counterexample."
    )
    text = (
        f"It can be. This run pays {number(result.cost)} against an optimum of {number(optimum.cost)}, "
        f"a ratio of {number(ratio)}. {verdict}"
    )
    rows = tuple(
        (name, solution.opening_cost, solution.service_cost, solution.cost)
        for name, solution in (("This run", result.solution), ("Optimum", optimum))
    )
    marks = (Mark(Site(site), "optimal", "other") for site in optimum.open_sites[:_MOST_MARKED])
    table = Table("Against the optimum", ("Solution", "Opening", "Service", "Total"), rows)
    return (Detail("No ratio holds", text, (*marks, table)),)
