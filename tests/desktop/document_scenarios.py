"""A study is a document. Each function is one behaviour; test_document.py plays them all in one QGIS."""

import shutil

import qgis.utils
from qgis.core import QgsFeature, QgsField, QgsGeometry, QgsPointXY
from qgis.PyQt.QtCore import Qt, QVariant
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QPushButton

from document_steps import (
    CLEAR_SITE,
    SHORT_SITE,
    contents,
    discard,
    journal_mode,
    load,
    move,
    names,
    press,
    reopen,
    save,
    sites,
    sql,
    start_demo,
    stations_file,
    without_the_plugin,
)
from driver import LEFT, PACKAGE


def set_value(d, field, value, layer_name="Sites"):
    layer = d.layer(layer_name)
    layer.startEditing()
    layer.changeAttributeValue(min(layer.allFeatureIds()), layer.fields().indexOf(field), value)
    d.pause()
    return layer


def the_keys_undo_and_redo_a_step_that_is_named(d):
    start_demo(d)
    name = d.session.site.name
    move(d, *CLEAR_SITE)
    assert d.dock.history.undo.text() == f"Undo move {name}"
    d.screenshot("undo")
    press(d, Qt.Key.Key_Z)
    assert (d.session.site.point, d.dock.history.redo.text()) == (SHORT_SITE, f"Redo move {name}")
    assert "SHORT" in d.banner and d.rows("Sites")[0]["verdict"] == "short"
    press(d, Qt.Key.Key_Y)
    assert d.session.site.point == CLEAR_SITE


def a_drag_is_one_step(d):
    start_demo(d)
    d.click(d.dock.form.pick)
    QTest.mousePress(d.canvas.viewport(), LEFT, pos=d.pixel(*SHORT_SITE))
    for step in range(5):
        d.drag_to(38.6 - step / 100, -91.1)
    QTest.mouseRelease(d.canvas.viewport(), LEFT, pos=d.pixel(*CLEAR_SITE))
    d.click(d.dock.history.undo)
    assert d.session.site.point == SHORT_SITE


def a_click_writes_no_file_beside_the_project(d):
    start_demo(d)
    path = save(d, d.folder / "a.qgz")
    before = contents(d.folder)
    assert not d.project.isDirty()
    move(d, *CLEAR_SITE)
    assert d.project.isDirty() and contents(path.parent) == before


def discard_discards(d):
    start_demo(d)
    path, before = save(d, d.folder / "a.qgz"), sites(d)
    move(d, *CLEAR_SITE)
    d.session.delete_sites(list(d.session.book.sites)[1:])
    discard(d)
    reopen(d, path)
    assert sites(d) == before and not d.project.isDirty()


def save_as_stands_alone_and_leaves_the_original_untouched(d):
    start_demo(d)
    original = save(d, d.folder / "one" / "a.qgz")
    reopen(d, original)
    before = contents(original.parent)
    copy = save(d, d.folder / "two é" / "b.qgz")
    d.session.delete_sites([d.session.site_id])
    save(d)
    assert contents(original.parent) == before
    shutil.rmtree(original.parent)
    assert sorted(contents(copy.parent)) == ["b base map.gpkg", "b stations.gpkg", "b study.gpkg", "b.qgz"]
    reopen(d, copy)
    assert len(sites(d)) == 1 and "CLEAR" in d.banner


def a_saved_project_draws_without_the_plugin(d):
    start_demo(d)
    rings = len(d.rows("Separation rings"))
    found = without_the_plugin(save(d, d.folder / "a.qgz"))
    assert [site["verdict"] for site in found["Sites"]] == ["short", "clear"]
    assert len(found["Separation rings"]) == rings > 0


def saving_again_makes_no_more_files(d):
    start_demo(d)
    path = save(d, d.folder / "p" / "a.qgz")
    first = sorted(contents(path.parent))
    for step in range(2):
        move(d, 38.5 + step / 10, -91.0)
        save(d)
        reopen(d, path)
    assert sorted(contents(path.parent)) == first


def no_saved_file_is_in_wal_mode(d):
    start_demo(d)
    path = save(d, d.folder / "p" / "a.qgz")
    reopen(d, path)
    save(d)
    assert {journal_mode(one) for one in path.parent.glob("*.gpkg")} == {"delete"}
    assert not list(path.parent.glob("*-wal"))


def the_project_file_alone_still_has_the_sites(d):
    start_demo(d)
    path, before = save(d, d.folder / "p" / "a.qgz"), sites(d)
    d.iface.newProject(False)
    (path.parent / "a study.gpkg").unlink()
    d.answer(lambda dialog: dialog.reject())  # QGIS's own, about unavailable layers
    reopen(d, path)
    assert sites(d) == before
    assert "SHORT" in d.banner, d.banner
    assert "missing" in d.dock.messages.last


def a_copy_of_the_project_file_is_not_changed_by_saving_the_original(d):
    start_demo(d)
    path, before = save(d, d.folder / "p" / "a.qgz"), sites(d)
    shutil.copy(path, path.with_name("b.qgz"))
    move(d, *CLEAR_SITE)
    save(d)
    reopen(d, path.with_name("b.qgz"))
    assert sites(d) == before


def an_edit_made_without_the_plugin_is_taken_up(d):
    start_demo(d)
    path = save(d, d.folder / "a.qgz")
    d.iface.newProject(False)
    sql(d.folder / "a study.gpkg", "UPDATE sites SET name = 'Elsewhere' WHERE fid = 1")
    reopen(d, path)
    assert names(d)[0] == "Elsewhere"


def an_edit_in_the_attribute_table_is_an_undoable_step(d):
    start_demo(d)
    assert set_value(d, "channel", 250).commitChanges()
    assert d.session.site.channel == 250
    d.click(d.dock.history.undo)
    assert (d.session.site.channel, d.rows("Sites")[0]["channel"]) == (240, 240)


def a_save_in_edit_mode_holds_the_edits(d):
    start_demo(d)
    layer = set_value(d, "name", "Edited")
    added = QgsFeature(layer.fields())
    added["name"], added["channel"], added["class"] = "Added", 250, "A"
    added.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(-91.0, 38.0)))
    layer.addFeature(added)
    set_value(d, "licensee", "Mine", "Stations (DEMO DATA, made up)")
    found = without_the_plugin(save(d, d.folder / "p" / "a.qgz"))
    assert [site["name"] for site in found["Sites"]][::2] == ["Edited", "Added"]
    assert found["Stations (DEMO DATA, made up)"][0]["licensee"] == "Mine"


def a_field_that_the_user_adds_is_kept(d):
    start_demo(d)
    layer = d.layer("Sites")
    layer.startEditing()
    layer.addAttribute(QgsField("owner", QVariant.String))
    assert set_value(d, "owner", "County").commitChanges()
    move(d, *CLEAR_SITE)
    reopen(d, save(d, d.folder / "a.qgz"))
    assert d.rows("Sites")[0]["owner"] == "County"


def a_filter_on_the_sites_deletes_none(d):
    start_demo(d)
    d.layer("Sites").setSubsetString("verdict = 'short'")
    assert set_value(d, "name", "Shown").commitChanges()
    reopen(d, save(d, d.folder / "a.qgz"))
    assert len(sites(d)) == 2


def an_unreadable_field_does_not_cost_a_site_its_others(d):
    start_demo(d)
    d.session.edit(channel=250, station_class="C3", facility_id=77)
    assert set_value(d, "zone", "IV").commitChanges()
    move(d, *CLEAR_SITE)
    row = d.rows("Sites")[0]
    assert (row["channel"], row["class"], row["facility_id"], row["zone"]) == (250, "C3", 77, "IV")
    assert "No verdict" in d.banner and "'IV'" in d.session.problem
    d.choose(d.dock.details.zone, "")
    assert (d.session.study.proposal.point, d.session.study.proposal.channel) == (CLEAR_SITE, 250)


def removing_the_sites_layer_loses_no_site(d):
    start_demo(d)
    d.project.removeMapLayer(d.layer("Sites").id())
    d.settle()
    assert "SHORT" in d.banner and [line.verdict for line in d.dock.sites.table.rows.items] == ["short", "clear"]
    move(d, *CLEAR_SITE)
    assert [site["verdict"] for site in d.rows("Sites")] == ["clear", "clear"]


def a_study_of_a_newer_format_is_never_written(d):
    start_demo(d)
    path = save(d, d.folder / "p" / "a.qgz")
    d.iface.newProject(False)
    sql(path.with_name("a study.gpkg"), "UPDATE broadcast_spacing_format SET version = 99")
    before = contents(path.parent)
    reopen(d, path)
    move(d, *CLEAR_SITE)
    d.dock.data.load_demo()
    assert "newer Broadcast Spacing" in d.banner
    save(d)
    d.iface.newProject(False)
    d.settle()
    assert {**contents(path.parent), "a.qgz": ""} == {**before, "a.qgz": ""}


def picking_ends_when_the_user_turns_to_something_else(d):
    start_demo(d)

    def export():
        d.answer(lambda dialog: dialog.reject())
        d.click(d.dock.export)

    for turn in (
        lambda: d.type(d.dock.form.locator, "Rolla, MO"),
        export,
        lambda: d.session.select(next(iter(d.session.book.sites))),
        lambda: d.tab(d.dock.sites),
    ):
        d.click(d.dock.form.pick)
        assert d.canvas.mapTool() is d.dock.tool
        turn()
        assert d.canvas.mapTool() is not d.dock.tool and not d.dock.form.pick.isChecked()


def finding_another_town_starts_another_site(d):
    start_demo(d)
    for town in ("Rolla, MO", "Sedalia, MO"):
        d.type(d.dock.form.locator, town)
    assert names(d)[2:] == ["Rolla, MO", "Sedalia, MO"]


def changing_the_service_leaves_no_junk_site(d):
    start_demo(d)
    d.type(d.dock.form.locator, "DEMO1")
    d.choose(d.dock.form.service, "LPFM")
    d.type(d.dock.form.locator, "Rolla, MO")
    assert [(site["name"], site["service"]) for site in d.rows("Sites")][2:] == [("DEMO1", "FM"), ("Rolla, MO", "LPFM")]


def an_added_allotment_is_undone_and_saved_like_a_site(d):
    start_demo(d)
    move(d, *CLEAR_SITE)

    def fill(dialog):
        dialog.cities[0].setText("Testville, MO")
        dialog.boxes[0]["post_office"].setText("38.5, -91.3")
        dialog.accept()

    d.answer(fill)
    d.dock.details.add_allotment()
    assert "Testville" in d.banner
    d.click(d.dock.history.undo)
    assert "CLEAR" in d.banner and not d.rows("Added stations")
    d.click(d.dock.history.redo)
    reopen(d, save(d, d.folder / "a.qgz"))
    assert "Testville" in d.banner


def the_applicant_belongs_to_the_study(d):
    def export(**typed):
        def fill(dialog):
            seen.update({name: box.text() for name, box in dialog.boxes.items()})
            for name, text in typed.items():
                dialog.boxes[name].setText(text)
            dialog.accept()

        seen = {}
        d.answer(fill, lambda dialog: dialog.reject())
        d.click(d.dock.export)
        return seen["applicant"], seen["preparer"]

    start_demo(d)
    export(applicant="Lake Radio", preparer="The preparer")
    assert d.dock.history.undo.text() == "Undo change the exhibit's text"
    reopen(d, save(d, d.folder / "a.qgz"))
    assert export() == ("Lake Radio", "The preparer")
    d.iface.newProject(False)
    start_demo(d)
    assert export() == ("", "The preparer")


def an_export_cannot_take_the_place_of_the_study_or_its_stations(d):
    start_demo(d)
    path = save(d, d.folder / "p" / "a.qgz")
    before = contents(path.parent)
    for name in ("a study", "a stations"):  # with no ending, so that the file dialog does not ask
        d.answer(d.file(path.with_name(name)))
        d.dock.exports.ask_file("GPKG")
        assert "would be lost" in d.dock.messages.last
    assert contents(path.parent) == before


def unsaved_work_outlives_a_reload_of_the_plugin(d):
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


def a_duplicate_of_our_layers_is_the_users_own(d):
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


def a_name_that_is_typed_but_not_entered_is_saved(d):
    start_demo(d)
    path = save(d, d.folder / "a|b.qgz")
    d.tab(d.dock.details)
    d.dock.details.name.selectAll()
    QTest.keyClicks(d.dock.details.name, "Typed")
    assert d.project.isDirty()
    save(d)
    reopen(d, path)
    assert names(d)[0] == "Typed" and "SHORT" in d.banner


def qgis_own_undo_of_a_table_edit_is_an_undo_here_too(d):
    start_demo(d)
    set_value(d, "channel", 250).undoStack().undo()
    d.pause()
    assert d.session.site.channel == 240 and d.dock.history.undo.text() == "Undo add 2 sites"


def a_pasted_site_does_not_keep_anothers_verdict(d):
    start_demo(d)
    layer, pasted = d.layer("Sites"), d.rows("Sites")[1]
    pasted.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(*reversed(SHORT_SITE))))
    assert layer.startEditing() and layer.addFeature(pasted)
    d.pause()
    assert [site["verdict"] for site in d.rows("Sites")] == ["short", "clear", "short"]


def undoing_a_new_field_leaves_the_results(d):
    start_demo(d)
    layer = d.layer("Sites")
    assert layer.startEditing() and layer.addAttribute(QgsField("fid", QVariant.String)) and layer.commitChanges()
    d.pause()
    save(d, d.folder / "a.qgz")
    assert not d.project.isDirty()
    d.click(d.dock.history.undo)
    assert [site["verdict"] for site in d.rows("Sites")] == ["short", "clear"] and "fid" not in layer.fields().names()


def a_stations_file_that_is_pointed_at_again_is_not_edited_in_place(d):
    start_demo(d)
    path, layer = save(d, d.folder / "p" / "a.qgz"), d.session.feed.layer
    before = contents(path.parent)
    layer.setDataSource(f"{path.with_name('a stations.gpkg')}|layername=stations", layer.name(), "ogr")
    d.pause(300)
    assert set_value(d, "licensee", "Mine", layer.name()).commitChanges()
    assert contents(path.parent) == before


def work_restored_after_a_later_save_joins_it(d):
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
