"""What a user does in the real desktop, from start to finish."""

import gc
import gzip
import subprocess
import sys

import pytest
import qgis.utils
from qgis.core import (
    QgsApplication,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDockWidget,
    QLineEdit,
    QTextBrowser,
)

from desktop.main_job import load_real_stations
from fake_fcc import FakeFcc, reply, silence
from gui.document_steps import CLEAR_SITE, SHORT_SITE, start_demo
from gui.driver import LEFT, PACKAGE
from support import FLORIDA, figures, shared

pytestmark = pytest.mark.xdist_group("desktop.tasks")


def test_finding_a_site(d):
    d.shortcuts.undo()
    start_demo(d)
    assert "SHORT-SPACED" in d.banner and "demo data" in d.banner
    assert [site["verdict"] for site in d.rows("Sites")] == ["short", "clear"]
    d.tab(d.dock.where)
    d.tab(d.dock.findings)
    d.screenshot("panel")
    d.click(d.dock.form.pick)
    view, canvas_items = d.canvas.viewport(), len(d.canvas.scene().items())
    QTest.mousePress(view, LEFT, pos=d.pixel(*SHORT_SITE))
    d.drag_to(38.61, -91.06)
    assert "short" in [verdict for _, verdict in d.dock.marks.live_rings.values()]
    d.drag_to(*CLEAR_SITE)
    assert "CLEAR" in d.banner
    assert {verdict for _, verdict in d.dock.marks.live_rings.values()} == {"clear"}
    assert {one.verdict for one in d.dock.findings.table.rows.items} == {"clear"}
    d.screenshot("drag")
    QTest.keyClick(d.canvas, Qt.Key.Key_Escape)
    QTest.mouseRelease(view, LEFT, pos=d.pixel(*CLEAR_SITE))
    assert d.session.site[:2] == SHORT_SITE
    assert "SHORT-SPACED" in d.banner
    assert len(d.canvas.scene().items()) == canvas_items
    d.click_map(*CLEAR_SITE)
    assert "CLEAR" in d.banner
    QTest.keyClick(d.canvas, Qt.Key.Key_Escape)
    assert d.session.site[:2] == SHORT_SITE

    d.tab(d.dock.where)
    assert {area["shade"] for area in d.rows("Area to locate")} == {"fully spaced", "73.215 only"}
    assert "km southwest" in d.dock.where.answer.toPlainText()
    d.screenshot("where")
    d.click(d.dock.where.move_site)
    assert "CLEAR" in d.banner

    d.tab(d.dock.channels)
    d.click_row(d.dock.channels.table, 0)
    assert "CLEAR" in d.banner
    d.screenshot("channels")

    d.type(d.dock.form.coordinates, "38 61 00, 91 00 00")
    assert "No verdict" in d.banner and "minutes over 59" in d.banner
    assert not d.rows("Separation rings") and not d.dock.export.isEnabled()
    d.type(d.dock.form.coordinates, "41.087658, -106.720118")
    d.choose(d.dock.form.datum, "NAD27")
    assert abs(d.session.site.lon + 106.7207124) < 1e-4
    assert "Wyoming" in d.dock.form.echo.text()
    d.type(d.dock.form.channel.lineEdit(), "98.4")
    assert "No verdict" in d.banner


def test_newcomers_tasks(d):
    load_real_stations(d)
    form, details = d.dock.form, d.dock.details
    d.type(form.locator, "WKTK")
    assert (d.session.site.channel, d.session.site.station_class) == (253, "C1") and d.session.site.facility_id
    assert "WKTK" not in [one.station.call_sign for one in d.session.study.findings]
    d.type(form.coordinates, f"30.25, {d.session.site.lon}")
    assert figures(d.session.study.warnings, "community_far")

    assert "WKTK" in figures(d.session.study.notices, "moved_from_licence")["station"]
    d.choose(form.service, "LPFM")
    d.type(form.locator, "Okeechobee, FL")
    assert "Census point" in form.echo.text()
    assert (d.session.site.name, d.session.site.facility_id) == ("Okeechobee, FL", None)
    assert [(site["name"], site["service"]) for site in d.rows("Sites")][0] == ("WKTK", "FM"), "its study is kept"
    d.settle()
    d.click_row(d.dock.channels.table, 0)
    assert "CLEAR" in d.banner
    d.screenshot("lpfm")

    def fill_allotment(dialog):
        d.choose(dialog.service, "FM")
        dialog.cities[0].setText("Testville, FL")
        dialog.boxes[0]["post_office"].setText("27 20 00 N, 80 50 00 W")
        d.screenshot("allotment", dialog)
        dialog.accept()

    d.tab(details)
    d.answer(fill_allotment)
    details.add_allotment()
    d.settle()
    assert "Testville" in d.banner and "SHORT" in d.banner

    rows = "".join(f"Tower {number};27,{number}5;-81,2\n" for number in range(2))
    (d.folder / "towers.csv").write_text(f"Which;Up;Across\n{rows}Bad one;97,5;-81,2\n")

    def pick_columns(dialog):
        for field, column in (("name", 0), ("latitude", 1), ("longitude", 2)):
            d.choose(dialog.columns.boxes[field], column)
        d.wait(lambda: dialog.batch)
        dialog.accept()

    d.answer(d.file(d.folder / "towers.csv"), pick_columns)
    d.dock.data.ask_import(False)
    d.wait(lambda: len(d.session.book.sites) == 4)
    d.settle()
    assert all(line.verdict for line in d.dock.sites.table.rows.items)
    assert [row["line"] for row in d.rows("Skipped rows")] == [4]
    d.screenshot("sites")

    def title_block(dialog):
        dialog.boxes["applicant"].setText("Lake Radio")
        dialog.every_site.setChecked(True)
        d.screenshot("export", dialog)
        dialog.accept()

    d.answer(title_block, d.file(d.folder / "exhibit"))
    d.click(d.dock.export)
    text = subprocess.run(["pdftotext", d.folder / "exhibit.pdf", "-"], capture_output=True, text=True).stdout
    assert text.count("Applicant: Lake Radio") == 4
    d.dock.exports.copy_table()
    assert "<table" in QApplication.clipboard().mimeData().html()

    kinds = (QAbstractButton, QComboBox, QLineEdit, QAbstractSpinBox)
    owners = (form, d.dock.stations, d.dock.where, d.dock.channels, d.dock.sites, details.widget(), d.dock.widget())
    inputs = [one for owner in owners for one in owner.children() if isinstance(one, kinds)]
    assert len(inputs) > 20
    assert [one for one in inputs if not one.toolTip()] == []
    assert d.window.height() <= 705 and d.window.width() <= 1366
    d.dock.show_guide()
    assert any("LPFM" in page.toPlainText() for page in d.dock.findChildren(QTextBrowser))


def test_downloading(d):
    with FakeFcc() as server:
        florida = gzip.decompress((shared(FLORIDA)).read_bytes())

        def download():
            def fill(dialog):
                dialog.address.setText(server.address)
                d.choose(dialog.band, "FM")
                d.screenshot("download", dialog)
                dialog.accept()

            count = len(server.requests)
            d.answer(fill)
            d.click(d.dock.stations.download)
            d.wait(lambda: len(server.requests) > count)

        d.open_dock()
        sys.modules[f"{PACKAGE}.plugin.layers.download"].LEAST_NATIONAL["FM"] = 100  # Florida stands in for the country
        server.replies["fmq"] = [reply(florida)]
        for _ in range(4):
            download()
            d.settle()
            assert d.layer("Stations").featureCount() == d.session.feed.rulebook.stations.count == 1384
        assert "data of 20" in d.dock.stations.status.text()
        server.replies["fmq"] = [reply(b"", 403)]
        download()
        d.settle()
        assert "403" in d.dock.messages.last and server.address in d.dock.messages.last
        d.screenshot("refused")
        server.replies["fmq"] = [silence]
        download()
        d.screenshot("downloading")
        d.take_step("cancel")
        d.settle()
        assert "Cancelled" in d.dock.messages.last
        assert d.layer("Stations").featureCount() == 1384

        download()
        d.iface.newProject(False)
        d.settle()
        assert d.layer("Stations").featureCount() == 1384 and d.dock.stations.download.isEnabled()
        download()
        qgis.utils.unloadPlugin(PACKAGE)
        d.wait(lambda: not QgsApplication.taskManager().countActiveTasks())
        d.pause()
        assert d.window.findChild(QDockWidget, "BroadcastSpacingDock") is None
        assert gc.isenabled(), "jobs pause the collector, and must resume it however they end"
        assert QgsApplication.processingRegistry().providerById("broadcastspacing") is None
        assert qgis.utils.loadPlugin(PACKAGE) and qgis.utils.startPlugin(PACKAGE)
        start_demo(d)
        assert "SHORT-SPACED" in d.banner
