import pytest

from broadcast_spacing.plugin.core import carry_over
from broadcast_spacing.plugin.core.proposal import Proposal, proposal_of
from broadcast_spacing.plugin.core.station import Station

PATTERN = " ".join(f"{azimuth}:{1 - azimuth / 1000}" for azimuth in range(0, 360, 10))
STATION = Station(lat=47.5, lon=-122.0, service="FM", channel=283, station_class="C2", facility_id=7)._replace(
    erp_kw=6.7, haat_m=400, rcamsl_m=700, directional=True, pattern=PATTERN, rotation=40
)
MOVED = proposal_of(STATION).moved(47.6, -122.1)
NOTHING = Proposal(0, 0, "FM", 240).antenna


@pytest.mark.parametrize("changes", [{"service": "LPFM"}, {"station_class": "A"}, {"facility_id": None}])
def test_a_stations_antenna_does_not_go_to_another_facility(changes):
    assert carry_over.changed(MOVED, [STATION], **changes).antenna == NOTHING


def test_an_fm_station_keeps_its_antenna_on_another_channel():
    assert carry_over.changed(MOVED, [STATION], channel=250).antenna == MOVED.antenna


def test_a_tv_station_leaves_its_antenna_on_its_channel():
    station = STATION._replace(service="DTV", channel=20, station_class="")
    assert carry_over.changed(proposal_of(station), [station], channel=7).antenna == NOTHING


def test_what_was_typed_stays_in_another_class():
    site = carry_over.changed(MOVED._replace(erp_kw=3), [STATION], station_class="A")
    assert site.antenna == NOTHING._replace(erp_kw=3)


def test_what_was_typed_does_not_go_to_another_service():
    assert carry_over.changed(MOVED._replace(erp_kw=3), [], service="DTV", channel=20).antenna == NOTHING


def test_the_next_site_takes_the_power_but_no_height_above_sea():
    site = Proposal(47.5, -122, "FM", 240, "A", erp_kw=3, rcamsl_m=700).another()
    assert site.antenna == NOTHING._replace(erp_kw=3)
