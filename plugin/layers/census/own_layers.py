"""Outlines and population from the user's own layers, in any CRS. Give them a feature source, on any thread."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from qgis.core import (
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsFeature,
    QgsFeatureSource,
    QgsGeometry,
    QgsWkbTypes,
)
from shapely import wkb
from shapely.geometry import GeometryCollection

from ...core.communities import name_key, split_state
from ...core.contours.places import FARTHEST_KM, Choice, Place, Population, choose, name_rank, place_of
from ...core.errors import InputError, Progress, no_progress, quoted
from ...core.states import STATE_NAMES
from ...readers import values
from .. import compat
from ..features import counted
from ..schemas import nad83
from .fips import state_of

# Field names without case or punctuation, the likeliest first. A Census year may follow, as in NAME20.
_NAME_FIELDS = ("name", "community", "placename", "place", "city", "cityname", "town", "townname", "namelsad")
_STATE_FIELDS = ("stusps", "state", "st", "stateabbr", "statename", "statefp")
_CODE_FIELDS = ("geoid", "geoidfq", "affgeoid", "placens", "gnisid")
_PEOPLE_FIELDS = ("population", "pop", "people", "totalpop", "totpop", "poptotal", "persons", "p1001n", "p0010001")
_PARTS_DEGREES = 0.05  # namesakes lie farther apart than this


def _fields_among(source: QgsFeatureSource, wanted: Sequence[str]) -> list[str]:
    keys = {name: re.sub("[^a-z0-9]", "", name.lower()) for name in source.fields().names()}
    return [name for one in wanted for name, key in keys.items() if re.fullmatch(rf"{one}(\d\d|\d{{4}}|100)?", key)]


def _texts(feature: QgsFeature, fields: Sequence[str]) -> tuple[str, ...]:
    return tuple(filter(None, (values.text(compat.as_text(feature[name])) for name in fields)))


class _Shapes:
    def __init__(self, source: QgsFeatureSource, context: QgsCoordinateTransformContext) -> None:
        self._name, crs = source.sourceName(), source.sourceCrs()
        self._transform = QgsCoordinateTransform(crs, nad83(), context) if crs.isValid() else None

    def __call__(self, feature: QgsFeature) -> QgsGeometry:
        shape = QgsGeometry(feature.geometry())
        if shape.isEmpty():
            raise InputError(f"Feature {feature.id()} of {self._name} has no shape.")
        if QgsWkbTypes.isCurvedType(shape.wkbType()):
            shape.convertToStraightSegment()
        shape.get().dropZValue()
        shape.get().dropMValue()
        try:
            if self._transform:
                shape.transform(self._transform)
            box = shape.boundingBox()
            if max(-box.yMinimum(), box.yMaximum(), -box.xMinimum() / 4, box.xMaximum() / 4) <= 90:
                return shape
        except QgsCsException:
            pass
        raise InputError(f"Feature {feature.id()} of {self._name} is not on the globe. Check the layer's CRS.")


class _Part(NamedTuple):
    names: tuple[str, ...]  # from the community's on
    state: str
    code: str
    is_member: bool  # it has a name of its own, as a ward has, and names the community in another field
    shape: QgsGeometry

    def belongs_with(self, other: _Part) -> bool:
        if self.state and other.state and self.state != other.state:
            return False
        if self.code and self.code == other.code:
            return True
        is_alike = not (self.code and other.code) and all(
            name_key(ours) == name_key(theirs) for ours, theirs in zip(self.names, other.names)
        )
        return (is_alike or self.is_member or other.is_member) and self.shape.distance(other.shape) < _PARTS_DEGREES


class OwnOutlines:
    """A user's layer of community outlines, read once and then asked for any number of sites."""

    def __init__(
        self, source: QgsFeatureSource, context: QgsCoordinateTransformContext, progress: Progress = no_progress
    ) -> None:
        self._title, self._shape = source.sourceName(), _Shapes(source, context)
        if QgsWkbTypes.geometryType(source.wkbType()) != compat.POLYGON_GEOMETRY:
            raise InputError(f"{self._title} is not a layer of polygons. Coverage needs a community's outline.")
        self._names, self._states = _fields_among(source, _NAME_FIELDS), _fields_among(source, _STATE_FIELDS)
        self._codes = _fields_among(source, _CODE_FIELDS)
        self._features = list(counted(source.getFeatures(), source.featureCount(), progress))

    def place(self, community: str, state: str, lat: float, lon: float) -> Choice:
        """The outline of a community. A layer's only outline is taken if it, or the site, has no name."""
        if len(self._features) == 1 and not (community.strip() and _texts(self._features[0], self._names)):
            names = _texts(self._features[0], self._names) or (community.strip() or "the community",)
            place = self._place([self._part(self._features[0], names)])
            if place.distance_km(lat, lon) > FARTHEST_KM:
                raise InputError(f"The outline in {self._title} is more than {FARTHEST_KM:g} km from the site.")
            return Choice(place, f"The only outline in {self._title} is taken as the community.")
        if not self._names:
            raise InputError(f"{self._title} needs a field called name, to say which outline is which community.")
        if not community.strip():
            raise InputError(f"The site names no community, so no outline of {self._title} can be chosen.")
        return choose(list(self._named(community, state)), community, state, lat, lon)

    def _named(self, community: str, state: str) -> Iterator[Place]:
        """The places of that name, each joined from its parts."""
        groups: list[list[_Part]] = []
        for part in self._parts(community, state or split_state(community)[1]):
            joined = [group for group in groups if any(map(part.belongs_with, group))]
            groups = [group for group in groups if all(group is not one for one in joined)]
            groups.append([*(other for group in joined for other in group), part])
        return (self._place(sorted(group, key=lambda part: part.is_member)) for group in groups)

    def _parts(self, community: str, state: str) -> Iterator[_Part]:
        for feature in self._features:
            names = _texts(feature, self._names)
            if name_rank(community, names) is not None and (not state or self._state_of(feature) in ("", state)):
                first = next(place for place, name in enumerate(names) if name_rank(community, [name]) is not None)
                yield self._part(feature, names[first:], first > 0)

    def _part(self, feature: QgsFeature, names: tuple[str, ...], is_member: bool = False) -> _Part:
        code = next(iter(_texts(feature, self._codes)), "")
        return _Part(names, self._state_of(feature), code, is_member, self._shape(feature))

    def _state_of(self, feature: QgsFeature) -> str:
        codes = (code for text in _texts(feature, self._states) for code in (values.state(text), state_of(text)))
        return next((code for code in codes if code in STATE_NAMES), "")

    def _place(self, parts: list[_Part]) -> Place:
        names, state = parts[0].names, max(part.state for part in parts)
        shape = GeometryCollection([wkb.loads(part.shape.asWkb().data()) for part in parts])
        source = f"the layer {self._title}" + (f", {len(parts)} features joined" if len(parts) > 1 else "")
        return place_of(names[0], state, shape, source, names[1:])


def _census_year(field: str) -> float:
    """The census year in a field's name, as in POP20. One that names none counts as the latest."""
    year = re.search(r"[a-z](\d\d|\d{4})$", re.sub("[^a-z0-9]", "", field.lower()))
    if year is None:
        return math.inf
    return int(year[1]) + (0 if len(year[1]) == 4 else 2000 if int(year[1]) < 70 else 1900)


def own_population(
    source: QgsFeatureSource, context: QgsCoordinateTransformContext, progress: Progress = no_progress
) -> Population:
    """A polygon, such as a census block, counts at a point inside it. A bad row refuses the layer: a count with
    rows left out would be a wrong one."""
    title, shape, fields = source.sourceName(), _Shapes(source, context), _fields_among(source, _PEOPLE_FIELDS)
    if not fields:
        raise InputError(f"{title} needs a field called population.")
    field, rows, blanks = max(fields, key=_census_year), [], []
    for feature in counted(source.getFeatures(), source.featureCount(), progress):
        text = values.text(compat.as_text(feature[field]))
        if not text and feature.geometry().isEmpty():
            continue  # an empty row
        point = shape(feature).pointOnSurface().asPoint()
        if text:
            rows.append((point.y(), point.x(), _people(text, f"Feature {feature.id()} of {title}")))
        else:
            blanks.append((point.y(), point.x()))
    lats, lons, people = np.array(rows, dtype=float).reshape(-1, 3).T
    gap = f"{len(blanks):,} feature(s) of {title} give no population, and are not counted." if blanks else ""
    is_census = bool(_fields_among(source, ("blkgrpce",)))
    return Population(
        lats, lons, people, f"the preparer's layer {title}, column {field}", is_census, gap, True, tuple(blanks)
    )


def _people(text: str, where: str) -> float:
    try:
        number = float(text.replace(",", "") if re.fullmatch(r"\d{1,3}(,\d{3})+", text) else text)
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise InputError(f"{where} has the population {quoted(text)}, which is not a number of people.")
    return number
