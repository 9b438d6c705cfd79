"""A small instance's numbers as a table, for working by hand."""

import numpy as np
from markupsafe import Markup

from fl_core import InputError, Instance
from fl_core.model.arrays import Floats
from fl_core.model.words import number
from fl_core.viz.templating import macros

_MOST_POINTS = 30


def instance_table(instance: Instance) -> Markup:
    """A row for each site, with its distance to each client; and what else the problem uses.

    Examples
    --------
    >>> print(instance_table(Instance([[3, 4]], facility_names=["A"], client_names=["p", "q"])).striptags())
    Site to p to q A34 Demand11
    """
    if max(instance.n_sites, instance.n_clients) > _MOST_POINTS:
        raise InputError(f"a table shows at most {_MOST_POINTS} sites and {_MOST_POINTS} clients.")
    site_columns = _site_columns(instance)
    headings = ["Site", *site_columns, *(f"to {name}" for name in instance.client_names)]
    rows = []
    for site, name in enumerate(instance.facility_names):
        own_values = [number(values[site]) for values in site_columns.values()]
        distances = [number(distance) for distance in instance.distances[site]]
        rows.append([name, *own_values, *distances])
    blanks = ["" for _ in site_columns]
    demands = [number(demand) for demand in instance.demands]
    rows.append(["Demand", *blanks, *demands])
    return macros("fl_core.course.pages:lesson_blocks.html").inputs(headings, rows)


def _site_columns(instance: Instance) -> dict[str, Floats]:
    """By heading, the sites' values that the problem uses and the instance gives."""
    rules = instance.problem.rules
    columns = {}
    if rules.opening_costs and instance.opening_costs.any():
        columns["Opening cost"] = instance.opening_costs
    if rules.capacities and np.isfinite(instance.capacities).any():
        columns["Capacity"] = instance.capacities
    return columns
