"""A study is a document. Each function is one behaviour; test_document.py plays them all in one QGIS."""

import shutil

import qgis.utils
from qgis.PyQt.QtTest import QTest

from document_steps import (
    CLEAR_SITE,
    contents,
    discard,
    journal_mode,
    move,
    names,
    reopen,
    save,
    sites,
    sql,
    start_demo,
    without_the_plugin,
)
from driver import PACKAGE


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
        d.dock.exports.ask_file("GPKG", every_site=True)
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
