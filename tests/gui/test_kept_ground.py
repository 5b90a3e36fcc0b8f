"""A saved project holds the ground that its checks needed, also where that is far from any site."""

import numpy as np
import pytest
import terrains

from broadcast_spacing.plugin.core.checks.assessment import assessment_of
from broadcast_spacing.plugin.core.proposal import Claim, Proposal
from gui import contour_steps as steps
from gui.document_steps import load, move, save

STATIONS = """call,facility_id,service,channel,class,lat,lon,erp_kw,haat_m,community,state
KOWN,11,FM,240,A,38.00,-98.50,3,90,Square,KS
KBIG,12,FM,280,C1,38.00,-99.20,100,299,Elsewhere,KS
"""
UPGRADE = Proposal(38.0, -98.5, "FM", 240, "C1", "Upgrade", facility_id=11, community="Square", state="KS")
FILL_IN = Proposal(38.0, -98.65, "FM_TRANSLATOR", 250, name="Fill-in", erp_kw=0.05, height_agl_m=30.0)


def checks(d, rule):
    site = [one.proposal for one in d.session.book.sites.values()][1]
    found = assessment_of(d.session.contours.basis.study(site, d.session.feed.rulebook)).checks
    return [(one.result, str(one.note)) for one in found if rule in one.rule]


@pytest.mark.parametrize(
    ("site", "rule"),
    [
        (UPGRADE._replace(allotment_lat=38.0, allotment_lon=-98.15), "73.203"),
        (FILL_IN._replace(claims=(Claim("fill_in", "KBIG", 250),)), "74.1201"),
    ],
)
def test_a_site_that_is_not_in_hand_gives_the_same_check_offline(d, site, rule):
    (d.folder / "stations.csv").write_text(STATIONS)
    load(d, d.folder / "stations.csv")
    move(d, 38.0, -98.5)
    d.session.state_completeness(True)
    d.tab(d.dock.antenna)
    slope = 400.0 + np.mgrid[:200, :300].sum(axis=0)
    steps.use_file(d, terrains.write_raster(d.folder / "slope.tif", slope, (-100.0, 0.01, 0, 39.0, 0, -0.01)))
    towns = d.project.addMapLayer(steps.square("Square", 37.98, -98.5, 0.04))
    d.session.contours.supply.use_layers(towns.id(), "")
    first = d.session.site_id
    d.session.select(d.session.book.add([site])[0])
    d.settle()
    d.session.select(first)
    d.settle()
    project = save(d, d.folder / "study" / "a.qgz")
    before = checks(d, rule)
    assert [result for result, _ in before] == ["met"], before
    (d.folder / "slope.tif").unlink()
    steps.on_another_computer(d, project)
    assert checks(d, rule) == before
