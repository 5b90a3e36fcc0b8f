"""Which sites an export holds, and where it goes."""

from pathlib import Path
from unittest.mock import patch

from fake_tiles import FakeTiles
from osgeo import ogr
from qgis.core import QgsLayoutItemPicture

from broadcast_spacing.plugin.layers import settings
from gui.contour_steps import agree, services
from gui.document_steps import load, move, names, reopen, save, start_demo, stations_file
from gui.exhibit_steps import first_page_of, in_dialog, listed
from gui.protection_steps import among, settle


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


def test_the_checklist_says_that_a_zone_has_no_map_until_the_street_map_comes(d):
    def to_designer(dialog):
        d.click(dialog.more)
        d.screenshot("export more", dialog)
        said = listed(dialog)
        dialog._open_designer()
        return said

    with services(d):
        among(d, "KDDD,14,FM,242,C2,47.55,-122.20,30,150,,", service="LPFM")
        d.session.edit(erp_kw=0.05, height_agl_m=20.0)
        settle(d, agree)
        assert "does not show that the area" in in_dialog(d, listed)
    with FakeTiles(), patch.object(d.dock.exports._iface, "openLayoutDesigner", create=True):
        assert "does not show that the area" not in in_dialog(d, to_designer)
    reopen(d, save(d, d.folder / "a.qgz"))
    (layout,) = d.session.project.layoutManager().layouts()
    pictures = [one for one in layout.items() if isinstance(one, QgsLayoutItemPicture)]
    assert any(one.picturePath().startswith("base64:") and not one.isMissingImage() for one in pictures)
