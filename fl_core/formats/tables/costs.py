"""Cost tables: a matrix, or a list with a row for each pair."""

import re
from dataclasses import dataclass, field

import numpy as np

from fl_core.formats.tables.columns import Columns
from fl_core.formats.tables.headings import LABEL_ROLES, recognise, side_named
from fl_core.formats.tables.numbers import Block, read_numbers
from fl_core.formats.tables.points import AMOUNTS, check_values
from fl_core.formats.tables.table import Table, has_matrix_corner
from fl_core.model.arrays import Floats, Ints
from fl_core.model.errors import InputError
from fl_core.model.limits import require_size
from fl_core.model.words import count, quoted

SIDE_OF = {role: side for side, roles in AMOUNTS.items() for role in roles}
_NOT_COSTS = ("total", "grand total", "note", "notes", "comment", "comments", "remarks")
_OTHER = {"site": "client", "client": "site"}


@dataclass(eq=False)
class Costs:
    """A matrix with the labels of its two axes, which are None where the file gives none.

    Attributes
    ----------
    first, sure
        The side that the first axis seems to be, and whether the table says so outright.
    margins
        Amounts given beside the costs: for each role, its axis and its values.
    label_columns
        The columns that hold the labels of each axis.
    """

    columns: Columns
    values: Floats
    labels: tuple[list[str], list[str]] | None
    first: str = "site"
    sure: bool = False
    margins: dict[str, tuple[int, Floats]] = field(default_factory=dict)
    label_columns: tuple[int, ...] = ()

    def orient_by_margins(self) -> None:
        sides = {
            SIDE_OF[role] if axis == 0 else _OTHER[SIDE_OF[role]] for role, (axis, _) in self.margins.items()
        }
        if len(sides) == 1 and not self.sure:
            self.first, self.sure = sides.pop(), True


def pair_columns(columns: Columns) -> tuple[int, int] | None:
    """The site and client columns, if this is a list of pairs."""
    sites, clients, names = (columns.having(role) for role in ("site", "client", "name"))
    if not _cost_source(columns) or has_matrix_corner(columns.table.headings):
        return None
    if sites and clients:
        return sites[0], clients[0]
    if columns.having("x", "lat") or not (sites or clients):
        return None
    pair = [*sites, *names][:2] if sites else [*names[:1], *clients][:2]
    # Without both words, only repeated labels tell a list of pairs from a list of points.
    if len(pair) == 2 and all(len(set(columns.table.texts(c))) < len(columns.table) for c in pair):
        return pair[0], pair[1]
    return None


def _cost_source(columns: Columns) -> str | None:
    """The role under which the costs were recognised: a graph's edges are often headed "weight"."""
    if columns.having("cost"):
        return "cost"
    weights = [columns.table.keys[column].lower() for column in columns.having("demand")]
    return "demand" if weights == ["weight"] and len(columns.table.keys) == 3 else None


def read_pairs(columns: Columns, pair: tuple[int, int], decimal: str | None) -> Costs:
    table = columns.table
    columns.purpose = "pairs and their costs"
    columns.roles |= {pair[0]: "site", pair[1]: "client"}
    (sites, site_of), (clients, client_of) = (_codes(table, column) for column in pair)
    require_size(len(sites), len(clients))
    claimed = {"cost": columns.claim("cost", _cost_source(columns))} | {
        role: columns.claim(role) for role in SIDE_OF
    }
    rows = np.arange(len(table))
    blocks = {
        role: Block(table, rows, np.array([column])) for role, column in claimed.items() if column is not None
    }
    numbers = read_numbers(blocks, decimal)
    for role, values in numbers.items():
        check_values(blocks[role], values, role)
    size, places = len(sites) * len(clients), site_of * len(clients) + client_of
    matrix = _spread(numbers["cost"], places, size)
    blocks["cost"].refuse(
        _differs(matrix[places], numbers["cost"]), "This pair is listed again with a cost other than {}."
    )
    sure = any(
        columns.guesses[column].role == side and columns.guesses[column].rank in (-1, 0, 3)
        for column, side in zip(pair, _OTHER, strict=True)
    )
    costs = Costs(columns, matrix.reshape(len(sites), -1), (sites, clients), sure=sure, label_columns=pair)
    for role in numbers.keys() - {"cost"}:
        costs.margins[role] = _pair_margin(blocks[role], numbers[role], role, (site_of, client_of), sure)
    costs.orient_by_margins()
    return costs


def _codes(table: Table, column: int) -> tuple[list[str], Ints]:
    places: dict[str, int] = {}
    codes = np.array([places.setdefault(text, len(places)) for text in table.texts(column)], dtype=np.int64)
    if "" in places:
        raise InputError(f"{table.where(int(np.argmax(codes == places[''])), column)}: The name is blank.")
    return list(places), codes


def _spread(values: Floats, places: Ints, size: int) -> Floats:
    spread = np.full(size, np.nan)
    spread[places] = values
    return spread


def _differs(left: Floats, right: Floats) -> np.ndarray:
    return (left != right) & ~(np.isnan(left) & np.isnan(right))


def _pair_margin(
    block: Block, values: Floats, role: str, codes: tuple[Ints, Ints], sure: bool
) -> tuple[int, Floats]:
    """An amount repeated on every row of its site or client."""
    usual = int(SIDE_OF[role] == "client")
    faults = []
    for axis in (usual,) if sure else (usual, 1 - usual):
        spread = _spread(values, codes[axis], codes[axis].max() + 1)
        faults.append(_differs(spread[codes[axis]], values))
        if not faults[-1].any():
            return axis, spread
    raise InputError(
        f"{block.where(np.argmax(faults[0]))}: Another row gives this {SIDE_OF[role]} a different value. "
        "Make them agree, or give the column the role 'ignore'."
    )


def label_column(table: Table) -> int:
    """The column of a matrix that holds the row labels: the first, unless that only counts the rows."""
    if len(table.keys) < 3 or not re.fullmatch(
        r"|#|no\.?|nr\.?|index|row|unnamed: 0", table.headings[0], re.I
    ):
        return 0
    second = recognise(table.headings[1])
    labelled = not table.headings[1] or not table.is_numeric(1) or (second and second.role in LABEL_ROLES)
    return int(bool(labelled) and table.counts_rows(0))


def margin_role(text: str) -> str | None:
    """Whether a matrix's row or column is a demand, capacity or opening cost, or totals or notes to pass over."""
    guess = recognise(text)
    if guess and guess.role in SIDE_OF and guess.rank % 10 < 2 and not re.search(r"\d\s*$", text):
        return guess.role
    return "ignore" if text.lower() in _NOT_COSTS else None


def read_matrix(columns: Columns, decimal: str | None, names: set[str]) -> Costs:
    """A labelled matrix. ``names`` are those of the other tables, which are never taken for margins."""
    table, corner = columns.table, label_column(columns.table)
    columns.purpose = "a cost matrix"
    down = table.texts(corner)
    column_roles = {
        column: columns.guesses[column].role
        if columns.is_chosen(column)
        else None
        if text in names
        else margin_role(text)
        for column, text in list(enumerate(table.headings))[corner + 1 :]
    }
    row_roles = {row: None if text in names else margin_role(text) for row, text in enumerate(down)}
    rows = np.array([row for row, role in row_roles.items() if role is None], dtype=np.int64)
    across = np.array(
        [column for column, role in column_roles.items() if role in (None, "cost")], dtype=np.int64
    )
    columns.roles |= {column: role or "cost" for column, role in column_roles.items()} | {corner: "name"}
    labels = [down[row] for row in rows], [table.headings[column] for column in across]
    _check_labels(table, labels, rows, across)
    blocks = {("cost", 0): Block(table, rows, across)}
    blocks |= {
        (role, 0): Block(table, rows, np.array([at])) for at, role in column_roles.items() if role in SIDE_OF
    }
    blocks |= {
        (role, 1): Block(table, np.array([at]), across) for at, role in row_roles.items() if role in SIDE_OF
    }
    numbers = read_numbers(blocks, decimal)
    for key, values in numbers.items():
        check_values(blocks[key], values, key[0])
    costs = Costs(columns, numbers.pop(("cost", 0)).reshape(len(rows), -1), labels, label_columns=(corner,))
    costs.margins = {role: (axis, values) for (role, axis), values in numbers.items()}
    _read_corner(costs, corner)
    costs.orient_by_margins()
    return costs


def read_bare_matrix(columns: Columns, decimal: str | None) -> Costs:
    table = columns.table
    columns.purpose = "a cost matrix"
    columns.roles = dict.fromkeys(range(len(table.keys)), "cost")
    block = Block(table, np.arange(len(table)), np.arange(len(table.keys)))
    _require_full_rows(table, block.rows, block.columns)
    values = read_numbers({"cost": block}, decimal)["cost"]
    check_values(block, values, "cost")
    return Costs(columns, values.reshape(len(table), -1), None)


def _read_corner(costs: Costs, corner: int) -> None:
    columns = costs.columns
    guess = columns.guesses.get(corner)
    named = side_named(re.split(r"[\\/]", columns.table.headings[corner])[0])
    if guess and guess.role in _OTHER and columns.is_chosen(corner):
        costs.first, costs.sure = guess.role, True
    elif named:
        costs.first, costs.sure = "site" if named > 0 else "client", True
    elif guess and guess.role in _OTHER:
        costs.first = guess.role
    elif costs.labels and (lean := side_named(costs.labels[0][0]) - side_named(costs.labels[1][0])):
        costs.first, costs.sure = "site" if lean > 0 else "client", True  # labels such as "Customer 1"


def _check_labels(table: Table, labels: tuple[list[str], list[str]], rows: Ints, across: Ints) -> None:
    if not len(rows) or not len(across):
        raise InputError(f"{table.name}: The matrix has no costs.")
    require_size(len(rows), len(across))
    _require_full_rows(table, rows, across)
    for axis, texts in enumerate(labels):
        seen: set[str] = set()
        for place, text in enumerate(texts):
            if not text or text in seen:
                where = f"{table.name}, column {across[place] + 1}" if axis else table.where(rows[place])
                fault = (
                    f"The label {quoted(text)} is repeated. Rename one." if text else "The label is blank."
                )
                raise InputError(f"{where}: {fault}")
            seen.add(text)


def _require_full_rows(table: Table, rows: Ints, across: Ints) -> None:
    """A short row is not a row of blanks: a cell is missing somewhere, and the rest have shifted."""
    short = table.body.widths[rows] <= across[-1]
    if table.body.separator and short.any():
        row = int(rows[np.argmax(short)])
        raise InputError(
            f"{table.where(row)}: The row has {count(int(table.body.widths[row]), 'cell')} where "
            f"{across[-1] + 1:,} are needed. Was the file cut off? A forbidden pair needs an empty cell."
        )
