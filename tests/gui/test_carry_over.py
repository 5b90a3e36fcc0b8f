"""Entering an antenna, and what the next site takes of it."""

from gui.contour_steps import CARDIOID, HILL, enter, shown
from gui.document_steps import load, move, tune


def start(d, call_sign="KAAA"):
    rows = ["call,facility_id,service,channel,class,lat,lon,erp_kw,haat_m,pattern,rotation"]
    pattern = CARDIOID.replace(" ", ":").replace("\n", " ")
    rows += [f"KAAA,11,FM,242,C2,47.3,-122.2,6.7,400,{pattern},40", f"KBBB,12,FM,280,A,47.4,-122.1,3,90,{pattern},40"]
    (d.folder / "stations.csv").write_text("\n".join(rows))
    load(d, d.folder / "stations.csv")
    d.type(d.dock.form.locator, call_sign)
    move(d, *HILL)
    d.tab(d.dock.antenna)


def pattern(d, fill):
    d.answer(lambda dialog: (fill(dialog), dialog.accept()))
    d.click(d.dock.antenna.pattern)


def test_an_lpfm_after_a_station_starts_from_its_class(d):
    start(d)
    d.choose(d.dock.form.service, "LPFM")
    d.type(d.dock.form.locator, "Yakima, WA")
    tune(d)
    d.tab(d.dock.antenna)
    assert shown(d, "erp_kw") == "100 W (assumed)" and not d.session.site.has_antenna and not d.session.site.pattern


def test_a_town_takes_nothing_of_the_last_station(d):
    start(d)
    enter(d, erp_kw=2)
    d.type(d.dock.form.locator, "Yakima, WA")
    site = d.session.site
    assert (site.facility_id, site.community, site.has_antenna, site.pattern) == (None, "Yakima", False, "")
    assert not d.session.has_channel


def test_another_class_leaves_the_stations_facilities_until_undone(d):
    start(d)
    d.choose(d.dock.form.fm_class, "A")
    assert shown(d, "erp_kw") == "6 (assumed)" and "left behind" in d.dock.messages.last
    d.session.history.undo()
    assert shown(d, "erp_kw") == "6.7"


def test_a_site_stays_non_directional_without_its_erp(d):
    start(d)
    pattern(d, lambda dialog: dialog.clear.click())
    d.dock.antenna.form.typed.emit("erp_kw", "")
    antenna = d.session.contours.site.facility.antenna
    assert (d.session.site.erp_kw, antenna.erp_kw, antenna.directional, antenna.pattern) == (None, 6.7, False, None)


def test_a_site_without_its_erp_can_be_made_non_directional(d):
    start(d)
    d.session.edit(erp_kw=None, haat_m=None, directional=None, pattern="", rotation=0.0)
    assert d.session.contours.site.facility.antenna.pattern
    pattern(d, lambda dialog: dialog.clear.click())
    assert not d.session.contours.site.facility.antenna.directional
