"""A study's stations, and the library that they come from."""

from qgis.core import QgsFeature
from qgis.PyQt.QtWidgets import QPushButton

from document_steps import (
    CLEAR_SITE,
    contents,
    discard,
    load,
    move,
    reopen,
    save,
    set_value,
    sql,
    start_demo,
    stations_file,
)


def a_new_project_starts_with_the_librarys_stations_and_shows_their_age(d):
    load(d, stations_file(d, "one.csv"), "2026-01-01")
    d.iface.newProject(False)
    d.settle()
    assert d.session.feed.rulebook.stations.count == 10 and not d.project.isDirty()
    assert "data of 2026-01-01" in d.dock.stations.status.text() and "days old" in d.dock.stations.status.text()


def a_saved_project_keeps_its_data_until_it_is_updated_and_then_lists_the_changes(d):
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


def a_station_that_the_user_duplicated_outlives_another_import(d):
    path = stations_file(d, "one.csv", ("KOLD", 250, 38.5))
    load(d, path)
    move(d, 38.0, -98.5)
    layer = d.session.feed.layer
    copy = QgsFeature(next(layer.getFeatures()))
    copy["fid"], copy["call_sign"], copy["channel"] = None, "KMINE", 240
    assert layer.startEditing() and layer.addFeature(copy) and layer.commitChanges()
    load(d, path)
    assert "KMINE" in d.banner and layer.featureCount() == 12


def the_study_follows_a_stations_file_that_another_program_changes(d):
    start_demo(d)
    move(d, *CLEAR_SITE)
    path = d.session.feed.layer.source().partition("|")[0]
    sql(path, "UPDATE stations SET class = 'C' WHERE call_sign = 'DEMO1'")
    move(d, CLEAR_SITE[0] + 0.001, CLEAR_SITE[1])
    assert "CLEAR" not in d.banner
    d.settle()
    assert "SHORT" in d.banner


def the_banner_says_what_is_missing_and_the_statement_is_saved(d):
    load(d, d.shared / "data/fm/fmq_FL_2016-12.txt.gz")
    move(d, 32.72, -117.16)
    d.tab(d.dock.sites)
    d.screenshot("missing")
    assert "NEEDS REVIEW" in d.banner and "California" in d.banner
    assert "California" in d.dock.sites.table.rows.items[0].limiting
    asked = []
    d.answer(lambda dialog: (asked.append(dialog.band.currentData()), dialog.reject()))
    d.click(d.dock.banner.get_missing)
    assert asked == ["FM"]
    d.click(d.dock.banner.complete)
    reopen(d, save(d, d.folder / "a.qgz"))
    assert "CLEAR" in d.banner and d.dock.banner.complete.isChecked()


def a_change_of_stations_withdraws_the_statement_and_both_can_be_undone(d):
    load(d, stations_file(d, "one.csv"))
    move(d, 38.0, -98.5)
    d.click(d.dock.banner.complete)
    load(d, stations_file(d, "two.csv", ("KNEW", 280, 38.5)))
    assert "NEEDS REVIEW" in d.banner
    for count, words in ((10, "CLEAR"), (10, "NEEDS REVIEW")):
        d.click(d.dock.history.undo)
        d.settle()
        assert d.session.feed.rulebook.stations.count == count and words in d.banner


def an_import_can_be_kept_out_of_the_library(d):
    load(d, stations_file(d, "one.csv", ("KOLD", 240, 38.5)))
    load(d, stations_file(d, "what if.csv"))
    next(
        one for one in d.window.findChildren(QPushButton) if one.text() == "This project only" and one.isVisible()
    ).click()
    assert d.session.feed.rulebook.stations.count == 10
    d.iface.newProject(False)
    d.settle()
    assert d.session.feed.rulebook.stations.count == 11


def the_demo_never_judges_real_sites(d):
    load(d, stations_file(d, "one.csv", ("KOLD", 240, 38.5)))
    move(d, 38.0, -98.5)
    d.dock.data.load_demo()
    assert "KOLD" in d.banner and "Project > New" in d.dock.messages.last


def a_stations_file_that_is_pointed_at_again_is_not_edited_in_place(d):
    start_demo(d)
    path, layer = save(d, d.folder / "p" / "a.qgz"), d.session.feed.layer
    before = contents(path.parent)
    layer.setDataSource(f"{path.with_name('a stations.gpkg')}|layername=stations", layer.name(), "ogr")
    d.pause(300)
    assert set_value(d, "licensee", "Mine", layer.name()).commitChanges()
    assert contents(path.parent) == before
