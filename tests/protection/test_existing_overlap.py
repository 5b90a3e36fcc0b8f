"""73.509(d): an existing overlap may stay only if neither the overlap caused nor the overlap received grows."""

import pytest

from broadcast_spacing.plugin.core.station import Station
from pairs import only, other, ours, settle
from plain_contours import reach_km

# ERP and HAAT. Power lengthens the interfering contour more than height does, and height the protected one.
STRONG_AND_LOW, WEAK_AND_HIGH, WEAK_AND_LOW = (6.0, 30.0), (0.5, 150.0), (3.0, 30.0)
THEIRS, APART_KM = (3.0, 100.0), 70


def depths_km(facility):
    """How far the contours overlap on level ground: where we interfere, and where we are interfered with."""
    return [
        reach_km(*one, 40, "F(50,10)") + reach_km(*another, 60, "F(50,50)") - APART_KM
        for one, another in ((facility, THEIRS), (THEIRS, facility))
    ]


@pytest.mark.parametrize(
    ("licensed", "proposed", "grows", "verdict"),
    [
        (WEAK_AND_HIGH, STRONG_AND_LOW, [True, False], "short"),
        (STRONG_AND_LOW, WEAK_AND_HIGH, [False, True], "short"),
        (WEAK_AND_LOW, STRONG_AND_LOW, [True, True], "short"),
        (STRONG_AND_LOW, WEAK_AND_LOW, [False, False], "review"),
    ],
)
def test_an_overlap_that_grows_is_not_excused_by_one_that_shrinks(licensed, proposed, grows, verdict):
    before, after = depths_km(licensed), depths_km(proposed)
    assert min(before + after) > 0 and [new > old for new, old in zip(after, before)] == grows
    own = Station(*ours().point, "FM", 210, "KOWN", 7, "A", erp_kw=licensed[0], haat_m=licensed[1])
    site = ours(210, facility_id=7, erp_kw=proposed[0], haat_m=proposed[1])
    assert only(settle(site, own, other(APART_KM, 210, erp_kw=THEIRS[0], haat_m=THEIRS[1]))).verdict == verdict
