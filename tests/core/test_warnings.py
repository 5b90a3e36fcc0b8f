import datetime

import pytest

from broadcast_spacing.plugin.core.reasons import codes, reasons_in
from broadcast_spacing.plugin.core.rulebook import Rulebook
from broadcast_spacing.plugin.core.station import Circle, Source
from broadcast_spacing.plugin.core.stations import Stations
from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.readers.read import read_stations
from support import CUT_OFF, FLORIDA, KANSAS, OHIO, PUERTO_RICO, figures, rulebook, shared, site, station, study


def said(result):
    return [*result.warnings, *result.notices]


def gaps_of(result):
    return [one.figures for one in reasons_in(result.warnings) if "lack" in one.figures]


@pytest.mark.parametrize(
    ("code", "there", "not_there"),
    [
        ("class_barred_in_zone", site("FM", 240, "C2", OHIO), site("FM", 240, "C2")),
        ("near_zone_line", site("FM", 240, "A", (38.63, -90.25)), site("FM", 240, "A", (38.63, -90.5))),
        ("near_zone_line", site("TV", 9, origin=(31.67, -82.44)), site("FM", 240, "A", (31.67, -82.44))),
        ("zone_set_by_hand", site("FM", 240, "A", zone="I"), site("FM", 240, "A", zone="II")),
        ("channel_37", site("TV", 37), site("TV", 38)),
        ("above_tv_band", site("DTV", 38), site("DTV", 36)),
        ("channel_17_in_hawaii", site("DTV", 17, origin=(19.7, -155.5)), site("DTV", 17)),
        ("channel_200", site("FM", 200, "A"), site("FM", 201, "A")),
        ("new_channel_6", site("DTV", 6), site("DTV", 5)),
        ("border_zone", site("FM", 240, "A", (46.2, -100.0)), site("FM", 240, "A", (46.0, -100.0))),
        ("lpfm_near_mexico", site("LPFM", 240, origin=(32.2, -110.9)), site("LPFM", 240, origin=(33.0, -110.9))),
        ("in_quiet_zone", site("FM", 240, "A", (37.51, -79.0)), site("FM", 240, "A", (37.49, -79.0))),
        ("near_quiet_place", site("FM", 240, "C", (40.8, -105.24)), site("FM", 240, "A", (40.8, -105.24))),
        ("near_quiet_place", site("LPFM", 240, origin=(40.96, -98.43)), site("LPFM", 240, origin=(40.97, -98.43))),
        ("arecibo", site("FM", 240, "A", PUERTO_RICO), site("FM", 240, "A", (18.34, -64.93))),
        ("off_land", site("FM", 240, "A", (43.5, -87.0)), site("FM", 240, "A", OHIO)),
        (
            "community_unlisted",
            site("FM", 240, "A", community="Nowhere"),
            site("FM", 240, "A", community="Saint John, KS"),
        ),
    ],
)
def test_notices_appear_where_they_apply_and_only_there(code, there, not_there):
    assert code in codes(said(study(there)))
    assert code not in codes(said(study(not_there)))


@pytest.mark.parametrize(
    ("proposal", "code", "figure", "value"),
    [
        (site("FM", 240, "C2", OHIO), "class_barred_in_zone", "zone", "I"),
        (site("FM", 240, "A", (38.63, -90.25)), "near_zone_line", "zone", "I"),
        (site("TV", 9, origin=(31.67, -82.44)), "near_zone_line", "zone", "III"),
        (site("FM", 240, "A", (46.2, -100.0)), "border_zone", "country", "Canada"),
        (site("FM", 240, "A", (37.51, -79.0)), "in_quiet_zone", "place", "National Radio Quiet Zone"),
        (site("FM", 240, "C", (40.8, -105.24)), "near_quiet_place", "place", "Table Mountain"),
        (site("LPFM", 240, origin=(40.96, -98.43)), "near_quiet_place", "place", "Grand Island"),
    ],
)
def test_a_notice_names_its_place(proposal, code, figure, value):
    named = figures(said(study(proposal)), code)[figure]
    assert value in named if figure == "place" else value == named


def test_a_study_that_reaches_beyond_the_data_names_the_states():
    florida = rulebook(*read_stations(shared(FLORIDA)).records, complete=False)
    north, south = (said(Study(florida, site("FM", 240, "A", point))) for point in ((30.4, -84.3), (26.0, -80.5)))
    assert figures(north, "places_lack")["places"] == "Alabama, Georgia"
    assert "places_lack" not in codes(south)


def test_canada_is_not_taken_for_california():
    book = rulebook(station(0, "FM", 280, "A", (37, -120), state="CA"))
    gap = figures(said(Study(book, site("FM", 240, "A", (48.5, -100)))), "places_lack")
    assert "Canada" in gap["places"] and (gap["band"], gap["lack"].cause) == ("FM", "no record")


def test_data_cut_off_after_a_few_channels_is_noticed():
    book = rulebook(*read_stations(shared(CUT_OFF)).records, complete=False)
    assert range(208, 301) in [gap["lack"].channels for gap in gaps_of(Study(book, site("FM", 207, "A")))]
    assert Study(book, site("FM", 240, "A")).verdict == "review"


def test_a_move_is_compared_with_the_licensed_site():
    now, other = station(5, "FM", 240, "A", call_sign="KOWN", facility_id=7), station(110, "FM", 240, "A")
    result = study(site("FM", 240, "A", facility_id=7), now, other)
    assert figures(said(result), "moved_from_licence") == {
        "distance": "5.0 km",
        "direction": "south",
        "station": "KOWN",
    }
    assert figures(said(result), "move_changes_shortfall") == {
        "station": "WXYZ 240A",
        "km": "10.00",
        "change": "lessens",
    }
    assert figures(result.summary_reason, "cure_possible") == {"rule": "73.215"}
    assert "cure_possible" not in codes(study(site("FM", 240, "A"), other, station(9, "FM", 293, "A")).summary_reason)


def test_the_station_that_is_left_out_is_named_beside_the_verdict():
    result = study(site("FM", 240, "A", facility_id=7), station(9, "FM", 240, "A", facility_id=7))
    assert figures(result.summary_reason, "itself_left_out") == {"station": "WXYZ"}


def with_source(**facts):
    source = Source("key", "a file", datetime.date.today().isoformat(), **facts)
    return said(Study(Rulebook(Stations([station(200, "FM", 240, "A", source="key")], [source])), site("FM", 240, "A")))


def test_old_data_warns_and_the_day_of_import_is_not_its_date():
    days_ago = [(datetime.date.today() - datetime.timedelta(days)).isoformat() for days in (30, 31)]
    assert not {"data_old", "data_undated"} & set(codes(with_source(data_date=days_ago[0])))
    assert figures(with_source(data_date=days_ago[1]), "data_old")["days"] == 31
    assert "data_undated" in codes(with_source())


def test_a_radius_search_covers_only_its_circle():
    assert figures(with_source(circle=Circle(*KANSAS, 100)), "beyond_radius_search")["radius_km"] == 100
    assert not {"beyond_radius_search", "places_lack"} & set(codes(with_source(circle=Circle(*KANSAS, 475))))


def test_rows_that_were_rejected_and_rough_shifts_follow_the_data():
    assert figures(with_source(rejected=3), "rows_rejected")["count"] == 3
    shifted = with_source(datum_error_m=10.0, datum_note="shifted to about 10 m")
    assert figures(shifted, "rough_datum_shift")["shift"] == "shifted to about 10 m"


def test_lpfm_warns_of_data_without_translators():
    assert any("no FM translator stations" in gap["held"] for gap in gaps_of(study(site("LPFM", 240))))
