"""Outlines and population from the user's own layers, in any CRS. Give them a feature source, on any thread."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence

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
_PEOPLE_FIELDS = ("population", "pop", "people", "totalpop", "totpop", "poptotal", "persons", "p1001n", "p0010001")
_PARTS_DEGREES = 0.05  # namesakes lie farther apart than this


def _fields_among(source: QgsFeatureSource, wanted: Sequence[str]) -> list[str]:
    keys = {name: re.sub("[^a-z0-9]", "", name.lower()) for name in source.fields().names()}
    return [name for one in wanted for name, key in keys.items() if re.fullmatch(rf"{one}(\d\d|\d{{4}}|100)?", key)]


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


class OwnOutlines:
    """Read once, and then asked for any number of sites."""

    def __init__(
        self, source: QgsFeatureSource, context: QgsCoordinateTransformContext, progress: Progress = no_progress
    ) -> None:
        self._title, self._shape = source.sourceName(), _Shapes(source, context)
        if QgsWkbTypes.geometryType(source.wkbType()) != compat.POLYGON_GEOMETRY:
            raise InputError(f"{self._title} is not a layer of polygons. Coverage needs a community's outline.")
        self._names, self._states = _fields_among(source, _NAME_FIELDS), _fields_among(source, _STATE_FIELDS)
        self._features = list(counted(source.getFeatures(), source.featureCount(), progress))

    def place(self, community: str, state: str, lat: float, lon: float) -> Choice:
        """A layer's only outline is taken if it, or the site, has no name to go by."""
        if len(self._features) == 1 and not (community.strip() and self._names_of(self._features[0])):
            place = self._place(self._features[:1], community.strip() or "the community")
            if place.distance_km(lat, lon) > FARTHEST_KM:
                raise InputError(f"The outline in {self._title} is more than {FARTHEST_KM:g} km from the site.")
            return Choice(place, f"The only outline in {self._title} is taken as the community.")
        if not self._names:
            raise InputError(f"{self._title} needs a field called name, to say which outline is which community.")
        if not community.strip():
            raise InputError(f"The site names no community, so no outline of {self._title} can be chosen.")
        return choose(list(self._named(community)), community, state, lat, lon)

    def _names_of(self, feature: QgsFeature) -> tuple[str, ...]:
        return tuple(filter(None, (values.text(compat.as_text(feature[name])) for name in self._names)))

    def _named(self, community: str) -> Iterator[Place]:
        """Features of one name and state that lie together are the parts of one place."""
        groups: list[list[QgsFeature]] = []
        for feature in self._features:
            if name_rank(community, self._names_of(feature)) is not None:
                joined = [group for group in groups if any(self._is_part(feature, other) for other in group)]
                groups = [group for group in groups if all(group is not one for one in joined)]
                groups.append([*(part for group in joined for part in group), feature])
        return (self._place(group, community) for group in groups)

    def _is_part(self, feature: QgsFeature, other: QgsFeature) -> bool:
        is_alike = (self._names_of(feature), self._state_of(feature)) == (self._names_of(other), self._state_of(other))
        return is_alike and self._shape(feature).distance(self._shape(other)) < _PARTS_DEGREES

    def _state_of(self, feature: QgsFeature) -> str:
        texts = [compat.as_text(feature[name]) for name in self._states]
        return next(
            (code for text in texts for code in (values.state(text), state_of(text)) if code in STATE_NAMES), ""
        )

    def _place(self, parts: list[QgsFeature], unnamed: str) -> Place:
        names = self._names_of(parts[0]) or (unnamed,)
        shape = GeometryCollection([wkb.loads(self._shape(part).asWkb().data()) for part in parts])
        return place_of(names[0], self._state_of(parts[0]), shape, f"the layer {self._title}", names[1:])


def own_population(
    source: QgsFeatureSource, context: QgsCoordinateTransformContext, progress: Progress = no_progress
) -> Population:
    """A polygon, such as a census block, counts at a point inside it. A bad row refuses the layer: a count with
    rows left out would be a wrong one."""
    title, shape, fields = source.sourceName(), _Shapes(source, context), _fields_among(source, _PEOPLE_FIELDS)
    if not fields:
        raise InputError(f"{title} needs a field called population.")
    rows, empty = [], 0
    for feature in counted(source.getFeatures(), source.featureCount(), progress):
        text = values.text(compat.as_text(feature[fields[0]]))
        if not text:
            empty += 1
            continue
        point = shape(feature).pointOnSurface().asPoint()
        rows.append((point.y(), point.x(), _people(text, f"Feature {feature.id()} of {title}")))
    lats, lons, people = np.array(rows, dtype=float).reshape(-1, 3).T
    gap = f"{empty:,} feature(s) of {title} give no population, and are not counted." if empty else ""
    is_census = bool(_fields_among(source, ("blkgrpce",)))
    return Population(lats, lons, people, f"the field {fields[0]} of the layer {title}", is_census, gap)


def _people(text: str, where: str) -> float:
    try:
        number = float(text.replace(",", "") if re.fullmatch(r"\d{1,3}(,\d{3})+", text) else text)
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise InputError(f"{where} has the population {quoted(text)}, which is not a number of people.")
    return number
