"""What is drawn straight on the canvas, too often for a layer: rings during a drag, and the selected finding."""

from __future__ import annotations

from qgis.core import QgsCoordinateTransform, QgsCsException, QgsPointXY, QgsProject, QgsRectangle
from qgis.gui import QgsMapCanvas, QgsRubberBand
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtGui import QColor

from ..core import channels, geometry
from ..core.distance import wrapped
from ..core.finding import Finding
from ..core.rings import FLOOR, Ring, circle, rings_of, study_rings
from ..core.study import Study
from ..exhibit.words.spacings import has_distance_rule
from ..layers import compat, rows
from ..layers.schemas import geometry_of, nad83
from ..layers.styles import RING_COLOURS, RING_WIDTHS_MM
from ..layers.symbols import FLOOR_COLOUR, FRINGE_COLOURS

_LAST_LATITUDE = 85.0
_PIXELS_PER_MM = 3.8
_HIGHLIGHT = QColor(0, 170, 255, 75)  # like no verdict's colour
_PENS = {
    channels.CO: Qt.PenStyle.SolidLine,
    channels.FIRST: Qt.PenStyle.DashLine,
    channels.ADJACENT: Qt.PenStyle.DashLine,
    channels.SECOND: Qt.PenStyle.DotLine,
    channels.THIRD: Qt.PenStyle.DotLine,
    channels.IF: Qt.PenStyle.DashDotLine,
}


class CanvasMarks:
    def __init__(self, canvas: QgsMapCanvas) -> None:
        self._canvas = canvas
        self.live_rings: dict[tuple[object, ...], tuple[QgsRubberBand, str]] = {}
        self.highlights: list[QgsRubberBand] = []
        self._live_site: QgsRubberBand | None = None

    def _band(self, shape: tuple[float, float] | bytes) -> QgsRubberBand:
        is_point = isinstance(shape, tuple)
        band = QgsRubberBand(self._canvas, compat.POINT_GEOMETRY if is_point else compat.POLYGON_GEOMETRY)
        band.setToGeometry(geometry_of(shape), nad83())
        band.setFillColor(QColor(0, 0, 0, 0))
        band.setIconSize(14)
        return band

    def _remove(self, band: QgsRubberBand) -> None:
        self._canvas.scene().removeItem(band)
        compat.destroy(band)

    def show_drag(self, study: Study, at_table_figure: bool) -> None:
        """Shows the dragged site and its rings. Rings do not move with it, so each is made once and recoloured."""
        rings = {(ring.requirement.row, ring.band, ring.edge): ring for ring in study_rings(study)}
        for key in [key for key in self.live_rings if key not in rings]:
            self._remove(self.live_rings.pop(key)[0])
        for key, ring in rings.items():
            band, verdict = self.live_rings.get(key) or (self._band(_live_shape(ring, at_table_figure)), "")
            if verdict != ring.verdict:
                _paint(band, ring)
                self.live_rings[key] = band, ring.verdict
        point = study.proposal.point
        if self._live_site is None:
            self._live_site = self._band(point)
            self._live_site.setIcon(QgsRubberBand.IconType.ICON_FULL_DIAMOND)
            self._live_site.setIconSize(20)
        self._live_site.setToGeometry(geometry_of(point), nad83())
        self._live_site.setColor(QColor(RING_COLOURS[study.verdict]))

    def end_drag(self) -> None:
        for band in [band for band, _ in self.live_rings.values()] + (
            [] if self._live_site is None else [self._live_site]
        ):
            self._remove(band)
        self.live_rings, self._live_site = {}, None

    def highlight(self, finding: Finding | None, at_table_figure: bool = False) -> None:
        for band in self.highlights:
            self._remove(band)
        self.highlights = []
        if finding:
            has_ring = has_distance_rule(finding)
            rings = [one for one in rings_of(finding.requirement) if has_ring and not one.is_fringe][:1]
            shapes = (rows.ring_shape(ring, at_table_figure) for ring in rings)
            self.highlights = [*map(self._band, shapes), self._band(finding.station.point)]
        for band in self.highlights:
            band.setStrokeColor(_HIGHLIGHT)
            band.setWidth(10)
            band.setIconSize(22)


def _live_shape(ring: Ring, at_table_figure: bool) -> bytes:
    if ring.is_fringe:
        return geometry.band_wkb(*ring.station.point, *ring.fringe_radii(at_table_figure))
    return rows.ring_shape(ring, at_table_figure)


def _paint(band: QgsRubberBand, ring: Ring) -> None:
    if ring.is_fringe:
        band.setFillColor(QColor(*FRINGE_COLOURS[ring.is_narrow_fringe]))
        band.setLineStyle(Qt.PenStyle.NoPen)
        band.update()
        return
    is_floor = ring.edge == FLOOR
    band.setStrokeColor(QColor(FLOOR_COLOUR if is_floor else RING_COLOURS[ring.verdict]))
    band.setWidth(1 if is_floor else round(RING_WIDTHS_MM[ring.verdict] * _PIXELS_PER_MM))
    band.setLineStyle(_PENS.get(ring.requirement.limit.relation, Qt.PenStyle.DashDotDotLine))
    band.update()


def _to_canvas(canvas: QgsMapCanvas) -> QgsCoordinateTransform:
    return QgsCoordinateTransform(nad83(), canvas.mapSettings().destinationCrs(), QgsProject.instance())


def position_of(canvas: QgsMapCanvas, point: QgsPointXY) -> tuple[float, float] | None:
    """A point of the map as latitude and longitude, if it is on the globe."""
    try:
        found = QgsCoordinateTransform(canvas.mapSettings().destinationCrs(), nad83(), QgsProject.instance()).transform(
            point
        )
    except QgsCsException:
        return None
    return (found.y(), wrapped(found.x())) if abs(found.y()) <= _LAST_LATITUDE else None


def pixel_of(canvas: QgsMapCanvas, lat: float, lon: float) -> QPoint | None:
    try:
        return canvas.getCoordinateTransform().transform(_to_canvas(canvas).transform(lon, lat)).toQPointF().toPoint()
    except QgsCsException:
        return None


def bring_into_view(
    canvas: QgsMapCanvas, lat: float, lon: float, radius_km: float, wide_enough: float = 0.0, middle: float = 1.0
) -> None:
    """Moves the map to show this circle.

    A view that has the point keeps its scale, unless it is over `wide_enough` times as wide as needed. It is then
    centred only if the point is outside its `middle`, a share of its width and height.
    """
    try:
        transform = _to_canvas(canvas)
        centre = transform.transform(QgsPointXY(lon, lat))
        top = transform.transform(QgsPointXY(lon, min(circle(lat, lon, radius_km)[:, 1].max(), 89.0)))
    except QgsCsException:
        return  # the project's CRS does not reach that far
    half = centre.distance(top)
    view = canvas.extent()
    if not view.contains(centre) or min(view.height(), view.width()) > 2 * half * wide_enough:
        canvas.setExtent(QgsRectangle(centre.x() - half, centre.y() - half, centre.x() + half, centre.y() + half))
        canvas.refresh()
    elif not view.scaled(middle).contains(centre):
        canvas.setCenter(centre)
        canvas.refresh()
