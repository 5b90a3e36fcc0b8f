"""A height that comes along to new ground."""

from gui.contour_steps import agree, services
from gui.document_steps import move
from gui.protection_steps import among, height, settle

WEST_TIGER = (47.503889, -121.974722)


def _moved_up(d, *answers, haat_m=100):
    """A station from the lowland, on a summit 640 m above the average terrain and 28 km from a second adjacent."""
    with services(d):
        among(d, f"KLOW,11,FM,240,A,47.6,-122.3,0.1,{haat_m},,", "KAAA,12,FM,242,A,47.5039,-122.3465,3,90,,")
        d.type(d.dock.form.locator, "KLOW")
        move(d, *WEST_TIGER)
        settle(d, *answers)
        d.settle()


def _keep(dialog):
    dialog.keep.click()


def _declined(d):
    _moved_up(d, _keep, agree, lambda dialog: (d.screenshot("height_question", dialog), dialog.reject()))


def test_settling_asks_for_the_height_of_a_station_that_has_moved(d):
    _moved_up(d, lambda dialog: (d.screenshot("height_of_a_move", dialog), height(60)(dialog)), agree)
    assert (d.session.site.height_agl_m, d.session.site.haat_m) == (60, None)
    assert not d.dock.banner.height_line.isVisible() and "assumed" not in d.banner


def test_settling_asks_again_for_a_height_that_the_terrain_buries(d):
    _moved_up(d, _keep, agree, height(60))
    assert (d.session.site.height_agl_m, d.session.site.haat_m) == (60, None)
    assert not d.dock.banner.height_line.isVisible()


def test_a_height_that_is_kept_is_shown_as_assumed(d):
    _moved_up(d, _keep, agree, haat_m=700)
    d.screenshot("assumed_height")
    line, box = d.dock.banner.height_line, d.dock.antenna.form.boxes["haat_m"]
    assert d.session.site.haat_m == 700 and line.isVisible() and "Antenna assumed " in line.text()
    d.dock.tabs.setCurrentWidget(d.dock.antenna)
    d.settle()
    assert (box.text(), box.placeholderText()) == ("", "700 (assumed)")


def test_a_clear_verdict_by_contours_says_that_its_height_is_assumed(d):
    _moved_up(d, _keep, agree, haat_m=700)
    d.session.edit(erp_kw=0.001)
    d.screenshot("clear_at_an_assumed_height")
    assert "as far as studied" in d.banner and d.dock.banner.height_line.isVisible()


def test_the_list_of_sites_gives_no_plain_power_at_an_assumed_height(d):
    _moved_up(d, _keep, agree, haat_m=700)
    d.tab(d.dock.sites)
    d.settle()
    (klow,) = (one for one in d.dock.sites.table.rows.items if one.name == "KLOW")
    assert klow.working.text.endswith("kW, height?") and klow.working.grade == "review"


def test_the_list_of_sites_gives_no_plain_power_for_a_buried_antenna(d):
    _declined(d)
    d.session.edit(service="LPFM", channel=280)
    d.session.edit(erp_kw=0.1, haat_m=30.0)
    d.tab(d.dock.sites)
    d.settle()
    assert d.session.study.facility.is_height_impossible
    assert [one.working.grade for one in d.dock.sites.table.rows.items if one.name == "KLOW"] in ([""], ["review"])


def test_a_buried_antenna_has_a_line_under_the_verdict(d):
    _declined(d)
    d.screenshot("buried_antenna")
    line = d.dock.banner.height_line
    assert line.isVisible() and "below ground" in line.text() and "below ground" in d.dock.messages.last


def test_the_line_of_a_buried_antenna_takes_its_height(d):
    _declined(d)
    d.answer(height(60))
    d.dock.banner.height_line.linkActivated.emit("height")
    assert d.session.site.height_agl_m == 60 and not d.dock.banner.height_line.isVisible()
