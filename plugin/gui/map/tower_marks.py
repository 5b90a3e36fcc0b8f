"""The library's towers on the map, from close by. They are painted over it, so no project holds or needs them."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsPointXY
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QObject, QPoint, QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen

from ...core.contours.sphere import widened
from ...core.distance import distance_km
from ...core.errors import SpacingError
from ...core.towers import BUILT, Tower
from ...layers import tower_library
from ..canvas_marks import pixel_of, position_of
from ..session import Session

_MARKED_KM, _LABELLED_KM = 0.075, 0.04  # to a pixel: about 1:280,000 and 1:150,000
_REACH = 8  # pixels
_INK, _HALO = QColor("#5b2c83"), QColor("white")  # like no verdict's colour
_OUTLINE = ((0, -7), (4.5, 5), (-4.5, 5))


class TowerMarks(QObject):
    def __init__(self, canvas: QgsMapCanvas, session: Session, parent: Any) -> None:
        super().__init__(parent)
        self._canvas, self._session, self._is_on = canvas, session, False

    def switch(self, on: bool) -> None:
        if on != self._is_on:
            self._is_on = on
            signal = self._canvas.renderComplete
            (signal.connect if on else signal.disconnect)(self._paint)
            self._repaint()

    def _repaint(self) -> None:
        if tower_library.has_towers() and self._view():
            self._canvas.refresh()

    def _view(self) -> tuple[tuple[float, float], float] | None:
        """The middle of the map and the km in a pixel there, if it is close enough for towers."""
        canvas, middle = self._canvas, self._canvas.viewport().rect().center()
        to_map = canvas.getCoordinateTransform().toMapCoordinates
        point, above = (position_of(canvas, to_map(middle.x(), middle.y() - step)) for step in (0, 1))
        km = distance_km(*point, *above) if point and above else 0.0
        return (point, km) if point and 0 < km <= _MARKED_KM else None

    def shown(self) -> list[tuple[Tower, QPoint]]:
        """The towers in view with their pixels, the tallest first."""
        view, room = self._view() if self._is_on else None, self._canvas.viewport().rect()
        if view is None:
            return []
        (lat, lon), km = view
        try:
            towers = tower_library.towers_within(widened((lon, lat, lon, lat), km * max(room.width(), room.height())))
        except SpacingError:
            return []  # a message at each move of the map would be a plague; Towers that work gives it
        placed = ((one, pixel_of(self._canvas, *one.point)) for one in sorted(towers, key=lambda one: -one.structure_m))
        return [(one, pixel) for one, pixel in placed if pixel is not None and room.contains(pixel)]

    def at(self, pixel: QPoint) -> Tower | None:
        """The nearest of the towers whose marks are under a pixel; of two on one spot, the taller."""
        apart = [(one, (at - pixel).x() ** 2 + (at - pixel).y() ** 2) for one, at in self.shown()]
        return min((one for one in apart if one[1] <= _REACH**2), key=lambda one: one[1], default=(None,))[0]

    def _paint(self, painter: QPainter) -> None:
        """Leaves out a tower that a site is on, whose mark it would hide."""
        taken = {one.proposal.point for one in self._session.book.sites.values() if one.proposal}
        shown, view = [one for one in self.shown() if one[0].point not in taken], self._view()
        if not (shown and view):
            return
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for tower, pixel in reversed(shown):
            mark = _mark(pixel)
            painter.strokePath(mark, QPen(_HALO, 3))
            painter.fillPath(mark, _INK if tower.status == BUILT else _HALO)
            painter.strokePath(mark, QPen(_INK, 1))
        if view[1] <= _LABELLED_KM:
            self._label(painter, shown)
        painter.restore()

    def _label(self, painter: QPainter, shown: list[tuple[Tower, QPoint]]) -> None:
        """Writes each number and height on a side of its mark that is free of other marks and of the map's labels."""
        font = QFont(self._canvas.font())
        font.setPointSizeF(8)
        metrics, room = QFontMetricsF(font), QRectF(self._canvas.viewport().rect())
        taken = [*(_mark(pixel).boundingRect() for _, pixel in shown), *self._labels_of_map()]
        for tower, pixel in shown:
            text = f"{tower.asrn}, {tower.structure_m:.0f} m"
            width, height = metrics.horizontalAdvance(text), metrics.height()
            corners = ((_REACH, -height / 2), (-_REACH - width, -height / 2), (-width / 2, _REACH))
            boxes = (QRectF(pixel.x() + x, pixel.y() + y, width, height) for x, y in corners)
            box = next((one for one in boxes if room.contains(one) and not any(map(one.intersects, taken))), None)
            if box is not None:
                taken.append(box)
                letters = QPainterPath()
                letters.addText(box.left(), box.top() + metrics.ascent(), font, text)
                painter.strokePath(letters, QPen(_HALO, 3, join=Qt.PenJoinStyle.RoundJoin))
                painter.fillPath(letters, _INK)

    def _labels_of_map(self) -> list[QRectF]:
        results, to_pixel = self._canvas.labelingResults(), self._canvas.getCoordinateTransform().transform
        boxes = [one.labelRect for one in results.labelsWithinRect(self._canvas.extent())] if results else []
        corners = (((one.xMinimum(), one.yMaximum()), (one.xMaximum(), one.yMinimum())) for one in boxes)
        return [
            QRectF(*(to_pixel(QgsPointXY(*corner)).toQPointF() for corner in pair)).normalized() for pair in corners
        ]


def _mark(pixel: QPoint) -> QPainterPath:
    first, *others = (QPointF(pixel.x() + x, pixel.y() + y) for x, y in _OUTLINE)
    path = QPainterPath(first)
    for corner in others:
        path.lineTo(corner)
    path.closeSubpath()
    return path
