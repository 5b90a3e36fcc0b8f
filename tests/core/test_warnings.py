import datetime

import pytest

from broadcast_spacing.plugin.core.rulebook import Rulebook
from broadcast_spacing.plugin.core.station import Circle, Source
from broadcast_spacing.plugin.core.stations import Stations
from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.readers.read import read_stations
from support import CUT_OFF, FLORIDA, KANSAS, OHIO, PUERTO_RICO, rulebook, shared, site, station, study


def said(result):
    return " ".join([*result.warnings, *result.notices])


@pytest.mark.parametrize(
    ("words", "there", "not_there"),
    [
        ("not allowed in Zone I", site("FM", 240, "C2", OHIO), site("FM", 240, "C2")),
        ("from the Zone I line", site("FM", 240, "A", (38.63, -90.25)), site("FM", 240, "A", (38.63, -90.5))),
        ("from the Zone III line", site("TV", 9, origin=(31.67, -82.44)), site("FM", 240, "A", (31.67, -82.44))),
        ("set by hand", site("FM", 240, "A", zone="I"), site("FM", 240, "A", zone="II")),
        ("radio astronomy", site("TV", 37), site("TV", 38)),
        ("ends at channel 36", site("DTV", 38), site("DTV", 36)),
        ("Hawaii", site("DTV", 17, origin=(19.7, -155.5)), site("DTV", 17)),
        ("displaced Class D", site("FM", 200, "A"), site("FM", 201, "A")),
        ("73.617(c)", site("DTV", 6), site("DTV", 5)),
        ("from Canada", site("FM", 240, "A", (46.2, -100.0)), site("FM", 240, "A", (46.0, -100.0))),
        ("50 W toward Mexico", site("LPFM", 240, origin=(32.2, -110.9)), site("LPFM", 240, origin=(33.0, -110.9))),
        ("National Radio Quiet Zone", site("FM", 240, "A", (37.51, -79.0)), site("FM", 240, "A", (37.49, -79.0))),
        ("Table Mountain", site("FM", 240, "C", (40.8, -105.24)), site("FM", 240, "A", (40.8, -105.24))),
        ("Grand Island", site("LPFM", 240, origin=(40.96, -98.43)), site("LPFM", 240, origin=(40.97, -98.43))),
        ("Arecibo", site("FM", 240, "A", PUERTO_RICO), site("FM", 240, "A", (18.34, -64.93))),
        ("not on U.S. land", site("FM", 240, "A", (43.5, -87.0)), site("FM", 240, "A", OHIO)),
        (
            "not in the Census list",
            site("FM", 240, "A", community="Nowhere"),
            site("FM", 240, "A", community="Saint John, KS"),
        ),
    ],
)
def test_notices_appear_where_they_apply_and_only_there(words, there, not_there):
    assert words in said(study(there))
    assert words not in said(study(not_there))


def test_a_study_that_reaches_beyond_the_data_names_the_states():
    florida = rulebook(*read_stations(shared(FLORIDA)).records, complete=False)
    assert "reaches into Alabama, Georgia," in said(Study(florida, site("FM", 240, "A", (30.4, -84.3))))
    assert "reaches into" not in said(Study(florida, site("FM", 240, "A", (26.0, -80.5))))


def test_canada_is_not_taken_for_california():
    book = rulebook(station(0, "FM", 280, "A", (37, -120), state="CA"))
    assert "Canada, for which the data holds no FM record" in said(Study(book, site("FM", 240, "A", (48.5, -100))))


def test_data_cut_off_after_a_few_channels_is_noticed():
    book = rulebook(*read_stations(shared(CUT_OFF)).records, complete=False)
    assert "holds only channels 200 to 207" in said(Study(book, site("FM", 207, "A")))
    assert Study(book, site("FM", 240, "A")).verdict == "review"


def test_a_move_is_compared_with_the_licensed_site():
    now, other = station(5, "FM", 240, "A", call_sign="KOWN", facility_id=7), station(110, "FM", 240, "A")
    result = study(site("FM", 240, "A", facility_id=7), now, other)
    assert "5.0 km south of the licensed site of KOWN" in said(result)
    assert "already short to WXYZ 240A, by 10.00 km; this move lessens that" in said(result)
    assert "Possible under 73.215" in result.summary
    assert "73.215" not in study(site("FM", 240, "A"), other, station(9, "FM", 293, "A")).summary


def test_the_station_that_is_left_out_is_named_beside_the_verdict():
    assert (
        "WXYZ itself is left out"
        in study(site("FM", 240, "A", facility_id=7), station(9, "FM", 240, "A", facility_id=7)).summary
    )


def with_source(**facts):
    source = Source("key", "a file", datetime.date.today().isoformat(), **facts)
    return said(Study(Rulebook(Stations([station(200, "FM", 240, "A", source="key")], [source])), site("FM", 240, "A")))


def test_old_data_warns_and_the_day_of_import_is_not_its_date():
    days_ago = [(datetime.date.today() - datetime.timedelta(days)).isoformat() for days in (30, 31)]
    assert "out of date" not in with_source(data_date=days_ago[0])
    assert "31 days old" in with_source(data_date=days_ago[1])
    assert "Undated data" in with_source()


def test_a_radius_search_covers_only_its_circle():
    assert "beyond the 100 km radius search" in with_source(circle=Circle(*KANSAS, 100))
    assert "reaches" not in with_source(circle=Circle(*KANSAS, 475))


def test_rows_that_were_rejected_and_rough_shifts_follow_the_data():
    assert "3 of the rows" in with_source(rejected=3)
    assert "about 10 m" in with_source(datum_error_m=10.0, datum_note="shifted to about 10 m")


def test_lpfm_warns_of_data_without_translators():
    assert "no FM translator stations" in said(study(site("LPFM", 240)))
