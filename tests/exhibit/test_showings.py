"""The figures of the contour showings, read back from the files. On flat ground a contour is a circle."""

import math
import re
from xml.etree import ElementTree

import pytest
from exhibit.test_exhibit import prose, written
from osgeo import ogr
from shapely.geometry import box

from broadcast_spacing.plugin.core.contours.community import Community
from broadcast_spacing.plugin.core.contours.curves import field_dbu
from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import ground_at
from broadcast_spacing.plugin.core.contours.places import place_of
from broadcast_spacing.plugin.core.proposal import Claim
from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.exhibit.words.showings import bearing_table, gap_result
from pairs import flat, only, other, ours, settle
from plain_contours import reach_km
from support import FAR_AWAY, KANSAS, rulebook

pytestmark = pytest.mark.usefixtures("qgis_app")
NUMBER = r"([-+]?[\d.,]*\d)"
CAUSED_KM = reach_km(1, 100, 40, "F(50,10)"), reach_km(6, 100, 60, "F(50,50)")
RECEIVED_KM = reach_km(1, 100, 60, "F(50,50)"), reach_km(6, 100, 40, "F(50,10)")


def text_of(tmp_path, result):
    return " ".join(prose(written(tmp_path, "PDF", result, area_radius_km=0)))


def figures(pattern, text):
    """Each # stands for a number."""
    found = re.search(re.escape(pattern).replace(r"\#", NUMBER), text)
    assert found, pattern
    return [float(one.replace(",", "")) for one in found.groups()]


def short_spaced(km=110):
    return settle(ours(erp_kw=1.0, name="Hill"), other(km))


@pytest.fixture(scope="module")
def showing(qgis_app, tmp_path_factory):
    return text_of(tmp_path_factory.mktemp("showing"), short_spaced())


def test_the_summary_gives_the_margin_each_way(showing):
    margins = figures("73.215 40 / 60 # 60 / 40 # Met", showing)
    assert margins == pytest.approx([110 - sum(CAUSED_KM), 110 - sum(RECEIVED_KM)], abs=0.03)


@pytest.mark.parametrize(("title", "km"), [("Caused: proposed 40", CAUSED_KM), ("Received: proposed 60", RECEIVED_KM)])
def test_the_table_by_bearing_gives_erp_haat_distance_and_margin(showing, title, km):
    table = showing.partition(title)[2]
    assert figures(" 0° # # # # #", table) == pytest.approx([1, 100, km[0], 110 - km[1], 110 - sum(km)], abs=0.03)
    assert figures("Least clearance: # km", table) == pytest.approx([110 - sum(km)], abs=0.03)


def lobed_gaps(km):
    """A lobe that points beside the station comes closer to its contour than any radial shows."""
    pattern = " ".join(f"{azimuth}:{1.0 if azimuth == 20 else 0.2}" for azimuth in range(0, 360, 10))
    return only(settle(ours(directional=True, pattern=pattern), other(km))).protection.gaps


@pytest.mark.parametrize("km", [93, 100, 113])
def test_the_bold_row_has_the_least_clearance_and_it_is_that_of_the_heading(km):
    for gap in lobed_gaps(km):
        rows, bold = bearing_table(gap)
        tightest = rows[bold.index(True)][-1]
        assert float(tightest) == min(float(row[-1]) for row in rows if row[-1] != "-")
        assert f" {tightest[1:]} km" in gap_result(gap) and tightest.startswith("-") == (gap.margin_km < 0)


def test_a_clearance_beside_a_lobe_is_less_than_the_difference_along_the_radial():
    rows, bold = bearing_table(lobed_gaps(113)[0])
    difference, clearance = map(float, rows[bold.index(True)][-2:])
    assert 0 < clearance < difference - 1


def test_each_clearance_is_to_the_nearest_part_of_the_proposed_contour():
    """That of a circle lies on the radial."""
    rows = [row for row in bearing_table(only(short_spaced()).protection.gaps[0])[0] if row[-1] != "-"]
    assert len(rows) > 5 and all(float(row[-1]) == pytest.approx(float(row[-2]), abs=0.021) for row in rows)


def test_the_close_up_is_of_the_tighter_direction(showing):
    assert figures("The tightest point: # km of clearance", showing) == pytest.approx(
        [110 - sum(RECEIVED_KM)], abs=0.03
    )


def test_the_other_station_is_shown_at_its_class_maximum(showing):
    assert "W 6 300 100 Full ERP" in showing and "requires 115 km, and Section 73.215(e) at least 92 km" in showing


def test_the_spacing_table_keeps_the_shortfall_that_contours_settle(showing):
    assert re.search(r"115 -\d\.\d\d Short-spaced; 73\.215 met 73\.207\(b\)\(1\) ", showing)
    assert "115 km of 73.207(b)(1): short" in showing and "CLEAR" not in showing


def test_the_spacing_table_does_not_say_that_73_215_is_met_where_the_contours_overlap(tmp_path):
    text = text_of(tmp_path, short_spaced(100))
    assert " SHORT 73.215 " in text and "73.215 met" not in text


def test_the_distance_under_73_215_is_worked_though_another_station_decides_the_verdict(tmp_path):
    result = settle(ours(erp_kw=1.0), other(110), other(20, 242, bearing=180.0, call_sign="KBAD"))
    assert result.limiting.station.call_sign == "KBAD"
    assert re.findall(r"The 73\.208\(c\) distance to (\w+)", text_of(tmp_path, result)) == ["WXYZ", "KBAD"]


def test_an_overlap_is_given_by_depth_and_area(tmp_path):
    (one, another), km = RECEIVED_KM, 100
    halves = [(r, math.acos((km**2 + r**2 - s**2) / (2 * km * r))) for r, s in ((one, another), (another, one))]
    lens_km2 = sum(r**2 * (angle - math.sin(2 * angle) / 2) for r, angle in halves)
    area, depth = figures("Overlap of # km², # km deep", text_of(tmp_path, short_spaced(km)))
    assert area == pytest.approx(lens_km2, rel=0.02) and depth == pytest.approx(one + another - km, abs=0.03)


def test_a_site_inside_the_other_contour_says_how_far(tmp_path):
    text = text_of(tmp_path, settle(ours(210, erp_kw=0.1), other(20, 212, erp_kw=6.0, haat_m=100.0)))
    assert figures("with the site # km inside that contour", text) == pytest.approx([CAUSED_KM[1] - 20], abs=0.03)


def test_the_reserved_band_prints_no_distance_as_required(tmp_path):
    text = text_of(tmp_path, settle(ours(210, erp_kw=1.0), other(110, 210, erp_kw=6.0, haat_m=100.0)))
    assert "Required" not in text and "The proposal meets Section 73.509 toward WXYZ" in text


def test_a_contour_that_lacks_terrain_is_not_drawn_as_a_showing(tmp_path):
    result = settle(ours(210), other(110, 210, erp_kw=6.0, haat_m=100.0), terrain=flat(degrees=0.4))
    text = text_of(tmp_path, result)
    assert "For want of terrain data" in text and "Contour protection showing" not in text


def waiver_study(km):
    claims = (Claim("second_adjacent_waiver", "WXYZ", 240),)
    site = ours(240, "", "LPFM", erp_kw=0.1, height_agl_m=30.0, claims=claims)
    return settle(site, other(km, 242, "C1", erp_kw=100.0, haat_m=300.0))


@pytest.mark.parametrize("km", [8, 40])
def test_the_waiver_is_worked_from_the_field_at_the_site(tmp_path, km):
    text, field = text_of(tmp_path, waiver_study(km)), float(field_dbu(240, 100, 300, km))
    radius_m = 701 * 10 ** ((100 - field - 40) / 20)  # 100 W gives 701 m at 100 dBu
    assert figures("WXYZ 242C1 # 73 # # #", text)[1:] == pytest.approx([field, field + 40, radius_m], rel=0.003)
    free_space, dbk, dbu, printed_m = figures("Radius = 1000 x 10^((# - # - #) / 20) = # m", text)
    assert printed_m == pytest.approx(1000 * 10 ** ((free_space - dbk - dbu) / 20), rel=0.002, abs=0.06)
    last = figures("Clearance = # - # = # m" if km == 8 else "sqrt(#² - #²) = # m", text)
    expected = [30, radius_m, 30 - radius_m] if km == 8 else [radius_m, 30, math.sqrt(radius_m**2 - 30**2)]
    assert last == pytest.approx(expected, rel=0.003, abs=0.06)


def test_the_coverage_of_the_community(tmp_path):
    town, site = Community(place_of("Town", "KS", box(-98.501, 38, -98.499, 38.09), "made-up outlines")), ours()
    facility = study_facility(site, ground_at(flat(), *KANSAS, 240), town)
    text = text_of(tmp_path, Study(rulebook(*FAR_AWAY), site, facility=facility))
    assert figures("Area inside 60 dBu F(50,50) # km²", text) == pytest.approx([math.pi * 28.295**2], rel=0.003)
    beyond_km = reach_km(6, 100, 70, "F(50,50)") - 0.09 * 111.195
    assert figures("Contour beyond its edge, at worst # km", text) == pytest.approx([beyond_km], abs=0.02)
    assert "100 % of the area of Town, KS. This meets Section 73.315(a)" in text and "made-up outlines" in text


def test_the_geopackage_holds_both_parties_contours_and_their_overlap(tmp_path):
    package = ogr.Open(str(written(tmp_path, "GPKG", short_spaced(100))))
    areas = {(one["name"], one["field_dbu"]): one["area_km2"] for one in package.GetLayerByName("contours")}
    radii = {("Hill", 40): CAUSED_KM[0], ("WXYZ 240A", 60): CAUSED_KM[1], ("WXYZ 240A", 40): RECEIVED_KM[1]}
    radii |= {("Hill", 60): RECEIVED_KM[0], ("Hill", 70): reach_km(1, 100, 70, "F(50,50)")}
    assert areas == pytest.approx({key: math.pi * km**2 for key, km in radii.items()}, rel=0.005)
    (overlap,) = package.GetLayerByName("overlaps")
    assert (overlap["interference"], overlap["margin_km"]) == (
        "received",
        pytest.approx(100 - sum(RECEIVED_KM), abs=0.03),
    )


def test_the_kml_holds_the_contours_and_the_zone_of_a_waiver(tmp_path):
    folders = ElementTree.parse(written(tmp_path, "KML", waiver_study(40))).findall(".//{*}Folder")
    marks = {one.find("{*}name").text: one.findall("{*}Placemark") for one in folders}
    assert "WXYZ 242C1, 60 dBu F(50,50)" in [one.find("{*}name").text for one in marks["Contours"]]
    (zone,) = marks["Zones of interference"]
    north = max(float(point.split(",")[1]) for point in zone.find(".//{*}coordinates").text.split())
    radius_m = 701 * 10 ** ((60 - float(field_dbu(240, 100, 300, 40.15))) / 20)  # the field at the zone's far edge
    assert (north - KANSAS[0]) * 111_195 == pytest.approx(radius_m, rel=0.005)


def test_a_translators_zone_is_printed_with_its_pattern_its_floor_and_its_limits(tmp_path):
    """Half the field from 30° down, so the zone is deepest straight down, at half its radius."""
    mast = {"height_agl_m": 40.0, "occupied_floor_m": 6.0, "vertical_pattern": "0:1 30:0.5 90:0.5"}
    site = ours(240, "", "FM_TRANSLATOR", erp_kw=0.1, claims=(Claim("no_population", "WXYZ", 240),), **mast)
    text = text_of(tmp_path, settle(site, other(14, 243, "C1", erp_kw=100.0, haat_m=300.0)))
    field = float(field_dbu(240, 100, 300, 14))
    radius_m = 701 * 10 ** ((60 - field) / 20)
    *zone, least_m, watts = figures("WXYZ 243C1 # # # # Stays # m above the ground # #", text)[1:]
    assert zone == pytest.approx([field, field + 40, radius_m, 40 - radius_m / 2], abs=0.1)
    assert least_m == math.ceil(6 + radius_m / 2) and watts == 250
    assert figures("90° 0.500 0.0 # #", text) == pytest.approx([radius_m / 2, 40 - radius_m / 2], abs=0.1)
    assert "Showing under Section 74.1204(d)" in text and "occupied floor is given as 6 m" in text
    assert "Outcome: Requested" in text and "Second-adjacent" not in text
