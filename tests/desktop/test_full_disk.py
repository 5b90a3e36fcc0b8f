"""The disk really fills: each scenario has a small file system of its own."""

import subprocess
from pathlib import Path

import processing
import pytest
from qgis.core import QgsApplication, QgsProcessingException

from gui.document_steps import CLEAR_SITE, contents, filled, load, move, reopen, save, sites, small_disk, start_demo
from support import FLORIDA, TV_2013, shared

pytestmark = pytest.mark.xdist_group("desktop.saving")


def test_a_save_that_fails_says_so_and_leaves_the_last_one_whole(d):
    start_demo(d)
    disk = small_disk(d.folder / "disk", megabytes=100)  # each project has its own base map
    for ending, spare_bytes in (("qgz", 0), ("qgz", 60_000), ("qgs", 0)):
        path = save(d, disk / f"a{spare_bytes}.{ending}")
        before = sites(d)
        move(d, d.session.site.lat + 0.01, -91.0)
        changed = sites(d)
        with filled(disk, spare_bytes):
            d.project.write()
            d.pause()
        assert "NOT saved" in d.dock.messages.last and d.project.isDirty()
        reopen(d, path)
        assert sites(d) in (before, changed) and d.session.study
        d.click(d.dock.recovery.restore)
        d.settle()
        assert sites(d) == changed
        save(d)
        assert not d.project.isDirty()


def test_an_import_that_fails_leaves_the_stations_as_they_were(d):
    disk = small_disk(Path(QgsApplication.qgisSettingsDirPath()) / "broadcast_spacing")
    d.iface.newProject(False)
    load(d, shared(FLORIDA))
    for spare_bytes in (0, 1_000_000, 3_500_000):
        with filled(disk, spare_bytes):
            load(d, shared(TV_2013))
        assert "written" in d.dock.messages.last
        assert len(d.rows("Stations")) == d.session.feed.rulebook.stations.count == 1384
    load(d, shared(TV_2013))
    assert d.session.feed.rulebook.stations.count == 1384 + 8692
    d.dock.close()
    d.iface.newProject(False)
    subprocess.run(["umount", "-l", disk], check=True)


def test_an_export_that_fails_says_so_and_leaves_the_old_file(d):
    start_demo(d)
    disk = small_disk(d.folder / "disk")
    for name in ("PDF", "PNG", "CSV", "XLSX", "GPKG", "KML"):
        path = disk / f"out.{name.lower()}"
        d.dock.exports.export().write(name, path)
        before = contents(disk)
        for spare_bytes in (0, 4096):
            with filled(disk, spare_bytes):
                d.answer(d.file(path.with_suffix("")), lambda box: box.button(box.Yes).click())
                d.dock.exports.ask_file(name, every_site=name != "PNG")
            assert "not be written" in d.dock.messages.last, (name, d.dock.messages.last)
            assert contents(disk) == before


def test_an_algorithm_that_fails_says_so_and_leaves_the_old_file(d):
    start_demo(d)
    move(d, *CLEAR_SITE)
    disk = small_disk(d.folder / "disk")
    given = {"STATIONS": d.session.feed.layer, "SITES": d.session.feed.layer}
    for ending in ("gpkg", "csv", "xlsx", "geojson", "shp", "kml", "ods"):
        output = {"OUTPUT": str(disk / f"out.{ending}")}
        processing.run("broadcastspacing:checksites", {**given, **output})
        before = contents(disk)
        with filled(disk, 12_288):
            try:
                processing.run("broadcastspacing:checksites", {**given, **output, "LISTING_KM": 50})
            except QgsProcessingException:
                pass
            else:
                raise AssertionError(f"success was reported for {ending}")
        assert contents(disk) == before
