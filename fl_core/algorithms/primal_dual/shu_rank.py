"""Shu's greedy algorithm, in which clients propose to their sites in order of distance (§III.B)."""

from fl_core.algorithms.primal_dual.narration.shu_rank import Narrator
from fl_core.algorithms.primal_dual.star_pool import StarPool
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Options, Outcome
from fl_core.model.instance import Instance


def shu_rank(instance: Instance, options: Options, run: Run) -> Outcome:
    """Connect one star a round, the one with the lowest cost per unit of demand. Takes O(m log m) time."""
    pool = StarPool(instance, run)  # each client ranks the sites by distance
    narrator = Narrator(pool, run)
    turn = 0
    while pool:  # while a client waits
        if run.should_stop():
            return pool.cut_short(run, turn)
        turn += 1
        proposed = pool.propose()  # each waiting client, to its next site
        narrator.before_pick(turn, proposed)
        star = pool.best()  # the lowest cost per unit of demand
        pool.connect(star)  # open its site, and connect its clients
        narrator.after_pick(turn, star)
    return narrator.outcome(turn)
