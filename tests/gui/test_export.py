"""Which sites an export holds, and where it goes."""

from pathlib import Path

from osgeo import ogr

from broadcast_spacing.plugin.layers import settings
from gui.document_steps import load, move, names, save, start_demo, stations_file
from gui.exhibit_steps import first_page_of, in_dialog


def test_a_workbook_from_the_list_holds_every_site(d):
    start_demo(d)
    d.tab(d.dock.sites)
    d.answer(lambda dialog: (d.screenshot("which_sites", dialog), dialog.accept()), d.file(d.folder / "all.xlsx"))
    d.dock.exports.ask_file("XLSX")
    book = ogr.Open(str(d.folder / "all.xlsx"))
    assert [row["name"] for row in book.GetLayerByName("sites")] == names(d)


def test_every_spreadsheet_and_map_file_asks_which_sites(d):
    def look(dialog):
        seen.append((dialog.every_site.isVisible(), dialog.selected_sites.isVisible(), dialog.in_hand.isChecked()))
        dialog.reject()

    start_demo(d)
    seen = []
    for file_format in ("CSV", "XLSX", "GPKG", "KML"):
        d.answer(look)
        d.dock.exports.ask_file(file_format)
    assert seen == [(True, False, True)] * 4


def test_the_copied_table_names_its_site(d):
    start_demo(d)
    d.dock.exports.copy_table()
    assert d.session.site.name in d.dock.messages.last


def _saved_after_an_import(d):
    d.open_dock()
    d.answer(d.file(stations_file(d, "s.csv", ("KAAA", 240, 38.0))), lambda preview: preview.reject())
    d.dock.data.ask_import(True)
    d.settle()
    load(d, d.folder / "s.csv")
    move(d, 38.5, -98.5)
    return save(d, d.folder / "job" / "a.qgz").parent


def _folder_offered(d):
    def look(dialog):
        seen.append(Path(dialog.directory().absolutePath()))
        dialog.reject()

    seen = []
    in_dialog(d, lambda dialog: dialog.accept(), look)
    return seen[0]


def test_an_export_starts_in_the_saved_projects_folder(d):
    folder = _saved_after_an_import(d)
    assert _folder_offered(d) == folder


def test_the_next_export_starts_where_this_projects_last_one_went(d):
    filing = _saved_after_an_import(d) / "filing"
    filing.mkdir()
    d.answer(d.file(filing / "one.csv"))
    d.dock.exports.ask_file("CSV")
    assert _folder_offered(d) == filing


def test_an_export_in_three_steps_leaves_a_saved_project_unchanged(d):
    def accept(dialog):
        d.screenshot("export", dialog)
        asked.extend(name for name, box in dialog.boxes.items() if box.isVisible())
        dialog.accept()

    asked = []
    start_demo(d)
    settings.EXHIBIT_FIELDS["preparer"].set("The last study's preparer")
    save(d, d.folder / "a.qgz")
    in_dialog(d, accept, d.file(d.folder / "a.pdf"))
    assert asked == ["applicant", "preparer"] and "The last study's preparer" in first_page_of(d.folder / "a.pdf")
    assert not d.session.project.isDirty()
