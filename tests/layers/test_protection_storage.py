from functools import partial

import pytest

from broadcast_spacing.plugin.core import carry_over
from broadcast_spacing.plugin.core.contours.antenna import Antenna
from broadcast_spacing.plugin.core.contours.pattern_text import stored_pattern
from broadcast_spacing.plugin.core.proposal import Proposal, proposal_of
from broadcast_spacing.plugin.core.protection.neighbours import Neighbours
from broadcast_spacing.plugin.core.station import Station
from broadcast_spacing.plugin.core.stations import Stations
from broadcast_spacing.plugin.core.vocabulary import PERMIT, TEMPORARY
from broadcast_spacing.plugin.layers import importing, schemas, station_edits, station_store
from broadcast_spacing.plugin.layers.study import entries, station_antennas, study_file
from broadcast_spacing.plugin.layers.study.document import STATION_ANTENNAS, Document

FM = Station(38.0, -98.0, "FM", 240, "KAAA", 11, "A")
CLASS_A = Station(38.0, -98.0, "CLASS_A", 20, "KBBB-CA", 12, fcc_service="CA", offset="+")


def saved_and_read(tmp_path, document):
    study_file.write(tmp_path / "study.gpkg", document, "1", [], [])
    return study_file.read(tmp_path / "study.gpkg").document


def test_stations_keep_yes_no_and_not_known_apart(qgis_app, tmp_path):
    rows = [f"K{name},38.{row},-98,240,A,{cell}" for row, (name, cell) in enumerate(zip("ABC", ("Y", "N", "")))]
    (tmp_path / "in.csv").write_text("\n".join(["call,lat,lon,channel,class,73.215", *rows]))
    station_store.store_import(tmp_path / "stations.gpkg", importing.import_stations(tmp_path / "in.csv"))
    yes, no, unknown = (
        one.contour_protection for one in station_edits.read_as_imported(tmp_path / "stations.gpkg").records
    )
    assert yes is True and no is False and unknown is None


def test_a_sites_request_is_saved(qgis_app, tmp_path):
    site = Proposal(38.0, -98.0, "FM", 240, "A", contour_protection=True)
    document = saved_and_read(tmp_path, Document().with_entries(schemas.SITES, [entries.site_entry(site)]))
    assert entries.site_of(document.entries(schemas.SITES)[0]) == site


@pytest.mark.parametrize("said", [True, False])
def test_a_stations_status_outlasts_a_change_of_its_antenna(qgis_app, tmp_path, said):
    document = station_antennas.with_protection(Document(), FM, said)
    document = saved_and_read(tmp_path, station_antennas.with_entered(document, FM, Antenna(erp_kw=3.0)))
    assert station_antennas.as_studied(document, FM) == FM._replace(erp_kw=3.0, contour_protection=said)


def test_taking_back_the_last_fact_leaves_no_row():
    document = station_antennas.with_protection(Document(), FM, True)
    assert station_antennas.with_protection(document, FM, None) == Document()


@pytest.mark.parametrize(("code", "offset"), [("CA", "-"), ("CA", "0"), ("CA", ""), ("DC", "")])
def test_an_entered_signal_overrules_the_record(qgis_app, tmp_path, code, offset):
    document = saved_and_read(tmp_path, station_antennas.with_signal(Document(), CLASS_A, code, offset))
    assert station_antennas.as_studied(document, CLASS_A) == CLASS_A._replace(fcc_service=code, offset=offset)


@pytest.mark.parametrize(("authorized", "requested"), [(True, True), (False, False), (None, False)])
def test_a_station_under_73_215_requests_it_when_it_moves(authorized, requested):
    assert proposal_of(FM._replace(contour_protection=authorized)).contour_protection is requested


def test_the_request_does_not_follow_to_another_service():
    site = proposal_of(FM._replace(contour_protection=True))
    assert not carry_over.changed(site, (), service="LPFM").contour_protection


def entering(station, **antenna):
    return station_antennas.with_entered(Document(), station, Antenna(**antenna))


@pytest.mark.parametrize(
    ("station", "document", "news"),
    [
        (FM, entering(FM, erp_kw=0.1), {"erp_kw": 6.0}),
        (FM, entering(FM, height_agl_m=10.0), {"haat_m": 100.0}),
        (FM, entering(FM, pattern=stored_pattern("0:1 90:0.5 180:0.2 270:0.5")), {"directional": True}),
        (FM, station_antennas.with_protection(Document(), FM, True), {"contour_protection": False}),
        (CLASS_A, station_antennas.with_signal(Document(), CLASS_A, "DC", ""), {"offset": "-"}),
    ],
)
def test_newer_data_overrules_an_entry_until_it_is_confirmed(qgis_app, tmp_path, station, document, news):
    document, newer = saved_and_read(tmp_path, document), station._replace(**news)
    assert station_antennas.as_studied(document, station) != station
    assert station_antennas.as_studied(document, newer) == newer
    assert len(station_antennas.set_aside(document, newer)) == 1
    assert station_antennas.as_studied(station_antennas.with_confirmed(document, newer), newer) != newer
    assert station_antennas.without_set_aside(document, newer) == Document()


def test_only_the_part_that_changed_is_set_aside():
    studied = station_antennas.as_studied(entering(FM, erp_kw=0.1, haat_m=50.0), FM._replace(erp_kw=6.0))
    assert (studied.erp_kw, studied.haat_m) == (6, 50)


def test_entering_another_part_neither_revives_nor_loses_what_is_set_aside():
    newer = FM._replace(erp_kw=6.0)
    document = station_antennas.with_entered(entering(FM, erp_kw=0.1), newer, Antenna(haat_m=50.0))
    assert station_antennas.as_studied(document, newer).erp_kw == 6
    assert "(0.1 kW) is not used" in station_antennas.set_aside(document, newer)[0]


def test_the_same_figure_typed_again_counts():
    newer = FM._replace(erp_kw=6.0)
    document = station_antennas.with_entered(entering(FM, erp_kw=0.1), newer, Antenna(erp_kw=0.1))
    assert station_antennas.as_studied(document, newer).erp_kw == 0.1


def test_an_entry_for_a_temporary_authority_counts_though_its_own_figures_do_not():
    station = FM._replace(status=TEMPORARY, erp_kw=0.05)
    neighbours = Neighbours(lambda *point: None, partial(station_antennas.as_studied, entering(station, erp_kw=6.0)))
    assert neighbours.as_studied(station).erp_kw == 6


@pytest.mark.parametrize(
    "remembered", ['{"height_agl_m": 90.0, "rcamsl_m": 600.0}', '{"rcamsl_m": 600.0, "height_agl_m": 90.0}']
)
def test_a_stored_height_counts_in_whatever_order_the_record_was_remembered(remembered):
    station = FM._replace(rcamsl_m=600.0, height_agl_m=90.0)
    stored = station_antennas.identity_of(station).changed({"haat_m": 50.0, "record_height": remembered}, FM.point)
    assert station_antennas.as_studied(Document().with_entries(STATION_ANTENNAS, [stored]), station).haat_m == 50


@pytest.mark.parametrize(
    ("facility_id", "news", "other"),
    [
        (11, {"lat": 38.01}, "site"),
        (11, {"channel": 241}, "channel"),
        (11, {"status": PERMIT}, "status"),
        (11, {"lat": 38.01, "channel": 241, "call_sign": "KNEW"}, "site and channel"),
        (None, {"lat": 38.01}, "site"),
        (None, {"call_sign": "KNEW"}, "call sign or facility id"),
        (None, {"facility_id": 11}, "call sign or facility id"),
    ],
)
def test_an_entry_that_its_station_has_left_behind_is_named(facility_id, news, other):
    station = FM._replace(facility_id=facility_id)
    (said,) = station_antennas.all_set_aside(entering(station, erp_kw=0.1), Stations([station._replace(**news)]))
    assert said.endswith(f"(0.1 kW) is not used: the station's record now has another {other}.")


def test_an_entry_for_a_licence_is_not_left_behind_by_a_permit_beside_it():
    stations = Stations([FM, FM._replace(lat=38.01, status=PERMIT)])
    assert station_antennas.all_set_aside(entering(FM, erp_kw=0.1), stations) == []


def test_a_part_that_is_entered_again_at_the_new_site_is_named_no_longer():
    moved = FM._replace(lat=38.01)
    document = station_antennas.with_entered(entering(FM, erp_kw=0.1, haat_m=50.0), moved, Antenna(erp_kw=0.2))
    (said,) = station_antennas.all_set_aside(document, Stations([moved]))
    assert "height that you entered for KAAA 240A (50 m HAAT)" in said


def test_an_entry_for_a_permit_does_not_hide_that_the_licence_has_moved():
    permit = FM._replace(lat=38.2, status=PERMIT)
    document = station_antennas.with_entered(entering(FM, erp_kw=0.1), permit, Antenna(erp_kw=0.2))
    (said,) = station_antennas.all_set_aside(document, Stations([permit, FM._replace(lat=38.01)]))
    assert "(0.1 kW) is not used" in said


def test_an_entry_for_a_station_that_has_moved_can_be_used_again_or_forgotten():
    document = station_antennas.with_protection(entering(FM, erp_kw=0.1), FM, True)
    moved = FM._replace(lat=38.01)
    stations = Stations([moved])
    assert len(station_antennas.set_aside(document, moved, stations)) == 2
    used = station_antennas.with_confirmed(document, moved, stations)
    assert station_antennas.as_studied(used, moved) == moved._replace(erp_kw=0.1, contour_protection=True)
    assert len(used.entries(STATION_ANTENNAS)) == 1
    assert station_antennas.without_set_aside(document, moved, stations) == Document()


def test_using_an_old_entry_again_keeps_what_was_entered_since():
    moved = FM._replace(lat=38.01)
    document = station_antennas.with_entered(entering(FM, erp_kw=0.1, haat_m=50.0), moved, Antenna(erp_kw=2.0))
    used = station_antennas.with_confirmed(document, moved, Stations([moved]))
    assert station_antennas.as_studied(used, moved) == moved._replace(erp_kw=2.0, haat_m=50.0)


def test_an_entry_for_a_licence_is_not_offered_for_the_permit_beside_it():
    document, permit = entering(FM, erp_kw=0.1), FM._replace(lat=38.01, status=PERMIT)
    stations = Stations([FM, permit])
    assert station_antennas.set_aside(document, permit, stations) == []
    assert station_antennas.without_set_aside(document, permit, stations) == document


def test_two_records_at_one_site_keep_an_entry_each(qgis_app, tmp_path):
    first, second = FM._replace(file_number="BLH-1", erp_kw=6.0), FM._replace(file_number="BLH-2", erp_kw=3.0)
    document = station_antennas.with_entered(entering(first, erp_kw=1.5), second, Antenna(erp_kw=2.5))
    document = saved_and_read(tmp_path, document)
    assert [station_antennas.as_studied(document, one).erp_kw for one in (first, second)] == [1.5, 2.5]
    assert station_antennas.all_set_aside(document, Stations([first, second])) == []


@pytest.mark.parametrize(("was", "now"), [("", "BLH-1"), ("BLH-1", "")])
def test_an_entry_outlasts_a_change_to_or_from_a_table_without_file_numbers(was, now):
    document = entering(FM._replace(file_number=was), erp_kw=1.5)
    assert station_antennas.as_studied(document, FM._replace(file_number=now)).erp_kw == 1.5


def test_an_entry_is_set_aside_for_a_new_authorization_at_the_same_site():
    document, newer = entering(FM._replace(file_number="BLH-1"), erp_kw=1.5), FM._replace(file_number="BLH-2")
    assert station_antennas.as_studied(document, newer) == newer
    assert "now has another file number." in station_antennas.all_set_aside(document, Stations([newer]))[0]


@pytest.mark.parametrize(("call_sign", "lat"), [("NEW", 38.1), ("", 38.1), ("KAAA", 45.0)])
def test_an_entry_is_not_offered_to_a_stranger_of_the_same_name(call_sign, lat):
    gone = FM._replace(call_sign=call_sign, facility_id=None)
    assert station_antennas.all_set_aside(entering(gone, erp_kw=0.1), Stations([gone._replace(lat=lat)])) == []
