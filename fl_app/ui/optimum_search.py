"""The optimum or a lower bound for the instance on the page, found in the background."""

from collections.abc import Sequence
from dataclasses import dataclass

from fl_app.jobs.board import Job
from fl_app.ui import background
from fl_core import Instance, Result
from fl_core.experiments.optimum import find_reference
from fl_core.viz.reference import Reference

_PAIRS_SETTLED_AT_ONCE = 500
"""So small an instance does not queue behind other visitors' long searches."""


@dataclass(frozen=True)
class OptimumSearch:
    """The best reference so far. While ``pending``, a better one is on its way."""

    reference: Reference | None
    pending: Job | None = None

    @classmethod
    def of(cls, instance: Instance, results: Sequence[Result] = (), slot: str = "optimum") -> "OptimumSearch":
        known = Reference.among(results)
        if known and known.proved:
            return cls(known)
        key = ("reference", instance.fingerprint)
        start = (
            background.soon if instance.distances.size <= _PAIRS_SETTLED_AT_ONCE else background.in_background
        )
        job = start(slot, key, lambda progress: find_reference(instance, progress))
        return cls(Reference.among(results, job.future.result())) if job.future.done() else cls(known, job)

    def refresh_when_known(self) -> None:
        if self.pending:
            background.rerun_when_done(self.pending)
