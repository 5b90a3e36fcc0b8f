"""No real FM row of these tables is at hand: one TV licence, a lookup table and real TV patterns stand in."""

import csv
import gzip
import tracemalloc
from types import SimpleNamespace

import pytest
from fake_lms import CARDIOID, filing, saved, tables, zipped

from broadcast_spacing.plugin.core.errors import CancelledError, InputError, no_progress
from broadcast_spacing.plugin.core.station import Station
from broadcast_spacing.plugin.readers.lms import join
from broadcast_spacing.plugin.readers.lms import tables as lms
from broadcast_spacing.plugin.readers.lms.join import read_lms
from support import shared

KREM, LOOKUP = "data/lms/krem_2026-09-08", "data/lms/lkp_service_code_2026-07-15.zip"
FIELDS = "app_antenna_field_value"


def station(lms_id="a", **fields):
    return Station(40.0, -105.0, "FM", 240, **{"lms_id": lms_id, "directional": True, **fields})


def join_lms(records, paths, progress=no_progress):
    read = read_lms(paths, records, progress)
    found = read.join(records).records
    return SimpleNamespace(
        records=found,
        patterns=sum(bool(one.pattern) for one in found),
        flags=sum(one.contour_protection is not None for one in found),
        left_out=read.left_out(found),
        missing=list(read.missing.values()),
    )


def joined(folder, contents, *records):
    return join_lms(records or [station()], [saved(folder, contents)])


def test_real_patterns_come_through_with_their_extra_azimuths_and_are_turned_once(tmp_path):
    with gzip.open(shared("data/cdbs/tvstudy_tv_patterns_2015-10.csv.gz"), "rt") as text:
        rows = [row for row in list(csv.reader(text))[7:] if len(row) > 70 and row[35]][::5]
    points = [[*zip(range(0, 360, 10), row[35:71]), *zip(row[72::2], row[73::2])] for row in rows]
    filings = [filing(str(at), points[at][::-1], row[22], kind="DIR") for at, row in enumerate(rows)]
    records = [station(str(at), rotation=float(row[22]) if at % 2 else 0.0) for at, row in enumerate(rows)]
    result = joined(tmp_path, tables(*filings), *records)
    peaks = [max(float(field) for _, field in one) for one in points]
    assert [bool(one.pattern) for one in result.records] == [peak >= 0.95 for peak in peaks]
    assert sum(bool(one.rotation) for one in result.records) > 50
    for record, row, given in zip(result.records, rows, points):
        if record.pattern:
            turned = [float(azimuth) + float(row[22]) for azimuth, _ in given]
            erp_kw = record._replace(erp_kw=10.0).antenna.erp_toward(turned)
            assert erp_kw == pytest.approx([10 * float(field) ** 2 for _, field in given], abs=1e-4)


def test_the_real_tables_of_one_licence_lead_to_its_antenna(tmp_path):
    krem = station("25076f9190a2e2810190b80220660e8e")._replace(service="DTV", channel=20)
    alone = join_lms([krem], [shared(KREM)])
    assert alone.records == [krem] and len(alone.missing) == 2
    fields = tables({FIELDS: [("25076f9190a2e2810190b80223f70e95", *point) for point in CARDIOID]})[FIELDS]
    result = join_lms([krem], [shared(KREM), saved(tmp_path, {FIELDS: fields})])
    assert result.records[0].antenna.pattern.field(180) == 0.25 and result.records[0].contour_protection is None


def test_a_real_zip_is_read_by_its_headings_and_refused_as_not_one_of_the_four():
    (table,) = lms._contents(shared(LOOKUP))
    assert {code for code, _ in table.rows("service_code", {"fm", "fx", "xx"}, [])} == {"fm", "fx"}
    assert lms.is_lms(shared(LOOKUP))
    with pytest.raises(InputError, match="app_location"):
        join_lms([station()], [shared(LOOKUP)])


@pytest.mark.parametrize("form", ["folder of zips", "chosen zips", "renamed", "dump", "zips and their tables"])
def test_every_form_gives_the_same(tmp_path, form):
    contents = tables(filing("a", rotation=30))
    paths = [saved(tmp_path, contents, as_zips=True)]
    if form == "chosen zips":
        paths = [path.rename(path.with_name(f"{path.stem} (1).zip")) for path in list(tmp_path.iterdir())]
    elif form == "renamed":
        paths = [
            path.rename(tmp_path / f"{at}.txt") for at, path in enumerate(saved(tmp_path / "t", contents).iterdir())
        ]
    elif form == "dump":
        paths = [tmp_path / "09-08-2026_LMS_Dump.zip"]
        paths[0].write_bytes(zipped({"application": b"aapp_application_id|^|a|^|", **contents}))
    elif form == "zips and their tables":
        saved(tmp_path, contents)
    result = join_lms([station(), station("other"), station("")], paths)
    assert (result.patterns, result.flags, result.missing, result.left_out) == (1, 1, [], {join.ABSENT: 1})
    assert (result.records[0].rotation, result.records[0].contour_protection) == (30, True)
    assert result.records[1:] == [station("other"), station("")]


def test_only_the_mark_ends_a_row_and_columns_go_by_name(tmp_path, monkeypatch):
    monkeypatch.setattr(lms, "_CHUNK_BYTES", 7)
    contents = tables(filing("a"), filing("a"))
    contents["app_location"] = (
        b"new|aloc_loc_record_id|aloc_aapp_application_id|last|^|\r\ntwo\r\nlines ^ \xe9|at-a|a||^|\r\n^|at-b|b|x^|^|"
    )
    result = joined(tmp_path, contents)
    assert (result.patterns, result.missing) == (1, [])


LEFT_OUT = {
    "half": ([filing("a", CARDIOID[:18])], join.PARTIAL),
    "one azimuth lost": ([filing("a", CARDIOID[:-1])], join.PARTIAL),
    "percent": ([filing("a", [(at, field * 100) for at, field in CARDIOID])], join.NOT_NORMALISED),
    "low": ([filing("a", [(at, field * 0.9) for at, field in CARDIOID])], join.NOT_NORMALISED),
    "two fields": ([filing("a", [*CARDIOID, (10, 0.5)])], join.UNREADABLE),
    "no field": ([filing("a", [*CARDIOID, (15, "")])], join.UNREADABLE),
    "a pipe too many": ([filing("a", [*CARDIOID, (15, 1, 1)])], join.UNREADABLE),
    "bad rotation": ([filing("a", rotation="nan")], join.UNREADABLE),
    "two antennas": ([filing("a"), {"app_antenna": [("at-a", "second", "DRL", "")]}], join.AMBIGUOUS),
    "two rotations": ([filing("a"), filing("a", rotation=90)], join.AMBIGUOUS),
    "two locations": ([filing("a"), {"app_location": [("a", "second", "")]}], join.AMBIGUOUS),
    "another rotation": ([filing("a", rotation=0)], join.AT_ODDS),
    "not directional": ([filing("a", kind="NDIR")], join.AT_ODDS),
    "no rows": ([filing("a", []), filing("b")], join.ABSENT),
}


@pytest.mark.parametrize("case", LEFT_OUT)
def test_a_doubtful_pattern_is_left_out_and_counted(tmp_path, case):
    filings, why = LEFT_OUT[case]
    result = joined(tmp_path, tables(*filings), station(rotation=40.0))
    assert result.records == [station(rotation=40.0, contour_protection=True)]
    assert (result.patterns, result.left_out) == (0, {why: 1})


def test_a_record_keeps_what_it_has(tmp_path):
    own = station(pattern="0:1 90:1 180:0.5 270:1", rotation=5.0, contour_protection=False)
    plain, turned = station(directional=False, contour_protection=False), station(rotation=40.0)
    result = joined(tmp_path, tables(filing("a")), own, plain, turned)
    assert result.records[:2] == [own, plain] and result.records[2].rotation == 40


def test_only_a_plain_y_or_n_settles_the_status(tmp_path):
    filings = [filing(name, flag=flag) for name, flag in zip("abcddf", ["Y", "N", "", "Y", "N", "?"])]
    result = joined(tmp_path, tables(*filings), *map(station, "abcdef"))
    assert [one.contour_protection for one in result.records] == [True, False, None, None, None, None]


SPOILT = {
    "absent": None,
    "no column": lambda data: data.replace(b"_215_", b"_").replace(b"aafv_azimuth", b"aafv_bearing"),
    "empty zip": lambda data: zipped({}),
    "cut zip": lambda data: zipped({"table": data})[:-30],
    "cut row": lambda data: data[:-6],
    "no rows": lambda data: data.partition(b"\n")[0],
    "CDBS": lambda data: b"1234|10|0.5|^|\n",
    "web page": lambda data: b"<HTML><HEAD>Access Denied",
    "shifted": lambda data: b"one_more|" + data,
    "endless row": lambda data: data + b"x" * (lms.LONGEST_ROW + 1) + b"x" * lms._CHUNK_BYTES + b"|^|",
}


@pytest.mark.parametrize("fault", SPOILT)
@pytest.mark.parametrize("name", [FIELDS, "app_mm_application"])
def test_a_table_that_does_not_fit_is_named_and_leaves_the_others_usable(tmp_path, name, fault):
    contents = tables(filing("a"))
    whole = contents.pop(name)
    result = joined(tmp_path, {**contents, **({name: SPOILT[fault](whole)} if SPOILT[fault] else {})})
    (record,) = result.records
    assert (bool(record.pattern), record.contour_protection) == ((False, True) if name == FIELDS else (True, None))
    assert result.missing and all(name in sentence for sentence in result.missing)


def test_two_editions_of_a_table_are_not_chosen_between(tmp_path):
    saved(tmp_path, tables(filing("a", flag="N"), filing("b")), as_zips=True)
    with pytest.raises(InputError):
        joined(tmp_path, tables(filing("a")))


def test_a_table_beyond_the_limit_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(lms, "MOST_BYTES", 200)
    result = joined(tmp_path, tables(filing("a")))
    assert (result.patterns, result.flags, len(result.missing)) == (0, 1, 1)


def test_a_large_table_is_streamed_and_can_be_cancelled(tmp_path):
    contents = tables(filing("a"))
    contents[FIELDS] += (b"x" * 400 + b"|10|0.5|^|\r\n") * 60_000
    saved(tmp_path, contents)
    tracemalloc.start()
    try:
        assert join_lms([station()], [tmp_path]).patterns == 1
        assert tracemalloc.get_traced_memory()[1] < len(contents[FIELDS]) / 3
    finally:
        tracemalloc.stop()

    def cancel(fraction):
        if fraction > 0.5:
            raise CancelledError

    with pytest.raises(CancelledError):
        join_lms([station()], [tmp_path], cancel)
