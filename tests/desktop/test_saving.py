"""Saving, discarding and reopening, with QGIS's own questions and its own idea of what is a change."""

import csv
import os
import shutil
import subprocess

import processing
import pytest
import qgis.utils
from qgis.core import (
    QgsApplication,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QApplication

from gui import contour_steps as steps
from gui.contour_steps import (
    enter,
    figures,
    in_seattle,
)
from gui.document_steps import (
    CLEAR_SITE,
    contents,
    discard,
    load,
    move,
    names,
    reopen,
    save,
    sites,
    start_demo,
    stations_file,
)
from gui.driver import PACKAGE
from gui.protection_steps import with_entered_erp

pytestmark = pytest.mark.xdist_group("desktop.saving")


def test_a_click_writes_no_file_beside_the_project(d):
    start_demo(d)
    path = save(d, d.folder / "a.qgz")
    before = contents(d.folder)
    assert not d.project.isDirty()
    move(d, *CLEAR_SITE)
    assert d.project.isDirty() and contents(path.parent) == before


def test_discard_discards(d):
    start_demo(d)
    path, before = save(d, d.folder / "a.qgz"), sites(d)
    move(d, *CLEAR_SITE)
    d.session.delete_sites(list(d.session.book.sites)[1:])
    discard(d)
    reopen(d, path)
    assert sites(d) == before and not d.project.isDirty()


def test_the_project_file_alone_still_has_the_sites(d):
    start_demo(d)
    path, before = save(d, d.folder / "p" / "a.qgz"), sites(d)
    d.iface.newProject(False)
    (path.parent / "a study.gpkg").unlink()
    d.answer(lambda dialog: dialog.reject())  # QGIS's own, about unavailable layers
    reopen(d, path)
    assert sites(d) == before
    assert "SHORT" in d.banner, d.banner
    assert "missing" in d.dock.messages.last


def test_work_restored_after_a_later_save_joins_it(d):
    start_demo(d)
    path = save(d, d.folder / "a.qgz")
    d.type(d.dock.form.locator, "Rolla, MO")
    d.session.keeper.note_unsaved()
    d.session.workspace.desk.leave()  # as a crash does
    reopen(d, path)
    d.type(d.dock.form.locator, "Sedalia, MO")
    save(d)
    d.click(d.dock.recovery.restore)
    assert names(d)[2:] == ["Sedalia, MO", "Rolla, MO"]


def test_unsaved_work_outlives_a_reload_of_the_plugin(d):
    start_demo(d)
    path = save(d, d.folder / "p" / "a.qgz")
    move(d, *CLEAR_SITE)
    before, files = sites(d), contents(path.parent)
    qgis.utils.unloadPlugin(PACKAGE)
    assert len(d.rows("Sites")) == 2
    assert qgis.utils.loadPlugin(PACKAGE) and qgis.utils.startPlugin(PACKAGE)
    d.open_dock()
    d.settle()
    assert sites(d) == before and d.project.isDirty() and contents(path.parent) == files


def test_a_new_project_starts_with_the_librarys_stations_and_shows_their_age(d):
    load(d, stations_file(d, "one.csv"), "2026-01-01")
    d.iface.newProject(False)
    d.settle()
    assert d.session.feed.rulebook.stations.count == 10 and not d.project.isDirty()
    assert "data of 2026-01-01" in d.dock.stations.status.text() and "days old" in d.dock.stations.status.text()


def test_a_saved_project_keeps_its_data_until_it_is_updated_and_then_lists_the_changes(d):
    load(d, stations_file(d, "june.csv", ("KOLD", 240, 38.5)), "2026-06-01")
    move(d, 38.0, -98.5)
    path = save(d, d.folder / "p" / "a.qgz")
    d.iface.newProject(False)
    d.settle()
    load(d, stations_file(d, "july.csv", ("KNEW", 240, 37.5)), "2026-07-01")
    reopen(d, path)
    assert "KOLD" in d.banner
    d.screenshot("update offered")
    d.click(d.dock.stations.update_stations)
    d.settle()
    assert "KNEW" in d.banner and d.project.isDirty() and not d.dock.stations.update_stations.isVisible()
    assert "New conflict: KNEW 240A" in d.dock.messages.last and "No longer a conflict: KOLD" in d.dock.messages.last
    discard(d)
    reopen(d, path)
    assert "KOLD" in d.banner


def test_a_saved_project_gives_the_same_figures_offline_on_another_computer(d):
    steps.downloaded_study(d)
    d.tab(d.dock.where)
    where = d.dock.where.answer.toPlainText()
    d.tab(d.dock.antenna)
    before = figures(d)
    save(d)
    steps.on_another_computer(d, d.folder / "study" / "a.qgz")
    assert figures(d) == before and "Seattle" in before and d.dock.where.answer.toPlainText() == where
    assert not d.project.isDirty()


def test_nothing_is_written_before_a_save_and_discard_discards(d):
    in_seattle(d, "")
    path = save(d, d.folder / "study" / "a.qgz")
    before = contents(path.parent)
    steps.use_file(d, steps.raster(d, "mine.tif", steps.puget()))
    enter(d, erp_kw=2)
    discard(d)
    assert contents(path.parent) == before
    reopen(d, path)
    assert "Estimate" in figures(d) and d.session.site.erp_kw is None


def test_a_duplicate_of_our_layers_is_the_users_own(d):
    load(d, stations_file(d, "one.csv"))
    move(d, 38.0, -98.5)
    for name in ("Sites", "Stations"):
        d.iface.setActiveLayer(d.layer(name))
        d.iface.actionDuplicateLayer().trigger()
    load(d, stations_file(d, "two.csv", ("KNEW", 240, 38.5)))
    reopen(d, save(d, d.folder / "p" / "a.qgz"))
    assert d.session.book.layer is d.layer("Sites") and len(d.rows("Sites")) == 1
    assert "KNEW" in d.banner, d.banner
    assert len(d.rows("Stations copy")) == 10


def test_an_algorithm_neither_changes_a_saved_project_nor_has_the_stations_read_again(d):
    load(d, stations_file(d, "s.csv", ("KAAA", 240, 38.0)))
    move(d, 38.5, -98.5)
    reopen(d, save(d, d.folder / "a.qgz"))
    held, stations = d.session.feed.rulebook, d.session.feed.layer
    processing.run("broadcastspacing:checksites", {"STATIONS": stations, "SITES": stations, "OUTPUT": "memory:"})
    assert not d.session.feed.notice_file_changes()
    assert d.session.feed.rulebook is held and not d.project.isDirty()


def _signs(d):
    cursor, item = QApplication.overrideCursor(), d.iface.messageBar().currentItem()
    return cursor is not None and cursor.shape() == Qt.CursorShape.WaitCursor, bool(item and "Saving" in item.text())


def test_a_save_shows_that_it_is_at_work(d):
    start_demo(d)
    seen = []
    d.session.workspace.gatherers.append(lambda: seen.append(_signs(d)))
    save(d, d.folder / "study" / "a.qgz")
    assert (seen[0], _signs(d)) == ((True, True), (False, False))


def test_qgis_process_uses_the_entries_of_a_saved_project(d):
    with_entered_erp(d, 0.1, 6)
    project, output = save(d, d.folder / "study" / "a.qgz"), d.folder / "checked.csv"
    program = shutil.which("qgis_process.bin") or "qgis_process"
    plugins = os.path.join(QgsApplication.qgisSettingsDirPath(), "python", "plugins")
    environment = {**os.environ, "QGIS_CUSTOM_CONFIG_PATH": str(d.folder / "shell"), "QGIS_PLUGINPATH": plugins}
    subprocess.run([program, "plugins", "enable", "broadcast_spacing"], env=environment, capture_output=True)
    command = [program, "run", "broadcastspacing:checksites", f"--project_path={project}", "--", "SITES=Sites"]
    command += [f"TERRAIN={d.folder / 'own.tif'}", "DATA_IS_COMPLETE=true", f"OUTPUT={output}"]
    for stations in (d.session.feed.layer.name(), project.with_name("a stations.gpkg")):
        done = subprocess.run([*command, f"STATIONS={stations}"], env=environment, capture_output=True, text=True)
        assert "as in the panel: KWRA" in done.stdout, done.stdout + done.stderr
        assert next(csv.DictReader(output.read_text().splitlines()))["verdict"] == "short"
