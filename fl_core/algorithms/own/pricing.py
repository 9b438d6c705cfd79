"""Open sets as students write them, by name, and what they cost."""

import math
from collections.abc import Iterable

import numpy as np

from fl_core.algorithms.search import position
from fl_core.model.errors import InputError
from fl_core.model.instance import Instance
from fl_core.model.words import quoted


def price(instance: Instance, sites: Iterable[str]) -> float:
    """The cost of opening the sites with these names, each client served as well as they allow.

    It is infinite if they are not a solution: none, too many, too small, or against a site's status.

    Parameters
    ----------
    instance
        Whose rules and costs apply.
    sites
        The names of the open sites.

    Examples
    --------
    >>> import fl_core
    >>> instance = fl_core.Instance([[1, 4], [5, 2]], opening_costs=3)
    >>> fl_core.price(instance, ["F1", "F2"]), fl_core.price(instance, [])
    (9.0, inf)
    """
    if not isinstance(instance, Instance):
        raise InputError("price takes the instance first, and then the names of the open sites.")
    priced = position_of(instance, sites)
    return math.inf if priced.fault else float(priced.solution.cost)


def position_of(instance: Instance, sites: object) -> position.Position:
    example = f"such as [{quoted(instance.facility_names[0])}]"
    if isinstance(sites, str | bytes) or not isinstance(sites, Iterable):
        raise InputError(f"The open sites must be a list of names, {example}, not {quoted(sites)}.")
    names = list(sites)
    for name in names:
        if not isinstance(name, str):
            raise InputError(f"Sites go by their names, {example}, and {quoted(name)} is not a name.")
    return position.price(instance, np.asarray(instance.sites_named(names)))
