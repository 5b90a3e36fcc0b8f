"""Positions as a GIS writes them, and beside others."""

import pytest

from broadcast_spacing.plugin.readers.headings import ColumnsNeededError
from broadcast_spacing.plugin.readers.read import read_stations


def read(saved, titles, cells):
    return read_stations(saved(f"call,channel,class,{titles}\nKAAA,240,A,{cells}\n"))


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("POINT_X,POINT_Y", "-99.3,32.45"),
        ("WKT", "POINT (-99.3 32.45)"),
        ("lat,lon,TOWER_X,TOWER_Y", "32.62,-99.3,-99.3,32.45"),
        ("lat,lon,tower_geom", "32.62,-99.3,POINT(-99.3 32.45)"),
        ("Lat (D.M.S),Lon (D.M.S)", "32.27.00,99.18.00"),
        ("Lat,Lon,Units", "32.2700,-99.1800,DMS"),
        ("Lat,Lon,Units", "322700,991800,DMS"),
    ],
)
def test_the_towers_position(saved, titles, cells):
    (one,) = read(saved, titles, cells).records
    assert (one.lat, one.lon) == pytest.approx((32.45, -99.3))


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("TX lat,TX lon,CP lat,CP lon", "32.7,-99.3,32.3,-99.3"),
        ("lat,lon,Tower Easting,Tower Northing", "32.62,-99.3,471800,3590350"),
    ],
)
def test_a_second_position_that_may_be_the_transmitters_is_asked_about(saved, titles, cells):
    with pytest.raises(ColumnsNeededError) as raised:
        read(saved, titles, cells)
    assert raised.value.open_fields == ["latitude and longitude"]


def test_a_grid_of_no_stated_owner_is_named(saved):
    assert "'Easting' is on a grid" in " ".join(read(saved, "lat,lon,Easting", "32.45,-99.3,471800").remarks)
