"""An antenna as the plain fields that a station and a site hold, and what becomes of them in a move."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from .antenna import ANTENNA_FIELDS, Antenna
from .pattern_text import stored_pattern

SAME_GROUND_KM = 0.05  # coordinates are filed to the second, which is some 30 m
_parsed = lru_cache(maxsize=256)(stored_pattern)


def antenna_of(record: Any) -> Antenna:
    """The antenna of a station or a site, where an ERP or HAAT of 0 means none. A bad pattern raises InputError."""
    pattern = _parsed(record.pattern)
    has_other_height = record.rcamsl_m is not None or record.height_agl_m is not None
    return Antenna(
        record.erp_kw or None,
        None if record.haat_m == 0 and has_other_height else record.haat_m,
        record.rcamsl_m,
        record.height_agl_m,
        pattern is not None or record.directional,
        pattern,
        record.rotation,
        record.offset,
    )


def fields_of(antenna: Antenna) -> dict[str, Any]:
    return {**antenna._asdict(), "pattern": antenna.pattern.text if antenna.pattern else ""}


def copied_fields(station: Any) -> dict[str, Any]:
    given = {name: getattr(station, name) for name in ANTENNA_FIELDS}
    return {**given, "erp_kw": station.erp_kw or None, "haat_m": station.haat_m or None}


def heights_left_behind(record: Any) -> dict[str, Any]:
    """The fields to empty in a move. Of several heights the one that is least tied to the ground goes along."""
    if record.haat_m:
        return {"rcamsl_m": None, "height_agl_m": None}
    return {} if record.height_agl_m is None else {"rcamsl_m": None}
