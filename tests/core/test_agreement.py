"""The engine against a plain implementation, and everything derived against the single-site check."""

import math
import random
from functools import cache

import numpy as np
import pytest
from shapely import wkb
from shapely.geometry import Point

from broadcast_spacing.plugin.core import geography, geometry, zones
from broadcast_spacing.plugin.core.channel_search import best_options, highest_classes, search_channels
from broadcast_spacing.plugin.core.coordinates import parse_pair
from broadcast_spacing.plugin.core.distance import displaced, wrapped
from broadcast_spacing.plugin.core.nearest import nearest_point
from broadcast_spacing.plugin.core.proposal import Claim, Proposal
from broadcast_spacing.plugin.core.protection.reach import unscreened_km
from broadcast_spacing.plugin.core.rings import study_rings
from broadcast_spacing.plugin.core.rulebook import applicant_of
from broadcast_spacing.plugin.core.siting import CONTOUR_ONLY, FULLY_SPACED, NEEDS_REVIEW, area_to_locate
from broadcast_spacing.plugin.core.study import Study
from plain_study import PlainStudy, kilometres
from support import FAR_AWAY, rulebook, shared, site, station, study

SERVICES = ("FM", "LPFM", "TV", "DTV")


def toward(lat, lon, km, angle):
    lats, lons = displaced(lat, lon, np.array([km * math.cos(angle)]), np.array([km * math.sin(angle)]))
    return float(lats[0]), float(wrapped(lons[0]))


def random_sites(records, service, count, seed):
    """Near real stations, a third of them near foreign ones, and often on the channels with rules of their own."""
    chance = random.Random(seed)
    foreign = [one for one in records if one.country != "US"]
    while count:
        anchor = chance.choice(foreign if chance.random() < 0.33 else records)
        lat, lon = toward(anchor.lat, anchor.lon, chance.uniform(0, 120), chance.uniform(0, 7))
        if geography.state_at(lat, lon) and not zones.near_line("TV", lat, lon):
            count -= 1
            is_fm = service in ("FM", "LPFM")
            channel = chance.choice(
                (chance.randint(201, 300),) * 4 + (253,) if is_fm else (chance.randint(2, 36),) * 4 + (6,)
            )
            fm_class = (
                chance.choice(zones.allowed_classes(zones.zone_at("FM", lat, lon))[:3]) if service == "FM" else ""
            )
            yield Proposal(lat, lon, service, channel, fm_class, proceeding=chance.choice(("application", "allotment")))


class QuickPlainStudy(PlainStudy):
    """Looks each row up once, and passes over records well beyond the 475 km that it considers."""

    def __init__(self, rules_folder, records):
        super().__init__(rules_folder)
        self.rows, self.records = cache(self.rows), records
        self.lats, self.lons = np.array([(one.lat, one.lon) for one in records]).T

    def conflicts_of(self, site):
        across = abs((self.lons - site.lon + 180) % 360 - 180) * np.cos(np.radians((self.lats + site.lat) / 2))
        near = np.flatnonzero(110 * np.hypot(self.lats - site.lat, across) < 500)
        return self.conflicts(site, [self.records[row] for row in near])


@pytest.mark.parametrize("service", SERVICES)
def test_the_engine_agrees_with_the_plain_implementation_on_real_stations(national, national_records, service):
    plain, seen = QuickPlainStudy(shared("rules"), national_records), set()
    for proposal in random_sites(national_records, service, 100, 73):
        conflicts = [one for one in Study(national, proposal).conflicts if one.station.status != "temporary"]
        ours = {
            (one.station.call_sign, one.station.channel, one.station.lat): one.verdict for one in reversed(conflicts)
        }
        assert ours == plain.conflicts_of(proposal), proposal
        seen.update(ours.values())
    assert seen == {"short", "review"}


@pytest.mark.parametrize("origin", [(25.8, -80.5), (45.0, -100.0), (70.5, -153.0), (51.9, 179.5), (-14.3, -170.7)])
def test_ten_metres_inside_a_ring_is_flagged_and_ten_outside_is_not(origin):
    chance = random.Random(10)
    pairs = (
        (site("FM", 240, "C", origin), station(200, "FM", 240, "C", origin)),
        (site("FM", 240, "A", origin), station(5, "FM", 293, "A", origin)),
        (site("LPFM", 240, "", origin), station(5, "FM", 242, "D", origin)),
        (site("TV", 9, "", origin, zone="III"), station(200, "TV", 9, "", origin, zone="III")),
        (site("DTV", 25, "", origin), station(60, "DTV", 26, "", origin)),
    )
    for proposal, other in pairs:
        book = rulebook(other, *FAR_AWAY)
        ring = study_rings(Study(book, proposal))[0]
        drawn = wkb.loads(geometry.band_wkb(other.lat, other.lon, *ring.radii()))
        assert drawn.is_valid
        edges = [path for part in drawn.geoms for path in (part.exterior, *part.interiors)]
        for _ in range(120):
            on_edge = chance.choice(edges).interpolate(chance.random(), normalized=True)
            if abs(on_edge.x) == 180:
                continue
            km = kilometres(other.lat, other.lon, on_edge.y, on_edge.x)
            assert min(abs(km - radius) for radius in ring.radii()) < 0.010
            for step in (-0.0101, 0.0101):
                share = (km + step) / km
                lat = other.lat + (on_edge.y - other.lat) * share
                lon = wrapped(other.lon + wrapped(on_edge.x - other.lon) * share)
                flagged = bool(Study(book, proposal.moved(lat, lon)).conflicts)
                assert flagged == drawn.contains(Point(lon, lat))


def check_area(book, area, chance, tries=60):
    """Returns the verdicts met. Points are taken at random, and at the corners, where an error would be."""
    proposal, met = area.proposal, set()
    spaced = area.shades[FULLY_SPACED]
    corners = [
        xy for part in geometry.polygons(spaced) for ring in (part.exterior, *part.interiors) for xy in ring.coords
    ]
    edges = [
        ((x1 + x2) / 2, (y1 + y2) / 2)
        for (x1, y1), (x2, y2) in zip(corners, corners[1:])
        if abs(x1 - x2) + abs(y1 - y2) < 0.05
    ]
    for lon, lat in chance.sample(corners + edges, min(tries, len(corners))):
        if spaced.distance(Point(lon, lat)) < 1e-9:
            assert Study(book, proposal.moved(lat, wrapped(lon))).verdict == "clear", (proposal, lat, lon)
    for _ in range(tries):
        lat, lon = toward(*area.origin[:2], area.radius_km * 0.99 * math.sqrt(chance.random()), chance.uniform(0, 7))
        result = Study(book, proposal.moved(lat, lon))
        point = Point(area.origin.lon + wrapped(lon - area.origin.lon), lat)
        shade = next((name for name, part in area.shades.items() if part.contains(point)), None)
        at_an_edge = any(
            abs(one.distance_km - edge) < 0.02
            for one in result.findings
            for band in (one.limit.short, one.limit.review, one.limit.remedy and one.limit.remedy.floor)
            if band
            for edge in band[2:]
        )
        # Ground that lacks data is marked by cells, which err on the safe side.
        gaps = book.coverage.local_gaps(applicant_of(result.proposal), proposal.channel)
        beyond_km = unscreened_km(result.proposal)
        gaps = [gap._replace(reach_km=gap.reach_km + beyond_km) for gap in gaps]
        at_an_edge |= any(0 <= gap.margin_km(lat, lon) < area.radius_km / 12 for gap in gaps)
        if not geography.state_at(lat, lon) or any("not allowed" in text for text in result.warnings):
            assert shade is None
        elif not at_an_edge:
            curable = all("Possible under 73.215" in one.note for one in result.findings if one.verdict == "short")
            assert (
                shade
                == {"clear": FULLY_SPACED, "review": NEEDS_REVIEW, "short": CONTOUR_ONLY if curable else None}[
                    result.verdict
                ]
            ), result.proposal
            met.add(shade)
    return met


@pytest.mark.parametrize("service", SERVICES)
def test_the_area_and_its_nearest_point_agree_with_the_check(national, national_records, service):
    chance, met, points = random.Random(5), set(), 0
    for proposal in random_sites(national_records, service, 40, 611):
        area = area_to_locate(national, proposal, 100)
        met |= check_area(national, area, chance)
        point = nearest_point(national, area)
        assert point or area.area_km2() < 0.01
        if point:
            points += 1
            printed = parse_pair(point.restriction.split(" is ")[1].split(" (")[0])
            assert Study(national, proposal.moved(*printed[:2])).verdict == "clear"
            km = kilometres(*proposal[:2], *printed[:2]) - 0.15
            for turn in range(72 if km > 0 else 0):
                lat, lon = toward(*proposal[:2], km, turn * math.pi / 36)
                assert not area.shades[FULLY_SPACED].contains(Point(lon, lat))
    assert points >= 5
    assert met >= {FULLY_SPACED, NEEDS_REVIEW, None} | ({CONTOUR_ONLY} if service == "FM" else set())


def test_each_side_of_a_zone_line_has_its_own_distances_and_classes():
    st_louis, chance = (38.63, -90.25), random.Random(2)
    book = rulebook(station(290, "TV", 9, origin=st_louis, zone="II"), *FAR_AWAY)
    area = area_to_locate(book, site("TV", 9, origin=st_louis), 40)
    check_area(book, area, chance, 400)
    assert area.shades[FULLY_SPACED].contains(Point(-90.0, 38.63))
    assert not area.shades[FULLY_SPACED].contains(Point(-90.5, 38.63))
    class_b = area_to_locate(book, site("FM", 240, "B", st_louis), 40)
    check_area(book, class_b, chance, 200)
    assert "not allowed in Zone II" in class_b.summary


def test_an_open_area_is_the_whole_disc_and_a_closed_one_names_its_stations():
    assert area_to_locate(rulebook(*FAR_AWAY), site("FM", 240, "A"), 50).area_km2() == pytest.approx(
        math.pi * 50**2, rel=0.001
    )
    closed = area_to_locate(rulebook(station(10, "FM", 240, "C")), site("FM", 240, "A"), 50)
    assert "closed by WXYZ 240C" in closed.summary


def test_what_cannot_be_judged_has_no_fully_spaced_ground():
    area = area_to_locate(rulebook(FAR_AWAY[0], complete=False), site("FM", 253, "A"), 20)
    assert area.shades[FULLY_SPACED].is_empty
    assert area.area_km2(NEEDS_REVIEW) > 1000


def test_an_area_across_180_degrees():
    book = rulebook(station(0, "FM", 240, "A", (51.9, -177.6)), *FAR_AWAY)
    area = area_to_locate(book, site("FM", 240, "A", (51.95, 179.6)), 150)
    check_area(book, area, random.Random(3), 300)
    west, _, east, _ = geometry.within_180(area.shades[FULLY_SPACED].union(area.shades[CONTOUR_ONLY])).bounds
    assert -180 <= west < -178 and 178 < east <= 180


def test_the_restriction_is_stated_from_the_community():
    proposal = site("FM", 240, "A", (38.0, -98.76), community="St. John", state="KS")
    book = rulebook(station(110, "FM", 240, "A", (38.0, -98.7611)), *FAR_AWAY)
    text = nearest_point(book, area_to_locate(book, proposal, 30, around_community=True)).restriction
    assert "4.5 km south (180°) of St. John, KS (Census point)" in text


@pytest.mark.parametrize("service", SERVICES)
def test_the_channel_search_agrees_with_the_check(national, national_records, service):
    for proposal in random_sites(national_records, service, 4 if service == "FM" else 15, 207):
        nearby = Study(national, proposal).limiting
        proposal = proposal._replace(facility_id=nearby and nearby.station.facility_id)
        options = search_channels(national, proposal)
        classes = len(zones.allowed_classes(proposal.zone_used)) if service == "FM" else 1
        hawaii = service in ("TV", "DTV") and geography.state_at(*proposal[:2]) == "HI"
        assert len(options) == {"FM": 100, "LPFM": 100, "TV": 67, "DTV": 35}[service] * classes - hawaii
        for option in options:
            result = Study(national, proposal._replace(channel=option.channel, station_class=option.station_class))
            assert option.verdict == result.verdict
            assert option.limiting == (result.limiting and result.limiting.station)
            assert option.margin_km == (result.limiting and pytest.approx(result.limiting.margin_km))


def test_the_search_finds_the_highest_class_and_respects_claims():
    book = rulebook(station(170, "FM", 240, "A"), station(100, "FM", 280, "A", call_sign="KOLD"))
    options = search_channels(book, site("FM", 280, "A", claims=(Claim("prior_waiver", "KOLD", 280, 100.0),)))
    assert highest_classes(options)[240].station_class == "C2"
    best = {option.channel: option.verdict for option in best_options(options)}
    assert (best[280], best[260]) == ("review", "clear")
    assert study(site("FM", 240, "C1"), station(170, "FM", 240, "A")).verdict == "short"
