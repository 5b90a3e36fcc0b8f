"""What one site's antenna leaves to the next, and what is entered over a station's record."""

from gui.contour_steps import CARDIOID, HILL, enter, in_seattle, shown
from gui.document_steps import load, move, save


def with_a_directional_station(d, call="KDDD"):
    in_seattle(d, "")
    rows = ["call,facility_id,service,channel,class,lat,lon,erp_kw,haat_m,rcamsl_m,directional"]
    (d.folder / "more.csv").write_text("\n".join([*rows, f"{call},77,FM,280,C2,47.5,-122.0,6.7,400,600,1"]))
    load(d, d.folder / "more.csv")
    return d.session.feed.rulebook.stations.search(call)[0]


def in_pattern_dialog(d, fill):
    d.answer(lambda dialog: (fill(dialog), dialog.accept()))
    d.click(d.dock.antenna.pattern)
    d.settle()


def test_a_site_of_another_service_has_none_of_the_stations_facilities(d):
    station = with_a_directional_station(d)
    d.dock.form.locator.chosen.emit(station)
    assert d.session.site.erp_kw == 6.7
    d.choose(d.dock.form.service, "LPFM")
    move(d, *HILL)
    site = d.session.site
    assert (site.service, site.has_antenna, bool(site.directional)) == ("LPFM", False, False)


def test_a_new_site_keeps_the_power_but_not_the_height_above_sea(d):
    in_seattle(d, "")
    enter(d, erp_kw=2, rcamsl_m=900)
    d.session.new_site()
    move(d, 47.5, -122.2)
    assert (d.session.site.erp_kw, d.session.site.rcamsl_m) == (2, None)


def test_a_foot_mark_is_read_as_feet(d):
    in_seattle(d, "")
    enter(d, haat_m="300'")
    assert shown(d, "haat_m") == "91.44"


def test_another_station_can_be_made_non_directional_and_stays_so(d):
    with_a_directional_station(d)
    d.type(d.dock.antenna.whose.lineEdit(), "KDDD")
    enter(d, erp_kw=5)
    assert "DA" in d.dock.antenna.pattern.text()
    in_pattern_dialog(d, lambda dialog: dialog.clear.click())
    enter(d, erp_kw=4)
    assert "DA" not in d.dock.antenna.pattern.text()
    assert d.iface.addProject(str(save(d, d.folder / "study" / "a.qgz")))
    d.settle()
    d.tab(d.dock.antenna)
    d.type(d.dock.antenna.whose.lineEdit(), "KDDD")
    d.screenshot("antenna_entered")
    assert (shown(d, "erp_kw"), "DA" in d.dock.antenna.pattern.text()) == ("4", False)


def test_a_site_made_non_directional_stays_so_when_its_erp_is_emptied(d):
    station = with_a_directional_station(d)
    d.dock.form.locator.chosen.emit(station)
    d.tab(d.dock.antenna)
    in_pattern_dialog(d, lambda dialog: dialog.clear.click())
    enter(d, erp_kw="")
    assert "DA" not in d.dock.antenna.pattern.text()


def test_a_rotation_left_from_another_pattern_is_pointed_out(d):
    def paste_another(dialog):
        dialog.text.setPlainText(CARDIOID.replace("180 0.500", "180 0.510"))
        assert "rotated by 90°" in dialog.check.toPlainText()

    in_seattle(d, "")
    in_pattern_dialog(d, lambda dialog: (dialog.text.setPlainText(CARDIOID), dialog.rotation.setValue(90)))
    in_pattern_dialog(d, paste_another)
