"""Marks the clients that make a set cover impossible."""

import numpy as np

from fl_core import Instance
from fl_core.model.overlays import Client, Mark

_MOST_MARKS = 200


def out_of_reach(instance: Instance) -> list[Mark]:
    """Rings on clients that must be covered and that no site can cover. The farthest is first, and named."""
    if instance.problem.rules.service != "free":
        return []
    nearest = instance.distances.min(axis=0, where=~instance.forced_closed[:, None], initial=np.inf)
    outside = np.flatnonzero(~instance.problem.covers(nearest) & (instance.demands > 0))
    farthest = sorted(outside.tolist(), key=lambda client: -nearest[client])[:_MOST_MARKS]
    legend = "out of every site's reach"
    if len(outside) > _MOST_MARKS:
        legend += f" (the farthest {_MOST_MARKS} of {len(outside):,})"
    marks: list[Mark] = []
    for client in farthest:
        name = "" if marks else instance.client_names[client]
        marks.append(Mark(Client(client), name, "warning", legend=legend))
    return marks
