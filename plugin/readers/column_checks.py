"""Where a table's contents show that its headings are wrong or incomplete."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Callable

from .columns.meanings import AXES, meaning_of
from .table import Row

_Remark = Callable[[str], object]
_WHOLE, _SIXTIETHS, _LETTER = r"[+-]?\d{1,3}(\.0+)?\s*°?", r"[0-5]?\d([.,]\d+)?\s*['\"]?", "[NSEWnsew]"


def corrected(columns: Mapping[str, int], sample: list[Row], remark: _Remark) -> dict[str, int]:
    return with_unnamed_parts({**columns, **_unswapped(columns, sample, remark)}, sample, remark)


def find_swapped(titles: list[str], sample: list[Row], columns: dict[str, int], remark: _Remark) -> None:
    """Adds the class and the channel to `columns`, if each stands under the other's heading."""
    if not {"class", "channel"} & set(columns):
        headed = {one.field: index for index, one in enumerate(map(meaning_of, titles)) if one and one.is_listed}
        columns.update(_unswapped(headed, sample, remark))


def _unswapped(columns: Mapping[str, int], sample: list[Row], remark: _Remark) -> dict[str, int]:
    if _mostly(sample, columns.get("class"), r"[23]\d\d") and _mostly(sample, columns.get("channel"), r"[A-L]{1,2}\d?"):
        remark("The headings 'class' and 'channel' are swapped; the columns were read by their contents.")
        return {"class": columns["channel"], "channel": columns["class"]}
    return {}


def with_unnamed_parts(columns: Mapping[str, int], sample: list[Row], remark: _Remark) -> dict[str, int]:
    found = dict(columns)
    before = len(found)
    for part, pattern in (("minutes", _SIXTIETHS), ("seconds", _SIXTIETHS), ("letter", _LETTER)):
        _add_next_part(found, sample, part, pattern)
    if len(found) > before:
        remark("Unnamed columns after the degrees were read as their minutes, seconds or letters.")
    return found


def _mostly(sample: list[Row], column: int | None, pattern: str) -> bool:
    if column is None:
        return False
    cells = [cell for row in sample for cell in map(str.strip, row.cells[column : column + 1]) if cell]
    return 2 * sum(bool(re.fullmatch(pattern, cell)) for cell in cells) > len(cells)


def _add_next_part(columns: dict[str, int], sample: list[Row], part: str, pattern: str) -> None:
    """Takes the unnamed column after each coordinate as its next part. Dropped minutes would cost up to 100 km."""
    last = {axis: max((at for name, at in columns.items() if name.startswith(axis)), default=None) for axis in AXES}
    for axis, column in last.items():
        if column is None or f"{axis}_{part}" in columns or column + 1 in columns.values():
            return
        follows = part == "letter" or _mostly(sample, column, _WHOLE + "'?")
        if not (follows and _mostly(sample, column + 1, pattern)):
            return
    for axis, column in last.items():
        if part == "minutes" and axis in columns:
            columns[f"{axis}_degrees"] = columns.pop(axis)
        columns[f"{axis}_{part}"] = (column or 0) + 1
