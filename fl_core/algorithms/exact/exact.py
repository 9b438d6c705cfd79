"""``exact``: start from what ``best`` finds and proves, and close the gap between the two."""

import contextlib

from fl_core.algorithms.exact import narration
from fl_core.algorithms.exact.proof import Proof
from fl_core.algorithms.run import Run
from fl_core.algorithms.spec import Options, Outcome
from fl_core.algorithms.specialists import specialist_for
from fl_core.model.instance import Instance
from fl_core.model.stopping import StoppedError


def exact(instance: Instance, options: Options, run: Run) -> Outcome:
    """The optimum with its proof. If none is reached, the best solution and bound so far, and the reason."""
    if specialist := specialist_for(instance):
        return specialist.exact(instance, options, run)
    with Proof(instance, run) as proof:
        proof.find_solution_and_bound()
        narration.start(run, proof)
        with contextlib.suppress(StoppedError):
            if proof.can_go_on:
                what_is_left = proof.rule_out()
                narration.ruled_out(run, proof, what_is_left)
            while proof.can_go_on:
                improved = proof.branch()
                narration.branched(run, proof, improved)
            if not proof.complete:
                proof.search_while_time_is_left()
        return narration.outcome(run, proof)
