"""Power against height for FM (47 CFR 73.210 to 73.212) and LPFM (73.811)."""

from __future__ import annotations

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..reasons import Wording, joined
from ..resources import rule_table
from ..vocabulary import FM, LPFM, SERVICE_NAMES
from ..zones import allowed_classes, class_figure
from .antenna import Antenna
from .curves import HIGHEST_HAAT_M, contour_km, erp_for_kw

_ANY_FM_CHANNEL = 250
_REFERENCE_DBU = 60.0  # for Classes B and B1 too
_CLASS_A_LEAST_KM = 6.0
_WATT_KW = 0.001

_UNCHECKED = Wording("power_unchecked", "The HAAT is not known, so the power was not checked against {rule}.")
_ABOVE_CLASS = Wording(
    "power_above_class",
    "{erp_kw:g} kW at {haat_m:g} m HAAT is more than {limits} allows: at most {most_kw:g} kW at that height ({rule}).",
)
_BELOW_CLASS = Wording(
    "power_below_class", "{erp_kw:g} kW at {haat_m:g} m HAAT is less than the minimum for {limits} ({rule})."
)
_FALLS_IN = Wording("falls_in_class", "These are Class {fm_class} facilities.")


class ClassLimits(NamedTuple):
    name: str
    rule: str
    erp_kw: float
    haat_m: float  # the reference height, up to which the full ERP is allowed
    contour_km: float
    step_km: float  # to which a reference distance is rounded


def _to_step(value: float, step: float) -> float:
    """The nearest multiple of the step. Halves go up."""
    return round(math.floor(value / step + 0.5 + 1e-9) * step, 9)


def rounded_haat_m(haat_m: float) -> float:
    """A height to the nearest metre (73.212(b))."""
    return _to_step(haat_m, 1.0)


def _power_step_kw(erp_kw: float, service: str) -> float:
    if service == LPFM:
        return _WATT_KW
    unit = 1.0 if erp_kw >= 1 else _WATT_KW
    rows = rule_table("fm_power_rounding")
    return unit * float(next((row for row in rows if erp_kw / unit < float(row["to_w_or_kw"])), rows[-1])["step"])


def rounded_erp_kw(erp_kw: float, service: str = FM) -> float:
    """A power to the steps of 73.212(a); for LPFM, to the watt."""
    return _to_step(erp_kw, _power_step_kw(erp_kw, service))


def erp_step_below_kw(erp_kw: float, service: str = FM) -> float:
    """The greatest power that an authorization can state, up to this one."""
    step = _power_step_kw(erp_kw, service) if service == FM and erp_kw >= 0.1 else _WATT_KW
    return round(math.floor(erp_kw / step + 1e-9) * step, 9)


@lru_cache(maxsize=4096)
def reference_km(erp_kw: float, haat_m: float) -> float:
    """The unrounded distance to 60 dBu by which a facility is classed."""
    return float(contour_km(_ANY_FM_CHANNEL, erp_kw, rounded_haat_m(haat_m), _REFERENCE_DBU))


def _class_row(fm_class: str, islands: bool) -> dict[str, str]:
    wanted = ("PR_VI" if islands else "general", fm_class)
    return next((row for row in rule_table("fm_class_heights") if (row["area"], row["fm_class"]) == wanted), {})


def _lpfm_limits(limit: str) -> ClassLimits:
    row = next(row for row in rule_table("lpfm_power") if row["limit"] == limit)
    return ClassLimits(LPFM, "73.811", float(row["erp_kw"]), float(row["haat_m"]), float(row["contour_km"]), 0.1)


@cache
def class_limits(service: str, fm_class: str, islands: bool = False) -> ClassLimits | None:
    """A class's maximum facilities, or None if the tables have none. `islands`: Puerto Rico or the Virgin Islands."""
    if service == LPFM:
        return _lpfm_limits("maximum")
    erp_kw, km = (class_figure(fm_class, column, islands) for column in ("max_erp_kw", "class_contour_km"))
    if service != FM or erp_kw is None or km is None:
        return None
    haat_m = float(_class_row(fm_class, islands)["reference_haat_m"])
    return ClassLimits(f"Class {fm_class}", "73.211(b)", erp_kw, haat_m, km, 1.0)


def is_within(limits: ClassLimits, erp_kw: float, haat_m: float) -> bool:
    """Whether the class allows these facilities, by the rule's own test, which rounds power, height and distance."""
    erp_kw, haat_m = rounded_erp_kw(erp_kw, limits.name), rounded_haat_m(haat_m)
    if haat_m <= limits.haat_m or erp_kw >= limits.erp_kw:
        return haat_m <= limits.haat_m and erp_kw <= limits.erp_kw
    if limits.name == LPFM and erp_kw <= _WATT_KW:  # no LPFM station is held below 1 W
        return True
    return _to_step(reference_km(erp_kw, haat_m), limits.step_km) <= limits.contour_km


def most_erp_kw(limits: ClassLimits, haat_m: float) -> float:
    """The power that reaches as far as the class's reference facilities, as the FCC's FMpower gives it."""
    haat_m = rounded_haat_m(haat_m)
    return limits.erp_kw if haat_m <= limits.haat_m else _reduced_erp_kw(limits, haat_m)


@lru_cache(maxsize=4096)
def _reduced_erp_kw(limits: ClassLimits, haat_m: float) -> float:
    exact_kw = erp_for_kw(_ANY_FM_CHANNEL, _REFERENCE_DBU, haat_m, reference_km(limits.erp_kw, limits.haat_m))
    erp_kw = max(rounded_erp_kw(min(float(exact_kw), limits.erp_kw), limits.name), _WATT_KW)
    while not is_within(limits, erp_kw, haat_m):  # rounding up can overshoot
        erp_kw = round(erp_kw - _power_step_kw(erp_kw * 0.999, limits.name), 9)
    return erp_kw


def class_of(erp_kw: float, haat_m: float, fm_zone: str, islands: bool = False) -> str | None:
    """The zone's lowest class that holds these facilities; None if they exceed them all."""
    classes = ((name, class_limits(FM, name, islands)) for name in allowed_classes(fm_zone))
    return next((name for name, limits in classes if limits and is_within(limits, erp_kw, haat_m)), None)


def class_maximum(service: str, fm_class: str, islands: bool = False) -> Antenna:
    limits = class_limits(service, fm_class, islands)
    if limits is None:
        kind = (f"Class {fm_class}" if fm_class else "FM with no class") if service == FM else SERVICE_NAMES[service]
        raise InputError(f"An ERP and a height are needed: there is no class maximum to assume for {kind}.")
    return Antenna(limits.erp_kw, limits.haat_m)


def power_warnings(
    service: str, fm_class: str, erp_kw: float, haat_m: float, fm_zone: str, islands: bool = False
) -> list[str]:
    """Warns of FM or LPFM facilities above their class's maximum, or below its minimum."""
    limits = class_limits(service, fm_class, islands)
    if limits is None:
        return []
    if math.isnan(haat_m):
        return [_UNCHECKED(rule=limits.rule)]
    figures = {"erp_kw": erp_kw, "haat_m": rounded_haat_m(haat_m), "limits": limits.name}
    fitting = class_of(erp_kw, haat_m, fm_zone, islands) if service == FM else None
    if not is_within(limits, erp_kw, haat_m):
        fault = _ABOVE_CLASS(**figures, most_kw=most_erp_kw(limits, haat_m), rule=limits.rule)
    elif _is_too_small(service, fm_class, erp_kw, haat_m, fitting, islands):
        fault = _BELOW_CLASS(**figures, rule=limits.rule.partition("(")[0])
    else:
        return []
    return [joined([fault, _FALLS_IN(fm_class=fitting)]) if fitting and fitting != fm_class else fault]


def least_erp_kw(service: str, fm_class: str, haat_m: float) -> float:
    """The least power, in whole watts, that Class A or LPFM allows at this height. A translator has no minimum."""
    if class_limits(service, fm_class) is None or math.isnan(haat_m):
        return _WATT_KW
    return _least_watts(service, fm_class, rounded_haat_m(haat_m)) / 1000


@lru_cache(maxsize=256)
def _least_watts(service: str, fm_class: str, haat_m: float) -> int:
    fitting = (
        watts for watts in range(1, 100) if not _is_too_small(service, fm_class, watts / 1000, haat_m, None, False)
    )
    return next(fitting, 100)


def _is_too_small(
    service: str, fm_class: str, erp_kw: float, haat_m: float, fitting: str | None, islands: bool
) -> bool:
    if service == LPFM:
        least = _lpfm_limits("minimum")
        return _to_step(reference_km(erp_kw, haat_m), least.step_km) < least.contour_km
    if fm_class == "A":
        is_weak = rounded_erp_kw(erp_kw) < float(_class_row(fm_class, islands)["min_erp_kw"])
        return is_weak and _to_step(reference_km(erp_kw, haat_m), 1.0) < _CLASS_A_LEAST_KM
    row = _class_row(fm_class, islands)
    power, least_kw = rounded_erp_kw(erp_kw), float(row["min_erp_kw"])
    has_power = power > least_kw if row["min_erp_is_exclusive"] == "yes" else power >= least_kw
    has_height = rounded_haat_m(haat_m) >= float(row["min_haat_m"] or "-inf")
    return not (has_power and has_height) and fitting != fm_class


_TRADED_HEIGHTS_M = (45, 70, 100, 150, 220, 320, 450, 650, 900, 1200, 1600)


@lru_cache(maxsize=1024)
def tallest_antennas(limits: ClassLimits, erp_kw: float | None) -> tuple[Antenna, ...]:
    """The antennas above its reference height that a class allows: the tallest for an ERP, or a range if there is none.

    They reach as far as the class maximum over even ground, and farther toward high ground, so a worst case needs them.
    """
    class_km = reference_km(limits.erp_kw, limits.haat_m)
    heights = np.arange(limits.haat_m + 1, HIGHEST_HAAT_M + 1)
    erps = erp_for_kw(_ANY_FM_CHANNEL, _REFERENCE_DBU, heights, class_km)
    chosen = np.isin(heights, _TRADED_HEIGHTS_M).nonzero()[0] if erp_kw is None else (erps >= erp_kw).nonzero()[0][-1:]
    return tuple(Antenna(erp_kw or float(erps[place]), float(heights[place])) for place in chosen)
