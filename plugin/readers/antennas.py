"""An antenna from the named text fields of one row, and a pattern from a file."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path

from ..core.contours.antenna import Antenna
from ..core.contours.pattern_text import Pasted, read_pattern, stored_pattern
from ..core.errors import InputError, quoted
from . import files, values

_DIRECTIONAL = {
    **dict.fromkeys(("1", "Y", "YES", "T", "TRUE", "DA", "D", "DIRECTIONAL"), True),
    **dict.fromkeys(("", "0", "N", "NO", "F", "FALSE", "ND", "NDA", "OMNI", "NONDIRECTIONAL"), False),
}
_OFFSETS = {"+": "+", "PLUS": "+", "-": "-", "\u2212": "-", "MINUS": "-", "0": "0", "Z": "0", "ZERO": "0", "N": ""}


def read_pattern_file(path: Path) -> Pasted:
    data = files.read_bytes(path)
    if data[:2] == b"PK" or data[:4] in (b"%PDF", b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path.name} is not a text file. Copy its table and paste it, or save it as CSV.")
    return read_pattern("\n".join(files.split_lines(files.decode(data)[0])))


def directional(raw: str) -> bool:
    key = re.sub(r"[\s-]", "", values.text(raw)).upper()
    if key not in _DIRECTIONAL:
        raise InputError(f"{quoted(raw)} does not say whether the antenna is directional. Use 1 or 0, or DA or ND.")
    return _DIRECTIONAL[key]


def offset(raw: str) -> str:
    """Here a lone dash is a value, the minus offset."""
    key = raw.strip().upper()
    if key not in _OFFSETS and values.text(raw):
        raise InputError(f"{quoted(raw)} is not a frequency offset (+, - or 0).")
    return _OFFSETS.get(key, "")


def rotation(raw: str) -> float:
    try:
        return float(re.sub(r"\s*(°|deg(rees)?)$", "", values.text(raw).lower()).replace(",", ".") or 0)
    except ValueError:
        raise InputError(f"{quoted(raw)} is not a rotation in degrees.") from None


def antenna(fields: Mapping[str, str]) -> Antenna:
    """Any unreadable detail refuses it: a guess would move the contour."""
    haat_m, rcamsl_m, height_agl_m = (
        values.amount("m", fields.get(name, "")) for name in ("haat_m", "rcamsl_m", "height_agl_m")
    )
    pattern = stored_pattern(fields["pattern"]) if values.text(fields.get("pattern", "")) else None
    return Antenna(
        values.amount("kw", fields.get("erp_kw", "")) or None,  # the FCC's files write 0 for none
        haat_m,
        rcamsl_m or None,
        height_agl_m,
        directional(fields.get("directional", "")) or pattern is not None,
        pattern,
        rotation(fields.get("rotation", "")),
        offset(fields.get("offset", "")),
    ).checked()
