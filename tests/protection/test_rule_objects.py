"""The recipe of docs/development.md: a contour rule is one object, and a screen."""

import pytest

from broadcast_spacing.plugin.core.contours.levels import Level
from broadcast_spacing.plugin.core.protection import rules
from broadcast_spacing.plugin.core.protection.gap import CAUSED
from broadcast_spacing.plugin.core.protection.power_map import power_map
from broadcast_spacing.plugin.core.protection.shaping import least_pattern
from broadcast_spacing.plugin.core.protection.unknowns import UNKNOWNS, MissingInput
from broadcast_spacing.plugin.core.station import Station
from pairs import flat, only, other, ours, settle
from plain_contours import reach_km

CITATION = "74.1299(z)"


class MadeUp(rules.ContourRule):
    """Made up: a translator's 50 dBu contour stays off the 70 dBu contour of a station 53 channels away."""

    citations = (CITATION,)

    def binds(self, site):
        return site.service == "FM_TRANSLATOR"

    def channels(self, site):
        return [site.channel + 53]

    def toward(self, site, station, limit):
        levels = rules.Levels(CAUSED, Level(50.0, "F(50,10)"), Level(70.0, "F(50,50)"))
        return rules.ContourRequirement(CITATION, (levels,)) if station.channel == site.channel + 53 else None


def test_a_new_rule_reaches_the_findings_the_highest_erp_the_pattern_and_the_power_map(monkeypatch):
    touching_km = reach_km(0.1, 30, 50, "F(50,10)") + reach_km(6, 100, 70, "F(50,50)")
    station = other(touching_km + 0.3, 293, erp_kw=6.0, haat_m=100.0)  # with the guard, 100 W just fits
    site = ours(240, "", "FM_TRANSLATOR", erp_kw=0.25, haat_m=30.0)
    assert settle(site, station).verdict == "clear"

    monkeypatch.setattr(rules, "CONTOUR_RULES", [*rules.CONTOUR_RULES, MadeUp()])
    study = settle(site, station)
    assert (study.verdict, only(study).limit.rule) == ("short", CITATION)
    assert (study.highest.erp_kw, study.highest.station) == (pytest.approx(0.1, rel=0.02), station)
    shaped = least_pattern(study)
    assert shaped.erp_kw == 0.25 and settle(site._replace(pattern=shaped.pattern.text), station).verdict == "clear"
    north, middle, south = power_map(study, flat(), 2.0, 2.0).erp_kw[:, 1]
    assert north < middle == study.highest.erp_kw < south


def test_a_station_that_may_be_in_either_country_is_screened_by_both_tables():
    near = other(3, 243, "", "FM_TRANSLATOR", country="US/MX", erp_kw=0.159, height_agl_m=55.0)
    assert only(settle(ours(240, "", "FM_TRANSLATOR", erp_kw=0.138, haat_m=30.0), near)).verdict == "review"


@pytest.mark.parametrize("fact", UNKNOWNS)
def test_each_unknown_is_supplied_by_fields_of_a_station_or_by_terrain(fact):
    fields = [name for entry in UNKNOWNS[fact].entries for name in entry.fields]
    assert set(fields) <= set(Station._fields) and bool(fields) == (fact != "terrain")
    assert "WXYZ" in MissingInput(fact).offer(other(1))


def test_a_study_cannot_be_changed():
    study = settle(ours(), other(50))
    with pytest.raises(AttributeError):
        study.verdict = "clear"
    assert study.verdict == "short"
