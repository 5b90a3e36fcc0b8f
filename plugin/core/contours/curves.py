"""The propagation curves of 47 CFR 73.333 and 73.699: field, distance and ERP, each from the other two.

Numbers may be arrays, which broadcast. The answer is NaN where the curves give none, or where an input is NaN.
"""

from __future__ import annotations

import re
from functools import cache
from typing import Any

import numpy as np

from ..channels import FM_CHANNELS, TV_CHANNELS
from ..distance import Array, Floats
from ..errors import InputError, quoted
from ..resources import rule_table
from .akima import Surface, cubic
from .names import CURVES, F50_10, F50_50, F50_90

LOW_BAND, HIGH_BAND, UHF_BAND = "fm_low_vhf", "high_vhf", "uhf"
LOWEST_HAAT_M, HIGHEST_HAAT_M = 30.0, 1600.0
_FARTHEST_KM = {F50_50: 300.0, F50_10: 500.0, F50_90: 300.0}
_FREE_SPACE_KM = 1.5
FREE_SPACE_DBU = 106.92  # of 1 kW at 1 km
_PARTING_KM = 15.0  # nearer than this the three curves are one
_STEP_KM = 0.5  # the FCC's programs find a distance between samples this far apart


def curve_band(channel: int) -> str:
    if channel not in FM_CHANNELS and channel not in TV_CHANNELS:
        raise InputError(f"{quoted(channel)} is not a channel (FM 200-300, TV 2-69).")
    return LOW_BAND if channel <= 6 or channel in FM_CHANNELS else HIGH_BAND if channel <= 13 else UHF_BAND


def curve_channel(channel: int) -> int:
    """The channel that stands for this one in a cache. All of FM has one set of curves."""
    return FM_CHANNELS[0] if channel in FM_CHANNELS else channel


def curve_named(text: str) -> str:
    """A curve's own name, such as F(50,10), from that or from a looser form such as 'f(50, 10)' or '50/10'."""
    match = re.fullmatch(r"F?[(_]?50[,;/_-]?([159]0)\)?", "".join(text.upper().split()))
    if not match:
        raise InputError(f"{quoted(text)} is not a curve. Use {', '.join(CURVES)}.")
    return f"F(50,{match[1]})"


@cache
def _surface(band: str, table: str) -> Surface:
    rows = [list(row.items())[1:] for row in rule_table(table) if row["band"] == band]
    numbers = np.array([[float(value) for _, value in row] for row in rows])
    return Surface(numbers[:, 0], np.array([float(name) for name, _ in rows[0][1:]]), numbers[:, 1:])


def _blended(band: str, curve: str, is_far: Array, read: Any) -> Floats:
    """What `read` takes from a surface, for any of the three curves."""
    median: Floats = read(_surface(band, "curves_f50_50"))
    if curve == F50_50:
        return median
    tenth = read(_surface(band, "curves_f50_10"))
    return np.where(is_far, tenth if curve == F50_10 else 2 * median - tenth, median)


def _decibels(ratio: Any) -> Floats:
    ratio = np.asarray(ratio, dtype=float)
    result: Floats = 10 * np.log10(np.where((ratio > 0) & (ratio < np.inf), ratio, np.nan))
    return result


def _clamped(haat_m: Any) -> Floats:
    result: Floats = np.minimum(np.maximum(np.asarray(haat_m, dtype=float), LOWEST_HAAT_M), HIGHEST_HAAT_M)
    return result


def field_dbu(channel: int, erp_kw: Any, haat_m: Any, km: Any, curve: str = F50_50) -> Floats:
    km, haat_m = np.broadcast_arrays(np.asarray(km, dtype=float), _clamped(haat_m))
    km = np.where((km <= _FARTHEST_KM[curve]) & (km > 0) & ~np.isnan(haat_m), km, np.nan)
    on_curve = _blended(curve_band(channel), curve, km >= _PARTING_KM, lambda surface: surface.at(km, haat_m))
    result: Floats = np.where(km < _FREE_SPACE_KM, FREE_SPACE_DBU - 2 * _decibels(km), on_curve) + _decibels(erp_kw)
    return result


def erp_for_kw(channel: int, dbu: Any, haat_m: Any, km: Any, curve: str = F50_50) -> Floats:
    """The ERP that puts this field at this distance."""
    result: Floats = 10 ** ((np.asarray(dbu, dtype=float) - field_dbu(channel, 1.0, haat_m, km, curve)) / 10)
    return result


def free_space_km(erp_kw: Any, dbu: Any) -> Floats:
    result: Floats = 10 ** ((FREE_SPACE_DBU + _decibels(erp_kw) - dbu) / 20)
    return result


@cache
def _samples(band: str, curve: str) -> Floats:
    """By sample and interval of height, the cubic in height that gives the field of 1 kW."""
    km = np.arange(_FREE_SPACE_KM, _FARTHEST_KM[curve] + _STEP_KM / 2, _STEP_KM)
    return _blended(band, curve, (km >= _PARTING_KM)[:, None, None], lambda surface: surface.sections(km))


def contour_km(channel: int, erp_kw: Any, haat_m: Any, dbu: Any, curve: str = F50_50) -> Floats:
    """The farthest distance at which the field is this strong."""
    band = curve_band(channel)
    wanted, haat_m = np.broadcast_arrays(np.asarray(dbu, dtype=float) - _decibels(erp_kw), _clamped(haat_m))
    samples = _samples(band, curve)
    cell, up = _surface(band, "curves_f50_50").y_place(haat_m)
    last, parting = len(samples) - 1, round((_PARTING_KM - _FREE_SPACE_KM) / _STEP_KM)

    flat, powers = samples.reshape(-1, 4), np.stack([np.ones_like(up), up, up * up, up * up * up], axis=-1)

    def sampled(index: Any) -> Floats:
        return np.asarray(np.einsum("...k,...k->...", flat.take(index * samples.shape[1] + cell, axis=0), powers))

    # The field falls steadily on either side of the step where the curves part, so each side can be bisected.
    is_far = sampled(parting) >= wanted
    near, far = np.where(is_far, parting, 0), np.where(is_far, last, parting)
    for _ in range(last.bit_length()):
        middle = (near + far) >> 1
        reaches = sampled(middle) >= wanted
        near, far = np.where(reaches, middle, near), np.where(reaches, far, middle)
    stronger, weaker = sampled(near), sampled(near + 1)
    km = _FREE_SPACE_KM + _STEP_KM * (near + (stronger - wanted) / (stronger - weaker))
    # The ERP counts before this test. Free space lies above the curves, so it is capped where they begin.
    free = np.minimum(free_space_km(1.0, np.maximum(wanted, 0.0)), _FREE_SPACE_KM)
    return np.where(wanted > stronger, free, np.where(wanted >= weaker, km, np.nan))


def erp_to_reach_kw(channel: int, dbu: float, haat_m: Floats, km: Floats, curve: str) -> Floats:
    """The inverse of `contour_km`: the least ERP whose contour lies this far out. Infinite beyond the curves."""
    band = curve_band(channel)
    samples, (cell, up) = _samples(band, curve), _surface(band, "curves_f50_50").y_place(_clamped(haat_m))
    place, parting = (km - _FREE_SPACE_KM) / _STEP_KM, round((_PARTING_KM - _FREE_SPACE_KM) / _STEP_KM)
    near = place.astype(np.intp).clip(0, len(samples) - 2)
    flat, first = samples.reshape(-1, 4), near * samples.shape[1] + cell
    stronger, weaker = cubic(flat.take(first, axis=0), up), cubic(flat.take(first + samples.shape[1], axis=0), up)
    field = stronger + (weaker - stronger) * (place - near)
    within = (place < parting).nonzero()[0]  # of two crossings the farther counts
    field[within] = np.maximum(field[within], cubic(samples[parting, cell[within]], up[within]))
    field = np.where(place < 0, FREE_SPACE_DBU - 20 * np.log10(np.maximum(km, 1e-6)), field)
    return np.where(place > len(samples) - 1, np.inf, 10 ** ((dbu - field) / 10))
