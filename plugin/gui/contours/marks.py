"""Contours straight on the canvas during a drag, which is too often for a layer."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsCoordinateTransform, QgsCsException, QgsProject
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPolygonF
from qgis.PyQt.QtWidgets import QGraphicsItem
from shapely.geometry.base import BaseGeometry

from ...core.contours.contour import Contour
from ...core.geometry import polygons
from ...layers import compat
from ...layers.protection.layer import INTERFERING, OVERLAP, PART_COLOURS, PROTECTED, PROTECTION, WAIVER
from ...layers.schemas import geometry_of, nad83
from ..session import Session
from .contour_study import Subject

_ABOVE_THE_MAP = 50
_TINT = 130


class _Line(QGraphicsItem):
    """One contour, in the canvas's pixels. Its box is kept tight, since all that it touches is painted again."""

    def __init__(self) -> None:
        super().__init__()
        self.shape_shown: BaseGeometry | None = None
        self.kind = PROTECTED
        self.points, self._label, self._label_box, self._box = QPolygonF(), "", QRectF(), QRectF()
        self.setZValue(_ABOVE_THE_MAP)

    def take(self, points: QPolygonF, label: str, label_box: QRectF) -> None:
        self.prepareGeometryChange()
        label_box.moveCenter(points.at(points.count() // 2 if self.kind == INTERFERING else 0))
        self.points, self._label, self._label_box = points, label, label_box
        self._box = points.boundingRect().united(label_box).adjusted(-2, -2, 2, 2)

    def boundingRect(self) -> QRectF:
        return self._box

    def paint(self, painter: Any, option: Any = None, widget: Any = None) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        colour = QColor(PART_COLOURS[self.kind])
        painter.setPen(colour)
        if self.kind in (OVERLAP, WAIVER):
            colour.setAlpha(_TINT)
            painter.setBrush(colour)
            painter.drawPolygon(self.points)
        for shift in (QPointF(0, 0), QPointF(0.7, 0.7)):  # twice, since Qt is slow to draw a wider line
            painter.drawPolyline(self.points.translated(shift))
        if self._label:
            painter.fillRect(self._label_box, QColor(255, 255, 255, 215))
            painter.drawText(self._label_box, Qt.AlignmentFlag.AlignCenter, self._label)


class DraggedContours:
    def __init__(self, canvas: QgsMapCanvas, session: Session) -> None:
        self._canvas, self._contours, self._workspace = canvas, session.contours, session.workspace
        self.lines: list[_Line] = []
        self._transform = QgsCoordinateTransform()
        session.previewed.connect(self._show)
        session.changed.connect(self.clear)
        canvas.extentsChanged.connect(self.clear)

    def shut_down(self) -> None:
        self._canvas.extentsChanged.disconnect(self.clear)
        self.clear()

    def _show(self) -> None:
        subjects = filter(None, (self._contours.site, self._contours.station))
        wanted = [(PROTECTED, _label(one, contour), contour.polygon) for one in subjects for contour in one.contours]
        for part in self._contours.protection_parts():
            wanted += [(part.kind, part.label if part.contour else "", shape) for shape in polygons(part.shape)]
        with self._workspace.unchanged():  # it shows the site as it was; the end of the drag draws it anew
            self._workspace.show(PROTECTION, [])
        if len(wanted) != len(self.lines):
            self._begin(len(wanted))
        try:
            for line, (kind, label, shape) in zip(self.lines, wanted):
                if line.shape_shown is not shape:
                    line.shape_shown, line.kind = shape, kind
                    box = QRectF(self._canvas.fontMetrics().boundingRect(label)).adjusted(-3, 0, 3, 0)
                    line.take(self._points(shape), label, box)
        except QgsCsException:
            self.clear()

    def _begin(self, count: int) -> None:
        self.clear()
        crs = self._canvas.mapSettings().destinationCrs()
        self._transform = QgsCoordinateTransform(nad83(), crs, QgsProject.instance())
        self.lines = [_Line() for _ in range(count)]
        for line in self.lines:
            self._canvas.scene().addItem(line)

    def _points(self, polygon: BaseGeometry) -> QPolygonF:
        shape = geometry_of(bytes(polygon.wkb))
        shape.transform(self._transform)
        shape.mapToPixel(self._canvas.mapSettings().mapToPixel())
        return shape.asQPolygonF()

    def clear(self) -> None:
        for line in self.lines:
            self._canvas.scene().removeItem(line)
            compat.destroy(line)
        self.lines = []


def _label(subject: Subject, contour: Contour) -> str:
    name = subject.name if subject.station else ""
    return f"{name} {contour.level.dbu:g} dBu {'(estimate)' if contour.is_estimate else ''}".strip()
