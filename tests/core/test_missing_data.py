"""A site is clear only where the data gives grounds for it."""

import random
from functools import cache

import pytest
from shapely.geometry import Point

from broadcast_spacing.plugin.core import geography
from broadcast_spacing.plugin.core.channel_search import search_channels
from broadcast_spacing.plugin.core.proposal import Proposal
from broadcast_spacing.plugin.core.reasons import codes, reasons_in
from broadcast_spacing.plugin.core.rulebook import Rulebook
from broadcast_spacing.plugin.core.siting import FULLY_SPACED, NEEDS_REVIEW, area_to_locate
from broadcast_spacing.plugin.core.station import Circle, Source, Trace
from broadcast_spacing.plugin.core.stations import Stations
from broadcast_spacing.plugin.core.study import Study
from plain_study import kilometres
from support import (
    CUT_OFF,
    FAR_AWAY,
    FLORIDA,
    FM_2012,
    FM_2026,
    KANSAS,
    TV_2013,
    figures,
    long,
    rulebook,
    shared_stations,
    site,
    station,
)

SAN_DIEGO, KEY_WEST, TALLAHASSEE = (32.72, -117.16), (24.56, -81.78), (30.44, -84.28)


@cache
def table(name):
    return tuple(one._replace(source=name) for one in shared_stations(name))


def partial(*records):
    return rulebook(*records, complete=False)


@cache
def whole():
    return partial(*table(FM_2026), *table(TV_2013))


def lacking(texts):
    """What each place is said to lack: its cause, and the channels if it is not all of them."""
    gaps = [one.figures for one in reasons_in(texts) if one.code == "places_lack"]
    return {place: gap["lack"][:2] for gap in gaps for place in gap["places"].split(", ")}


def statuses_absent(result):
    return [one.figures["status"] for one in reasons_in(result.warnings) if one.code == "status_absent"]


def verdicts(book, proposal):
    return {option.verdict for option in search_channels(book, proposal)}


def test_florida_gives_no_grounds_in_san_diego():
    book, proposal = partial(*table(FLORIDA)), site("FM", 240, "A", SAN_DIEGO)
    result, area = Study(book, proposal), area_to_locate(book, proposal, 50)
    assert (result.verdict, verdicts(book, proposal)) == ("review", {"review"})
    assert (
        lacking(result.summary_reason)["California"] == lacking(result.summary_reason)["Mexico"] == ("no record", None)
    )
    assert area.shades[FULLY_SPACED].is_empty and area.area_km2(NEEDS_REVIEW) > 1000
    assert "California" in lacking(area.summary)


def test_florida_gives_grounds_in_key_west():
    assert "clear" in verdicts(partial(*table(FLORIDA)), site("FM", 240, "A", KEY_WEST))


def test_what_the_data_lacks_is_said_beside_a_shortfall_too():
    result = Study(partial(*table(FLORIDA)), site("FM", 240, "A", TALLAHASSEE))
    assert (result.verdict, "Georgia" in lacking(result.summary_reason)) == ("short", True)


def test_the_statement_that_the_table_is_complete_lifts_the_doubt_and_is_recorded():
    result = Study(rulebook(*table(FLORIDA), complete=True), site("FM", 240, "A", SAN_DIEGO))
    assert result.verdict == "clear"
    assert "stated_complete" in codes(result.notices)
    assert "California" in lacking(result.warnings)


@pytest.mark.parametrize("sources_known", [True, False])
def test_a_full_table_of_one_state_does_not_mend_a_cut_off_table_of_another(sources_known):
    records = [one if sources_known else one._replace(source="") for one in (*table(CUT_OFF), *table(FLORIDA))]
    kansan = next(one for one in table(FM_2026) if (one.state, one.channel, one.service) == ("KS", 240, "FM"))
    result = Study(partial(*records), site("FM", 240, "A", kansan.point))
    empty = [one.figures["lack"].channels for one in reasons_in(result.summary_reason) if one.code == "places_lack"]
    assert (result.verdict, range(208, 301) in empty) == ("review", True)


def test_no_site_on_a_station_just_beyond_a_cut_off_table_is_clear():
    book = partial(*table(CUT_OFF), *table(TV_2013))
    on_208 = [one for one in table(FM_2026) if one.channel == 208 and one.country == "US"]
    assert len(on_208) > 150
    assert "clear" not in {Study(book, site("LPFM", 208, origin=one.point)).verdict for one in on_208}


@pytest.mark.parametrize(
    ("proposal", "is_kept"),
    [
        (site("LPFM", 240), lambda one: one.service == "FM_TRANSLATOR"),
        (site("DTV", 24), lambda one: one.service == "CLASS_A"),
        (site("TV", 24), lambda one: one.service == "CLASS_A"),
        (site("FM", 240, "A"), lambda one: one.station_class == "D" and one.service == "FM"),
    ],
)
def test_one_kind_of_station_alone_gives_no_grounds(proposal, is_kept):
    book = partial(*filter(is_kept, (*table(FM_2026), *table(TV_2013))))
    assert "clear" not in verdicts(book, proposal)


def test_a_few_stations_are_not_a_states_whole_list():
    texans = [one for one in table(FM_2026) if one.state == "TX"]
    others = [one for one in table(FM_2026) if one.state != "TX"]
    around_dallas = [one for one in texans if kilometres(*one.point, 32.8, -96.8) < 200]
    for kept in (texans[::100], around_dallas):
        result = Study(partial(*others, *kept), site("FM", 240, "A", (30.3, -102.5)))
        assert lacking(result.summary_reason)["Texas"] == ("too few", None)


def searched(band_table, centre, radius_km):
    records = [one._replace(source="r") for one in table(band_table) if kilometres(*centre, *one.point) <= radius_km]
    return Rulebook(Stations(records, [Source("r", "r", "2026-01-01", circle=Circle(*centre, radius_km))]))


def test_a_radius_search_gives_grounds_only_well_inside_its_circle():
    book = searched(FM_2026, KANSAS, 400)
    assert not Study(book, site("FM", 240, "A", (38.0, -99.5))).missing
    assert (
        figures(Study(book, site("FM", 240, "A", (38.0, -101.0))).summary_reason, "beyond_radius_search")["radius_km"]
        == 400
    )


def test_a_radius_search_of_tv_gives_no_grounds_about_canada():
    near_canada = (48.93, -109.7)
    result = Study(searched(TV_2013, near_canada, 475), site("DTV", 30, origin=near_canada))
    assert (result.verdict, lacking(result.summary_reason)["Canada"]) == ("review", ("no record", None))


def test_green_ground_ends_where_the_data_does():
    book = partial(*(one for one in table(FM_2026) if one.state != "UT"))
    proposal, chance = site("FM", 298, "A", (39.0, -117.3)), random.Random(4)
    area = area_to_locate(book, proposal, 120)
    green = area.shades[FULLY_SPACED]
    points = [(39 + chance.uniform(-1, 1), -117.3 + chance.uniform(-1.3, 1.3)) for _ in range(400)]
    seen = {(green.contains(Point(lon, lat)), Study(book, proposal.moved(lat, lon)).verdict) for lat, lon in points}
    assert {verdict for is_green, verdict in seen if is_green} == {"clear"}
    assert (False, "review") in seen and "Utah" in lacking(area.summary)


@pytest.mark.parametrize("name", [FM_2026, FM_2012, TV_2013])
def test_a_real_national_table_lacks_nothing_in_any_state(name):
    (inventory,) = (
        one for band, one in partial(*table(name)).coverage.inventories.items() if band.lower() == name[5:7]
    )
    assert [place for place, held in inventory.places.items() if place.state and any(held.lacks.values())] == []


def test_the_national_fm_table_lacks_nothing_across_the_borders_but_mexicos_allotments():
    places = whole().coverage.inventories["FM"].places
    causes = {
        place.country: {one.cause for lacks in held.lacks.values() for one in lacks}
        for place, held in places.items()
        if not place.state
    }
    assert causes == {"CA": set(), "MX": {"no allotments"}}


def test_a_channel_that_juarez_holds_as_an_allotment_is_not_clear_in_el_paso():
    """The FCC's list of 2012 has XHGU on 290 only as an allotment, and the table of 2026 dropped all of those."""
    proposal = site("LPFM", 290, origin=(31.76, -106.48))
    allotments = [one for one in table(FM_2012) if (one.country, one.status) == ("MX", "allotment")]
    assert lacking(Study(whole(), proposal).summary_reason)["Mexico"] == ("no allotments", None)
    with_them = Study(partial(*table(FM_2026), *allotments), proposal)
    assert (with_them.verdict, with_them.missing) == ("short", [])


def test_each_missing_status_is_named_on_its_own():
    assert statuses_absent(Study(whole(), site("FM", 240, "A"))) == ["allotment"]


def test_another_states_allotments_do_not_silence_that_warning():
    book = partial(*table(FM_2026), *table(FLORIDA))
    assert "allotment" in statuses_absent(Study(book, site("FM", 240, "A")))
    assert "allotment" not in statuses_absent(Study(book, site("FM", 240, "A", TALLAHASSEE)))


@pytest.mark.parametrize(
    ("trace", "doubted"),
    [
        (Trace("KBAD", 240, None, None), {"here", "far"}),
        (Trace("KBAD", 260, None, None), set()),
        (Trace("KBAD", 0, None, None, state="OK"), {"here"}),
        (Trace("KBAD", 0, None, None, band="TV"), set()),
        (Trace("KBAD", 0, *KANSAS, band="TV"), set()),
        (Trace("KBAD", 0, *KANSAS, band="FM"), {"here"}),
    ],
)
def test_an_unread_record_bears_only_where_it_could_be_whatever_the_user_states(trace, doubted):
    book = Rulebook(Stations(FAR_AWAY, traces=[trace]), data_is_complete=True)
    sites = {"here": site("FM", 240, "A"), "far": site("FM", 240, "A", (44.0, -72.5))}
    assert {name for name, one in sites.items() if Study(book, one).verdict == "review"} == doubted


def test_a_hidden_station_is_for_review_unless_the_table_is_stated_complete():
    stations = Stations(table(FM_2026), hidden=[station(50, "FM", 298, "A", (39.0, -117.3))])
    proposal = site("FM", 298, "A", (39.0, -117.3))
    assert [Study(Rulebook(stations, stated), proposal).verdict for stated in (False, True)] == ["review", "clear"]


@pytest.mark.parametrize(("km", "verdict"), [(170, "short"), (190, "review"), (215, "clear")])
def test_a_station_of_unsettled_country_is_judged_by_both_tables(km, verdict):
    """Class A to Class B, co-channel: 178 km at home, 210 km to Canada."""
    assert Study(rulebook(station(km, "FM", 240, "B", country="US/CA")), site("FM", 240, "A")).verdict == verdict


def sites_around(removed, count, chance):
    """On U.S. land near removed stations, on channels related to theirs."""
    while count:
        anchor = chance.choice(removed)
        is_fm = anchor.channel >= 200
        service = chance.choice(
            ("FM", "LPFM") if is_fm else ("DTV", "TV", "LPFM") if anchor.channel == 6 else ("DTV", "TV")
        )
        offset = chance.choice((0, 0, 1, -1, 2, -3, 53, -54) if is_fm else (0, 0, 1, -1))
        channel = chance.randint(201, 220) if service == "LPFM" and not is_fm else anchor.channel + offset
        spread = chance.choice((0.2, 2, 2))
        lat, lon = (degrees + chance.uniform(-spread, spread) for degrees in anchor.point)
        if (201 <= channel <= 300 if service in ("FM", "LPFM") else 2 <= channel <= 36) and geography.state_at(
            lat, lon
        ):
            count -= 1
            yield Proposal(lat, lon, service, channel, chance.choice(("A", "A", "C")) if service == "FM" else "")


def removals():
    chance = random.Random(10)
    states = sorted(geography.shapes("states"))
    for state in ("DC", "NV", *chance.sample(states, 3)):
        yield f"without {state}", lambda one, state=state: (one.country, one.state) == ("US", state)
    for country in ("CA", "MX"):
        yield f"without country {country}", lambda one, country=country: one.country == country
    for service in ("FM", "LPFM", "FM_TRANSLATOR", "DTV", "CLASS_A", "LPTV"):
        yield f"without {service}", lambda one, service=service: one.service == service
    for top in (299, 285, 220):
        yield f"nothing above {top}", lambda one, top=top: one.channel > top
    yield "no TV above 30", lambda one: 30 < one.channel < 200
    for state in ("ND", "PR", "HI"):
        yield f"nothing above 290 in {state}", lambda one, state=state: one.state == state and one.channel > 290
    for classes in (("C",), ("A",), ("B", "B1")):
        yield f"without Class {classes[0]}", lambda one, classes=classes: one.station_class in classes
    yield "of Hawaii, only Oahu", lambda one: one.state == "HI" and not -158.3 < one.lon < -157.6
    yield "without northern Alaska", lambda one: one.state == "AK" and one.lat > 62
    yield "without Baja California", lambda one: one.country == "MX" and one.lon < -114.7
    for kept in (("TX",), ("NY", "PA"), chance.sample(states, 2)):
        yield f"only {' '.join(kept)}", lambda one, kept=kept: one.country != "US" or one.state not in kept


# One removal of each kind; the rest run with --long.
SAMPLE = (
    *("without DC", "without country CA", "without FM_TRANSLATOR", "without CLASS_A", "without Class C"),
    *("nothing above 299", "no TV above 30", "nothing above 290 in PR", "of Hawaii, only Oahu"),
    *("without Baja California", "only TX"),
)


@pytest.mark.parametrize(
    "is_removed", [(pytest.param if name in SAMPLE else long)(test, id=name) for name, test in removals()]
)
def test_no_short_site_becomes_clear_when_part_of_the_national_table_is_taken_away(is_removed):
    records = (*shared_stations(FM_2026), *shared_stations(TV_2013))  # these name no source
    book = partial(*(one for one in records if not is_removed(one)))
    removed = [one for one in records if is_removed(one)]
    short = [one for one in sites_around(removed, 400, random.Random(1)) if Study(whole(), one).verdict == "short"]
    assert len(short) > 20
    assert [one for one in short if Study(book, one).verdict == "clear"] == []


def test_a_reserved_band_station_beyond_its_class_by_height_is_for_review_until_its_contour_is_known():
    """The FCC's 2012 LPFM list protects WERN, a Class B station, as C1."""
    proposal = site("LPFM", 202, origin=(43.6564, -89.207633))
    result = Study(whole(), proposal)
    assert (result.verdict, result.limiting.station.call_sign) == ("review", "WERN")
    assert Study(rulebook(result.limiting.station._replace(contour_km=60.0)), proposal).verdict == "short"
