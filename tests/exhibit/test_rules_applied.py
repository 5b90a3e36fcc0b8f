import pytest
from shapely.geometry import box
from terrains import level_ground

from broadcast_spacing.plugin.core.contours.community import Community
from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import ground_at
from broadcast_spacing.plugin.core.contours.places import place_of
from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.exhibit.content import rules_applied
from support import FAR_AWAY, KANSAS, rulebook, site


@pytest.mark.parametrize(
    ("tuning", "added"),
    [
        (("FM", 240, "A"), "73.210 73.212 73.313 73.315 73.333"),
        (("FM", 210, "A"), "73.210 73.212 73.313 73.333 73.515"),
        (("LPFM", 240), "73.313 73.333 73.811"),
        (("DTV", 30), "73.618 73.619 73.699"),
        (("TV", 9), "73.684 73.685 73.699"),
    ],
)
def test_the_contour_rules_that_were_used_are_listed(tuning, added):
    proposal, book = site(*tuning)._replace(erp_kw=0.1, haat_m=30.0), rulebook(*FAR_AWAY)
    town = Community(place_of("Town", "KS", box(-98.51, 38, -98.5, 38.01), "made up"))
    facility = study_facility(proposal, ground_at(level_ground(*KANSAS), *KANSAS, proposal.channel), town)
    more = set(rules_applied(Study(book, proposal, facility=facility))) - set(rules_applied(Study(book, proposal)))
    assert sorted(line.split()[2].rstrip(",") for line in more) == added.split()
