"""Fill in each side from every list that knows its names."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fl_core.formats.tables.lists import PlaceList, Side, pick
from fl_core.formats.tables.names import places_in
from fl_core.formats.tables.sides import Roster, which_tables
from fl_core.formats.tables.table import Table
from fl_core.formats.vocabulary.headings import AMOUNTS, ROLES
from fl_core.model.arrays import Ints
from fl_core.model.errors import InputError
from fl_core.model.words import count, listing, quoted


@dataclass
class Joiner:
    """``placed`` is whether every point needs its coordinates. ``used`` gathers the rows that each list gave."""

    lists: list[PlaceList]
    rosters: dict[str, Roster]
    tables: list[Table]
    decimal: str | None
    placed: bool
    used: dict[PlaceList, list[Ints]] = field(default_factory=dict)

    def fill(self, name: str, side: Side) -> None:
        roster = self.rosters.get(name)
        own = roster.group if roster else []
        opposite = [one for other in self.rosters.values() for one in other.group if one not in own]
        if roster:
            self._take(roster.head, roster.rows, np.arange(side.size), name, side)
        others = [one for one in self.lists if one not in own and one not in opposite]
        # A bare list of names, such as of the towns that are candidates, borrows all else from the other side.
        borrows = self.placed and not (roster and roster.head.axes)
        for one in [*own[1:], *others, *opposite * borrows]:
            wanted = (one.roles & set(AMOUNTS[name])) - (set(side.values) if one in opposite else set())
            if wanted or (one.axes and side.positions is None):
                if roster and not self.used.get(one):
                    side.aliases += [
                        alias for alias in roster.head.aliases(roster.rows) if alias not in side.aliases
                    ]
                self._join(one, name, side, wanted, one in opposite)

    def _join(self, one: PlaceList, name: str, side: Side, wanted: set[str], borrowed: bool) -> None:
        table, (rows, names) = one.table, _rows_for(one, side)
        for column in roster.head.key_columns if (roster := self.rosters.get(name)) else ():
            if roster and not column.role and pick(column.texts, roster.rows) == names:
                column.role = "name"
        known = np.flatnonzero(rows >= 0)
        needed = wanted - {"status"} if len(known) or not borrowed else set()
        if len(known) < side.size and (
            needed or (len(known) and self.placed and one.axes and not side.positions)
        ):
            missing = [quoted(own) for own, row in zip(side.names or (), rows, strict=False) if row < 0]
            raise InputError(
                f"{table.name} gives no {ROLES[min(needed)] if needed else 'coordinates'} for the {name}"
                f"{'s' * (len(missing) > 1)} {listing(missing)} of {side.source}. Names must match letter for letter."
            )
        if wanted == {"status"} and not one.axes and not one.beside and len(known) < len(one.rows):
            strangers = (
                pick(one.key_columns[0].texts, np.setdiff1d(one.rows, rows)) if one.key_columns else []
            )
            if strangers and not any(len(one.rows) == len(r.rows) for r in self.rosters.values()):
                raise InputError(
                    f"{table.name} gives a status for {listing(map(quoted, strangers))}, which {side.source} lacks."
                )
        if len(known):
            order = known[np.argsort(rows[known])]
            self._take(one, rows[order], order, name, side, borrowed)
            if borrowed:
                table.notices.append(
                    f"The {name}s are the {count(side.size, 'place')} that {side.source} names."
                )

    def _take(
        self, one: PlaceList, rows: Ints, places: Ints, name: str, side: Side, borrowed: bool = False
    ) -> None:
        """Give the points at ``places`` what these ascending rows say."""
        self.used.setdefault(one, []).append(rows)
        if not one.beside and f"{name}s" not in one.table.purpose:
            one.table.purpose = " and ".join(filter(None, [one.table.purpose, f"{name}s"]))
        if one.axes and side.positions is None:
            side.positions = one.positions(rows, self.decimal, self.placed)
            side.positions.xy = _spread(side.positions.xy, places, side.size)
        for role in [
            role for role in AMOUNTS[name] if role in one.roles and not (borrowed and role in side.values)
        ]:
            column, values = one.values(role, rows, self.decimal)
            values = _spread(values, places, side.size)
            if role not in side.values:
                side.values[role], side.origins[role] = values, (one.table, column)
            elif role == "status" and all(
                None in pair or len(set(pair)) == 1 for pair in zip(values, side.values[role], strict=True)
            ):
                side.values[role] = [new or old for new, old in zip(values, side.values[role], strict=True)]
            elif not _same(side.values[role], values):
                first = side.origins[role][0]
                if not one.beside:
                    raise which_tables(
                        f"{first.name} and {one.table.name} differ in the {ROLES[role]}.",
                        [first, one.table],
                        self.tables,
                    )
                one.table.notices.append(
                    f"Its {ROLES[role]} differs from that in {first.name}, which is the one used."
                )

    def note_unused_rows(self) -> None:
        for one, parts in self.used.items():
            if not (one.types or one.beside) and max(map(len, parts)) < len(one.rows) and one.key_columns:
                left = pick(one.key_columns[0].texts, np.setdiff1d(one.rows, np.concatenate(parts)))
                notice = f"Left out {count(len(left), 'row')} that no other table names: {listing(map(quoted, left))}."
                one.table.notices += [notice] if left else []
            if one.has_both_sides:
                _note_other_side(one)


def _rows_for(one: PlaceList, side: Side) -> tuple[Ints, list[str]]:
    """For each point, the list's row of that name, or −1; and the side's names by which they joined."""
    best, key, joined = np.full(side.size, -1), None, list[str]()
    for column in one.key_columns:
        listed = pick(column.texts, one.rows)
        for names in filter(None, [side.names, *side.aliases]):
            if (best < 0).any() and ((places := np.array(places_in(listed, names))) >= 0).sum() > (
                best >= 0
            ).sum():
                best, key, joined = places, column, names
    if key is not None:
        one.refuse_names(key, one.rows)
        key.role = key.role or (key.hint if key.hint in ("site", "client") else "name")
        return np.where(best < 0, -1, one.rows[best]), joined
    if not (side.names and one.label_columns) and len(one.rows) == side.size:
        one.table.notices.append(f"No names join it to {side.source}, so their rows are matched in order.")
        return one.rows, joined
    return best, joined


def _spread(values: Any, places: Ints, size: int) -> Any:
    if isinstance(values, list):
        given = dict(zip(places.tolist(), values, strict=True))
        return [given.get(place) for place in range(size)]
    spread = np.full((size, *values.shape[1:]), np.nan)
    spread[places] = values
    return spread


def _same(left: Any, right: Any) -> bool:
    return bool(left == right) if isinstance(left, list) else np.array_equal(left, right, equal_nan=True)


def _note_other_side(one: PlaceList) -> None:
    """A demand on a site's row may mean that the site is a client too."""
    for name, roles in AMOUNTS.items():
        others = np.ones(len(one.rows), dtype=bool)
        others[one.types[name]] = False
        for column in (column for column in one.table.columns if column.role in roles[:2]):
            cells = column.cells[others & column.cells.filled].texts()
            if given := sum(bool(cell.strip("0.,-")) for cell in cells):
                other = "site" if name == "client" else "client"
                one.table.notices.append(
                    f"The {ROLES[column.role]} on {count(given, f'{other} row')} is not used. The type 'both' makes a "
                    "row a site and a client."
                )
