"""Local search where every site is either unlimited or free to open (Ahmadian and Swamy's CDUFL).

The proof of its ratio takes every free site to be open. A search opens a site only for a gain, and several
free sites may gain nothing one by one, so it has to be told.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fl_core.algorithms.run import Run
from fl_core.algorithms.search.local_search import arithmetic
from fl_core.algorithms.search.single_moves import SingleMoves
from fl_core.algorithms.spec import Outcome
from fl_core.model.arrays import Bools
from fl_core.model.instance import Instance
from fl_core.model.tolerances import ROUNDING
from fl_core.model.words import listing


def is_capacity_discounted(instance: Instance) -> bool:
    """Whether each site that may open or close is unlimited or free; so it is if no capacity binds."""
    return not (_limited(instance) & (instance.site_costs > 0)).any()


def descend_with_free_sites(
    current: SingleMoves, run: Run, descend: Callable[[SingleMoves], Outcome], line: int, phase: str = ""
) -> Outcome:
    """Descend; then, if it lets the search go on, open all the free sites at once and descend again."""
    instance = current.instance
    outcome = descend(current)
    free = _limited(instance)  # in a capacity-discounted instance, a limited site is free
    still_closed = free & ~outcome.solution.is_open
    if outcome.status == "stopped" or not still_closed.any():
        return outcome
    may_all_open = instance.max_open >= (~instance.forced_closed).sum() and not instance.min_load
    if not may_all_open or not is_capacity_discounted(instance):
        return outcome

    wider = type(current)(instance, outcome.solution.is_open | free, run, scale=current.scale, held=free)
    noise = ROUNDING * current.objective
    saves_at_once = wider.objective < current.objective - noise
    leads_on = saves_at_once or wider.scan(noise, first=True, keep=1)
    if not leads_on and not run.should_stop():  # a scan that was cut short proves nothing
        return outcome

    names = listing(instance.names_of(np.flatnonzero(still_closed)))
    change = wider.objective - current.objective
    text = (
        f"Open every free site that is still closed, {names}. That can do no harm, and may let a dear "
        f"site close: {arithmetic(instance, outcome.solution, wider.solution())}"
    )
    run.record("add", text, wider.solution(), line=line, phase=phase, change=change)
    later = descend(wider)
    return replace(later, moves=outcome.moves + 1 + later.moves)


def _limited(instance: Instance) -> Bools:
    return (instance.max_loads < instance.total_demand) & ~instance.forced_closed & ~instance.forced_open
