"""What part of the world the map shows."""

from __future__ import annotations

from qgis.core import QgsCoordinateTransform, QgsCsException
from qgis.gui import QgsMapCanvas

from ...core.distance import distance_km
from ...core.notices import ground_doubts
from ..canvas_marks import bring_into_view
from ..session import Session

_CONTERMINOUS_STATES = (38.5, -96.5, 1700.0)  # centre, and km to the edge of the view
_MIDDLE = 0.75  # of the view; beyond it lie the message bar and the scale bar, and a name has no room
_CENTRE = 0.3  # of the view, for a site that was just found
_LEAST_KM = 10.0


def show_study(canvas: QgsMapCanvas, session: Session, is_new: bool, is_picking: bool) -> None:
    """Brings the site, or else the stations, into view. While the user is picking, the map does not slide."""
    if session.is_placed:
        distances = [finding.distance_km for finding in session.study.findings] if session.study else []
        least_km = 120.0 if session.has_channel and not session.study else 40.0
        radius_km = min(max([least_km, *distances]), 250.0) * 1.1
        middle = 1.0 if is_picking else _CENTRE if is_new else _MIDDLE
        bring_into_view(canvas, *session.site.point, radius_km, 1.5 if is_new else 5.0, middle)
    else:
        _show_stations(canvas, session)


def show_imported_sites(canvas: QgsMapCanvas, session: Session) -> None:
    """Shows the site in hand and those after it. One that is mistyped into the sea does not widen the view."""
    sites = [one.proposal for one in list(session.book.sites.values())[session.history.current :] if one.proposal]
    points = [site.point for site in sites if not ground_doubts(site)] or [site.point for site in sites]
    if points:
        lat, lon = ((min(axis) + max(axis)) / 2 for axis in zip(*points))
        radius_km = max(_LEAST_KM, *(distance_km(lat, lon, *point) for point in points)) / _MIDDLE
        bring_into_view(
            canvas, *((lat, lon, radius_km) if radius_km < _CONTERMINOUS_STATES[2] else _CONTERMINOUS_STATES)
        )


def _show_stations(canvas: QgsMapCanvas, session: Session) -> None:
    """Zooms to the stations. For a national layer, which reaches Guam and Samoa, that is the 48 states."""
    layer = session.feed.layer
    if layer is None or not 0 < layer.extent().width() < 60:
        bring_into_view(canvas, *_CONTERMINOUS_STATES)
        return
    try:
        transform = QgsCoordinateTransform(layer.crs(), canvas.mapSettings().destinationCrs(), session.project)
        canvas.zoomToFeatureExtent(transform.transformBoundingBox(layer.extent()))
    except QgsCsException:
        canvas.zoomToFullExtent()
