"""What many tests share: the reference files, and stations placed at an exact distance."""

import csv
import os
from functools import cache
from pathlib import Path

import pytest

from broadcast_spacing.plugin.core.proposal import Proposal
from broadcast_spacing.plugin.core.reasons import reasons_in
from broadcast_spacing.plugin.core.rulebook import Rulebook
from broadcast_spacing.plugin.core.station import Station
from broadcast_spacing.plugin.core.stations import Stations
from broadcast_spacing.plugin.core.study import Study
from plain_study import kilometres

ROOT = Path(__file__).resolve().parents[1]
SHARED = Path(os.environ.get("BROADCAST_SPACING_SHARED") or ROOT.parent / "shared")
FM_2026 = "data/fm/national_fm_am_2026-08-17.csv.gz"
FM_2012 = "data/fm/national_fcc_lpfm_study_2012-10.csv.gz"
TV_2013 = "data/tv/tvq_national_licensed_2013-06.txt.gz"
FLORIDA = "data/fm/fmq_FL_2016-12.txt.gz"
CUT_OFF = "data/fm/fmq_national_ch200-207_2016-06_pipes_restored.txt.gz"
SEATTLE = "data/fm/fmq_seattle_radius_2026.txt"
RHODE_ISLAND = "data/tv/tvq_RI_2026.txt"

KANSAS, OHIO, FLORIDA_POINT, PUERTO_RICO = (38.0, -98.5), (39.5, -83.0), (27.0, -81.3), (18.1, -66.4)
IN_ZONE = {"I": OHIO, "II": KANSAS, "III": FLORIDA_POINT}
# Far from every test site: they show that the data has both bands, so that a site can be clear at all.
FAR_AWAY = (Station(21.3, -157.8, "FM", 299, "FAR-FM", station_class="A"), Station(21.3, -157.8, "DTV", 36, "FAR-TV"))


def shared(name):
    path = SHARED / name
    if not path.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"the reference file {name} is not in {SHARED}")
    return path


def shared_table(name):
    with shared(name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


@cache
def shared_reading(name):
    """A reference file of stations, parsed once for all the tests. None may change it."""
    from broadcast_spacing.plugin.readers.read import read_stations

    return read_stations(shared(name))


def shared_stations(name):
    return tuple(shared_reading(name).records)


def long(*values, **options):
    """A case of a parametrized test that runs only with --long."""
    return pytest.param(*values, marks=pytest.mark.long, **options)


@cache
def north_of(point, km):
    """By bisection on the tests' own copy of the formula."""
    low, high = point[0], point[0] + 6
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if kilometres(*point, middle, point[1]) < km else (low, middle)
    return high, point[1]


def station(km, service, channel, station_class="", origin=KANSAS, **more):
    return Station(
        *north_of(origin, km), service, channel, **{"call_sign": "WXYZ", **more}, station_class=station_class
    )


def site(service, channel, station_class="", origin=KANSAS, **more):
    return Proposal(*origin, service, channel, station_class, **more)


def rulebook(*stations, complete=True):
    """The stations named are all there are, unless the test is about what the data lacks."""
    return Rulebook(Stations(stations), complete)


def study(proposal, *stations, listing_km=25.0):
    return Study(rulebook(*stations, *FAR_AWAY), proposal, listing_km)


def figures(texts, code):
    """Those of the first reason with this code. It fails if there is none."""
    found = [reason.figures for reason in reasons_in(texts) if reason.code == code]
    assert found, f"no {code} in {texts}"
    return found[0]


def point_layer(rows, crs="EPSG:4269", name="layer"):
    """A memory layer from dictionaries with `x` and `y`; fields take the type of their first value."""
    from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsVectorLayer

    kinds = {}
    for row in rows:
        for key, value in row.items():
            if key not in ("x", "y") and value is not None:
                kinds.setdefault(key, {int: "integer", float: "double", str: "string"}[type(value)])
    layer = QgsVectorLayer(
        f"Point?crs={crs}" + "".join(f"&field={key}:{kind}" for key, kind in kinds.items()), name, "memory"
    )
    for row in rows:
        feature = QgsFeature(layer.fields())
        feature.setAttributes([row.get(key) for key in kinds])
        if "x" in row:
            feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(row["x"], row["y"])))
        assert layer.dataProvider().addFeatures([feature])[0]
    return layer


def fm_row(km, channel=240, fm_class="A", origin=KANSAS, **more):
    lat, lon = north_of(origin, km)
    return {"x": lon, "y": lat, "service": "FM", "channel": channel, "class": fm_class, **more}


def query_line(
    call, service="FM", channel=240, status="LIC", facility=1001, state="KS", lat=38, erp="6.", vertical_erp="-"
):
    """A made-up record in the current layout of FM Query, or of TV Query if the channel is a TV one."""
    is_fm = channel >= 200
    cells = [
        *(
            f"{call:12}",
            "95.9  MHz " if is_fm else "-  ",
            f"{service:3}",
            f"{channel:<4}",
            "ND  ",
            " ",
            "A  " if is_fm else "2  ",
            "-  ",
        ),
        *(
            f"{status:7}",
            "NOWHERE    ",
            f"{state} ",
            "US ",
            "BLH    -20100102AAA ",
            f"{erp:7}kW ",
            f"{vertical_erp:7}kW ",
            "100.0   ",
            "-  ",
        ),
        *(f"{facility:<11}", "N ", f"{lat} ", "30 ", "0.0   ", "W ", "98  ", "15 ", "15.0  ", "MADE UP, INC. "),
        *("   0.00 km ", "   0.00 mi ", "  0.00 deg ", "700.   m", "-      m", "- ", "- ", "- ", "       m", "1 "),
        *([] if is_fm else ["9  "]),
        *("first-lms-id   ", "second-lms-id   "),
    ]
    return "|" + "|".join(cells) + "|"
