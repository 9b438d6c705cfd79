"""Why a dynamic program cannot run, with advice that has been tried first."""

from collections.abc import Callable

import numpy as np

from fl_core.algorithms.single_source.tree import Points
from fl_core.algorithms.single_source.work_limits import (
    MAX_POINTS,
    USUAL_STATES,
    OverBudgetError,
    TooManyStatesError,
)
from fl_core.model.errors import InputError, LimitError
from fl_core.model.words import count, number

_COARSER = (0.25, 0.5, 1.0)


def require_tree_can_hold(points: Points) -> None:
    if len(points) > MAX_POINTS:
        raise LimitError(
            f"The dynamic program takes at most {MAX_POINTS} sites and clients together, and here are "
            f"{len(points):,}. Use shmoys-tardos or best."
        )
    forbidden = int(np.isinf(points.costs).sum())
    if forbidden:
        raise InputError(
            f"A tree joins every site to every client, so it cannot hold the {count(forbidden, 'forbidden pair')} "
            "here. Use shmoys-tardos, best or exact."
        )


def table_too_large(
    points: Points,
    epsilon: float,
    states: int,
    needs: OverBudgetError,
    attempt: Callable[[float, int], object],
) -> LimitError:
    """``attempt`` fills the table with another ε and state budget. Only what then works is advised."""

    def fits(epsilon: float, states: int) -> bool:
        try:
            return attempt(epsilon, states) is not None
        except OverBudgetError:
            return False

    advice = []
    for coarser in _COARSER:
        if coarser > epsilon and fits(coarser, states):
            advice.append(f"A larger epsilon helps: with epsilon={number(coarser)} it fits.")
            break
    if isinstance(needs, TooManyStatesError) and states < USUAL_STATES and fits(epsilon, USUAL_STATES):
        advice.append(f"It fits with max_states={USUAL_STATES}.")
    lead = "Or use" if advice else "Use"
    advice.append(f"{lead} best or shmoys-tardos, which need no table.")
    size = f"{count(len(points.sites), 'site')} and {count(len(points.clients), 'client')}"
    return LimitError(f"With ε = {number(epsilon)}, the table for {size} needs {needs}. {' '.join(advice)}")
