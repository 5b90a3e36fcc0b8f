"""The most that a translator may radiate by its height (47 CFR 74.1235), and it or an LPFM station near the borders."""

from __future__ import annotations

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from .. import geography
from ..contours.levels import Level
from ..contours.names import F50_10, F50_50
from ..contours.sphere import AZIMUTHS
from ..contours.transmitter import Transmitter
from ..distance import Floats
from ..notices import BORDER_ZONE_KM
from ..proposal import Proposal
from ..reasons import Wording, joined
from ..resources import rule_table
from ..rules.claim_kinds import FILL_IN
from ..rules.translator import MOST_ERP_KW
from ..vocabulary import CANADA, FM_TRANSLATOR, LPFM, MEXICO

BORDER_RULES = {FM_TRANSLATOR: "74.1235(d)", LPFM: "73.807(g)"}
TWELVE_RADIALS = np.arange(0, 360, 30)
_EAST = "AL CT DC DE FL GA IL IN KY MA MD ME MI MS NC NH NJ NY OH PA RI SC TN VA VT WI WV PR VI"
_SPLIT_EAST_OF = {"LA": -92.0, "MN": -96.0}  # the Mississippi runs through these, somewhere east of this longitude
_OFFSHORE_KM = 100.0
_NEAR_MEXICO_KM, _NEAR_MEXICO_KW, _OFF_MEXICO_KM = 125.0, 0.05, 116.3
_SERVICE, _INTERFERING = Level(60.0, F50_50), Level(34.0, F50_10)

_UNCHECKED = Wording("translator_power_unchecked", "The translator's power was not checked against 74.1235. {why}")
_PAST_BORDER_LIMIT = Wording(
    "translator_border_contour", "The {level} contour reaches {km:.1f} km; {where}, {rule} allows {most_km:.1f} km."
)
_OVER = "{watts:.4g} W is more than the {most:g} W that "
OVER_ANY = Wording("translator_over_maximum", _OVER + "74.1235 allows any translator.")
OVER_FOR_MEXICO = Wording("translator_over_for_mexico", _OVER + "{rule} allows toward Mexico.")
_OVER_FOR_HEIGHT = Wording(
    "translator_over_for_height",
    "{watts:.4g} W toward {azimuth}° is more than the {most:g} W that 74.1235(b) allows at that radial's HAAT of "
    "{haat_m:.0f} m.",
)
_BY_THE_RIVER = Wording("translator_by_river", "That is the limit east of the Mississippi; west of it more is allowed.")
_FILL_IN_MAY = Wording(
    "fill_in_unclaimed",
    "A fill-in translator may have 250 W: claim that if it applies.",
    filing="A fill-in translator may have 250 W, but fill-in status is not claimed.",
)


class Reach(NamedTuple):
    """The farthest that a contour may go, near a border."""

    level: Level
    km: float
    where: str


@cache
def _table(is_east: bool) -> tuple[Floats, Floats]:
    rows = [row for row in rule_table("translator_power") if (row["area"] != "elsewhere") == is_east]
    heights = np.array([float(row["radial_haat_up_to_m"] or "inf") for row in rows])
    return heights, np.array([float(row["max_erp_w"]) / 1000 for row in rows])


def _side(site: Proposal) -> bool | None:
    """Whether the table for the east and for Zone I-A applies; None where the river may pass on either side."""
    state = (geography.nearest_state(*site.point, _OFFSHORE_KM) or ("",))[0]
    if site.lon > _SPLIT_EAST_OF.get(state, np.inf):
        return None
    return state in _EAST.split() or site.zone_used == "I-A"


def _is_fill_in(site: Proposal) -> bool:
    return any(claim.kind == FILL_IN for claim in site.active_claims)


def _by_height_kw(site: Proposal, twelve_haats_m: Floats) -> Floats:
    if _is_fill_in(site):
        return np.full(12, MOST_ERP_KW)
    heights, erps = _table(_side(site) is not False)
    result: Floats = erps[heights.searchsorted(np.floor(np.nan_to_num(twelve_haats_m, nan=1e4) + 0.5))]
    return result


def _near_mexico(site: Proposal) -> bool:
    return geography.border_distance_km(MEXICO, *site.point, _NEAR_MEXICO_KM) is not None


def most_erps_kw(site: Proposal, twelve_haats_m: Floats) -> Floats:
    """The most ERP toward each whole degree: by the nearest of the twelve radials, and midway by the lesser."""
    erps = _by_height_kw(site, twelve_haats_m)
    nearest = np.minimum(*(erps[((AZIMUTHS + lean) // 30).astype(int) % 12] for lean in (14.5, 15.5)))
    result: Floats = np.minimum(nearest, _NEAR_MEXICO_KW) if _near_mexico(site) else nearest
    return result


def border_kw(site: Proposal) -> float:
    """The most ERP of a translator or an LPFM station, as far as the borders go."""
    return _NEAR_MEXICO_KW if site.service in BORDER_RULES and _near_mexico(site) else math.inf


def border_reaches(site: Proposal) -> list[Reach]:
    """The contour limits near a border. Those toward Mexico are held all round: our border is too coarse for more."""
    found: list[Reach] = []
    if site.service not in BORDER_RULES:
        return found
    if geography.border_distance_km(CANADA, *site.point, BORDER_ZONE_KM) is not None:
        found.append(Reach(_INTERFERING, 60.0, f"within {BORDER_ZONE_KM:g} km of Canada"))
    km = geography.border_distance_km(MEXICO, *site.point, BORDER_ZONE_KM)
    if km is not None and km <= _NEAR_MEXICO_KM:
        found += [Reach(level, most, "toward Mexico") for level, most in ((_INTERFERING, 32.0), (_SERVICE, 8.7))]
    elif km is not None:
        found.append(Reach(_SERVICE, km - _OFF_MEXICO_KM, "toward Mexico"))
    return found


def faults(site: Proposal, sender: Transmitter) -> list[str]:
    """How the translator breaks 74.1235, or why that is not known. Each bars a clear verdict."""
    if sender.terrain_gap:
        return [_UNCHECKED(why=sender.terrain_gap)]
    return [*power_faults(site, sender), *border_contour_faults(site, sender)]


def border_contour_faults(site: Proposal, sender: Transmitter) -> list[str]:
    found: list[str] = []
    for level, km, where in border_reaches(site):
        reach_km = float(sender.distances_km(level).max())
        if not reach_km <= km:
            found.append(
                _PAST_BORDER_LIMIT(
                    level=level.label, km=reach_km, where=where, rule=BORDER_RULES[site.service], most_km=km
                )
            )
    return found


def power_faults(site: Proposal, sender: Transmitter) -> list[str]:
    """How the translator's ERP breaks 74.1235, on its worst radial."""
    erps, haats = sender.antenna.erp_toward(AZIMUTHS), sender.radial_haats_m[TWELVE_RADIALS]
    most = most_erps_kw(site, haats)
    azimuth = int((erps / most).argmax())
    watts, most_watts = 1000 * erps[azimuth], 1000 * most[azimuth]
    if watts <= most_watts + 1e-6:
        return []
    if watts > 1000 * MOST_ERP_KW + 1e-6 and most_watts == 1000 * MOST_ERP_KW:
        return [OVER_ANY(watts=watts, most=most_watts)]
    if _near_mexico(site) and most[azimuth] == _NEAR_MEXICO_KW:
        return [OVER_FOR_MEXICO(watts=watts, most=most_watts, rule=BORDER_RULES[site.service])]
    over = _OVER_FOR_HEIGHT(watts=watts, most=most_watts, azimuth=azimuth, haat_m=haats[round(azimuth / 30) % 12])
    return [joined([over, _BY_THE_RIVER() if _side(site) is None else "", _FILL_IN_MAY()])]
