import numpy as np
import pytest
from shapely.geometry import Point, box
from terrains import level_ground

from broadcast_spacing.plugin.core.contours.community import Community
from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import ground_at
from broadcast_spacing.plugin.core.contours.places import place_of
from broadcast_spacing.plugin.core.contours.terrain import Grid
from broadcast_spacing.plugin.core.nearest import nearest_point
from broadcast_spacing.plugin.core.proposal import proposal_of
from broadcast_spacing.plugin.core.reasons import codes
from broadcast_spacing.plugin.core.siting import COVERAGE_NOTICE, FULLY_SPACED, NOT_COVERING, area_to_locate
from broadcast_spacing.plugin.core.stations import Stations
from broadcast_spacing.plugin.core.study import Study
from plain_study import kilometres
from support import FAR_AWAY, KANSAS, figures, north_of, rulebook, site, station

PLAIN = level_ground(*KANSAS, 200.0)
CLASS_A = site("FM", 240, "A")
LICENSED = station(0, "FM", 240, "A", facility_id=7, erp_kw=3.0, haat_m=90.0, rcamsl_m=295.0)
CITY_GRADE_KM = 16.2  # 70 dBu of a full Class A


def town(km):
    """A kilometre or so across, with its far edge this far north."""
    lat, lon = north_of(KANSAS, km)
    return Community(place_of("Town", "KS", box(lon - 0.005, lat - 0.01, lon + 0.005, lat), "made up"))


def facility(proposal=CLASS_A, community=None, own=(), terrain=PLAIN):
    return study_facility(proposal, terrain and ground_at(terrain, *proposal.point, proposal.channel), community, own)


def test_a_bare_site_has_its_class_maximum():
    found = facility()
    assert (found.antenna.erp_kw, tuple(found.heights), found.is_height_assumed) == (6, (300, 100, 100), True)
    assert found.service_contour.distances_km.mean() == pytest.approx(28.3, abs=0.05)


def test_power_beyond_the_class_is_warned_of_and_makes_no_clear_showing():
    found = facility(CLASS_A._replace(erp_kw=6.0, height_agl_m=122.0), town(10))
    assert (found.most_erp_kw, found.falls_in_class, found.showing.verdict) == (4.1, "C3", "review")
    assert figures(found.warnings, "power_above_class")["most_kw"] == 4.1


def test_a_station_as_a_site_has_its_facilities():
    assert proposal_of(LICENSED).antenna == LICENSED.antenna
    assert facility(proposal_of(LICENSED), own=[LICENSED]).haat_used_m == 95


def test_another_class_is_judged_at_its_own_facilities_and_not_the_stations():
    found = facility(proposal_of(LICENSED), town(20), own=[LICENSED])
    assert found.shortfall_on(250, "A") and not found.shortfall_on(250, "C2")


def test_a_move_keeps_erp_and_haat_and_leaves_the_rcamsl():
    moved = proposal_of(LICENSED).moved(*north_of(KANSAS, 5))
    assert (moved.erp_kw, moved.haat_m, moved.rcamsl_m) == (3, 90, None)


def test_a_move_made_in_a_table_leaves_the_rcamsl_too_and_says_so():
    found = facility(proposal_of(LICENSED)._replace(lat=38.1), own=[LICENSED])
    assert found.haat_used_m == 90
    assert figures(found.notices, "old_height_dropped")["station"] == "WXYZ"


@pytest.mark.parametrize(("fm_class", "expected"), [("A", (3, 90)), ("C3", (25, 100))])
def test_a_facility_id_brings_the_licensed_facilities_unless_the_class_changes(fm_class, expected):
    found = facility(site("FM", 240, fm_class, (38.1, -98.5), facility_id=7), own=[LICENSED])
    assert (found.antenna.erp_kw, found.haat_used_m) == expected


def test_records_that_differ_only_in_source_count_once():
    assert len(Stations([LICENSED._replace(source="a"), LICENSED._replace(source="b")]).of_facility(7)) == 1


def test_an_estimate_settles_nothing():
    found = facility(community=town(5), terrain=None)
    assert (found.showing.verdict, found.community_pct, found.haat_used_m) == ("review", None, None)


def test_missing_terrain_gives_no_figure_and_says_so():
    found = facility(community=town(5), terrain=level_ground(20, -98.5))
    assert (found.haat_used_m, found.community_pct, found.contours) == (None, None, [])
    assert "no terrain here" in figures(found.warnings[0], "no_contour")["fault"]


def test_a_directional_antenna_with_no_pattern_makes_no_clear_showing():
    assert facility(CLASS_A._replace(directional=True), town(5)).showing.verdict == "review"


def test_tv_has_no_class_maximum_to_assume():
    assert "An ERP and a height are needed" in facility(site("DTV", 30)).fault


@pytest.mark.parametrize(("proceeding", "is_warned"), [("allotment", False), ("application", True)])
def test_only_a_tv_application_is_warned_that_it_has_no_antenna(proceeding, is_warned):
    made = facility(site("DTV", 30, proceeding=proceeding))
    said = ["no_contour" in codes(texts) for texts in (made.warnings, made.notices)]
    assert said == [is_warned, not is_warned]


def test_a_shortfall_stands_beside_an_unchanged_verdict():
    study = Study(rulebook(*FAR_AWAY), CLASS_A, facility=facility(community=town(25)))
    assert study.verdict == "clear"
    for text in (study.summary_reason, study.brief_reason):
        assert figures(text, "covers_area").items() >= {"area": "0 %", "place": "Town, KS"}.items()


def test_the_nearest_point_covers_the_community():
    book, limit = rulebook(*FAR_AWAY), facility(community=town(25)).covering(PLAIN)
    area = area_to_locate(book, CLASS_A, 30, covering=limit)
    point = nearest_point(book, area)
    assert kilometres(*KANSAS, point.lat, point.lon) == pytest.approx(25 - CITY_GRADE_KM, abs=0.5)
    assert "that covers Town, KS" in point.restriction
    assert area.area_km2(NOT_COVERING) > area.area_km2(FULLY_SPACED) > 0
    assert area.coverage_notice != COVERAGE_NOTICE


def test_an_estimated_limit_takes_no_ground():
    book, limit = rulebook(*FAR_AWAY), facility(community=town(25), terrain=None).covering(None)
    assert area_to_locate(book, CLASS_A, 30, covering=limit).area_km2() == area_to_locate(book, CLASS_A, 30).area_km2()


def test_the_limit_leaves_out_high_ground_where_the_power_would_be_too_much():
    """From a hill 300 m high a 90 m mast would reach far, but not lawfully with 6 kW."""
    metres = np.full((300, 300), 200.0)
    metres[149:152, 149:152] = 500.0
    hill = (KANSAS[0] - 0.05, KANSAS[1])
    terrain = Grid(metres, hill[0] + 1.5, hill[1] - 1.5, 0.01, 0.01, "hill")
    limit = facility(CLASS_A._replace(erp_kw=6.0, height_agl_m=90.0), town(20), terrain=terrain).covering(terrain)
    assert not limit.is_estimate and limit.shape.contains(Point(north_of(KANSAS, 18)[::-1]))
    assert not limit.shape.contains(Point(hill[::-1]))


DIRECTIONAL = LICENSED._replace(directional=True, pattern="0:0.2 90:0.6 180:1.0 270:0.6")


@pytest.mark.parametrize(
    ("given", "north_kw", "code", "more"),
    [
        ({}, 3 * 0.2**2, "licensed_pattern_assumed", {"turned": ""}),
        ({"erp_kw": 6.0}, 6 * 0.2**2, "licensed_pattern_assumed", {"turned": ""}),
        ({"rotation": 180.0}, 3, "licensed_pattern_assumed", {"turned": ", rotated 180°"}),
        ({"directional": False}, 3, "licensed_pattern_overruled", {}),
        ({"station_class": "C3"}, 25, "licensed_pattern_left", {}),
    ],
)
def test_the_licensed_pattern_yields_to_the_sites_own_values_and_is_told(given, north_kw, code, more):
    found = facility(CLASS_A._replace(facility_id=7, **given), own=[DIRECTIONAL])
    assert found.antenna.erp_toward(0) == pytest.approx(north_kw)
    assert figures(found.notices, code).items() >= {"station": "WXYZ", **more}.items()


def test_a_taller_tower_at_the_licensed_site_is_held_to_the_class():
    licensed = station(0, "FM", 240, "A", facility_id=7, erp_kw=6.0, height_agl_m=100.0)
    found = facility(proposal_of(licensed)._replace(height_agl_m=122.0), town(10), own=[licensed])
    assert found.showing.verdict == "review" and figures(found.warnings, "power_above_class")["most_kw"] == 4.1
