"""Bounds on the size of a table, tested on its bytes before anything is built from them."""

from __future__ import annotations

import re
import zipfile

from ..core.errors import InputError

MOST_CELLS = 10_000_000  # the national FM Query has about 1,600,000
# A cell takes a separator, or a pair of tags. A JSON object or list costs the memory of several.
_CELLS_PER_MARK = {b",": 1, b";": 1, b"\t": 1, b"|": 1, b"<": 0.5, b"[": 5, b"{": 5}
_NO_MARKS = bytes(set(range(256)) - set(b"\r\n".join(_CELLS_PER_MARK)))
_SHEET_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^>/]*>')
_SHARED_TEXT = re.compile(rb't="s"[^>]*>\s*<v>(\d{1,9})<')
_REPEATED = re.compile(rb'number-(?:rows|columns)-repeated="(\d{1,12})"')


def check_cells(count: float) -> None:
    if count > MOST_CELLS:
        raise InputError(f"The file has more than {MOST_CELLS:,} cells, far more than all the FCC's stations take.")


class CellCounter:
    """Counts separators and tags as a file is unpacked, so that it is refused before the rest has been."""

    def __init__(self) -> None:
        self._counts = dict.fromkeys(_CELLS_PER_MARK, 0.0)

    def add(self, chunk: bytes) -> bytes:
        """Counts a chunk's cells. Returns its separators and line ends alone, which are quick to count again."""
        marks = chunk.translate(None, _NO_MARKS)
        for mark, cells in _CELLS_PER_MARK.items():
            self._counts[mark] += marks.count(mark) * cells
        check_cells(max(self._counts.values()))
        return marks


def spreadsheet_bytes(archive: zipfile.ZipFile) -> int:
    """How much text a spreadsheet stands for. It may write a cell once and repeat it, or leave gaps to be filled."""
    names = archive.namelist()
    if "content.xml" in names:
        return _open_document_bytes(archive.read("content.xml"))
    shared = archive.read("xl/sharedStrings.xml") if "xl/sharedStrings.xml" in names else b""
    lengths = [len(text) for text in shared.split(b"<si")[1:]]
    cells = size = 0
    for sheet in (archive.read(name) for name in names if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)):
        width = height = 0
        last = (0, b"")
        for match in _SHEET_CELL.finditer(sheet):
            last, height = max(last, (len(match[1]), match[1])), max(height, int(match[2]))
        for letter in last[1]:
            width = width * 26 + letter - ord("@")
        cells += width * height
        check_cells(cells)
        size += sum(lengths[at] for match in _SHARED_TEXT.finditer(sheet) if (at := int(match[1])) < len(lengths))
    return size


def _open_document_bytes(content: bytes) -> int:
    def times(element: bytes) -> int:
        match = _REPEATED.search(element.partition(b">")[0])
        return int(match[1]) if match else 1

    cells = size = 0
    for row in content.split(b"<table:table-row")[1:]:
        parts = row.split(b"<table:table-cell")[1:]
        while parts and b"office:value" not in parts[-1] and b"<text:p" not in parts[-1]:
            parts.pop()
        cells += times(row) * sum(map(times, parts))
        size += times(row) * sum(times(part) * len(part.partition(b">")[2]) for part in parts)
        check_cells(cells)
    return size
