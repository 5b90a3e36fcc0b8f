"""Run by scripts/run inside QGIS: opens the panel and the demo study."""

import qgis.utils
from qgis.PyQt.QtCore import QTimer


def open_demo() -> None:
    plugin = qgis.utils.plugins["broadcast_spacing"]
    plugin.iface.mainWindow().showMaximized()
    plugin.show_dock()
    if plugin.dock is not None:
        plugin.dock.data.load_demo()


QTimer.singleShot(300, open_demo)
