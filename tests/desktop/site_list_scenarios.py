"""Several sites, and their list. Each function of one argument is a behaviour."""

from contour_steps import another_service_here
from protection_steps import columns_in_view

from document_steps import start_demo


def _town_in_two_services(d):
    start_demo(d)
    d.choose(d.dock.form.service, "TV")
    d.type(d.dock.form.locator, "Grand Coulee, WA")
    d.session.edit(channel=7)
    before = d.session.site
    another_service_here(d, "DTV")
    return before


def another_service_at_the_same_point_keeps_the_town(d):
    before, site = _town_in_two_services(d), d.session.site
    assert (site.service, site.community, site.state) == ("DTV", "Grand Coulee", "WA")
    assert (site.point, site.point_kind) == (before.point, before.point_kind)


def another_service_at_a_stations_point_leaves_its_community(d):
    start_demo(d)
    d.type(d.dock.form.locator, "DEMO1")
    assert d.session.site.community
    another_service_here(d, "LPFM")
    assert not d.session.site.community


def the_list_tells_sites_of_two_services_apart(d):
    _town_in_two_services(d)
    d.tab(d.dock.sites)
    d.screenshot("sites_of_two_services")
    assert "Channel" in columns_in_view(d.dock.sites.table)
