"""Steps of the tests of the list of sites."""

from gui.contour_steps import agree, get, services
from gui.document_steps import start_demo, tune
from gui.protection_steps import SECOND_ADJACENT, among

LOW, FAR = {"erp_kw": 0.1, "height_agl_m": 5.0}, {"lat": 46.0, "lon": -119.0}
TOO_CLOSE = {"lat": 47.55, "lon": -122.33}


def import_towers(d, ask=False):
    start_demo(d)
    d.type(d.dock.form.locator, "DEMO1")
    rows = [f"Tower {number},Rolla,{37.9 + number / 50},-91.8" for number in range(12)]
    (d.folder / "towers.csv").write_text("\n".join(["name,city,lat,lon", *rows, "Typo,Rolla,74.52,-122", "Bad,,38.1,"]))
    d.dock.data.import_sites(d.folder / "towers.csv", previewed=ask)
    d.settle()


def lpfm_in(d, town):
    start_demo(d)
    d.choose(d.dock.form.service, "LPFM")
    d.type(d.dock.form.locator, town)
    tune(d)


def over_terrain(d, *towers):
    """Each tower is what it has unlike a 6 kW site, 20 m up, that is 28 km from a station to which 31 are required."""
    with services(d):
        among(d, SECOND_ADJACENT)
        site = d.session.site._replace(erp_kw=6.0, height_agl_m=20.0, name="Hill")
        d.session.add_sites([site], [d.session.site_id])
        d.tab(d.dock.antenna)
        get(d, agree)
    if towers:
        d.session.add_sites([site._replace(name=f"Tower {at}", **own) for at, own in enumerate(towers)])
    d.tab(d.dock.sites)
    return d.dock.sites.table
