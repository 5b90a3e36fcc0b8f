"""The size of text on paper."""

from __future__ import annotations

import re
from functools import cache

from qgis.PyQt.QtGui import QFontMetricsF

from ...layers.symbols import font

_MM_PER_POINT = 25.4 / 72
_MEASURING_PIXELS = 200  # text is measured large, where hinting does not distort it
_LINE_HEIGHT = 1.2
# A word; but a figure stays with its unit, and with the word Section or Channel.
_PIECE = re.compile(
    r"\s*(?:(?:Section|Channel|Class) )?(?:\d,\d{2,3}\b|\d (?:km|kW|dBu|dB|MHz|m|W)\b|\d %|[^\s,])+,?|,"
)


@cache
def _metrics(bold: bool) -> QFontMetricsF:
    face = font(10, bold)
    face.setPixelSize(_MEASURING_PIXELS)
    return QFontMetricsF(face)


def width_mm(text: str, points: float, bold: bool = False) -> float:
    return _metrics(bold).horizontalAdvance(text) / _MEASURING_PIXELS * points * _MM_PER_POINT


def line_mm(points: float) -> float:
    return points * _MM_PER_POINT * _LINE_HEIGHT


def wrapped(text: str, limit_mm: float, points: float, bold: bool = False) -> list[str]:
    """The text in lines that fit the width. QGIS is not left to break it, since its height must be known first."""

    def fits(line: str) -> bool:
        return width_mm(line, points, bold) <= limit_mm * 0.98

    if "\n" not in text and fits(text):
        return [text]
    lines = [""]
    for piece in _PIECE.findall(text.replace("\n", " ")):
        if lines[-1] and not fits(lines[-1] + piece):
            lines.append("")
            piece = piece.lstrip()
        if fits(lines[-1] + piece):
            lines[-1] += piece
            continue
        for letter in piece:
            lines[-1:] = [lines[-1] + letter] if fits(lines[-1] + letter) else [lines[-1], letter]
    return lines


def literal(text: str) -> str:
    """A layout label runs [% ... %] as an expression and fills in $CURRENT_DATE; this makes both plain text."""
    return text.replace("[%", "[%'['%]%").replace("$CURRENT_DATE", "[%'$'%]CURRENT_DATE")
