"""An antenna from the named text fields of one row, and a pattern from a file."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Callable

from ..core.contours.antenna import Antenna
from ..core.contours.antenna_fields import NO_HAAT
from ..core.contours.pattern_text import Pasted, read_pattern, stored_pattern
from ..core.errors import InputError, quoted
from ..core.vocabulary import FM_TRANSLATOR, LPFM
from . import files, values
from .memo import remembered

_WATTS = re.compile(r"\s*[1-9]\d{0,2}(\.\d*)?\s*")
_YES, _NO = ("1", "Y", "YES", "T", "TRUE"), ("0", "N", "NO", "F", "FALSE")
_DIRECTIONAL = {
    **dict.fromkeys((*_YES, "DA", "D", "DIRECTIONAL"), True),
    **dict.fromkeys(("", *_NO, "ND", "NDA", "OMNI", "NONDIRECTIONAL"), False),
}
_UNDER_215: dict[str, bool | None] = {
    **dict.fromkeys((*_YES, "73.215"), True),
    **dict.fromkeys((*_NO, "73.207"), False),
    **dict.fromkeys(("", "?", "UNKNOWN", "NOTKNOWN")),
}
_OFFSETS = {
    **dict.fromkeys(("+", "PLUS"), "+"),
    **dict.fromkeys(("-", "\u2212", "MINUS"), "-"),
    **dict.fromkeys(("0", "0.0", "Z", "ZERO"), "0"),
    "N": "",
}


def read_pattern_file(path: Path) -> Pasted:
    data = files.read_bytes(path)
    if data[:2] == b"PK" or data[:4] in (b"%PDF", b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path.name} is not a text file. Copy its table and paste it, or save it as CSV.")
    return read_pattern("\n".join(files.split_lines(files.decode(data)[0])), path.suffix)


def directional(raw: str) -> bool:
    key = values.flag_key(raw)
    if key not in _DIRECTIONAL:
        raise InputError(f"{quoted(raw)} does not say whether the antenna is directional. Use 1 or 0, or DA or ND.")
    return _DIRECTIONAL[key]


@remembered
def contour_protection(raw: str) -> bool | None:
    """Whether a cell says that 73.215 applies; None where it does not say."""
    key = values.flag_key(raw)
    if key not in _UNDER_215:
        raise InputError(f"{quoted(raw)} does not say whether 73.215 applies. Use 1 or 0, or Y or N.")
    return _UNDER_215[key]


def offset(raw: str) -> str:
    """An analog TV carrier's offset: +, - or 0. Here a lone dash is a value, the minus offset, and not a blank."""
    key = raw.strip().upper()
    if key not in _OFFSETS and values.text(raw):
        raise InputError(f"{quoted(raw)} is not a frequency offset (+, - or 0).")
    return _OFFSETS.get(key, "")


def rotation(raw: str) -> float:
    """Degrees clockwise, from a figure that may be marked `rad`, `ccw` or both."""
    text = values.text(raw).lower()
    figure = re.sub(r"\s*(°|deg(rees)?)$", "", text.removesuffix(" ccw").removesuffix(" rad"))
    try:
        angle = float(figure.replace(",", ".") or 0)
    except ValueError:
        raise InputError(f"{quoted(raw)} is not a rotation in degrees.") from None
    angle = round(math.degrees(angle), 2) if " rad" in text else angle
    return -angle % 360 if text.endswith(" ccw") and abs(angle) <= 360 else angle


def _pattern(raw: str) -> str:
    pattern = stored_pattern(raw) if values.text(raw) else None
    return pattern.text if pattern else ""


def _plausible(name: str, value: float | None) -> float | None:
    given: dict[str, Any] = {name: value}
    Antenna(**given).checked()
    return value


# Each field but ERP and HAAT, which a station reads with their vertical twins. The FCC's files write 0 for none.
_DETAILS: dict[str, Callable[[str], Any]] = {
    "rcamsl_m": lambda raw: _plausible("rcamsl_m", values.amount("m", raw) or None),
    "height_agl_m": lambda raw: _plausible("height_agl_m", values.amount("m", raw) or None),
    "directional": directional,
    "pattern": _pattern,
    "rotation": lambda raw: _plausible("rotation", rotation(raw)),
    "offset": offset,
}
_DETAILS = {name: remembered(read) for name, read in _DETAILS.items()}
_POWER: dict[str, Callable[[str], Any]] = {
    "erp_kw": lambda raw: values.amount("kw", raw) or None,
    "haat_m": lambda raw: None if (metres := values.amount("m", raw)) == NO_HAAT else metres,
}
_WITH_POWER = {**_POWER, **{f"vertical_{name}": read for name, read in _POWER.items()}, **_DETAILS}


def with_low_power_in_watts(
    fields: Mapping[str, str], service: str, remark: Callable[[str], object]
) -> Mapping[str, str]:
    """A row's fields, with a power that names no unit in watts if no station of the service has so many kilowatts."""
    if "bare_power" not in fields or service not in (FM_TRANSLATOR, LPFM):
        return fields
    bare = {name: fields[name] for name in ("erp_kw", "vertical_erp_kw") if _WATTS.fullmatch(fields.get(name, ""))}
    if bare:
        remark(f"{fields['bare_power']} is too large for a translator's or an LPFM's kilowatts, and was read as watts.")
    return {**fields, **{name: f"{raw} W" for name, raw in bare.items()}} if bare else fields


def details(fields: Mapping[str, str], on_fault: Callable[[str, InputError], object], power: bool) -> Mapping[str, Any]:
    """The antenna fields that a row gives, with ERP and HAAT if `power`. Those that cannot be read are left out."""
    found, faults = _read(tuple(map(fields.get, _WITH_POWER if power else _DETAILS)), power)
    for name, message in faults:
        on_fault(name, InputError(message))
    return found


@remembered  # most rows of a national table are alike in these
def _read(cells: tuple[str | None, ...], power: bool) -> tuple[dict[str, Any], list[tuple[str, str]]]:
    found: dict[str, Any] = {}
    faults = []
    for (name, read), raw in zip((_WITH_POWER if power else _DETAILS).items(), cells):
        if not raw or (name == "directional" and not values.flag_key(raw)):  # a blank does not say "non-directional"
            continue
        try:
            found[name] = read(raw)
        except InputError as error:
            flag = (
                _DIRECTIONAL.get(values.flag_key(raw)) if name == "pattern" else None
            )  # such a column may hold DA or ND
            faults += [(name, str(error))] if flag is None else []
            if name in ("pattern", "directional") and flag is not False:
                found["directional"] = True
            elif flag is False:
                found.setdefault("directional", False)
    for name in _POWER if power else ():  # the greater of horizontal and vertical counts
        if vertical := found.pop(f"vertical_{name}", None):
            found[name] = max(found.get(name) or vertical, vertical)
    if found.get("pattern"):
        found["directional"] = True
        if any(name == "rotation" for name, _ in faults):  # unturned, its null could face the wrong station
            del found["pattern"]
            faults.append(("pattern", "A pattern cannot be used without its rotation."))
    return found, faults


def antenna(fields: Mapping[str, str]) -> Antenna:
    """A row's antenna. Any unreadable detail raises InputError, since a guess would move the contour."""

    def refuse(name: str, error: InputError) -> None:
        raise error

    found = details(fields, refuse, True)
    return Antenna(**{**found, "pattern": stored_pattern(found.get("pattern", ""))}).checked()
