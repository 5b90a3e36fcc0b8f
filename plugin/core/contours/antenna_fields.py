"""An antenna as the plain fields that a station and a site hold, and what becomes of them in a move."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from .antenna import ANTENNA_FIELDS, Antenna
from .pattern_text import stored_pattern

SAME_GROUND_KM = 0.05  # coordinates are filed to the second, which is some 30 m
NO_HAAT = -999  # what some files write for none
_parsed = lru_cache(maxsize=256)(stored_pattern)


def antenna_of(record: Any) -> Antenna:
    """The antenna of a station or a site. A bad pattern raises InputError.

    An ERP of 0 means none, as does a HAAT of -999, or of 0 beside another height. Of a site's two polarizations, the
    stronger counts.
    """
    pattern = _parsed(record.pattern)
    has_other_height = record.rcamsl_m is not None or record.height_agl_m is not None
    return Antenna(
        greatest_erp_kw(record),
        None if record.haat_m == NO_HAAT or (record.haat_m == 0 and has_other_height) else record.haat_m,
        record.rcamsl_m,
        record.height_agl_m,
        pattern is not None or record.directional,
        pattern,
        record.rotation,
        record.offset,
        getattr(record, "ground_m", None),
    )


def greatest_erp_kw(record: Any) -> float | None:
    vertical_kw = getattr(record, "erp_v_kw", None)
    return max(record.erp_kw or 0.0, vertical_kw) if vertical_kw else record.erp_kw or None


def fields_of(antenna: Antenna) -> dict[str, Any]:
    given = {name: getattr(antenna, name) for name in ANTENNA_FIELDS}
    return {**given, "pattern": antenna.pattern.text if antenna.pattern else ""}


def copied_fields(station: Any) -> dict[str, Any]:
    given = {name: getattr(station, name) for name in ANTENNA_FIELDS}
    return {**given, "erp_kw": station.erp_kw or None, "haat_m": given_haat_m(station)}


def given_haat_m(record: Any) -> float | None:
    return None if record.haat_m in (0, NO_HAAT) else record.haat_m


def heights_left_behind(record: Any) -> dict[str, Any]:
    """The fields to empty in a move. Of several heights the one that is least tied to the ground goes along."""
    if given_haat_m(record):
        return {"rcamsl_m": None, "height_agl_m": None}
    return {} if record.height_agl_m is None else {"rcamsl_m": None}
