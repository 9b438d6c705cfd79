"""Seeded pairs of solutions, and the proofs that compare them."""

from functools import cache, partial

import numpy as np

from fl_core import solve
from fl_core.algorithms.proofs.any_capacities import Moves, any_capacities_proof
from fl_core.algorithms.proofs.explain import single_move_proof
from fl_core.algorithms.proofs.paths import Comparison
from fl_core.assignment.assign import split_assignment
from tests.algorithms.compound_moves.literal import small


def two_solutions(seed, shared, **changes):
    """Any two open sets will do for the lemmas on paths, weights and the forest."""
    instance = small(seed, 40, 30, **changes)
    order = np.random.default_rng(seed).permutation(40)
    masks = (np.isin(np.arange(40), sites) for sites in (order[: 20 + shared], order[20:]))
    return Comparison(instance, *(split_assignment(instance, mask) for mask in masks))


def forest(multi, fills):
    return partial(any_capacities_proof, moves=Moves(multi, fills))


FORCED = {"status": ["open", "closed", *[None] * 12]}


CASES = {
    "no capacities": ("add-drop-swap", {"problem": "uncapacitated"}, {}, single_move_proof, 3),
    "forced": ("add-drop-swap", {"problem": "uncapacitated", **FORCED}, {}, single_move_proof, 3),
    "scaled": (
        "add-drop-swap",
        {"problem": "uncapacitated"},
        {"scale": 2**0.5},
        single_move_proof,
        1 + 2**0.5,
    ),
    "k-median": ("add-drop-swap", {"problem": "k-median", "k": 5}, {}, single_move_proof, 5),
    "k-median, forced": (
        "add-drop-swap",
        {"problem": "k-median", "k": 5, **FORCED},
        {},
        single_move_proof,
        5,
    ),
    "tight capacities": ("add-drop-swap", {"capacities": 6}, {}, single_move_proof, 3),
    "loose capacities": ("add-drop-swap", {"capacities": 13}, {}, single_move_proof, 3),
    "equal, scaled": ("add-drop-swap", {"capacities": 9}, {"scale": 0.5}, single_move_proof, 5),
    "open and close": ("pal-tardos-wexler", {}, {}, forest(False, 0), 8),
    "multi": ("zhang-chen-ye", {}, {"scale": 2 * 2**0.5 - 2}, forest(True, 0), 3 + 2 * 2**0.5),
    "mmulti": ("bansal-multi", {}, {}, forest(True, 1), 5),
    "mmulti by estimate": ("bansal-multi", {}, {"fill": "estimate"}, forest(True, 1), 5),
    "mmulti by sorting": ("bansal-multi", {}, {"fill": "sorted"}, forest(True, 0), 6),
    "universal": ("bansal-universal", {"curves": True}, {}, forest(False, 3), 5),
    "universal, fixed charges": ("bansal-universal", {}, {}, forest(False, 3), 5),
}


@cache
def proofs(case):
    """A local optimum against poor rivals: the rows hold against any solution, and a poor one gives more of them."""
    algorithm, shape, options, prove, _ = CASES[case]
    found = []
    for seed in range(8):
        instance = small(seed, 14, 16, **shape)
        local = solve(instance, algorithm, start="random", seed=seed, record=False, **options).solution
        for rival in range(3):
            other = solve(instance, algorithm, start="random", seed=rival + 99, time_limit=0, record=False)
            for pair in ((local, other.solution), (other.solution, local)):
                both = Comparison(instance, *pair, options.get("scale", 1.0))
                found.append((pair[0] is local, both, prove(both)))
    return found
