"""Rows of a file that QGIS leaves out of its layer, and says nothing of."""

from __future__ import annotations

import codecs
import re
import struct
from pathlib import Path
from typing import Any

from qgis.core import QgsFeatureRequest, QgsVectorLayer
from qgis.PyQt.QtCore import QUrl, QUrlQuery

from ..core.coverage import listed
from ..readers.table import SEPARATORS
from .files.guard import file_of

_QUOTED = re.compile(r"""(?<![^,;|\s])"[^"]*(?:""[^"]*)*"(?![^,;|\s])""")
_LINE_END = re.compile(r"\r\n|\r|\n")
_FILTER = re.compile(r"(?<=[?&])subset=[^&]*")
_DBF_HEADER = struct.Struct("<4xIHH")  # the number of records, the header's length, and a record's


def left_out(layer: QgsVectorLayer | None) -> str:
    """A warning if a layer lacks rows of its file; empty if it shows them all. For the main thread."""
    path = file_of(layer) if layer is not None else None
    if layer is None or path is None:
        return ""
    try:
        if layer.providerType() == "delimitedtext":
            return _of_text(layer, path)
        if layer.storageType() == "CSV" and path.suffix.lower() in (".csv", ".tsv", ".psv"):
            return _of_ogr_text(layer, path)
        return _of_shapefile(path) if path.suffix.lower() in (".shp", ".dbf") else ""
    except OSError:
        return ""  # such a layer cannot be read at all, which its reader reports


def without_filter(layer: QgsVectorLayer) -> QgsVectorLayer:
    """A copy of the layer with its filter lifted, or the layer itself if it has none."""
    if not layer.subsetString():
        return layer
    whole: Any = layer.clone()
    whole.setSubsetString("")
    return whole


def _of_shapefile(path: Path) -> str:
    for table in filter(Path.is_file, (path.with_suffix(".dbf"), path.with_suffix(".DBF"))):
        with table.open("rb") as stream:
            count, start, width = _DBF_HEADER.unpack(stream.read(_DBF_HEADER.size).ljust(_DBF_HEADER.size, b"\0"))
        held = max(table.stat().st_size - start, 0) // max(width, 1)
        if held < count:
            return f"{table.name} is cut off: it holds {held:,} of its {count:,} records. Get the file again."
    return ""


def _of_text(layer: QgsVectorLayer, path: Path) -> str:
    """The warning for a delimited-text layer, which drops rows that it cannot read. Its ids are line numbers."""
    options = QUrlQuery(QUrl(layer.source()))
    skipped = options.queryItemValue("skipLines")
    lines = _row_lines(path, int(skipped) if skipped.isdecimal() else 0, r"\w")
    lines = lines if options.queryItemValue("useHeader").lower().startswith("n") else lines[1:]
    # A clone would go through the file again for its filter, and again when that is lifted.
    whole = QgsVectorLayer(_FILTER.sub("", layer.source()), "", "delimitedtext") if layer.subsetString() else layer
    count = len(lines) - whole.featureCount()
    if count <= 0:
        return ""
    # Asked for ids alone, QGIS lists the rows with bad coordinates too, unless they are many.
    lost = sorted(set(lines) - {one.id() for one in whole.getFeatures(QgsFeatureRequest().setNoAttributes())})
    return _sentence(count, path, f" (line {listed(list(map(str, lost)))})" if len(lost) == count else "")


def _of_ogr_text(layer: QgsVectorLayer, path: Path) -> str:
    """The warning for a CSV opened by OGR, which takes the rows after a stray quote for part of that cell."""
    count = len(_row_lines(path, 0, r"\S")[1:]) - without_filter(layer).featureCount()
    return _sentence(count, path, "") if count > 0 else ""


def _sentence(count: int, path: Path, where: str) -> str:
    return (
        f"QGIS could not read {count:,} of the rows of {path.name}{where}, and left them out of its layer. "
        "Import the file with this plugin instead."
    )


def _row_lines(path: Path, skipped: int, content: str) -> list[int]:
    """The number of the first line of each row that matches the pattern `content`, from the headings on."""
    data = path.read_bytes()
    text = data.decode("utf-16" if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig", "replace")
    heading = "".join(_LINE_END.split(text, maxsplit=skipped + 1)[skipped : skipped + 1])
    separator = max(SEPARATORS, key=heading.count)

    def as_letter(cell: re.Match[str]) -> str:
        """A quoted cell as one letter, or none if it is empty. Its line breaks stay, so that the numbers hold."""
        breaks = len(_LINE_END.findall(cell[0]))
        holds_rows = breaks and cell[0].count(separator) >= heading.count(separator) > 0  # as between two ditto marks
        return cell[0] if holds_rows else ("x" if len(cell[0]) > 2 else "") + "\v" * breaks

    found, number = [], 1
    for line in _LINE_END.split(_QUOTED.sub(as_letter, text)):
        if number > skipped and re.search(content, line):
            found.append(number)
        number += 1 + line.count("\v")
    return found
