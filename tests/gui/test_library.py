"""A study's stations, and the library that they come from."""

from qgis.core import QgsFeature
from qgis.PyQt.QtWidgets import QPushButton

from gui.document_steps import (
    CLEAR_SITE,
    contents,
    load,
    move,
    reopen,
    save,
    set_value,
    sql,
    start_demo,
    stations_file,
)
from support import shared


def test_a_station_that_the_user_duplicated_outlives_another_import(d):
    path = stations_file(d, "one.csv", ("KOLD", 250, 38.5))
    load(d, path)
    move(d, 38.0, -98.5)
    layer = d.session.feed.layer
    copy = QgsFeature(next(layer.getFeatures()))
    copy["fid"], copy["call_sign"], copy["channel"] = None, "KMINE", 240
    assert layer.startEditing() and layer.addFeature(copy) and layer.commitChanges()
    load(d, path)
    assert "KMINE" in d.banner and layer.featureCount() == 12


def test_the_study_follows_a_stations_file_that_another_program_changes(d):
    start_demo(d)
    move(d, *CLEAR_SITE)
    path = d.session.feed.layer.source().partition("|")[0]
    sql(path, "UPDATE stations SET class = 'C' WHERE call_sign = 'DEMO1'")
    move(d, CLEAR_SITE[0] + 0.001, CLEAR_SITE[1])
    assert "CLEAR" not in d.banner
    d.settle()
    assert "SHORT" in d.banner


def test_the_banner_says_what_is_missing_and_the_statement_is_saved(d):
    load(d, shared("data/fm/fmq_FL_2016-12.txt.gz"))
    move(d, 32.72, -117.16)
    d.tab(d.dock.sites)
    d.screenshot("missing")
    assert "NEEDS REVIEW" in d.banner and "California" in d.banner
    assert "California" in d.dock.sites.table.rows.items[0].limiting
    asked = []
    d.answer(lambda dialog: (asked.append(dialog.band.currentData()), dialog.reject()))
    d.take_step("download")
    assert asked == ["FM"]
    d.click(d.dock.stations.complete)
    reopen(d, save(d, d.folder / "a.qgz"))
    assert "CLEAR" in d.banner and d.dock.stations.complete.isChecked()


def test_a_change_of_stations_withdraws_the_statement_and_both_can_be_undone(d):
    load(d, stations_file(d, "one.csv"))
    move(d, 38.0, -98.5)
    d.click(d.dock.stations.complete)
    load(d, stations_file(d, "two.csv", ("KNEW", 280, 38.5)))
    assert "NEEDS REVIEW" in d.banner
    for count, words in ((10, "CLEAR"), (10, "NEEDS REVIEW")):
        d.click(d.dock.history.undo)
        d.settle()
        assert d.session.feed.rulebook.stations.count == count and words in d.banner


def test_an_import_can_be_kept_out_of_the_library(d):
    load(d, stations_file(d, "one.csv", ("KOLD", 240, 38.5)))
    load(d, stations_file(d, "what if.csv"))
    next(
        one for one in d.window.findChildren(QPushButton) if one.text() == "This project only" and one.isVisible()
    ).click()
    assert d.session.feed.rulebook.stations.count == 10
    d.iface.newProject(False)
    d.settle()
    assert d.session.feed.rulebook.stations.count == 11


def test_the_demo_never_judges_real_sites(d):
    load(d, stations_file(d, "one.csv", ("KOLD", 240, 38.5)))
    move(d, 38.0, -98.5)
    d.dock.data.load_demo()
    assert "KOLD" in d.banner and "Project > New" in d.dock.messages.last


def test_a_stations_file_that_is_pointed_at_again_is_not_edited_in_place(d):
    start_demo(d)
    path, layer = save(d, d.folder / "p" / "a.qgz"), d.session.feed.layer
    before = contents(path.parent)
    layer.setDataSource(f"{path.with_name('a stations.gpkg')}|layername=stations", layer.name(), "ogr")
    d.pause(300)
    assert set_value(d, "licensee", "Mine", layer.name()).commitChanges()
    assert contents(path.parent) == before
