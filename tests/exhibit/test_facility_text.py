"""What the exhibit says of a facility, in words that the Antenna tab shares."""

import numpy as np
import pytest
from terrains import level_ground

from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import Ground
from broadcast_spacing.plugin.core.proposal import proposal_of
from broadcast_spacing.plugin.exhibit import facility_text
from support import KANSAS, north_of, site, station

HILLTOP = level_ground(*KANSAS, 433.0)
LICENSED = station(0, "FM", 283, "C2", call_sign="KAAA", facility_id=7, erp_kw=6.7, haat_m=400.0, rcamsl_m=525.0)
MOVED = proposal_of(LICENSED).moved(*north_of(KANSAS, 3))


def facility(proposal, site_m=194.0, own=(LICENSED,)):
    """The average terrain is 118 m."""
    return study_facility(proposal, Ground(site_m, np.full(360, 118.0), "made up"), own=own)


def printed(found):
    return " ".join(facility_text.lines(found, HILLTOP))


@pytest.mark.parametrize(
    "proposal",
    [MOVED, MOVED._replace(rcamsl_m=525.0), MOVED._replace(haat_m=None)],
    ids=["dragged", "moved in a table", "no height"],
)
def test_a_haat_that_came_along_is_assumed_and_names_the_tower_that_it_needs(proposal):
    found = facility(proposal)
    assert facility_text.headline(found)[0].endswith("(height assumed)")
    assert (
        "The licensed HAAT of KAAA, 400 m, is assumed. It needs an antenna 324 m above ground here, "
        "against 92 m today. Enter the real tower's height above ground."
    ) in printed(found)


def test_an_assumed_haat_may_lie_below_the_ground():
    assert "puts the antenna 82 m below ground here" in printed(facility(MOVED, site_m=600.0))


def test_the_class_height_names_its_tower_too():
    assert "HAAT, 100 m, needs an antenna 24 m above ground" in printed(facility(site("FM", 240, "A"), own=()))


@pytest.mark.parametrize("proposal", [proposal_of(LICENSED), MOVED._replace(haat_m=None, height_agl_m=92.0)])
def test_a_height_that_belongs_to_the_site_is_not_assumed(proposal):
    assert "assumed" not in printed(facility(proposal, own=[LICENSED._replace(height_agl_m=92.0)]))


@pytest.mark.parametrize(
    ("height", "words"),
    [
        ({"haat_m": 150.0}, "150.0 m HAAT, not computed. Computed from it: 268 m above sea level and 74 m above gr"),
        ({"height_agl_m": 74.0}, "74.0 m above ground. Computed from it: 268 m above sea level and 150 m HAAT"),
        ({"rcamsl_m": 268.0}, "268.0 m above sea level. Computed from it: 74 m above ground and 150 m HAAT"),
    ],
)
def test_the_height_that_was_given_is_told_from_those_that_follow(height, words):
    assert f"Height given: {words}" in printed(facility(MOVED._replace(**{"haat_m": None, **height})))
