"""What the four algorithms' pictures and sentences share."""

import math

from fl_core.model.arrays import Floats, Ints
from fl_core.model.instance import Instance
from fl_core.model.overlays import Circle, Client, Overlay, Tone
from fl_core.model.words import count, listing

MOST_CIRCLES = 30
_MOST_NAMED = 3


def spread(items: Ints, most: int) -> list[int]:
    """At most ``most`` of the items, evenly spaced, for a picture that must stay light."""
    stride = max(1, math.ceil(len(items) / most))
    return items[::stride].tolist()


def clients_named(instance: Instance, clients: Ints) -> str:
    if len(clients) > _MOST_NAMED:
        return count(len(clients), "client")
    return listing(instance.client_names[client] for client in clients)


def some_of(legend: str, drawn: int, total: int) -> str:
    """A legend that owns up to a picture that was thinned."""
    return legend if drawn >= total else f"{legend} (only {drawn:,} of {total:,} drawn)"


def budget_circles(
    instance: Instance, budgets: Floats, clients: Ints, legend: str, tone: Tone = "focus", among: int = 0
) -> list[Overlay]:
    """``among`` is how many circles there are, if ``clients`` is already a selection of them."""
    drawn = spread(clients, MOST_CIRCLES)
    legend = some_of(legend, len(drawn), among or len(clients))
    radii = budgets / instance.distance_cost
    return [Circle(Client(client), float(radii[client]), tone, legend=legend) for client in drawn]
