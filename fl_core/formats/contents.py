"""Open each file as what it is: tables, a graph of roads, or a whole instance."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from fl_core.formats.drafting.draft import Draft
from fl_core.formats.drafting.roads import Roads
from fl_core.formats.gis import geojson, layers
from fl_core.formats.grids import daskin, delimited, workbook
from fl_core.formats.grids.grid import Grid
from fl_core.formats.readers import edge_lists, graphml, instance_json, tsplib, warehouse_benchmarks
from fl_core.formats.readers.detection import TABLE_FORMATS, detect, without_comments
from fl_core.formats.request import FORMATS, Request
from fl_core.formats.source import NamedBytes, unpack
from fl_core.formats.tables.finding import tables_in
from fl_core.formats.tables.names import folded
from fl_core.formats.tables.table import Table
from fl_core.formats.text import json_text
from fl_core.formats.text.decoding import as_utf8
from fl_core.model.errors import FacilityLocationError, InputError
from fl_core.model.words import listing, quoted

_WHOLE = {
    "ufllib": warehouse_benchmarks.read_ufllib,
    "orlib-pmed": edge_lists.read_pmed,
    "edge-list": edge_lists.read_edges,
    "tsplib": tsplib.read,
}


@dataclass
class Contents:
    """``sheets`` has each name that the keyword ``sheets`` may give, and whether that table was read."""

    whole: Draft | None = None
    tables: list[Table] = field(default_factory=list)
    graphs: list[Roads] = field(default_factory=list)
    formats: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    sheets: dict[str, bool] = field(default_factory=dict)


@contextmanager
def naming(name: str) -> Iterator[None]:
    try:
        yield
    except FacilityLocationError as error:
        error.args = (f"{name}: {error}",)
        raise


def open_files(given: list[NamedBytes], request: Request, contents: Contents) -> None:
    files = []
    for file in given:
        with naming(file.name):
            files += (
                _members(file, contents)
                if file.data[:4] == b"PK\3\4" and not workbook.kind_of(file.data)
                else [file]
            )
    parts = [part for file in files for part in layers.companions(file, files).values()]
    mains, choice = (
        [file for file in files if not any(file is part for part in parts)],
        _Choice(request.sheets, contents),
    )
    for file in mains:
        with naming(file.name):
            if layers.kind_of(file.data):
                name, (grids, notes) = "gis", layers.read(file, files, choice.wants)
            elif workbook.kind_of(file.data):
                name, (grids, notes) = "xlsx", workbook.read(file.name, file.data, choice.wants)
            else:
                data, notes = as_utf8(file.data, request.encoding)
                name, grids = _read_text(file.name, data, request, contents, notes, len(mains) == 1)
        contents.formats.append(name)
        contents.notices += [f"{file.name}: {note}" for note in notes]
        contents.tables += [table for grid in grids for table in tables_in(grid)]
    if contents.whole and request.columns:
        raise InputError(f"{mains[0].name} is not a table, so it has no columns to give roles to.")
    choice.apply()


def _members(archive: NamedBytes, contents: Contents) -> list[NamedBytes]:
    """Archives from data portals come with their documents."""
    members, papers = unpack(archive), (".pdf", ".md", ".html", ".xml", ".doc", ".docx", ".png", ".jpg")
    left = [
        file.name
        for file in members
        if file.name.lower().endswith(papers) or file.name.lower().startswith(("readme", "licen"))
    ]
    if len(left) == len(members):
        raise InputError("The archive holds no workbook, table or GIS file.")
    contents.notices += [f"{archive.name}: Not used: {listing(map(quoted, left), 20)}."] if left else []
    return [file for file in members if file.name not in left]


def _read_text(
    file: str, data: bytes, request: Request, contents: Contents, notes: list[str], alone: bool
) -> tuple[str, list[Grid]]:
    stated = (
        request.format
        if alone or request.format not in ("xlsx", "gis", "matrix", "pairs", "points")
        else None
    )
    name = stated or detect(data[:80_000].decode(errors="ignore"), alone)
    if (name in TABLE_FORMATS and name not in ("geojson", "daskin")) or (name == "edge-list" and not alone):
        return "table", [delimited.read(file, data)]
    if alone and name in ("json", "geojson"):
        geojson.require_few_enough(data, request)
    text = data.decode()
    document = json_text.parse(text) if name in ("json", "geojson") else None
    if name == "geojson" or geojson.looks_like_geojson(document):
        grid, more = geojson.read(file, document)
        notes += more
        return "geojson", [grid]
    if name == "daskin":
        return name, [daskin.read(file, without_comments(text))]
    if name == "graphml" and not alone:
        contents.graphs.append(graphml.read_roads(file, text, request))
    elif not alone:
        raise InputError(f"This is a whole instance ({FORMATS[name]}), so give it without other files.")
    elif name in ("json", "graphml"):
        contents.whole = instance_json.read(document) if name == "json" else graphml.read(text, request)
    elif name in _WHOLE:
        contents.whole = _WHOLE[name](without_comments(text), request)
    else:
        name, contents.whole = warehouse_benchmarks.read_cap(without_comments(text), request)
    return name, []


class _Choice:
    """The keyword ``sheets``. While it names only sheets, other files are read too."""

    def __init__(self, given: str | Sequence[str] | None, contents: Contents) -> None:
        if not isinstance(given, str | Sequence | None):
            raise InputError(f"The sheets must be given by name, not as {quoted(given)}.")
        self.contents, self.met = contents, set[str]()
        self.text = (
            self._spelt(given if isinstance(given, str) else ",".join(map(str, given))) if given else ""
        )

    @staticmethod
    def _spelt(names: str) -> str:
        """Between commas, so that a title with a comma in it is found in the same way as any other."""
        return f",{','.join(folded(part) for part in names.split(','))},"

    def _names(self, name: str) -> bool:
        found = self._spelt(name) in self.text
        self.met.update(self._spelt(name).split(",") if found else ())
        return found

    def wants(self, title: str) -> bool | None:
        self.contents.sheets[title] = False
        return (
            self._names(title) or self._names(f"sheet {title}") or self._names(f"layer {title}")
            if self.text
            else None
        )

    def apply(self) -> None:
        contents, tables = self.contents, self.contents.tables
        exact = [table for table in tables if self._names(table.name)]
        files = {table.name.partition(", table ")[0] for table in exact}
        for table in list(tables):
            whole = table.name.partition(", table ")[0]
            others_named = whole in files or (
                not table.grid.sheet and any(not one.grid.sheet for one in exact)
            )
            if (
                self.text
                and table not in exact
                and (whole in files or not self._names(whole))
                and others_named
            ):
                tables.remove(table)
                contents.notices.append(f"{table.name}: Not used, as it is not among the sheets.")
            contents.sheets.pop(table.grid.sheet, None)
            contents.sheets[table.short_name] = table in tables
        if unmet := [part for part in self.text.split(",") if part and part not in self.met]:
            raise InputError(
                f"There is no sheet {quoted(unmet[0])}. There are {listing(map(quoted, contents.sheets), 20)}."
            )
