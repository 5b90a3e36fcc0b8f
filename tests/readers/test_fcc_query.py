import contextlib
import gzip
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.readers.read import read_sites, read_stations
from support import FLORIDA, RHODE_ISLAND, SEATTLE, TV_2013, query_line, shared


@pytest.mark.parametrize(
    ("name", "count", "datum"),
    [
        (FLORIDA, 1384, "NAD27"),
        (SEATTLE, 66, "NAD83"),
        (TV_2013, 8692, "NAD27"),
        (RHODE_ISLAND, 19, "NAD83"),
        ("data/fm/fmq_misc_rows_2026-11-18.txt", 5, "NAD83"),
        ("data/fm/fmq_GA_2014-02_with_header.txt.gz", 344, "NAD27"),
        ("data/fm/fmq_national_ch200-207_2016-06_pipes_restored.txt.gz", 2497, "NAD27"),
    ],
)
def test_every_record_of_every_real_file_loads(name, count, datum):
    reading = read_stations(shared(name))
    assert (len(reading.records), reading.datum, reading.rejected) == (count, datum, [])
    assert len(reading.skipped) == ("header" in name)


def test_service_codes_become_services():
    florida, tv = (Counter(one.service for one in read_stations(shared(name)).records) for name in (FLORIDA, TV_2013))
    assert florida == {"FM": 424 + 241 + 1, "FM_TRANSLATOR": 327, "LPFM": 215, "AUXILIARY": 174, "FM_BOOSTER": 2}
    assert tv == {"LPTV": 3686 + 2546, "DTV": 1833 + 46, "CLASS_A": 269 + 232, "AUXILIARY": 80}


def test_the_file_that_lost_its_pipes_reads_like_the_whole_one():
    damaged, whole = (
        read_stations(shared(f"data/fm/fmq_national_ch200-207_2016-06_{form}.txt.gz"))
        for form in ("as_found", "pipes_restored")
    )
    assert damaged.records == whole.records
    assert "lost its separators" in damaged.remarks[0]


def test_a_radius_search_gives_its_circle_away():
    assert read_stations(shared(SEATTLE)).circle == pytest.approx((47.61, -122.33, 94.3), abs=0.001)


def read(tmp_path, *lines):
    path = tmp_path / "query.anything"
    path.write_text("\n".join(lines))
    return read_stations(path)


def test_the_fields_of_a_record(tmp_path):
    (one,) = read(tmp_path, query_line("KAAA", status="CP MOD", erp="0.", vertical_erp="5.5")).records
    assert one[:2] == pytest.approx((38.5, -98.254167), abs=1e-6)
    assert (one.call_sign, one.facility_id, one.channel, one.station_class, one.erp_kw) == ("KAAA", 1001, 240, "A", 5.5)
    assert (one.status, one.fcc_status, one.file_number) == ("permit", "CP MOD", "BLH-20100102AAA")


def test_an_allotment_in_use_gives_way_only_to_a_station_in_the_data(tmp_path):
    lines = (
        query_line("KAAA"),
        query_line("KAAA", "FA", status="USE"),
        query_line("KBBB", "FA", status="USE", facility=2),
    )
    assert [one.status for one in read(tmp_path, *lines).records] == ["licensed", "inactive", "allotment"]


def test_placeholder_ids_and_unknown_codes(tmp_path):
    reading = read(tmp_path, query_line("A", facility=-1, status="ZZZ"), query_line("B", facility=0))
    assert [(one.facility_id, one.status) for one in reading.records] == [(None, "licensed")] * 2
    assert "'ZZZ' is of unknown meaning" in reading.remarks[0]


def test_every_bad_row_is_reported_with_its_line_and_cause(tmp_path):
    good = query_line("KAAA")
    bad = good.replace("|240 ", "|999 "), good.replace("|30 |", "|75 |"), good[:150], good + good, query_line("K", "QQ")
    reading = read(tmp_path, "Search results", good, *bad)
    assert len(reading.records) == 1
    causes = ("Not a record", "not a channel", "not degrees", "cut off", "run together", "not a service")
    assert [(row.line, cause in row.reason) for row, cause in zip(reading.skipped, causes)] == [
        (line, True) for line in (1, 3, 4, 5, 6, 7)
    ]
    assert len(reading.rejected) == 5


FORMS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "bom": lambda text: text.encode("utf-8-sig"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "web page": lambda text: f"<html><body><pre>{text.replace('&', '&amp;')}</pre></body></html>".encode(),
    "quoted lines": lambda text: "".join(f'"{line}"\n' for line in text.splitlines()).encode(),
    "split by a spreadsheet": lambda text: text.replace("|", "\t").encode(),
    "first column dropped": lambda text: "\n".join(line[1:] for line in text.replace("|", ";").splitlines()).encode(),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", [SEATTLE, RHODE_ISLAND])
def test_saved_forms_give_the_clean_files_result(tmp_path, name, form):
    (tmp_path / "saved").write_bytes(FORMS[form](shared(name).read_text()))
    saved = read_stations(tmp_path / "saved")
    assert (saved.records, saved.datum, saved.rejected) == (read_stations(shared(name)).records, "NAD83", [])


def test_a_query_file_is_a_valid_list_of_sites():
    assert len(read_sites(shared(SEATTLE)).records) == 66


@given(st.integers(0, 330), st.integers(0, 12), st.text(max_size=8))
def test_a_mangled_record_is_loaded_or_reported(tmp_path, start, length, noise):
    good = query_line("KAAA")
    mangled = good[:start] + noise.replace("\n", "").replace("\r", "") + good[start + length :]
    (tmp_path / "query").write_bytes(f"{good}\n{mangled}\n".encode("utf-8", "replace"))
    with contextlib.suppress(InputError):
        reading = read_stations(tmp_path / "query")
        assert len(reading.records) + len(reading.skipped) == 2
