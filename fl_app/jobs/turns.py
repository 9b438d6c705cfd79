"""Whose turn it is: the rule by which jobs share the workers.

Each visitor has a queue, and everyone's first job comes before anyone's second. A job is short until it has
run for a second. Short jobs go first, the smallest instance first. Long ones take turns in what is left.
Long background jobs share one queue, smallest first, so that a class's searches for optima end one by one.
"""

from collections import defaultdict
from collections.abc import Sequence

from fl_app.jobs.job import Job

SHORT_SECONDS = 1.0
LARGE_PAIRS = 1_000_000
MOST_LARGE_JOBS = 6
"""A paused job keeps its working memory, so only this many on large instances may have begun."""


def next_turns(jobs: Sequence[Job], workers: int) -> list[Job]:
    """The jobs that should run now, out of those that somebody waits for."""
    places = _places_in_queues(_with_room(jobs))
    in_order = sorted(places, key=lambda job: (places[job], _urgency(job)))
    return in_order[:workers]


def _is_long(job: Job) -> bool:
    return job.seconds >= SHORT_SECONDS


def _urgency(job: Job) -> tuple[bool, float]:
    """Lower is more urgent."""
    if _is_long(job):
        return True, job.last_turn_at
    return False, job.pairs


def _with_room(jobs: Sequence[Job]) -> list[Job]:
    """All the jobs but the large ones that must wait to begin."""
    large = [job for job in jobs if job.pairs >= LARGE_PAIRS]
    begun_first = sorted(large, key=lambda job: (not job.begun, job.asked_at))
    must_wait = begun_first[MOST_LARGE_JOBS:]
    return [job for job in jobs if job not in must_wait]


def _places_in_queues(jobs: Sequence[Job]) -> dict[Job, int]:
    visitors_queues: dict[str, list[Job]] = defaultdict(list)
    background_queue = []
    for job in sorted(jobs, key=_urgency):
        if job.background and _is_long(job):
            background_queue.append(job)
        else:
            visitors_queues[job.visitor].append(job)
    background_queue.sort(key=lambda job: (job.pairs, job.asked_at))

    places = {}
    for queue in [*visitors_queues.values(), background_queue]:
        for place, job in enumerate(queue):
            places[job] = place
    return places
