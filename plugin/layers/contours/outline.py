"""The community's outline as a layer."""

from __future__ import annotations

from ...core import geometry
from ...core.contours.places import Place
from .. import compat
from ..schemas import Field, Row, declared

COMMUNITY = declared("community", "Community", compat.MULTIPOLYGON, Field("name", str, "label"), Field("source"))


def community_row(place: Place) -> Row:
    return COMMUNITY.row(place, bytes(geometry.within_180(place.outline).wkb))
