"""The study's layers in the hands of QGIS's own tools."""

from qgis.core import QgsFeature, QgsField, QgsGeometry, QgsPointXY, QgsVectorLayer
from qgis.PyQt.QtCore import QVariant

from gui.document_steps import (
    CLEAR_SITE,
    SHORT_SITE,
    move,
    reopen,
    save,
    set_value,
    sites,
    start_demo,
    stations_file,
    without_the_plugin,
)


def test_an_edit_in_the_attribute_table_is_an_undoable_step(d):
    start_demo(d)
    assert set_value(d, "channel", 250).commitChanges()
    assert d.session.site.channel == 250
    d.click(d.dock.history.undo)
    assert (d.session.site.channel, d.rows("Sites")[0]["channel"]) == (240, 240)


def test_a_save_in_edit_mode_holds_the_edits(d):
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


def test_a_field_that_the_user_adds_is_kept(d):
    start_demo(d)
    layer = d.layer("Sites")
    layer.startEditing()
    layer.addAttribute(QgsField("owner", QVariant.String))
    assert set_value(d, "owner", "County").commitChanges()
    move(d, *CLEAR_SITE)
    reopen(d, save(d, d.folder / "a.qgz"))
    assert d.rows("Sites")[0]["owner"] == "County"


def test_a_filter_on_the_sites_deletes_none(d):
    start_demo(d)
    d.layer("Sites").setSubsetString("verdict = 'short'")
    assert set_value(d, "name", "Shown").commitChanges()
    reopen(d, save(d, d.folder / "a.qgz"))
    assert len(sites(d)) == 2


def test_an_unreadable_field_does_not_cost_a_site_its_others(d):
    start_demo(d)
    d.session.edit(channel=250, station_class="C3", facility_id=77)
    assert set_value(d, "zone", "IV").commitChanges()
    move(d, *CLEAR_SITE)
    row = d.rows("Sites")[0]
    assert (row["channel"], row["class"], row["facility_id"], row["zone"]) == (250, "C3", 77, "IV")
    assert "No verdict" in d.banner and "'IV'" in d.session.problem
    d.choose(d.dock.details.zone, "")
    assert (d.session.study.proposal.point, d.session.study.proposal.channel) == (CLEAR_SITE, 250)


def test_removing_the_sites_layer_loses_no_site(d):
    start_demo(d)
    d.project.removeMapLayer(d.layer("Sites").id())
    d.settle()
    assert "SHORT" in d.banner and [line.verdict for line in d.dock.sites.table.rows.items] == ["short", "clear"]
    move(d, *CLEAR_SITE)
    assert [site["verdict"] for site in d.rows("Sites")] == ["clear", "clear"]


def test_qgis_own_undo_of_a_table_edit_is_an_undo_here_too(d):
    start_demo(d)
    set_value(d, "channel", 250).undoStack().undo()
    d.pause()
    assert d.session.site.channel == 240 and d.dock.history.undo.text() == "Undo add 2 sites"


def test_a_pasted_site_does_not_keep_anothers_verdict(d):
    start_demo(d)
    layer, pasted = d.layer("Sites"), d.rows("Sites")[1]
    pasted.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(*reversed(SHORT_SITE))))
    assert layer.startEditing() and layer.addFeature(pasted)
    d.pause()
    assert [site["verdict"] for site in d.rows("Sites")] == ["short", "clear", "short"]


def test_undoing_a_new_field_leaves_the_results(d):
    start_demo(d)
    layer = d.layer("Sites")
    assert layer.startEditing() and layer.addAttribute(QgsField("fid", QVariant.String)) and layer.commitChanges()
    d.pause()
    save(d, d.folder / "a.qgz")
    assert not d.project.isDirty()
    d.click(d.dock.history.undo)
    assert [site["verdict"] for site in d.rows("Sites")] == ["short", "clear"] and "fid" not in layer.fields().names()


_UNREAD_BY_QGIS = "\nKNEAR,FM,240,A,38.1N,98.5W"


def _choose_text_layer(d, path):
    start_demo(d)
    layer = QgsVectorLayer(f"{path.as_uri()}?xField=lon&yField=lat&crs=EPSG:4269", "Mine", "delimitedtext")
    d.project.addMapLayer(layer)
    chosen, menu = layer, d.dock.stations.layers
    menu.aboutToShow.emit()
    d.click(next(one for one in menu.actions() if one.text() == chosen.name()))
    d.settle()
    move(d, 38.0, -98.5)
    d.session.state_completeness(True)
    d.settle()
    assert d.session.feed.layer is layer


def _notes(d):
    d.tab(d.dock.warnings)
    return d.dock.warnings.toPlainText()


def test_a_row_that_qgis_drops_from_the_chosen_layer_bars_a_clear_verdict(d):
    path = stations_file(d, "mine.csv")
    path.write_text(path.read_text() + _UNREAD_BY_QGIS)
    _choose_text_layer(d, path)
    assert d.session.study.verdict == "review"
    assert "1 of the rows of mine.csv (line 12)" in _notes(d)


def test_such_a_row_is_noticed_when_another_program_adds_it(d):
    path = stations_file(d, "mine.csv")
    _choose_text_layer(d, path)
    assert d.session.study.verdict == "clear"
    path.write_text(path.read_text() + _UNREAD_BY_QGIS)
    d.wait(lambda: d.session.study and d.session.study.verdict != "clear", 10)
    d.session.state_completeness(True)
    d.settle()
    assert d.session.study.verdict == "review" and "(line 12)" in _notes(d)


def test_an_import_of_sites_reads_the_row_that_qgis_would_drop(d):
    start_demo(d)
    (d.folder / "mine.csv").write_text(f"call,service,channel,class,lat,lon{_UNREAD_BY_QGIS}")
    d.dock.data.import_sites(d.folder / "mine.csv")
    d.settle()
    assert sites(d)[-1] == ("KNEAR", (38.1, -98.5))
