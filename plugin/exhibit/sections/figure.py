"""The maps of a section on contours: layers of their own, over the exhibit's base map."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsLayoutItemMapGrid, QgsMapLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QRectF

from ...core.distance import Floats, displaced, distance_km, offsets_km, wrapped
from ...layers.schemas import Row, Schema
from ..backdrop import Backdrop
from ..drawing.map_item import View, add_credit, add_map, add_picture, write_credit
from ..map_layers import LayerMaker, base_map_layers, keep_only_shown, styled
from ..pages import Pages


class Subject(NamedTuple):
    """What a map layer is made from: its fields, its rows and its style."""

    schema: Schema
    rows: Sequence[Row]
    style: Callable[[QgsVectorLayer], None]


class Cartographer:
    def __init__(self, make: LayerMaker, base_layers: Sequence[QgsMapLayer], kept: list[QgsMapLayer]) -> None:
        """Draws maps over the base map. Each layer joins `kept`, since a layout does not keep its layers alive."""
        self._make, self._base_layers, self._kept = make, base_layers, kept

    def draw(self, pages: Pages, subjects: Sequence[Subject], maps: Sequence[tuple[View, str]]) -> list[QgsVectorLayer]:
        """Draws the subjects on each map, with its caption. Returns the layers that the first shows, for the legend."""
        whole = maps[0][0]
        own = [layer for subject in subjects for layer in styled(self._make, *subject)]
        reach_km = max(distance_km(whole.lat, whole.lon, view.lat, view.lon) + view.reach_km for view, _ in maps)
        base = base_map_layers((whole.lat, whole.lon), reach_km, self._base_layers, self._make)
        shown = [layer for layer in own if keep_only_shown(layer, whole.features)]
        for view, caption in maps:
            add_map(pages, view, caption, [*shown, *base])
        add_credit(pages, whole.box, base)
        self._kept += [*own, *base]
        return shown

    def draw_over(
        self, pages: Pages, subjects: Sequence[Subject], view: View, caption: str, backdrop: Backdrop
    ) -> list[QgsVectorLayer]:
        """Draws the subjects over a picture of the view, in place of the base map."""
        own = [layer for subject in subjects for layer in styled(self._make, *subject)]
        shown = [layer for layer in own if keep_only_shown(layer, view.features)]
        if backdrop.picture is not None:
            add_picture(pages, backdrop.picture, view.box)
        item = add_map(pages, view, caption, shown)
        item.setBackgroundEnabled(False)
        styles: Any = QgsLayoutItemMapGrid.GridStyle
        item.grid().setStyle(styles.FrameAnnotationsOnly)  # its lines would pass for roads
        if backdrop.credit:
            write_credit(pages, view.box, backdrop.credit)
        self._kept += own
        return shown


def view_of(paths: Sequence[Floats], box: QRectF, least_km: float = 0.0) -> View:
    """The view that holds these paths of lon, lat."""
    lons, lats = np.concatenate(paths).T
    lat, lon = float(lats[0]), float(lons[0])
    for _ in range(2):  # the second time from near the middle, where the offsets are truest
        east, north = offsets_km(lat, lon, lats, lons)
        middle = [np.array([(km.max() + km.min()) / 2]) for km in (east, north)]
        lat, lon = (float(degrees[0]) for degrees in displaced(lat, lon, *middle))
    half_km = max(np.ptp(north), np.ptp(east) * box.height() / box.width()) / 2
    return View(lat, float(wrapped(lon)), max(1.12 * float(half_km), least_km), box)
