"""Rows of a file that QGIS leaves out of its layer, and says nothing of."""

from __future__ import annotations

import codecs
import re
import struct
from pathlib import Path
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QUrl, QUrlQuery

from ..core.coverage import listed
from .files.guard import file_of

_QUOTED = re.compile(r"""(?<![^,;|\s])"[^"]*(?:""[^"]*)*"(?![^,;|\s])""")
_LINE_END = re.compile(r"\r\n|\r|\n")
_DBF_HEADER = struct.Struct("<4xIHH")  # the number of records, the header's length, and a record's


def left_out(layer: QgsVectorLayer | None) -> str:
    """A sentence, or nothing if the layer shows its whole file. For the main thread."""
    path = file_of(layer) if layer is not None else None
    if layer is None or path is None:
        return ""
    try:
        if layer.providerType() == "delimitedtext":
            return _of_text(layer, path)
        return _of_shapefile(path) if path.suffix.lower() in (".shp", ".dbf") else ""
    except OSError:
        return ""  # such a layer cannot be read at all, which its reader reports


def without_filter(layer: QgsVectorLayer) -> QgsVectorLayer:
    """The layer itself if it has none."""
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
    """QGIS drops a row whose coordinates or quotes it cannot read. A feature's id is the number of its line."""
    whole = without_filter(layer)
    lines = _row_lines(path, QUrlQuery(QUrl(layer.source())))
    count = len(lines) - whole.featureCount()
    if count <= 0:
        return ""
    lost = sorted(set(lines) - set(whole.allFeatureIds()))
    where = f" (line {listed(list(map(str, lost)))})" if len(lost) == count else ""
    return (
        f"QGIS could not read {count:,} of the rows of {path.name}{where}, and left them out of its layer. "
        "Import the file with this plugin instead."
    )


def _row_lines(path: Path, options: QUrlQuery) -> list[int]:
    """The line on which each row begins, but for the heading and the rows that hold nothing."""
    data = path.read_bytes()
    text = data.decode("utf-16" if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig", "replace")
    # A quoted cell becomes a letter if it holds anything. Its further lines stay, empty, so that the numbers hold.
    text = _QUOTED.sub(lambda cell: "x" * (len(cell[0]) > 2) + "\v" * len(_LINE_END.findall(cell[0])), text)
    skipped, found, number = options.queryItemValue("skipLines"), [], 1
    for line in _LINE_END.split(text):
        if number > int(skipped if skipped.isdecimal() else 0) and re.search(r"\w", line):
            found.append(number)
        number += 1 + line.count("\v")
    return found if options.queryItemValue("useHeader").lower().startswith("n") else found[1:]
