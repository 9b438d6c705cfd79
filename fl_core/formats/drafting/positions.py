"""Bring the coordinates of sites, clients and roads to one system and one unit.

Each table or graph gives its ``Positions``. Those that name no system get one from the user's keywords, if these
say. Then positions with systems are brought to one, and plain x and y to one unit of length.
"""

from dataclasses import dataclass

import numpy as np

from fl_core.formats.drafting.draft import Draft
from fl_core.formats.gis import projections
from fl_core.formats.gis.projections import DEGREES, system_named
from fl_core.formats.request import Question, Request
from fl_core.formats.vocabulary.metrics import KILOMETRES, NAMES, RULES
from fl_core.model.arrays import Floats
from fl_core.model.errors import InputError
from fl_core.model.limits import MAX_LATITUDE, MAX_LONGITUDE
from fl_core.model.words import listing

_FAR_FROM_ORIGIN = 5
"""Points that may be degrees keep at least this far from 0 along one axis."""

# Along one axis they also keep away from 0 by this many times their own extent. Whole numbers are rarely degrees.
_OFFSET_OF_FRACTIONS = 0.5
_OFFSET_OF_WHOLE_NUMBERS = 5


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

    @property
    def could_be_degrees(self) -> bool:
        """Whether every row could be a longitude and a latitude."""
        return self._within(MAX_LONGITUDE, MAX_LATITUDE)

    @property
    def could_be_swapped_degrees(self) -> bool:
        return self._within(MAX_LATITUDE, MAX_LONGITUDE)

    def _within(self, across: float, up: float) -> bool:
        x, y = np.abs(self.known).T
        return bool((x <= across).all() and (y <= up).all())


def unify(parts: list[Positions], request: Request, draft: Draft, measured: bool) -> str:
    """Change the parts in place, and return their unit. ``measured`` is whether distances come from them."""
    _name_systems(parts, request, draft)
    systems = list(dict.fromkeys(part.system for part in parts if part.system))
    plain = next((part for part in parts if not part.system), None)
    if plain and DEGREES in systems:
        other = next(part for part in parts if part.system == DEGREES)
        raise Question(
            f"{plain.source} has x and y, but {other.source} has latitude and longitude. Set the crs of x and y, "
            "such as EPSG:27700, or give the coordinates of both the same roles.",
            "columns",
            "crs",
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
    """Give a system to the parts that name none, where the keywords or the other parts tell it."""
    plain = [part for part in parts if not part.system]
    if request.crs and not plain:
        draft.notices.append("The crs is not used: it is for x and y that name no system.")
    # Miles can be had from numbers with no unit only if they are degrees.
    has_unit = any(part.unit for part in plain)
    miles_from_degrees = request.switched("miles") and not has_unit and _look_like_degrees(plain)
    rest_in_degrees = all(part.system == DEGREES for part in parts if not part.unsure)
    for part in plain:
        if request.crs:
            part.system = system_named(str(request.crs))
        elif request.measure == "great-circle" or part.unit == "deg" or miles_from_degrees:
            part.system = DEGREES
        elif part.unsure and rest_in_degrees and request.measure not in RULES and part.could_be_degrees:
            part.system = DEGREES
            draft.notices.append(
                f"{part.source} names no coordinate system, so it is read as longitude and latitude. "
                "If it is a plane, set the distance to 'euclidean'."
            )
            draft.offers["The shapes lie in a plane"] = {"distance": "euclidean"}
        if part.system == DEGREES and not part.could_be_degrees:
            _swap_axes(part, draft)


def _swap_axes(part: Positions, draft: Draft) -> None:
    if not part.could_be_swapped_degrees:
        raise InputError(f"{part.source}: The x and y are too large to be degrees. Set their crs.")
    part.xy = part.xy[:, ::-1]
    draft.notices.append(f"{part.source}: y passes 90, so x is read as the latitude and y as the longitude.")


def _one_system(parts: list[Positions], systems: list[str], request: Request, draft: Draft) -> str:
    """One projection that keeps lengths stays as it is. Anything else becomes longitude and latitude."""
    if systems == [DEGREES]:
        return "km"
    may_stay = len(systems) == 1 and not request.crs and request.measure != "great-circle"
    unit = projections.plane_unit(systems[0]) if may_stay else None
    if unit is not None:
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
    unit = next(preferred for preferred in KILOMETRES if preferred in units)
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
    if not parts or not all(part.could_be_degrees or part.could_be_swapped_degrees for part in parts):
        return False
    xy = np.concatenate([part.known for part in parts])
    if len(xy) < 2:
        return False
    offset = np.abs(xy).min(axis=0)
    extent = np.ptp(xy, axis=0)
    least_offset = _OFFSET_OF_FRACTIONS if (xy != np.round(xy)).any() else _OFFSET_OF_WHOLE_NUMBERS
    return bool(offset.max() > _FAR_FROM_ORIGIN and (offset > least_offset * extent).any() and extent.any())
