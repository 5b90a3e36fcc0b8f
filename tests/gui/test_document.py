"""A study is a document."""

import shutil

from qgis.PyQt.QtTest import QTest

from gui.document_steps import (
    CLEAR_SITE,
    SHORT_SITE,
    contents,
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
from gui.driver import LEFT


def test_save_as_stands_alone_and_leaves_the_original_untouched(d):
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


def test_a_saved_project_draws_without_the_plugin(d):
    start_demo(d)
    rings = len(d.rows("Separation rings"))
    found = without_the_plugin(save(d, d.folder / "a.qgz"))
    assert [site["verdict"] for site in found["Sites"]] == ["short", "clear"]
    assert len(found["Separation rings"]) == rings > 0


def test_saving_again_makes_no_more_files(d):
    start_demo(d)
    path = save(d, d.folder / "p" / "a.qgz")
    first = sorted(contents(path.parent))
    for step in range(2):
        move(d, 38.5 + step / 10, -91.0)
        save(d)
        reopen(d, path)
    assert sorted(contents(path.parent)) == first


def test_no_saved_file_is_in_wal_mode(d):
    start_demo(d)
    path = save(d, d.folder / "p" / "a.qgz")
    reopen(d, path)
    save(d)
    assert {journal_mode(one) for one in path.parent.glob("*.gpkg")} == {"delete"}
    assert not list(path.parent.glob("*-wal"))


def test_a_copy_of_the_project_file_is_not_changed_by_saving_the_original(d):
    start_demo(d)
    path, before = save(d, d.folder / "p" / "a.qgz"), sites(d)
    shutil.copy(path, path.with_name("b.qgz"))
    move(d, *CLEAR_SITE)
    save(d)
    reopen(d, path.with_name("b.qgz"))
    assert sites(d) == before


def test_an_edit_made_without_the_plugin_is_taken_up(d):
    start_demo(d)
    path = save(d, d.folder / "a.qgz")
    d.iface.newProject(False)
    sql(d.folder / "a study.gpkg", "UPDATE sites SET name = 'Elsewhere' WHERE fid = 1")
    reopen(d, path)
    assert names(d)[0] == "Elsewhere"


def test_a_study_of_a_newer_format_is_never_written(d):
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


def test_picking_ends_when_the_user_turns_to_something_else(d):
    start_demo(d)

    def export():
        d.answer(lambda dialog: dialog.reject())
        d.click(d.dock.export)

    for turn in (
        export,
        lambda: d.type(d.dock.form.locator, "Rolla, MO"),
        lambda: d.session.select(next(iter(d.session.book.sites))),
        lambda: d.tab(d.dock.sites),
    ):
        d.click(d.dock.form.pick)
        assert d.canvas.mapTool() is d.dock.tool
        turn()
        assert d.canvas.mapTool() is not d.dock.tool and not d.dock.form.pick.isChecked()


def test_finding_another_town_starts_another_site(d):
    start_demo(d)
    for town in ("Rolla, MO", "Sedalia, MO"):
        d.type(d.dock.form.locator, town)
    assert names(d)[2:] == ["Rolla, MO", "Sedalia, MO"]


def test_changing_the_service_leaves_no_junk_site(d):
    start_demo(d)
    d.type(d.dock.form.locator, "DEMO1")
    d.choose(d.dock.form.service, "LPFM")
    d.type(d.dock.form.locator, "Rolla, MO")
    assert [(site["name"], site["service"]) for site in d.rows("Sites")][2:] == [("DEMO1", "FM"), ("Rolla, MO", "LPFM")]


def test_an_added_allotment_is_undone_and_saved_like_a_site(d):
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


def test_the_applicant_belongs_to_the_study(d):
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


def test_an_export_cannot_take_the_place_of_the_study_or_its_stations(d):
    start_demo(d)
    path = save(d, d.folder / "p" / "a.qgz")
    before = contents(path.parent)
    for name in ("a study", "a stations"):  # with no ending, so that the file dialog does not ask
        d.answer(d.file(path.with_name(name)))
        d.dock.exports.ask_file("GPKG", every_site=True)
        assert "would be lost" in d.dock.messages.last
    assert contents(path.parent) == before


def test_a_name_that_is_typed_but_not_entered_is_saved(d):
    start_demo(d)
    path = save(d, d.folder / "a|b.qgz")
    d.tab(d.dock.details)
    d.dock.details.name.selectAll()
    QTest.keyClicks(d.dock.details.name, "Typed")
    assert d.project.isDirty()
    save(d)
    reopen(d, path)
    assert names(d)[0] == "Typed" and "SHORT" in d.banner


def test_a_drag_is_one_step(d):
    start_demo(d)
    d.click(d.dock.form.pick)
    QTest.mousePress(d.canvas.viewport(), LEFT, pos=d.pixel(*SHORT_SITE))
    for step in range(5):
        d.drag_to(38.6 - step / 100, -91.1)
    QTest.mouseRelease(d.canvas.viewport(), LEFT, pos=d.pixel(*CLEAR_SITE))
    d.click(d.dock.history.undo)
    assert d.session.site.point == SHORT_SITE


def test_a_save_leaves_the_last_message(d):
    start_demo(d)
    d.dock.messages.failure("Something to be read.")
    save(d, d.folder / "study" / "a.qgz")
    assert "Broadcast Spacing" in [item.objectName() for item in d.iface.messageBar().items()]
