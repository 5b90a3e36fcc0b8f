"""A file's bytes and text, within limits, however it was packed and encoded."""

from __future__ import annotations

import codecs
import gzip
import io
import re
import zipfile
import zlib
from pathlib import Path

from ..core.errors import InputError

MOST_BYTES = 300_000_000  # of a file, and of what it unpacks to; the national FM Query is about 15 MB
LONGEST_LINE = 20_000
MOST_ROWS = 1_000_000
CODE_PAGE_REMARK = "The file is not Unicode and was read as Windows-1252. Check any accented names."
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def too_large(what: str) -> InputError:
    return InputError(f"{what} more than {MOST_BYTES // 1_000_000} MB, far more than all the FCC's stations take.")


def read_bytes(path: Path) -> bytes:
    """Unpacked, if the file is gzipped or is a zip of one file."""
    try:
        if path.stat().st_size > MOST_BYTES:
            raise too_large("The file is")
        data = path.read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"The file cannot be opened: {getattr(error, 'strerror', None) or error}.") from error
    try:
        if data[:2] == b"\x1f\x8b":
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MOST_BYTES + 1)
        elif data[:2] == b"PK":
            data = _only_member(data)
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise InputError(f"The packed file is damaged or cut off ({error}). Download it again.") from error
    if len(data) > MOST_BYTES:
        raise too_large("The file unpacks to")
    return data


def _only_member(data: bytes) -> bytes:
    """Spreadsheets and zipped shapefiles have several members, and are left whole for OGR."""
    if not zipfile.is_zipfile(io.BytesIO(data)) and data[2:4] != b"\x03\x04":
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [one for one in archive.infolist() if not one.is_dir() and not one.filename.startswith("__MACOSX")]
        if sum(member.file_size for member in members) > MOST_BYTES:
            raise too_large("The file unpacks to")
        return archive.read(members[0]) if len(members) == 1 else data


def decode(data: bytes) -> tuple[str, bool]:
    """The text, and whether its encoding was a guess."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data[:2000])
    try:
        return data.decode(encoding or "utf-8").replace("\ufeff", ""), False
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"The file is damaged or cut off: it is not whole {encoding.upper()}.") from error
    # Byte by byte, so that one stray byte does not garble the rest of a UTF-8 file.
    text = data.decode("utf-8", "surrogateescape").replace("\ufeff", "")
    return re.sub("[\udc80-\udcff]", lambda odd: bytes([ord(odd[0]) - 0xDC00]).decode("cp1252", "replace"), text), True


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) < len(start) / 4 or min(even, odd) > len(start) / 20:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def split_lines(text: str) -> list[str]:
    text = text.rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError("This is not a text table or any other kind of file that can be read.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MOST_ROWS:
        raise InputError(f"The file has more than {MOST_ROWS:,} rows.")
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > LONGEST_LINE:
            raise InputError(f"Line {number} is longer than {LONGEST_LINE:,} characters: this is not a table.")
    return lines
