"""The optimum or a lower bound for the instance on the page, found in the background."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from fl_app.jobs.job import Job
from fl_app.ui import background
from fl_core import Instance, Result
from fl_core.experiments.optimum import find_reference
from fl_core.model.reference import Reference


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
        job = background.in_background(slot, key, partial(find_reference, instance), instance.distances.size)
        if job.answered:
            return cls(Reference.among(results, job.value()))
        return cls(known, pending=job)

    def refresh_when_known(self) -> None:
        if self.pending:
            background.rerun_when_done(self.pending)
