"""Read files, and keep a record of how: what the app shows beside an upload.

The files are opened into ``Contents``, assembled into a ``Draft``, measured and posed. Each stage notes what it
learnt in a ``Reading``, so that an error leaves the earlier findings to show. If the error is a ``Question``,
the files are read again with each of its answers, and only those that lead somewhere are offered.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from fl_core.formats.contents import Contents, naming, open_files
from fl_core.formats.drafting.draft import Draft
from fl_core.formats.drafting.posing import pose
from fl_core.formats.drafting.unheeded import unheeded
from fl_core.formats.gis.place_names import Town
from fl_core.formats.request import Question, Request
from fl_core.formats.source import NamedBytes, gather
from fl_core.formats.tables.assembly import assemble
from fl_core.formats.tables.table import Table
from fl_core.model.collector import collector_resting
from fl_core.model.columns import COLUMNS
from fl_core.model.errors import FacilityLocationError, InputError
from fl_core.model.instance import Instance
from fl_core.model.words import count

_TRIED_BYTES = 2_000_000
"""Up to this size, each answer is tried before it is offered."""

_EXAMPLE_CELLS = 3
_COLUMNS_WITH_EXAMPLES = 200


@dataclass(frozen=True)
class ColumnReading:
    """A column's heading, the role it was given, and its first cells."""

    heading: str
    role: str
    examples: tuple[str, ...]


@dataclass(frozen=True)
class TableReading:
    name: str
    purpose: str
    rows: int
    columns: tuple[ColumnReading, ...]


@dataclass
class Reading:
    """An instance or the error that stopped it, with what had been learnt by then.

    ``sheets`` has every sheet, layer and file that the keyword can name, and whether it was read. The other
    fields are those of ``Draft``.
    """

    instance: Instance | None = None
    error: FacilityLocationError | None = None
    formats: list[str] = field(default_factory=list)
    tables: list[TableReading] = field(default_factory=list)
    distances: str = ""
    distance_choices: tuple[str, ...] = ()
    switches: tuple[str, ...] = ()
    sheets: dict[str, bool] = field(default_factory=dict)
    offers: dict[str, dict[str, Any]] = field(default_factory=dict)
    towns: dict[str, Town] = field(default_factory=dict)
    unposed: Draft | None = None

    @property
    def joinable(self) -> bool:
        """Whether the files could be read together with others."""
        return bool(self.tables) or "graphml" in self.formats

    def preview(self) -> Instance | None:
        """The data as an instance to draw, where all that is lacking is a number such as k. It can be had once."""
        draft = self.unposed
        self.unposed = None
        if draft is None:
            return None
        given = {key: value for key, value in draft.arguments.items() if key != "problem"}
        if "opening_costs" not in given and "capacities" not in given:
            given["k"] = 1  # or each site would be marked "cost 0"
        with suppress(FacilityLocationError):
            return Instance(notices=draft.notices, spare=[*COLUMNS, "rate"], **given)
        return None

    def require(self) -> Instance:
        if self.instance is None:
            raise self.error or InputError("Nothing was read.")
        return self.instance


def read(source: Any, request: Request) -> Reading:
    """Like ``load``, but an error is part of the answer."""
    reading = Reading()
    with _recorded(reading):
        files = gather(source)
        small = sum(len(file.data) for file in files) <= _TRIED_BYTES
        return _with_working_answers(lambda asked: _read_files(files, asked), request, small)
    return reading


def read_tables(tables: Callable[[], list[Table]], request: Request) -> Reading:
    """Reading marks a table, so ``tables`` makes them afresh for each attempt."""

    def attempt(asked: Request) -> Reading:
        reading = Reading()
        with _recorded(reading):
            made = tables()
            if not made:
                raise InputError("Give at least one frame.")
            draft = _assemble(Contents(tables=made), asked, reading)
            _pose(draft, asked, "Untitled", reading)
        return reading

    return _with_working_answers(attempt, request, small=True)


def _with_working_answers(attempt: Callable[[Request], Reading], request: Request, small: bool) -> Reading:
    """An answer works if it leads to an instance, or to another question that can be answered."""
    reading = attempt(request)
    question = reading.error
    if not isinstance(question, Question):
        return reading

    def works(keywords: dict[str, Any]) -> bool:
        if not small:
            return True
        error = attempt(request.answered(keywords)).error
        if not isinstance(error, Question):
            return error is None
        can_be_answered = bool(error.choices or error.offers or "columns" not in error.keywords)
        return error.args != question.args and can_be_answered

    question.choices = tuple(choice for choice in question.choices if works(question.answer(choice)))
    question.offers = {label: keywords for label, keywords in question.offers.items() if works(keywords)}
    if question.choices:
        question.args = (f"{question}{question.hint}",)
    return reading


def _read_files(files: list[NamedBytes], request: Request) -> Reading:
    reading = Reading()
    # Millions of new rows trigger full collections, whose cost grows with all else that the process holds.
    with _recorded(reading), collector_resting:
        contents = Contents(formats=reading.formats, sheets=reading.sheets)
        open_files(files, request, contents)
        draft = contents.whole or _assemble(contents, request, reading)
        draft.notices[:0] = contents.notices
        draft.notices += unheeded(request, draft, contents.formats, from_tables=contents.whole is None)
        first = min((file.name for file in files), key=lambda name: (len(name), name))
        others = f" and {count(len(files) - 1, 'other file')}" if len(files) > 1 else ""
        with naming(first + others):
            _pose(draft, request, _stem(first), reading)
    return reading


@contextmanager
def _recorded(reading: Reading) -> Iterator[None]:
    try:
        yield
    except FacilityLocationError as error:
        error.__context__ = None  # with the traceback, it would keep the file's cells alive
        reading.error = error.with_traceback(None)


def _stem(name: str) -> str:
    """Without the extension; but the end of ``B1.1`` is part of its name."""
    path = PurePath(name)
    return path.stem if path.suffix[1:].isalpha() else path.name


def _pose(draft: Draft, request: Request, name: str, reading: Reading) -> None:
    reading.offers = draft.offers
    reading.towns = draft.towns
    try:
        draft.measure(request)
    finally:
        reading.distances = draft.distances
        reading.distance_choices = draft.distance_choices
        reading.switches = draft.switches
    reading.unposed = draft  # for a preview, should posing end in a question
    reading.instance = pose(draft, request, name)
    reading.unposed = None


def _assemble(contents: Contents, request: Request, reading: Reading) -> Draft:
    finished = False
    try:
        draft = assemble(contents.tables, contents.graphs, request)
        finished = True
        return draft
    finally:
        reading.tables = [_describe(table, finished) for table in contents.tables]


def _describe(table: Table, finished: bool) -> TableReading:
    """Where reading stopped short, the hints stand in for the roles not yet settled."""
    taken = {column.role for column in table.columns}
    described = []
    for column in table.columns:
        role = column.role
        if not role and not finished and column.hint not in taken:
            role = column.hint
        taken.add(role)
        examples = (
            tuple(column.cells[:_EXAMPLE_CELLS].texts()) if column.place < _COLUMNS_WITH_EXAMPLES else ()
        )
        described.append(ColumnReading(column.key, role or "ignore", examples))
    return TableReading(table.name, table.purpose, len(table), tuple(described))
