"""What the scenarios about contour protection share."""

from qgis.core import QgsGeometry, QgsPointXY
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtGui import QTextCursor
from qgis.PyQt.QtTest import QTest

from broadcast_spacing.plugin.gui.protection.settle_bar import could_request
from gui.contour_steps import (
    HILL,
    enter,
    puget,
    raster,
    use_file,
)
from gui.document_steps import give_height, load, move, start_demo

SECOND_ADJACENT = "KAAA,11,FM,242,A,47.38,-122.35,3,90,,"  # 28 km from the site: 31 are required, and 25 by 73.215(e)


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


def widen(d, pixels):
    """For this scenario alone: the next has a new panel."""
    d.dock.setMinimumWidth(pixels)
    d.settle()


def settled_demo(d):
    """DEMO1 is a co-channel Class A station, 108 km away where 115 are required."""
    start_demo(d)
    settle(d, metres=100)


def height(text):
    return lambda dialog: (dialog.box.setText(str(text)), dialog.accept())


def settle(d, *answers, metres=None):
    """Gives the height, requests 73.215 if that is open, and gets the terrain."""
    if metres:
        give_height(d, metres)
    if could_request(d.session.study):
        d.session.edit(contour_protection=True)
    if answers:
        d.answer(*answers)
    d.dock.antenna.terrain.get_for_contours()
    d.settle()


def among(d, *rows, site=HILL, **tuning):
    """Made-up stations around Puget Sound, on channels and at places as given."""
    far = [
        f"KFAR{number},{20 + number},FM,{(290, 219)[number % 2]},A,{35 + number / 10},-100,,,," for number in range(10)
    ]
    heading = "call,facility_id,service,channel,class,lat,lon,erp_kw,haat_m,directional,fcc_service"
    (d.folder / "stations.csv").write_text("\n".join([heading, *rows, *far, "KTV,50,DTV,30,,35,-100,,,,"]))
    load(d, d.folder / "stations.csv")
    if "service" in tuning:
        d.choose(d.dock.form.service, tuning["service"])
    if "channel" in tuning:
        d.type(d.dock.form.channel.lineEdit(), str(tuning["channel"]))
    move(d, *site)
    d.session.state_completeness(True)
    d.settle()


def first(d):
    return d.session.study.findings[0]


def drawn(d, kind):
    return sorted(row["label"] for row in d.rows("Contour protection") if row["kind"] == kind)


def what_works(d, step):
    d.tab(d.dock.antenna)
    d.answer(step)
    d.click(d.dock.antenna.bar.what_works)
    d.settle()


def with_power_map(d, *answers):
    d.tab(d.dock.where)
    if answers:
        d.answer(*answers)
    d.click(d.dock.where.power_map)
    d.settle()


def band_at(d, lat, lon):
    point = QgsGeometry.fromPointXY(QgsPointXY(lon, lat))
    (row,) = (row for row in d.rows("Power map") if row.geometry().contains(point))
    return row["least_kw"], row["most_kw"]


def over_own_terrain(d, row, **more):
    among(d, row, **more)
    d.tab(d.dock.antenna)
    use_file(d, raster(d, "own.tif", puget()))


def with_entered_erp(d, listed_kw, entered_kw):
    """The site is clear of KWRA at 0.1 kW, and overlaps it at 6 kW."""
    over_own_terrain(d, f"KWRA,701,FM,206,A,47.25,-122.30,{listed_kw},100,0,", site=(47.55, -122.38), channel=205)
    enter(d, erp_kw=0.1, height_agl_m=10)
    d.type(d.dock.antenna.whose.lineEdit(), "KWRA")
    enter(d, erp_kw=entered_kw)
