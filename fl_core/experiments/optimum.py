"""What a run is measured against: the optimum or a bound, and the proof that ties the two together."""

import contextlib
from collections.abc import Sequence

import fl_core
from fl_core import FacilityLocationError, Instance, Progress, Result
from fl_core.model.limits import MAX_REFERENCE_PAIRS
from fl_core.model.reference import Reference
from fl_core.model.step import Detail

_PROOF_SECONDS = 20.0
_BOUND_SECONDS = 5.0
_EXACTS_SHARE = 0.8


def find_reference(
    instance: Instance, progress: Progress | None = None, seconds: float | None = None
) -> Reference | None:
    """The optimum if ``exact`` proves it in time, else the better of its bound and that of ``best``.

    On an instance too large for a proof, ``best`` has all the ``seconds``, and by default there are fewer.
    """
    if instance.distances.size <= MAX_REFERENCE_PAIRS:
        shares = {"exact": _EXACTS_SHARE, "best": 1 - _EXACTS_SHARE}
        usual_seconds = _PROOF_SECONDS
    else:
        shares = {"best": 1.0}
        usual_seconds = _BOUND_SECONDS
    if seconds is None:
        seconds = usual_seconds

    found = None
    for algorithm, share in shares.items():
        with contextlib.suppress(FacilityLocationError):
            result = fl_core.solve(
                instance, algorithm, record=False, time_limit=share * seconds, progress=progress
            )
            found = Reference.among([result], found)
        proved = found is not None and found.proved
        cancelled = progress is not None and progress.cancelled
        if proved or cancelled:
            break
    return found


def explanation(results: Sequence[Result], reference: Reference | None) -> tuple[Detail, ...]:
    """The parts of "Why can't it be much worse?", for one run that went to its end."""
    if len(results) > 1 or results[0].status == "stopped":
        return ()
    explain = fl_core.get_algorithm(results[0].algorithm).explain
    if explain is None or reference is None or reference.solution is None:
        return ()
    return explain(results[0], reference.solution)
