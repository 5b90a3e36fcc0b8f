"""What is seen during a save. Each function of one argument is a behaviour."""

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QApplication

from document_steps import save, start_demo


def _signs(d):
    cursor, item = QApplication.overrideCursor(), d.iface.messageBar().currentItem()
    return cursor is not None and cursor.shape() == Qt.CursorShape.WaitCursor, bool(item and "Saving" in item.text())


def a_save_shows_that_it_is_at_work(d):
    def look():
        seen.append(_signs(d))
        QApplication.primaryScreen().grabWindow(d.window.winId()).save(str(d.folder / "saving.png"))

    start_demo(d)
    seen = []
    d.session.workspace.gatherers.append(look)
    save(d, d.folder / "study" / "a.qgz")
    assert (seen[0], _signs(d)) == ((True, True), (False, False))


def a_save_leaves_the_last_message(d):
    start_demo(d)
    d.dock.messages.failure("Something to be read.")
    save(d, d.folder / "study" / "a.qgz")
    assert "Broadcast Spacing" in [item.objectName() for item in d.iface.messageBar().items()]
