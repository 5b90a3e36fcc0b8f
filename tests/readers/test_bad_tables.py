"""Files that are too large, or are no tables at all."""

import contextlib
import gzip
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from readers.test_user_tables import CLEAN

from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.readers import files
from broadcast_spacing.plugin.readers.read import read_sites, read_stations


def test_limits(saved, monkeypatch):
    with pytest.raises(InputError, match="Line 4 is longer than 20,000"):
        read_stations(saved(CLEAN + "x" * 20_001))
    with pytest.raises(InputError, match="more than 1,000,000 rows"):
        read_stations(saved(CLEAN + "\n" * 1_000_000))
    monkeypatch.setattr(files, "MOST_BYTES", 2_000_000)
    with pytest.raises(InputError, match="is more than 2 MB"):
        read_stations(saved(b"0" * 2_000_001))
    with pytest.raises(InputError, match="unpacks to more than 2 MB"):
        read_stations(saved(gzip.compress(b"0" * 2_000_001)))
    with zipfile.ZipFile(saved(b"", "big.zip"), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("big.csv", b"0" * 2_000_001)
    with pytest.raises(InputError, match="unpacks to more than 2 MB"):
        read_stations(saved(b"").with_name("big.zip"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"<html><body>Service unavailable</body></html>", "web page"),
        (gzip.compress(CLEAN.encode())[:-12], "cut off"),
        (b"a|b|^|\n1|2|^|\n", "LMS"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text table"),
        (b'{"type": "FeatureCollection", "features": [', "damaged"),
        (CLEAN.splitlines()[0].encode(), "no rows"),
    ],
)
def test_what_is_no_table_says_what_it_is(saved, content, cause):
    with pytest.raises(InputError, match=cause):
        read_stations(saved(content))


STARTS = (
    b"",
    b"PK\x03\x04",
    b"\x1f\x8b",
    b"{",
    b"<kml",
    b"\xff\xfe",
    b"SQLite format 3",
    b"\xd0\xcf\x11\xe0",
    CLEAN.encode(),
)


@given(st.sampled_from(STARTS), st.binary(max_size=200))
def test_any_bytes_give_stations_or_our_own_error(saved, start, rest):
    with contextlib.suppress(InputError):
        assert read_stations(saved(start + rest)).records


CELLS = st.one_of(
    st.text(max_size=6),
    st.sampled_from(["240", "38", "-98", "nan", "1e999", "²", "FM", "[]", '[{"kind": 1}]', "9" * 30]),
)


@given(st.lists(CELLS, min_size=10, max_size=10), st.sampled_from([read_stations, read_sites]))
def test_any_cells_give_a_record_or_a_reason(saved, cells, read):
    row = ",".join('"' + cell.replace('"', '""').replace("\0", "") + '"' for cell in cells)
    text = f"channel,lat,lon,class,zone,facility_id,erp,exceptions,service,status\n240,38,-98\n{row}\n"
    reading = read(saved(text.encode("utf-8", "replace")))
    assert len(reading.records) + len(reading.skipped) >= 1 + bool("".join(cells).strip("\0\ufeff").strip())
