"""A height that comes along to new ground."""

from gui.contour_steps import agree, services
from gui.document_steps import give_height, move
from gui.protection_steps import among, settle

WEST_TIGER = (47.503889, -121.974722)


def _moved_up(d, haat_m=100):
    """A station from the lowland, on a summit 640 m above the average terrain and 28 km from a second adjacent."""
    with services(d):
        among(d, f"KLOW,11,FM,240,A,47.6,-122.3,0.1,{haat_m},,", "KAAA,12,FM,242,A,47.5039,-122.3465,3,90,,")
        d.type(d.dock.form.locator, "KLOW")
        move(d, *WEST_TIGER)
        settle(d, agree)


def test_a_height_that_came_along_is_shown_as_assumed_and_asked_for(d):
    _moved_up(d, haat_m=700)
    assert d.session.site.haat_m == 700 and "Antenna assumed " in d.banner and d.step == "height"
    d.tab(d.dock.antenna)
    box = d.dock.antenna.form.boxes["haat_m"]
    assert (box.text(), box.placeholderText()) == ("", "700 (assumed)")
    give_height(d, 60)
    assert (d.session.site.height_agl_m, d.session.site.haat_m) == (60, None)
    assert "assumed" not in d.banner and d.step != "height"


def test_a_clear_verdict_by_contours_says_that_its_height_is_assumed(d):
    _moved_up(d, haat_m=700)
    d.session.edit(erp_kw=0.001)
    d.screenshot("clear_at_an_assumed_height")
    assert "as far as studied" in d.banner and "Antenna assumed " in d.banner


def test_the_list_of_sites_gives_no_plain_power_at_an_assumed_height(d):
    _moved_up(d, haat_m=700)
    d.tab(d.dock.sites)
    d.settle()
    (klow,) = (one for one in d.dock.sites.table.rows.items if one.name == "KLOW")
    assert klow.working.text.endswith("kW, height?") and klow.working.grade == "review"


def test_the_list_of_sites_gives_no_plain_power_for_a_buried_antenna(d):
    _moved_up(d)
    d.session.edit(service="LPFM", channel=280)
    d.session.edit(erp_kw=0.1, haat_m=30.0)
    d.tab(d.dock.sites)
    d.settle()
    assert d.session.study.facility.is_height_impossible
    assert [one.working.grade for one in d.dock.sites.table.rows.items if one.name == "KLOW"] in ([""], ["review"])


def test_a_buried_antenna_is_named_in_the_box_until_its_height_is_given(d):
    _moved_up(d)
    assert "below ground" in d.banner and "below ground" in d.dock.messages.last
    d.take_step("height")
    give_height(d, 60)
    assert d.session.site.height_agl_m == 60 and "below ground" not in d.banner
