"""A server of map tiles on loopback, which stands in for the street map."""

import re

from fake_files import FakeFiles
from qgis.PyQt.QtCore import QBuffer, QIODevice
from qgis.PyQt.QtGui import QColor, QImage, QPainter

from broadcast_spacing.plugin.layers import settings

GROUND, ROOF = "#f2efe9", "#b08060"


class _Blocks(dict):
    """Every tile is a made-up town: blocks of houses between streets."""

    def get(self, path):
        if not re.fullmatch(r"/\d+/\d+/\d+\.png", path):
            return None
        image, data = QImage(256, 256, QImage.Format.Format_RGB32), QBuffer()
        image.fill(QColor(GROUND))
        painter = QPainter(image)
        painter.fillRect(0, 0, 256, 24, QColor("white"))
        for left in range(16, 256, 64):
            for top in (48, 176):
                painter.fillRect(left, top, 32, 44, QColor(ROOF))
        painter.end()
        data.open(QIODevice.OpenModeFlag.WriteOnly)
        image.save(data, "PNG")
        return bytes(data.data())


class FakeTiles(FakeFiles):
    def __enter__(self):
        self.files = _Blocks()
        settings.STREET_MAP_ADDRESS.set(self.address + "/{z}/{x}/{y}.png")
        return super().__enter__()
