"""What only a site gives: its structure and ground, its vertical radiation, and its allotment site."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import partial
from typing import Any, Callable

from ..core.contours.antenna import Antenna
from ..core.contours.vertical import vertical_fields
from ..core.errors import InputError, quoted
from . import positions, values

_TALLEST_M = 900.0  # as for an antenna's height above ground
_YES, _NO = ("1", "Y", "YES", "T", "TRUE", "X"), ("0", "N", "NO", "F", "FALSE")
_NONCOMMERCIAL: dict[str, bool | None] = {
    **dict.fromkeys((*_YES, "NCE", "NONCOMM", "NONCOMMERCIAL", "NONCOMMERCIALEDUCATIONAL"), True),
    **dict.fromkeys((*_NO, "COMM", "COMMERCIAL"), False),
    **dict.fromkeys(("", "?", "UNKNOWN", "NOTSTATED")),
}


def noncommercial(raw: str) -> bool | None:
    """Whether a cell says that the station is noncommercial; None where it does not say."""
    key = values.flag_key(raw)
    if key not in _NONCOMMERCIAL:
        raise InputError(f"{quoted(raw)} does not say whether the station is noncommercial. Use 1 or 0, or Y or N.")
    return _NONCOMMERCIAL[key]


def names_commercial_status(raw: str) -> bool:
    """Whether a cell gives the status by name, and not as a yes or a no."""
    return values.flag_key(raw) not in (*_YES, *_NO) and noncommercial(raw) is not None


def negated(raw: str) -> str:
    """A no for a yes, and a yes for a no. Any other cell stays as it is."""
    key = values.flag_key(raw)
    return "N" if key in _YES else "Y" if key in _NO else raw


def asrn(raw: str) -> str:
    """An antenna structure registration number; empty for a blank or 0."""
    key = values.flag_key(raw)
    match = re.fullmatch(r"(?:ASRN?)?[#:'=\"]*(\d)[,.]?(\d{3})[,.]?(\d{3})\"?", key, re.ASCII)
    if key.strip("0") and not match:
        raise InputError(f"{quoted(raw)} is not an antenna structure registration number, which has seven digits.")
    return "".join(match.groups()) if match else ""


def _ground_m(raw: str) -> float | None:
    return Antenna(ground_m=values.amount("m", raw)).checked().ground_m


def _above_ground_m(title: str, raw: str) -> float | None:
    metres = values.amount("m", raw)
    if metres is not None and not 0 <= metres <= _TALLEST_M:
        raise InputError(f"The {title} is {metres:g} m, but must be from 0 to {_TALLEST_M:g} m above ground.")
    return metres


def _vertical_kw(raw: str) -> float | None:
    """A vertical ERP. Here 0 is a figure: the antenna radiates horizontally alone."""
    try:
        kw = values.amount("kw", raw)
        Antenna(erp_kw=kw or None).checked()
    except InputError as error:
        raise InputError(f"The vertical ERP cannot be used. {error}") from error
    return kw


def _vertical_pattern(raw: str) -> str:
    vertical_fields(values.text(raw))
    return values.text(raw)


# Each reads a cell, or what was typed in a box, and raises InputError with the cause.
READERS: dict[str, Callable[[str], Any]] = {
    "noncommercial": noncommercial,
    "ground_m": _ground_m,
    "asrn": asrn,
    "structure_m": lambda raw: _above_ground_m("structure's height", raw) or None,
    "occupied_floor_m": partial(_above_ground_m, "highest occupied floor"),
    "erp_v_kw": _vertical_kw,
    "vertical_pattern": _vertical_pattern,
}
_NEEDED = ("occupied_floor_m", "erp_v_kw")  # without one of these, a site would pass more easily
_POINT = ("allotment_lat", "allotment_lon")


def _allotment_point(fields: Mapping[str, str]) -> dict[str, float]:
    latitude, longitude = (values.text(fields.get(name, "")) for name in _POINT)
    if not (latitude and longitude):
        if latitude or longitude:
            raise InputError(f"The allotment site has no {'longitude' if latitude else 'latitude'}.")
        return {}
    cells = {"latitude": latitude, "longitude": longitude, "state": fields.get("state", "")}
    point = positions.read(cells, fields.get("allotment_form", ""))  # as the site's own position is written
    return dict(zip(_POINT, (point.lat, point.lon)))


def details(fields: Mapping[str, str], on_fault: Callable[[str, InputError], object]) -> dict[str, Any]:
    """Those of these fields that a row gives. An unreadable one is left out, or raises InputError if that is unsafe."""
    found = {}
    for name, read in READERS.items():
        raw = fields.get(name) or (fields.get("vertical_erp_kw") if name == "erp_v_kw" else "")
        try:
            if raw:
                found[name] = read(raw)
        except InputError as error:
            if name in _NEEDED:
                raise
            on_fault(name, error)
    try:
        if fields.get("allotment_lat") or fields.get("allotment_lon"):
            found.update(_allotment_point(fields))
    except InputError as error:
        on_fault("allotment site", error)
    return found
