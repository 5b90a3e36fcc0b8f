"""FM Query's layout of 2023, and TV Query's list page."""

import gzip
from collections import Counter

import pytest

from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.core.rules.kinds import protected
from broadcast_spacing.plugin.readers.read import read_stations
from support import shared

PAGE = "data/tv/tvq_page_atsc3_2026-01-18.txt.gz"


def test_the_layout_of_2023_loads_whole_and_every_vacant_allotment_is_protected():
    reading = read_stations(shared("data/fm/fmq_NY_PA_2023-08.txt.gz"))
    assert (len(reading.records), reading.skipped, len(reading.in_nad27)) == (2408, [], 478)
    allotments = [one for one in protected(reading.records) if one.status == "allotment"]
    vacant = {"KEESEVILLE", "WESTFIELD", "LIBERTY", "NARROWSBURG", "SAGAPONACK", "SHELTER ISLAND"}  # 73.202(b), 2022
    assert vacant <= {one.community for one in allotments}
    assert not any(one.height_agl_m or one.licensee for one in allotments)
    (westfield,) = (one for one in allotments if one.community == "WESTFIELD")
    assert westfield.point == pytest.approx((42 + 18 / 60 + 51 / 3600, -(79 + 37 / 60 + 4 / 3600)))


def test_a_list_page_copied_from_a_browser_loads():
    reading = read_stations(shared(PAGE))
    assert Counter(one.fcc_service or one.service for one in reading.records) == {
        "DTV": 130,
        "LPD": 41,
        "DTS": 12,
        "DCA": 10,
        "DRT": 7,
    }
    assert not reading.in_nad27 and not reading.cut_off and all(row.harmless for row in reading.skipped)
    kron = next(one for one in reading.records if one.call_sign == "KRON-TV")
    assert (kron.channel, kron.facility_id, kron.erp_kw, kron.directional, kron.asrn) == (7, 65526, 50, True, "1001289")
    assert (kron.haat_m, kron.rcamsl_m, kron.height_agl_m, kron.lat) == (507.2, 531.6, 277.4, pytest.approx(37.755278))


def test_a_damaged_row_of_the_page_is_rejected_and_leaves_a_trace(tmp_path):
    text = gzip.decompress(shared(PAGE).read_bytes()).decode()
    path = tmp_path / "page.txt"
    path.write_text(text.replace("33.7 kW", "33.7").replace("    ", "\t").replace("\n", "\r\n"), encoding="utf-16")
    reading = read_stations(path)
    (rejected,) = (row for row in reading.skipped if not row.harmless)
    assert len(reading.records) == 199 and "WHBF-TV" in rejected.text and rejected.trace


def test_a_page_in_another_datum_is_refused(saved):
    text = gzip.decompress(shared(PAGE).read_bytes()).decode()
    with pytest.raises(InputError, match="NAD27"):
        read_stations(saved(text.replace("NAD83", "NAD27")))


def test_a_page_that_was_copied_in_part_is_cut_off(saved):
    text = gzip.decompress(shared(PAGE).read_bytes()).decode()
    start, footer = text[: text.index("KBKF-LD")], text[text.index("***200") :]
    for part, count in ((start, 2), (start + footer, 2), (text[: text.index("90 28 37.80") + 7], 1)):
        reading = read_stations(saved(part))
        assert (reading.cut_off, len(reading.records)) == (True, count)
