"""One run of an experiment."""

from dataclasses import dataclass, replace

from fl_core.model.gap import relative_gap
from fl_core.model.reference import Reference, strongest

UNSOLVED = ("refused", "infeasible", "failed")
"""The statuses of a run with no solution. Only ``failed`` is unexpected, and is tried again on resuming."""

CODE = "code"
"""In a row's options, the version of a student's algorithm."""


@dataclass(frozen=True)
class Row:
    """One run. The fields are the columns of the CSV.

    Attributes
    ----------
    options
        As JSON: those that differ from the defaults.
    status
        A result's status, or one of ``UNSOLVED`` with the reason in ``message``.
    reference, against
        The instance's ``"optimum"``, or a ``"bound"`` below it; None and ``""`` if neither is known.
    reference_seconds
        The time that was allowed for proving the optimum.

    Examples
    --------
    >>> import fl_core
    >>> from concurrent.futures import ThreadPoolExecutor
    >>> from fl_core.experiments import Experiment, run_experiment
    >>> experiment = Experiment([fl_core.load_sample("greedy_trap")], ["greedy-add"])
    >>> with ThreadPoolExecutor(1) as executor:
    ...     (row,) = run_experiment(experiment, executor)
    >>> row.algorithm, row.against, row.gap_percent > 0
    ('greedy-add', 'optimum', True)
    """

    instance: str
    family: str
    instance_key: str
    problem: str
    sites: int
    clients: int
    setup: str
    algorithm: str
    options: str
    seed: int
    status: str = ""
    cost: float | None = None
    seconds: float | None = None
    open_sites: int | None = None
    moves: int | None = None
    max_load_ratio: float | None = None
    lower_bound: float | None = None
    message: str = ""
    reference: float | None = None
    against: str = ""
    reference_seconds: float = 0.0

    @property
    def key(self) -> tuple[str, str, str, int]:
        """What makes two rows the same run."""
        return self.instance_key, self.algorithm, self.options, self.seed

    @property
    def gap_percent(self) -> float | None:
        """How far the cost is above the reference. Against a bound, the true gap is at most this."""
        if self.cost is None or self.reference is None:
            return None
        gap = relative_gap(self.cost, self.reference)
        return None if gap is None else 100 * gap

    @property
    def best_reference(self) -> Reference | None:
        """The better of the instance's reference and what this run proved by itself."""
        found = []
        if self.reference is not None:
            found.append(Reference(self.reference, proved=self.against == "optimum"))
        if self.status == "optimal" and self.cost is not None:
            found.append(Reference(self.cost, proved=True))
        elif self.lower_bound is not None:
            found.append(Reference(self.lower_bound))
        return strongest(found)

    def measured_from(self, reference: Reference | None, seconds: float) -> "Row":
        """This run with its instance's reference, for whose proof ``seconds`` were allowed."""
        if reference is None:
            return replace(self, reference=None, against="", reference_seconds=seconds)
        against = "optimum" if reference.proved else "bound"
        return replace(self, reference=reference.value, against=against, reference_seconds=seconds)
