import gzip

import pytest

from broadcast_spacing.plugin.readers.read import read_stations
from support import FLORIDA, query_line, shared

TITLES = "service,status,channel,class,facility_id,community,state,lat,lon\n"


def allotment_status(saved, station, allotment):
    return read_stations(saved(f"{TITLES}{station},KS,38,-98\n{allotment},KS,38.1,-98\n")).records[1].status


@pytest.mark.parametrize("allotment", ["FA,,240,A,1,Elsewhere", "FA,,240,A,,Nowhere", "FM,allotment,240,A,,NOWHERE"])
def test_an_allotment_is_in_use_by_facility_or_by_community_and_channel(saved, allotment):
    assert allotment_status(saved, "FM,LIC,240,A,1,Nowhere", allotment) == "inactive"


@pytest.mark.parametrize(
    ("station", "allotment"),
    [
        ("FM,LIC,240,A,1,Nowhere", "FA,VAC,240,A,1,Nowhere"),
        ("FM,LIC,240,A,1,Nowhere", "FA,RSV,240,A,1,Nowhere"),
        ("FM,LIC,240,A,1,Nowhere", "FA,,240,C2,1,Nowhere"),
        ("FM,LIC,241,A,1,Nowhere", "FA,,240,A,1,Nowhere"),
        ("FM,APP,240,A,1,Nowhere", "FA,,240,A,1,Nowhere"),
        ("FX,LIC,240,D,1,Nowhere", "FA,,240,A,,Nowhere"),
    ],
)
def test_an_allotment_stays_protected_unless_a_station_has_taken_all_of_it(saved, station, allotment):
    assert allotment_status(saved, station, allotment) == "allotment"


def test_an_auxiliary_does_not_retire_an_allotment(saved):
    text = f"{query_line('KAAA', 'FS')}\n{query_line('KAAA', 'FA', status='USE')}\n"
    assert [one.status for one in read_stations(saved(text)).records] == ["licensed", "allotment"]


def test_floridas_allotments_are_found_in_use_without_the_fccs_code(saved):
    text = gzip.decompress(shared(FLORIDA).read_bytes()).decode()
    with_code, without = (
        {one[:4] for one in read_stations(saved(form)).records if one.status == "allotment"}
        for form in (text, text.replace("|USE ", "|-   "))
    )
    assert with_code <= without
    assert len(without) <= 62
