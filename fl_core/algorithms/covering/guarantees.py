"""Which ratio holds for farthest-first on one instance, and why."""

from fl_core.algorithms.spec import Options, Ratio, unless_metric
from fl_core.model.instance import Instance


def farthest_first_ratio(instance: Instance, options: Options) -> Ratio:
    if refusal := unless_metric(instance):
        return refusal
    chosen = instance.sites_named(options["start"] or ()) & ~instance.forced_open
    at_a_client = (instance.distances[chosen][:, instance.demands > 0] == 0).any()
    is_the_first_site = chosen.sum() == 1 and not instance.forced_open.any()
    if chosen.any() and not (is_the_first_site and at_a_client):
        return Ratio(None, "The proof lets you choose only the first site, and that at a client.")
    if instance.least_radius == 0:
        return Ratio(2.0, "Proved for metric distances with a site at every client.")
    return Ratio(
        3.0,
        "Proved for metric distances. Some client has no site of its own, so the proof of 2 does not hold.",
    )
