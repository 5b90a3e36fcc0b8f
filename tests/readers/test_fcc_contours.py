"""The FCC's service contour files, and which record each contour belongs to."""

import gzip
import json
import zipfile

import numpy as np
import pytest
from contour_files import contour_file, contour_line, contours_of_2020

from broadcast_spacing.plugin.core.contours.published import (
    CHANGED,
    PublishedContour,
    published_from_text,
    published_in_record,
)
from broadcast_spacing.plugin.core.distance import distance_km
from broadcast_spacing.plugin.core.errors import CancelledError, InputError
from broadcast_spacing.plugin.core.station import Station
from broadcast_spacing.plugin.readers import fcc_contours
from broadcast_spacing.plugin.readers.contour_join import with_contour_checked, with_contours
from broadcast_spacing.plugin.readers.fcc_contours import ContourRow, is_contour_file, read_contours
from broadcast_spacing.plugin.readers.lms.join import as_held
from support import KANSAS, SEATTLE, north_of, shared, shared_reading

OLD = "data/fm_contours/rows_2015-10.txt.gz"
RECORD = Station(*KANSAS, "FM", 240, "KAAA", erp_kw=6.0, lms_id="a1")
FAR = north_of(KANSAS, 20)
LINE = contour_line("a1", KANSAS, 30)


def row(km, point=KANSAS, service="FM", key="a1", date=""):
    return ContourRow(key, service, PublishedContour(*point, np.full(360, float(km)), date).text)


def joined_km(records, *rows):
    found = map(published_in_record, with_contours(records, rows).records)
    return [one and round(one.distances_km[0]) for one in found]


def test_the_rows_of_2015_end_due_north_and_may_repeat_their_start():
    file = read_contours(shared(OLD))
    assert (len(file.rows), file.rejected, file.date) == (33, 0, "")
    kaxe = published_from_text(file.rows[0].text)
    north, next_to_it = (47.75344 - 47.25466) * 111.195, (47.75298 - 47.25466) * 111.195 / np.cos(np.radians(1))
    assert kaxe.distances_km[:2] == pytest.approx([north, next_to_it], abs=0.006)


def test_the_old_layout_joins_only_by_call_sign_file_number_and_site_together():
    kaxe = Station(47.25466, -93.43438, "FM", 219, "KAXE", file_number="BLED-1533")
    others = [kaxe._replace(**one) for one in ({"call_sign": "KAXF"}, {"file_number": ""}, {"lat": 47.257})]
    assert joined_km([kaxe, *others], *read_contours(shared(OLD)).rows) == [55, None, None, None]


@pytest.mark.parametrize("first", [0, 1, 90])
def test_real_distances_come_back_whichever_azimuth_is_first(tmp_path, first):
    real = contours_of_2020()[first % 7 :: 12]
    lines = [contour_line(f"id{number}", site, km, first=first) for number, (_, _, site, km) in enumerate(real)]
    file = read_contours(contour_file(tmp_path / "fm.zip", lines))
    assert (file.date, file.faults) == ("2020-10-15", [])
    read = np.array([published_from_text(one.text).distances_km for one in file.rows])
    assert np.abs(read - [km for *_, km in real]).max() < 0.007


def test_points_between_the_degrees_are_interpolated():
    azimuths = np.arange(360) + 0.5
    assert fcc_contours._by_azimuth(azimuths, 10 + azimuths)[[1, 359]] == pytest.approx([11, 369])


def test_the_ids_of_2024_name_the_query_rows_of_2023():
    features = json.loads(gzip.decompress(shared("data/fm_contours/sites_2024-03.geojson.gz").read_bytes()))["features"]
    rows = [
        row(9, one["geometry"]["coordinates"][::-1], "", one["properties"]["lms_application_id"]) for one in features
    ]
    joined = with_contours(shared_reading("data/fm/fmq_NY_PA_2023-08.txt.gz").records, rows)
    found = [(one, published_in_record(one)) for one in joined.records if one.fcc_contour]
    assert len({one.lms_id for one, _ in found}) == 1039
    assert max(distance_km(*one.point, contour.lat, contour.lon) for one, contour in found) < 0.013


def test_stray_lines_are_passed_over_and_faulty_rows_are_counted(tmp_path):
    cells = LINE.split("|")
    faulty = [
        LINE[:3000],
        LINE[:20],
        contour_line("", KANSAS, 30),
        contour_line("b", KANSAS, 0),
        contour_line("c", KANSAS, 500),
        *("|".join([*cells[:95], cell, *cells[96:]]) for cell in ("nan ,nan", "38.1", "38.1 ,-98.3", "")),
    ]
    lines = ["<br />", "<b>Warning</b>: a|b \xe9", "", *faulty, LINE + LINE.replace("a1", "a2"), f"<br>{LINE}"]
    file = read_contours(contour_file(tmp_path / "fm.txt", lines))
    assert ([one.key for one in file.rows], file.rejected, file.is_cut_off) == (["a1", "a1"], len(faulty) + 1, False)


def test_a_cut_text_keeps_its_whole_rows_and_a_cut_zip_is_refused(tmp_path):
    text, packed = (contour_file(tmp_path / name, [LINE, LINE]) for name in ("fm.txt", "fm.zip"))
    for path in (text, packed):
        path.write_bytes(path.read_bytes()[:-9])  # within the last longitude
    file = read_contours(text)
    assert (len(file.rows), file.is_cut_off) == (1, True)
    with pytest.raises(InputError):
        read_contours(packed)


def test_a_file_is_known_by_its_content(tmp_path):
    assert is_contour_file(shared(OLD)) and is_contour_file(contour_file(tmp_path / "fm.zip", ["<html>", LINE]))
    (tmp_path / "wide.txt").write_text(LINE, "utf-16")
    assert len(read_contours(tmp_path / "wide.txt").rows) == 1
    assert not any(map(is_contour_file, (shared(SEATTLE), tmp_path, tmp_path / "none")))
    with pytest.raises(InputError):
        read_contours(shared(SEATTLE))


def test_the_limits_and_a_cancel_stop_it(tmp_path, monkeypatch):
    def cancel(_):
        raise CancelledError

    path = contour_file(tmp_path / "fm.zip", [LINE])
    with pytest.raises(CancelledError):
        read_contours(path, "", cancel)
    for lines in ([LINE, "x" * 30_000], [LINE, *[""] * fcc_contours.MOST_LINES]):
        with pytest.raises(InputError):
            read_contours(contour_file(tmp_path / "large.txt", lines))
    monkeypatch.setattr(fcc_contours, "MOST_BYTES", zipfile.ZipFile(path).infolist()[0].file_size - 1)
    with pytest.raises(InputError):
        read_contours(path, "", cancel)


@pytest.mark.parametrize(
    ("rows", "km"),
    [
        ([row(30), row(30)], 30),
        ([row(30), row(5, service="FS")], 30),
        ([row(5, service="FS")], None),
        ([row(30), row(20)], None),
        ([row(30, FAR)], None),
        ([row(30, key="b2")], None),
        ([row(30, service="DTV")], None),
    ],
)
def test_a_record_takes_only_a_contour_that_is_surely_its_own(rows, km):
    assert joined_km([RECORD], *rows) == [km]


def test_a_distributed_system_is_joined_only_if_each_site_has_a_record():
    first = RECORD._replace(service="DTV", channel=6)
    rows = row(90, service="DTS"), row(40, FAR, "DTS")
    assert joined_km([first, first._replace(lat=FAR[0])], *rows) == [90, 40]
    assert joined_km([first], *rows) == [None]


def test_an_older_file_does_not_replace_a_newer_contour():
    held = with_contours([RECORD], [row(30, date="2024-03-01")]).records
    assert [joined_km(held, row(20, date=date)) for date in ("2020-10-15", "2025-01-01")] == [[30], [20]]


@pytest.mark.parametrize(
    "change",
    [
        {"erp_kw": 50.0},
        {"station_class": "B"},
        {"rcamsl_m": 900.0},
        {"directional": True},
        {"pattern": "0:1"},
        {"rotation": 9.0},
        None,
    ],
)
def test_a_contour_does_not_outlive_a_change_to_its_record_or_a_cut(change):
    (held,), remarks = with_contours([RECORD], [row(30)]).records, []
    assert with_contour_checked(held, remarks.append) == held
    changed = held._replace(**change or {"fcc_contour": held.fcc_contour[:30]})
    checked = with_contour_checked(changed, remarks.append)
    assert (checked.fcc_contour, len(remarks)) == (CHANGED if change else "", 1)
    assert joined_km([with_contour_checked(checked, remarks.append)], row(30)) == [None if change else 30]


def test_the_fccs_own_pattern_leaves_the_contour_in_force():
    bare = RECORD._replace(directional=True)
    lms = as_held([bare._replace(pattern="0:1 180:0.5", rotation=40.0)], None)
    (held,) = lms.join(with_contours([bare], [row(30)]).records).records
    assert held.pattern and published_in_record(with_contour_checked(held, print))


@pytest.mark.parametrize("kept", [0, 12, 3000])
def test_a_distributed_system_that_has_lost_a_row_is_not_joined(tmp_path, kept):
    first, second = (contour_line("a1", point, 30).replace("|FM", "|DTS", 1).rstrip() for point in (KANSAS, FAR))
    (tmp_path / "cut.txt").write_text(f"{first}\n{second[:kept]}")
    rows = read_contours(tmp_path / "cut.txt").rows
    assert joined_km([RECORD._replace(service="DTV", channel=6)], *rows) == [None]
