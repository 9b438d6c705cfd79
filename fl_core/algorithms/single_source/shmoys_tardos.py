"""Choose sites as if demand could split, then round the assignment."""

import numpy as np

from fl_core.algorithms.run import Run
from fl_core.algorithms.search.free_sites import descend_with_free_sites
from fl_core.algorithms.search.local_search import Descent
from fl_core.algorithms.search.single_moves import SingleMoves
from fl_core.algorithms.search.starts import record_start, starting_set
from fl_core.algorithms.single_source.feasibility import require_packing
from fl_core.algorithms.single_source.narration.loads import conclude
from fl_core.algorithms.single_source.narration.rounding import record_rounding
from fl_core.algorithms.single_source.rounding import round_assignment
from fl_core.algorithms.spec import Options, Outcome
from fl_core.model.instance import Instance

# The lines of the pseudocode that the player lights up.
_START_LINE = 1
_SEARCH_LINE = 2
_POUR_LINE = 4
_MATCH_LINE = 5
_RETURN_LINE = 6


def shmoys_tardos(instance: Instance, options: Options, run: Run) -> Outcome:
    """Round a local optimum of the splittable problem, with no rise in cost.

    A load exceeds its capacity by at most the largest demand (Shmoys and Tardos 1993).
    """
    packable = require_packing(instance, run)

    # Let demand split, and open some sites.
    splittable = instance.replace(problem="capacitated")
    is_open, origin = starting_set(splittable, options["start"], run)
    current = SingleMoves(splittable, is_open, run)
    if run.recording:
        origin = f"{origin}, with demand free to split" if origin else "with demand free to split"
        record_start(run, current.solution(), origin, _START_LINE, "Sites")

    # Add, drop and swap while that saves.
    lines = dict.fromkeys(("add", "drop", "swap"), _SEARCH_LINE)
    search = descend_with_free_sites(
        current, run, lambda at: Descent(at, run, lines, phase="Sites").finish(), _SEARCH_LINE, "Sites"
    )

    # Pour the split clients' shares into slots, and match the clients to the slots.
    rounding = round_assignment(instance, search.solution)
    record_rounding(run, search.solution, rounding, (_POUR_LINE, _MATCH_LINE))

    allowed = np.where(instance.max_loads > 0, instance.max_loads + instance.demands.max(), 0)
    stopped = search.status == "stopped"
    return conclude(
        run,
        rounding.solution,
        allowed,
        packable=packable,
        stopped=stopped,
        line=_RETURN_LINE,
        moves=search.moves,
    )
