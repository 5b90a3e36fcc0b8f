"""Small files that unpack to too much are refused by a process that may not have the memory to hold them."""

import gzip
import io
import subprocess
import sys
import zipfile

import pytest

from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.readers.read import read_stations
from support import ROOT

SPARE_MB = 250  # beyond what the process holds once its modules are loaded
READ = f"""
import resource, sys, pathlib
sys.path.insert(0, {str(ROOT / "scripts")!r})
import _package; _package.load_package()
from broadcast_spacing.plugin.readers.read import InputError, read_stations
held = int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (held + {SPARE_MB} * 2**20,) * 2)
try:
    read_stations(pathlib.Path(sys.argv[1]))
except InputError as error:
    print(error)
"""


def zipped(**members):
    """A member is its bytes, or a piece and how often it is repeated."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            piece, times = (content, 1) if isinstance(content, bytes) else content
            with archive.open(name, "w") as stream:
                for _ in range(times):
                    stream.write(piece)
    return buffer.getvalue()


def workbook(sheet, texts=b""):
    return zipped(
        **{"xl/workbook.xml": b"<workbook/>", "xl/worksheets/sheet1.xml": sheet, "xl/sharedStrings.xml": texts}
    )


def gzipped(piece, times):
    return gzip.compress(piece) * times


MEGABYTE = (b" " * 999 + b"\n") * 1000
REPEATED = b'<table:table-row table:number-rows-repeated="100"><table:table-cell table:number-columns-repeated="900" '
FILES = {
    "gzipped workbook": (lambda: gzip.compress(workbook((MEGABYTE, 600))), "unpacks to more than 300 MB"),
    "gzip in a gzip": (lambda: gzip.compress(gzipped(MEGABYTE, 600)), "unpacks to more than 300 MB"),
    "gzip in a zip": (lambda: zipped(inner=gzipped(MEGABYTE, 600)), "unpacks to more than 300 MB"),
    "rows of commas": (lambda: gzipped((b"," * 19_999 + b"\n") * 100, 140), "more than 10,000,000 cells"),
    "rows of pipes": (lambda: zipped(inner=((b"|" * 19_999 + b"\n") * 100, 140)), "more than 10,000,000 cells"),
    "empty lines": (lambda: gzipped(b"\n" * 1_000_000, 280), "more than 1,000,000 rows"),
    "one long line": (lambda: gzipped(b"x" * 1_000_000, 280), "longer than 20,000"),
    "json of nothing": (lambda: gzip.compress(b"[") + gzipped(b"{}," * 500_000, 18), "more than 10,000,000 cells"),
    "workbook of cells": (lambda: workbook((b"<c><v>1</v></c>" * 100_000, 100)), "more than 10,000,000 cells"),
    "workbook of gaps": (
        lambda: workbook(b"".join(b'<c r="BXX%d"><v>1</v></c>' % row for row in range(1, 9000))),
        "more than 10,000,000 cells",
    ),
    "workbook of one long text": (
        lambda: workbook(b'<c t="s"><v>0</v></c>' * 50_000, b"<si>" + b"x" * 30_000),
        "unpacks to more than 300 MB",
    ),
    "repeated cells": (
        lambda: zipped(mimetype=b"", **{"content.xml": (REPEATED + b'office:value="1"/>') * 5000}),
        "more than 10,000,000 cells",
    ),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.parametrize("name", FILES)
def test_a_file_that_unpacks_to_too_much_is_refused_in_little_memory(saved, name):
    make, cause = FILES[name]
    done = subprocess.run([sys.executable, "-c", READ, saved(make())], capture_output=True, text=True)
    assert cause in done.stdout, done.stderr[-500:]


def test_a_table_packed_twice_is_read(saved):
    assert read_stations(saved(zipped(inner=gzip.compress(b"ch,lat,lon\n240,38,-98\n")))).records[0].channel == 240


def test_packing_without_end_is_refused(saved):
    data = b"ch,lat,lon\n240,38,-98\n"
    for _ in range(4):
        data = gzip.compress(data)
    with pytest.raises(InputError, match="packed more than 3 times"):
        read_stations(saved(data))


def test_too_many_columns_are_refused(saved):
    with pytest.raises(InputError, match="more than 1,000 columns"):
        read_stations(saved("ch,lat,lon" + ",x" * 1000 + "\n240,38,-98\n"))
