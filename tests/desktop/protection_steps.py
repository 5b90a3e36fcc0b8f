"""What the scenarios about contour protection share."""

from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtGui import QTextCursor
from qgis.PyQt.QtTest import QTest


def follow(d, pane, words, *answers):
    """Clicks the link that has these words."""
    found = pane.document().find(words)
    assert not found.isNull(), pane.toPlainText()
    found.setPosition(found.selectionStart() + 1, QTextCursor.MoveMode.MoveAnchor)
    pane.setTextCursor(found)
    pane.ensureCursorVisible()
    if answers:
        d.answer(*answers)
    QTest.mouseClick(pane.viewport(), Qt.MouseButton.LeftButton, pos=pane.cursorRect(found).center() + QPoint(1, 0))
    d.settle()


def choosing(words):
    def step(dialog):
        assert dialog.choice.findText(words) >= 0
        dialog.choice.setCurrentText(words)
        dialog.accept()

    return step


def columns_in_view(table):
    titles = [table.model().headerData(at, Qt.Orientation.Horizontal) for at in range(table.model().columnCount())]
    return {
        title: at
        for at, title in enumerate(titles)
        if not table.isColumnHidden(at)
        and table.columnViewportPosition(at) + table.columnWidth(at) <= table.viewport().width()
    }
