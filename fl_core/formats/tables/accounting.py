"""Say what was not used, and offer the likely roles of unused numbers."""

import numpy as np

from fl_core.formats.drafting.draft import Draft
from fl_core.formats.tables.table import Column, Table
from fl_core.formats.vocabulary.headings import ROLES, words
from fl_core.model.words import count, listing, quoted

_LIMITS = {
    "max",
    "maximum",
    "maximal",
    "limit",
    "cap",
    "size",
    "beds",
    "seats",
    "places",
    "space",
    "throughput",
}
_PRICES = {"cost", "costs", "price", "fee", "charge", "budget", "preis", "prix", "precio"}


def account(tables: list[Table], draft: Draft) -> None:
    for table in tables:
        unused = [
            column
            for column in table.columns
            if not column.role and not (column.chosen and column.hint == "ignore")
        ]
        own, names = table.notices, listing([quoted(column.key) for column in unused], 200)
        if not table.purpose:
            own[:] = [f"Not used: nothing in it ({names}) fits the other tables."]
        elif unused:
            own.append(f"{'Rows' if table.parent else 'Columns'} not used: {names}.")
            own += [
                f"The column {quoted(c.key)} was given a role that is not used." for c in unused if c.chosen
            ]
        if "clients" in table.purpose and "demands" not in draft.arguments:
            own.append("No column gives a demand, so every client's is 1.")
        short = table.body.widths < table.grid.widths[0]
        if table.purpose and table.grid.separator and table.headed and short.any():
            own.append(
                f"{count(int(short.sum()), 'row')} with fewer cells than headings, from row "
                f"{table.body.rows[np.argmax(short)]:,}: the last cells are read as blank."
            )
        draft.notices += [f"{table.name}: {notice}" for notice in own]
        _offer_roles(table, [column for column in unused if column.numeric and not column.counts_rows], draft)


def _offer_roles(table: Table, numbers: list[Column], draft: Draft) -> None:
    """One click gives each amount that the instance lacks to the likeliest unused column."""
    sites = "sites" in table.purpose or table.purpose == "a cost matrix"
    free = {
        "demand": "clients" in table.purpose and "demands" not in draft.arguments,
        "capacity": sites and "capacities" not in draft.arguments,
        "opening_cost": sites and "opening_costs" not in draft.arguments,
    }
    roles: dict[str, Column] = {}
    for column in (
        column for column in numbers[:12] if column.heading and not column.hint and not column.is_id
    ):
        parts = set(words(column.heading))
        role = (
            "opening_cost"
            if parts & _PRICES
            else "capacity"
            if parts & _LIMITS or "clients" not in table.purpose
            else "demand"
        )
        if free[role]:
            roles.setdefault(role, column)
    if (
        len(numbers) > 1
        and "costs" not in draft.arguments
        and table.purpose == "sites and clients"
        and not table.having("demand")
    ):
        across = listing(quoted(column.key) for column in numbers)
        draft.offers |= (
            {f"{across} are clients, with their costs": {"format": "matrix"}} if table.having("site") else {}
        )
    if roles:
        label = "Use " + listing(
            f"{quoted(column.key)} as the {ROLES[role]}" for role, column in roles.items()
        )
        draft.offers[label] = {
            "columns": {f"{table.name}: {column.key}": role for role, column in roles.items()}
        }
