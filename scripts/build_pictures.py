"""Rebuilds the pictures of the guide and the README, from the demo, in the real QGIS under Xvfb.

Run it with /usr/bin/python3. It starts QGIS in a scratch profile, and QGIS runs it again to take the pictures.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import qgis.utils
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QRect, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QDockWidget

PACKAGE, FOLDER = "broadcast_spacing", "BROADCAST_SPACING_PICTURES"
SETTINGS = f"[PythonPlugins]\n{PACKAGE}=true\n[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n"
WINDOW = (1366, 705)
QUIET_LOOKS, LOOK_MS = 5, 150  # QGIS is taken to be at rest when it has been idle at this many looks in a row


def start_qgis() -> int:
    root = Path(__file__).resolve().parents[1]
    (root / "build").mkdir(exist_ok=True)
    # Not in the temporary folder, where QGIS would take every layer for a scratch layer.
    with tempfile.TemporaryDirectory(dir=root / "build") as scratch:
        profile = Path(scratch, "profiles", "default")
        for folder in ("python/plugins", "QGIS"):
            (profile / folder).mkdir(parents=True)
        (profile / "python" / "plugins" / PACKAGE).symlink_to(root)
        (profile / "QGIS" / "QGIS3.ini").write_text(SETTINGS)
        environment = {name: value for name, value in os.environ.items() if name != "QT_QPA_PLATFORM"}
        screen = ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24"]
        desktop = ["qgis", "--nologo", "--noversioncheck", "--profiles-path", scratch, "--code", __file__]
        return subprocess.run(
            [*screen, *desktop], env={**environment, FOLDER: str(root / "docs" / "images")}
        ).returncode


def save(name: str, widget: Any, part: QRect | None = None) -> None:
    (widget.grab(part) if part else widget.grab()).save(str(Path(os.environ[FOLDER], f"{name}.png")))


def enter(box: Any, text: str) -> None:
    box.setFocus()
    box.selectAll()
    QTest.keyClicks(box, text)
    QTest.keyClick(box, Qt.Key.Key_Return)


def down_to(panel: Any, widget: Any, pixels: int) -> QRect:
    """The panel from its top to so far below the top of one of its widgets."""
    return QRect(0, 0, panel.width(), widget.mapTo(panel, widget.rect().topLeft()).y() + pixels)


def tour(iface: Any) -> Iterator[None]:
    """Works through the guide. Each `yield` waits until QGIS is at rest."""
    from broadcast_spacing.plugin.gui.canvas_marks import bring_into_view

    window, plugin = iface.mainWindow(), qgis.utils.plugins[PACKAGE]
    window.setGeometry(0, 0, *WINDOW)
    for name in ("Browser", "Layers"):
        window.findChild(QDockWidget, name).hide()
    plugin.show_dock()
    dock, panel = plugin.dock, plugin.dock.widget()
    form, tabs = dock.form, dock.tabs
    yield
    save("start", panel, down_to(panel, tabs, 0))
    dock.data.load_demo()
    yield
    enter(form.locator, "Demo Town")
    yield
    enter(form.mast, "150")
    yield
    # The demo's band is so empty that its best rows are all alike. Farther down they show what a row can take.
    offers, table = dock.channels.offers, dock.channels.table
    shown = min((one for one in offers if one.standing == "open" and one.has_pattern), key=lambda one: one.erp_kw)
    table.show_first(offers[max(offers.index(shown) - 5, 0)])
    yield
    save("channels", panel, down_to(panel, table, 166))
    dock.channels.take(shown)
    yield
    bring_into_view(iface.mapCanvas(), *dock.session.site.point, 75.0)
    yield
    iface.messageBar().clearWidgets()
    top = iface.mapCanvas().mapTo(window, iface.mapCanvas().rect().topLeft()).y()
    save("panel", window, QRect(0, top, WINDOW[0], iface.mapCanvas().height()))
    dock.session.select(next(iter(dock.session.book.sites)))
    enter(form.mast, "100")
    dock.session.edit(erp_kw=6.0, contour_protection=True)
    yield
    save("findings", panel, QRect(0, dock.banner.y(), panel.width(), tabs.geometry().bottom() - dock.banner.y()))
    tabs.setCurrentWidget(dock.antenna)
    yield
    save("antenna", tabs)
    dock.session.history.undo()
    dock.session.history.undo()
    tabs.setCurrentWidget(dock.where)
    yield
    dock.where.zoom_wanted.emit()
    yield
    iface.messageBar().clearWidgets()
    canvas = iface.mapCanvas()
    save("where", canvas, QRect((canvas.width() - 560) // 2, (canvas.height() - 380) // 2, 560, 380))
    dock.where.shown.click()
    enter(form.locator, "DEMO2")
    yield
    save("station", panel, down_to(panel, dock.channels.table, 130))
    tabs.setCurrentWidget(dock.sites)
    yield
    save("sites", tabs, QRect(0, 0, tabs.width(), 135))
    QTimer.singleShot(0, dock.exports.ask_exhibit)
    yield
    save("export", QApplication.activeModalWidget())


def take_pictures(iface: Any) -> None:
    steps = tour(iface)

    def look(quiet: int) -> None:
        is_busy = QgsApplication.taskManager().countActiveTasks() or iface.mapCanvas().isDrawing()
        quiet = 0 if is_busy else quiet + 1
        try:
            if quiet == QUIET_LOOKS:
                quiet = 0
                next(steps)
        except StopIteration:
            os._exit(0)
        except Exception:
            traceback.print_exc(file=sys.__stderr__)
            os._exit(1)
        QTimer.singleShot(LOOK_MS, lambda: look(quiet))

    iface.initializationCompleted.connect(lambda: look(0))


if qgis.utils.iface is None:
    sys.exit(start_qgis())
take_pictures(qgis.utils.iface)
