"""Bring the coordinates of sites, clients and roads to one system and one unit."""

from dataclasses import dataclass

import numpy as np

from fl_core.formats.drafting.draft import Draft
from fl_core.formats.gis import projections
from fl_core.formats.gis.projections import DEGREES, system_named
from fl_core.formats.request import Question, Request
from fl_core.formats.vocabulary.metrics import KILOMETRES, NAMES, RULES
from fl_core.model.arrays import Floats
from fl_core.model.errors import InputError
from fl_core.model.words import listing


@dataclass(eq=False)
class Positions:
    """Rows of (x, y). ``system`` is ``DEGREES``, a coordinate system's name, or empty for a plain plane.

    ``unsure`` marks shapes and graphs that name no system, which are more often in degrees than not.
    """

    source: str
    xy: Floats
    system: str = ""
    unit: str = ""
    unsure: bool = False

    @property
    def known(self) -> Floats:
        blank = np.isnan(self.xy[:, 0] + self.xy[:, 1])
        return self.xy[~blank] if blank.any() else self.xy

    def within(self, across: float, up: float) -> bool:
        return bool((np.abs(self.known[:, 0]) <= across).all() and (np.abs(self.known[:, 1]) <= up).all())


def unify(parts: list[Positions], request: Request, draft: Draft, measured: bool) -> str:
    """Change the parts in place, and return their unit. ``measured`` is whether distances come from them."""
    _name_systems(parts, request, draft)
    systems = list(dict.fromkeys(part.system for part in parts if part.system))
    plain = next((part for part in parts if not part.system), None)
    if plain and systems and DEGREES in systems:
        other = next(part for part in parts if part.system == DEGREES)
        raise Question(
            f"{plain.source} has x and y, but {other.source} has latitude and longitude. Set the crs of x and y, "
            "such as EPSG:27700, or give the coordinates of both the same roles.",
            *("columns", "crs"),
            choices=["EPSG:4326"],
            labels={"EPSG:4326": "x and y are longitude and latitude"},
            hint=" If they are degrees, the crs is EPSG:4326.",
        )
    if plain and systems:
        draft.notices.append(
            f"{plain.source} names no coordinate system, so it is taken to share the other's."
        )
    if systems:
        unit = _one_system(parts, systems, request, draft)
    else:
        unit = _one_unit(parts, request, draft)
        if measured and not unit and request.measure is None and _look_like_degrees(parts):
            draft.notices.append(
                "The x and y look like degrees, but are measured as a flat plane. If they are longitude and "
                "latitude, set the distance to 'great-circle'."
            )
            draft.offers["x and y are longitude and latitude"] = {"distance": "great-circle"}
    draft.arguments["geographic"] = any(part.system == DEGREES for part in parts)
    return unit


def _name_systems(parts: list[Positions], request: Request, draft: Draft) -> None:
    plain = [part for part in parts if not part.system]
    if request.crs and not plain:
        draft.notices.append("The crs is not used: it is for x and y that name no system.")
    in_miles = (
        request.switched("miles") and not any(part.unit for part in plain) and _look_like_degrees(plain)
    )
    others = {part.system for part in parts if not part.unsure} or {DEGREES}
    for part in plain:
        if request.crs:
            part.system = system_named(str(request.crs))
        elif request.measure == "great-circle" or part.unit == "deg" or in_miles:
            part.system = DEGREES
        elif part.unsure and others == {DEGREES} and request.measure not in RULES and part.within(180, 90):
            part.system = DEGREES
            draft.notices.append(
                f"{part.source} names no coordinate system, so it is read as longitude and latitude. "
                "If it is a plane, set the distance to 'euclidean'."
            )
            draft.offers["The shapes lie in a plane"] = {"distance": "euclidean"}
        if part.system == DEGREES and not part.within(180, 90):
            if not part.within(90, 180):
                raise InputError(f"{part.source}: The x and y are too large to be degrees. Set their crs.")
            part.xy = part.xy[:, ::-1]
            draft.notices.append(
                f"{part.source}: y passes 90, so x is read as the latitude and y as the longitude."
            )


def _one_system(parts: list[Positions], systems: list[str], request: Request, draft: Draft) -> str:
    """One projection that keeps lengths stays as it is. Anything else becomes longitude and latitude."""
    if systems == [DEGREES]:
        return "km"
    may_stay = len(systems) == 1 and not request.crs and request.measure != "great-circle"
    if may_stay and (unit := projections.plane_unit(systems[0])) is not None:
        draft.notices.append("The file names a projected system, so its coordinates are read as x and y.")
        return unit
    for part in parts:
        if part.system != DEGREES:
            part.xy = projections.to_degrees(part.xy, part.system or systems[0], part.source)
            part.system = DEGREES
    names = listing(projections.title(system) for system in systems if system != DEGREES)
    draft.notices.append(f"Coordinates in {names} were converted to longitude and latitude.")
    return "km"


def _one_unit(parts: list[Positions], request: Request, draft: Draft) -> str:
    units = {part.unit for part in parts} & set(KILOMETRES)
    if request.units == "as-written" or not units:
        return units.pop() if len(units) == 1 else ""
    unit = max(units, key=list(KILOMETRES)[::-1].index)
    for part in parts:
        if part.unit not in units:
            draft.notices.append(
                f"{part.source} names no unit, so its x and y are taken to be {NAMES[unit]} too."
            )
        elif part.unit != unit:
            part.xy = part.xy * (KILOMETRES[part.unit] / KILOMETRES[unit])
            draft.notices.append(
                f"{part.source}: Converted x and y from {NAMES[part.unit]} to {NAMES[unit]}."
            )
    return unit


def _look_like_degrees(parts: list[Positions]) -> bool:
    """Within the globe's bounds, and unlike a drawing, which starts near the origin."""
    if not parts or not all(part.within(180, 90) or part.within(90, 180) for part in parts):
        return False
    xy = np.concatenate([part.known for part in parts])
    if len(xy) < 2:
        return False
    gap, extent = np.abs(xy).min(axis=0), np.ptp(xy, axis=0)
    fractional = bool((xy != np.round(xy)).any())
    return bool(gap.max() > 5 and (gap > (0.5 if fractional else 5) * extent).any() and extent.any())
