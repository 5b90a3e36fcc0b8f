"""A file's bytes and text, within limits, however it was packed and encoded."""

from __future__ import annotations

import codecs
import gzip
import io
import re
import zipfile
import zlib
from pathlib import Path
from typing import IO

from ..core.errors import InputError
from . import limits

MOST_BYTES = 300_000_000  # of a file, and of what it unpacks to; the national FM Query is about 15 MB
LONGEST_LINE = 20_000
MOST_ROWS = 1_000_000
CODE_PAGE_REMARK = "The file is not Unicode and was read as Windows-1252. Check any accented names."
_DEEPEST_PACKING = 3
_CHUNK_BYTES = 1 << 20
_KEPT_UNSEEN_BYTES = 32 << 20
_NOT_LINES = re.compile(rb"\x1f\x8b|PK|SQLite|\xd0\xcf|[\x00-\x08]|\W{0,40}?[<{\[]")  # packed, binary, XML or JSON
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def too_large(what: str) -> InputError:
    return InputError(f"{what} more than {MOST_BYTES // 1_000_000} MB, far more than all the FCC's stations take.")


def check_rows(count: int) -> None:
    if count > MOST_ROWS:
        raise InputError(f"The file has more than {MOST_ROWS:,} rows.")


def read_bytes(path: Path) -> bytes:
    """A file's content: unpacked if it is gzipped or a zip of one file, and again if that is packed too."""
    try:
        if path.stat().st_size > MOST_BYTES:
            raise too_large("The file is")
        data = path.read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"The file cannot be opened: {getattr(error, 'strerror', None) or error}.") from error
    try:
        for _ in range(_DEEPEST_PACKING + 1):
            inner = _unpacked(data)
            if inner is None:
                return data
            data = inner
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise InputError(f"The packed file is damaged or cut off ({error}). Download it again.") from error
    raise InputError(f"The file is packed more than {_DEEPEST_PACKING} times over. Unpack it first.")


def _unpacked(data: bytes) -> bytes | None:
    """What a gzip or a zip of one file holds; None for all else. Spreadsheets and shapefiles are left for OGR."""
    if data[:2] == b"\x1f\x8b":
        return _whole(gzip.GzipFile(fileobj=io.BytesIO(data)))
    if data[:2] != b"PK" or (not zipfile.is_zipfile(io.BytesIO(data)) and data[2:4] != b"\x03\x04"):
        limits.CellCounter().add(data)
        return None
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [one for one in archive.infolist() if not one.is_dir() and not one.filename.startswith("__MACOSX")]
        # No member is read past the size that it declares, and one that holds more then fails its checksum.
        if sum(member.file_size for member in members) > MOST_BYTES:
            raise too_large("The file unpacks to")
        if len(members) == 1:
            return _whole(archive.open(members[0]))
        counter = limits.CellCounter()
        for member in members:
            _measure(archive.open(member), counter)
        if limits.spreadsheet_bytes(archive) > MOST_BYTES:
            raise too_large("The file unpacks to")
    return None


def _measure(stream: IO[bytes] | gzip.GzipFile, counter: limits.CellCounter) -> bytes | None:
    """Checks a stream against the limits of size, and returns its content if that is small enough to keep."""
    size, lines, chunks = 0, 0, []
    is_text = None
    while chunk := stream.read(_CHUNK_BYTES):
        size += len(chunk)
        if size > MOST_BYTES:
            raise too_large("The file unpacks to")
        marks = counter.add(chunk)
        is_text = not _NOT_LINES.match(chunk) if is_text is None else is_text
        if is_text and size > _KEPT_UNSEEN_BYTES and len(chunk) == _CHUNK_BYTES and not re.search(b"[\r\n]", marks):
            raise _too_long(lines + 1)
        lines += max(marks.count(b"\n"), marks.count(b"\r") // 2) if is_text else 0
        check_rows(lines)
        chunks += [chunk] if size <= _KEPT_UNSEEN_BYTES else []
    return b"".join(chunks) if size <= _KEPT_UNSEEN_BYTES else None


def _whole(stream: IO[bytes] | gzip.GzipFile) -> bytes:
    with stream:
        content = _measure(stream, limits.CellCounter())
        if content is None:
            stream.seek(0)
            content = stream.read()
        return content


def check_text(data: bytes) -> None:
    """Refuses too many rows or too long a line, before decoding and splitting take several times the memory."""
    check_rows(max(data.count(b"\n"), data.count(b"\r") // 2))
    widest = 4 * LONGEST_LINE
    # Only an FM Query that has lost its line ends may be one long line.
    for start in range(0, len(data) - widest, widest) if len(data) > _KEPT_UNSEEN_BYTES else ():
        if data.find(b"\n", start, start + widest) < 0 and data.find(b"\r", start, start + widest) < 0:
            raise _too_long(data.count(b"\n", 0, start) + 1)


def _too_long(line: int) -> InputError:
    return InputError(f"Line {line} is longer than {LONGEST_LINE:,} characters: this is not a table.")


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
    return text.translate(_STRAY_BYTES), True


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
    check_rows(text.count("\n"))
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > LONGEST_LINE:
            raise _too_long(number)
    return lines
