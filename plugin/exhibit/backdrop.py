"""The picture under a zone of interference: imagery or a street map, on which buildings can be judged.

It is drawn ahead of the layout, where a silent server would hold QGIS still and leave a blank that nobody notices.
"""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from qgis.core import (
    Qgis,
    QgsCoordinateTransform,
    QgsCsException,
    QgsMapLayer,
    QgsMapRendererParallelJob,
    QgsMapSettings,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QEventLoop, QSize, QTimer
from qgis.PyQt.QtGui import QColor, QImage

from ..core.errors import InputError, Progress, no_progress
from ..core.reasons import Wording, joined
from ..layers.files.guard import ROLE
from ..layers.map import street_map
from .drawing.map_item import local_crs

_PIXELS = 1000  # each way: about 160 to the inch on paper
_COARSEST_M = 4.0  # a pixel in which a house can still be made out
_PATIENCE_S = 6.0  # with a server
_POLL_MS = 50
_TRIAL_KM = 50.0
_MOST_LACKING = 0.01  # of the picture
_LEAST_SHADES = 3

_NONE = Wording(
    "no_backdrop",
    "This exhibit does not show that the area of interference is empty: no map on which buildings can be judged could "
    "be drawn. {why}",
)
_TOO_WIDE = Wording("backdrop_too_wide", "The area is too wide for one such map.", "Attach maps of your own.")
_ADVICE = "Add aerial imagery to the project, or go online for the street map, and export again."
_NO_LAYER = Wording("backdrop_no_layer", "There is no imagery or street map of the site.", _ADVICE)
_TRIED = Wording("backdrop_tried", "{faults}", _ADVICE)
_SILENT = Wording("backdrop_silent", "{name} did not arrive in time.")
_LACKING = Wording("backdrop_lacking", "{name} is missing there, wholly or in part.")
_BLANK = Wording("backdrop_blank", "{name} is blank there.")


class Square(NamedTuple):
    """The middle of a square of ground, and the distance from there to its sides."""

    lat: float
    lon: float
    half_km: float

    @property
    def extent(self) -> QgsRectangle:
        metres = 1000 * self.half_km
        return QgsRectangle(-metres, -metres, metres, metres)


class Backdrop(NamedTuple):
    """A picture of a square; or no picture, and the `problem`."""

    picture: QImage | None = None
    name: str = ""
    credit: str = ""
    is_street_map: bool = False
    problem: str = ""


class Backdrops:
    """Draws each square once, from the first layer that shows it. For the main thread."""

    def __init__(self, layers: Sequence[QgsRasterLayer] = ()) -> None:
        self._layers = layers
        self._drawn: dict[Square, Backdrop] = {}
        self._answered: dict[str, bool] = {}  # by layer: a silent server is waited for once

    def of(self, square: Square, progress: Progress = no_progress) -> Backdrop:
        if square not in self._drawn:
            self._drawn[square] = self._first(square, progress)
        return self._drawn[square]

    def answers(self, layer: QgsMapLayer, point: tuple[float, float], progress: Progress = no_progress) -> bool:
        """Whether a layer can be drawn around a point without a long wait for its server."""
        if _is_remote(layer) and layer.id() not in self._answered:
            self._picture(layer, Square(*point, _TRIAL_KM), progress)
        return self._answered.get(layer.id(), True)

    def _picture(self, layer: QgsMapLayer, square: Square, progress: Progress) -> QImage | None:
        picture = _rendered(layer, square, progress) if self._answered.get(layer.id(), True) else None
        self._answered[layer.id()] = picture is not None
        return picture

    def _first(self, square: Square, progress: Progress) -> Backdrop:
        if 2000 * square.half_km / _PIXELS > _COARSEST_M:
            return Backdrop(problem=_NONE(why=_TOO_WIDE()))
        faults = []
        for layer in (one for one in self._layers if _could_show(one, square)):
            picture = self._picture(layer, square, progress)
            is_streets = street_map.is_street_map(layer)
            fault = _SILENT if picture is None else _fault_of(picture)
            if fault is None:
                return Backdrop(picture, layer.name(), ". ".join(layer.metadata().rights()), is_streets)
            faults.append(fault(name="The street map" if is_streets else f"The layer {layer.name()}"))
        return Backdrop(problem=_NONE(why=_TRIED(faults=joined(faults)) if faults else _NO_LAYER()))


def backdrops_of(project: QgsProject, with_street_map: bool, chosen: Sequence[QgsMapLayer] = ()) -> Backdrops:
    """The user's imagery, the `chosen` and the visible first, and then the street map.

    A server is asked only for a layer that is chosen or visible, or `with_street_map`.
    """
    visible = [*chosen, *project.layerTreeRoot().checkedLayers()]
    hidden = [one for one in project.layerTreeRoot().layerOrder() if one not in visible and not _is_remote(one)]
    layers = [one for one in dict.fromkeys([*visible, *hidden]) if _is_imagery(one)]
    if with_street_map or street_map.is_shown(project):
        try:
            layers.append(street_map.new_layer())
        except InputError:
            return Backdrops(layers)  # the lack of a map is reported
    return Backdrops(layers)


def _is_remote(layer: QgsMapLayer) -> bool:
    return "http" in layer.source().lower() or layer.providerType() in ("wms", "wcs", "arcgismapserver")


def _is_imagery(layer: QgsMapLayer) -> bool:
    """Whether a layer is a picture of the ground, rather than heights, or one of the plugin's own."""
    if not (isinstance(layer, QgsRasterLayer) and layer.isValid() and layer.renderer()):
        return False
    if layer.customProperty(ROLE) or street_map.is_street_map(layer):
        return False
    kind, is_bytes = layer.renderer().type(), layer.dataProvider().dataType(1) == Qgis.DataType.Byte
    return kind in ("multibandcolor", "singlebandcolordata") or (is_bytes and kind in ("paletted", "singlebandgray"))


def _could_show(layer: QgsRasterLayer, square: Square) -> bool:
    """Whether a layer reaches the square, with pixels that are fine enough. One of tiles states no size for them."""
    try:
        transform = QgsCoordinateTransform(local_crs(square.lat, square.lon), layer.crs(), layer.transformContext())
        there = transform.transformBoundingBox(square.extent)
    except QgsCsException:
        return False
    across = layer.width() * there.width() / layer.extent().width() if layer.width() > 0 else _PIXELS
    return bool(layer.extent().intersects(there)) and 2000 * square.half_km <= _COARSEST_M * across


def _rendered(layer: QgsMapLayer, square: Square, progress: Progress) -> QImage | None:
    """The layer's picture of the square, clear where it has nothing; None if its server is too slow."""
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setTransformContext(layer.transformContext())
    settings.setDestinationCrs(local_crs(square.lat, square.lon))
    settings.setOutputSize(QSize(_PIXELS, _PIXELS))
    settings.setExtent(square.extent)
    settings.setBackgroundColor(QColor(0, 0, 0, 0))
    job, loop, poll, start = QgsMapRendererParallelJob(settings), QEventLoop(), QTimer(), time.monotonic()
    poll.timeout.connect(loop.quit)
    poll.start(_POLL_MS)
    job.start()
    try:
        while job.isActive():
            waited = (time.monotonic() - start) / _PATIENCE_S
            if waited > 1 and _is_remote(layer):
                return None
            progress(min(waited, 1.0))
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        return job.renderedImage()
    finally:
        job.cancel()


def _fault_of(picture: QImage) -> Wording | None:
    sample = picture.scaled(_PIXELS // 4, _PIXELS // 4).convertToFormat(QImage.Format.Format_ARGB32)
    colours = np.frombuffer(sample.constBits().asstring(sample.sizeInBytes()), np.uint32)
    is_lacking = colours >> 24 == 0
    if is_lacking.mean() > _MOST_LACKING:
        return _LACKING
    return _BLANK if len(np.unique(colours[~is_lacking])) < _LEAST_SHADES else None
