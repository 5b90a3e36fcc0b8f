"""What the exhibit says of a facility, in words that the Antenna tab shares."""

import numpy as np
import pytest
from terrains import level_ground

from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import Ground
from broadcast_spacing.plugin.core.proposal import proposal_of
from broadcast_spacing.plugin.exhibit import facility_text
from broadcast_spacing.plugin.exhibit.words.filing import all_filed
from support import KANSAS, north_of, site, station

HILLTOP = level_ground(*KANSAS, 433.0)
LICENSED = station(0, "FM", 283, "C2", call_sign="KAAA", facility_id=7, erp_kw=6.7, haat_m=400.0, rcamsl_m=525.0)
MOVED = proposal_of(LICENSED).moved(*north_of(KANSAS, 3))


def facility(proposal, site_m=194.0, own=(LICENSED,)):
    """The average terrain is 118 m."""
    return study_facility(proposal, Ground(site_m, np.full(360, 118.0), "made up"), own=own)


def printed(found):
    return " ".join(all_filed(text for texts in facility_text.chapters(found, HILLTOP).values() for text in texts))


@pytest.mark.parametrize(
    "proposal",
    [MOVED, MOVED._replace(rcamsl_m=525.0), MOVED._replace(haat_m=None)],
    ids=["dragged", "moved in a table", "no height"],
)
def test_a_haat_that_came_along_is_not_printed_as_the_proposal(proposal):
    found = facility(proposal)
    rows = dict(facility_text.particulars(found))
    assert (rows["Height"], rows["Contours assume"]) == ("Not given", "400 m HAAT")
    assert "not given for this site; the contours assume 400 m HAAT" in printed(found)
    assert "324 m" not in printed(found) + facility_text.headline(found)[0]  # the tower that it would take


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


def test_a_license_stands_where_the_computed_haat_differs():
    text = printed(facility(proposal_of(LICENSED), site_m=433.0))
    assert "Licensed as Class C2 with 6.7 kW at 400 m HAAT. The HAAT computed from this terrain, 407 m, differs" in text
    assert "C1" not in text


@pytest.mark.parametrize(
    ("erp_kw", "haat_m", "words"),
    [
        (4.1, 122.0, "Class A facilities. Class A allows 4.1 kW at 122 m HAAT."),
        (6.04, 100.0, "6.04 kW passes too, since it is rounded to 6 kW."),
        (6.0, 122.0, "is more than Class A allows: at most 4.1 kW"),
    ],
)
def test_power_above_the_figure_allowed_is_explained_or_warned_of(erp_kw, haat_m, words):
    text = printed(facility(site("FM", 240, "A")._replace(erp_kw=erp_kw, haat_m=haat_m), own=()))
    assert words in text


def test_power_that_passes_by_the_rounded_distance_says_so():
    text = printed(facility(MOVED, own=()))
    assert "6.7 kW passes too: its reference distance, 52.4" in text and "within the class's 52 km (73.211(b))" in text
