import pytest
from exhibit.test_exhibit import prose, written
from shapely.geometry import box
from terrains import level_ground

from broadcast_spacing.plugin.core.contours.community import Community
from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import ground_at
from broadcast_spacing.plugin.core.contours.levels import Level
from broadcast_spacing.plugin.core.contours.places import place_of
from broadcast_spacing.plugin.core.protection import rules
from broadcast_spacing.plugin.core.protection.gap import CAUSED
from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.exhibit.content import result_of, rules_applied
from broadcast_spacing.plugin.exhibit.not_checked import not_checked
from broadcast_spacing.plugin.exhibit.words.statement import drafted, outcomes
from pairs import other, ours, settle
from support import FAR_AWAY, KANSAS, rulebook, site, study


@pytest.mark.parametrize(
    ("tuning", "added"),
    [
        (("FM", 240, "A"), "1.1310 73.210 73.212 73.313 73.315 73.333"),
        (("FM", 210, "A"), "1.1310 73.210 73.212 73.313 73.333 73.515"),
        (("LPFM", 240), "1.1310 73.313 73.333"),
        (("DTV", 30), "1.1310 73.618 73.619 73.699"),
        (("TV", 9), "1.1310 73.684 73.685 73.699"),
    ],
)
def test_the_contour_rules_that_were_used_are_listed(tuning, added):
    proposal, book = site(*tuning)._replace(erp_kw=0.1, haat_m=30.0), rulebook(*FAR_AWAY)
    town = Community(place_of("Town", "KS", box(-98.51, 38, -98.5, 38.01), "made up"))
    facility = study_facility(proposal, ground_at(level_ground(*KANSAS), *KANSAS, proposal.channel), town)
    more = set(rules_applied(Study(book, proposal, facility=facility))) - set(rules_applied(Study(book, proposal)))
    assert sorted(line.split()[2].rstrip(",") for line in more) == sorted(added.split())


def test_class_d_is_under_73_509_on_any_channel_and_class_a_only_in_the_reserved_band():
    tunings = ((240, "D"), (210, "A"), (240, "A"))
    assert ["73.509" in " ".join(rules_applied(study(site("FM", *one)))) for one in tunings] == [True, True, False]


LEVELS = (rules.Levels(CAUSED, Level(60.0, "F(50,10)"), Level(60.0, "F(50,50)")),)


class Binding(rules.ContourRule):
    """Made up: a translator keeps its 60 dBu contour off that of a station 53 channels up."""

    citations = ("73.1030(z)",)

    def binds(self, site):
        return site.service == "FM_TRANSLATOR"

    def channels(self, site):
        return [site.channel + 53]

    def toward(self, site, station, limit):
        return rules.ContourRequirement(self.citations[0], LEVELS) if station.channel == site.channel + 53 else None


class Relief(rules.ContourRule):
    """Made up: an LPFM site may be short-spaced at any distance, if it asks and those contours stay apart."""

    citations, is_relief = ("73.899",), True

    def binds(self, site):
        return site.service == "LPFM"

    def toward(self, site, station, limit):
        return limit and rules.ContourRequirement(self.citations[0], LEVELS, within=limit.outer)


def states(result):
    return [(one.rule, one.state) for one in outcomes(result)]


def test_a_new_contour_rule_reaches_the_exhibit(monkeypatch, qgis_app, tmp_path):
    monkeypatch.setattr(rules, "CONTOUR_RULES", [*rules.CONTOUR_RULES, Binding()])
    proposal, near = ours(240, "", "FM_TRANSLATOR", erp_kw=0.25, haat_m=30.0), other(20, 293, erp_kw=6.0, haat_m=100.0)
    unstudied, overlapping = study(proposal, near), settle(proposal, near)
    assert ("73.1030", "Not studied") in states(unstudied) and "overlap (73.1030)" in not_checked(unstudied)
    assert ("73.1030(z)", "Not met") in states(overlapping) and "73.1030" not in not_checked(overlapping)
    assert "no overlap that Section 73.1030(z) prohibits" in drafted(settle(proposal))
    text = " ".join(prose(written(tmp_path, "PDF", overlapping, area_radius_km=0)))
    assert "Contour protection showing: WXYZ 293A (Section 73.1030(z))" in text


def test_a_new_rule_of_relief_is_requested_under_its_own_citation(monkeypatch):
    monkeypatch.setattr(rules, "CONTOUR_RULES", [*rules.CONTOUR_RULES, Relief()])
    proposal, near = ours(240, "", "LPFM", erp_kw=0.1, haat_m=30.0), other(50, erp_kw=6.0, haat_m=100.0)
    cured, unshown = settle(proposal, near), study(proposal, near)
    assert ("73.899", "Met") in states(cured)
    assert result_of(cured) == "Met (short-spaced; 73.899 met)"
    assert "requests processing under Section 73.899, and there is no prohibited overlap" in drafted(cured)
    assert "protection (73.899) toward WXYZ" in not_checked(unshown)
    assert "73.215" not in drafted(cured) + drafted(unshown)
