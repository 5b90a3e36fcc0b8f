"""FM translators: 47 CFR 74.1204 and 74.1205. Only IF is a matter of distance; the rest are screens."""

from __future__ import annotations

import math
from functools import cache

from ..channels import IF, RESERVED_CHANNELS, TV6, fm_relation, only_channel_six, related_fm_channels
from ..contours.curves import contour_km
from ..contours.levels import interfering_level, service_level
from ..contours.power import class_limits
from ..distance import FM_STEP_KM
from ..reasons import Wording
from ..vocabulary import FM, FM_BOOSTER, FM_SERVICES, FM_TRANSLATOR, FULL_POWER_TV, TV_SERVICES, US
from . import fm
from .channel_six import TRIGGER
from .limit import Limit, minimum
from .rule import Applicant, Kind, Need, Rule
from .tables import keyed

OVERLAP_RULE, IF_RULE, TV6_RULE = "74.1204(a)", "74.1204(g)", "74.1205(a)"
MOST_ERP_KW, IF_EXEMPT_UNDER_KW = 0.25, 0.1
FULL_POWER_HAAT_M = 107.0  # the most at which 74.1235(b) allows 250 W
_ANY_CHANNEL = 250
_TREATY = Wording(
    "translator_treaty", "A foreign station: the treaty decides, and the figure for a Class A station is only a screen."
)
_SCREEN = Wording(
    "translator_screen", "A translator has no distance table: a contour study is needed. The distance is only a screen."
)
_AS_CLASS_A = Wording("translator_as_class_a", "A translator counts as Class A here.")
_NO_ERP = Wording("translator_if_without_erp", "This binds only at 100 W or more, and the site gives no ERP.")
_EXEMPT = Wording("translator_if_exempt", "Under 100 W a translator is exempt.")


def _limit(applicant: Applicant, relation: str, kind: Kind) -> Limit | None:
    if kind.country != US or relation == IF:
        limit = fm.fm_limit(Applicant(FM, "A"), fm.Pairing(relation, False), kind)
        if limit is None:
            return None
        limit = limit._replace(notes=(), remedy=None, easing=None)
        return _if_limit(applicant, limit) if kind.country == US else limit.for_review(_TREATY())
    km = _screen_km(kind.service, kind.fm_class, relation) if kind.service != FM_BOOSTER else None
    if km is None:
        return None
    return minimum(OVERLAP_RULE, relation, km, FM_STEP_KM).as_screen(_SCREEN())


def _if_limit(applicant: Applicant, limit: Limit) -> Limit | None:
    if applicant.is_under_100_w:
        return None
    limit = limit._replace(rule=IF_RULE).noting(_AS_CLASS_A())
    if applicant.is_under_100_w is None:
        return limit.for_review(_NO_ERP())
    return limit.noting_breach(_EXEMPT())


@cache
def _screen_km(service: str, fm_class: str, relation: str) -> float | None:
    """Where the contours of 250 W and of the other's class maximum would touch on flat ground."""
    ours, theirs = (
        interfering_level(service, _ANY_CHANNEL, fm_class, relation),
        service_level(service, _ANY_CHANNEL, fm_class),
    )
    if ours is None:
        return None
    limits = class_limits(service, fm_class) or class_limits(service, "A" if fm_class == "D" else "C")
    erp_kw, haat_m = (limits.erp_kw, limits.haat_m) if limits else (MOST_ERP_KW, FULL_POWER_HAAT_M)
    reach = contour_km(_ANY_CHANNEL, MOST_ERP_KW, FULL_POWER_HAAT_M, ours.dbu, ours.curve)
    return float(math.ceil(reach + contour_km(_ANY_CHANNEL, erp_kw, haat_m, theirs.dbu)))


def _relate_tv_6(channel: int, other: int) -> int | None:
    return channel if other == 6 and channel in RESERVED_CHANNELS else None


def _tv_6_limit(applicant: Applicant, channel: int, kind: Kind) -> Limit | None:
    """The rule names no low-power service, but it may be held to protect those too, so each is screened."""
    km = float(keyed("translator_tv6")[str(max(channel, 201)),]["affected_within_km"])
    return minimum(TV6_RULE, TV6, km, FM_STEP_KM).for_review(TRIGGER, awaits_contours=True)


RULES = (
    Rule(
        ("74.1204",),
        (FM_TRANSLATOR,),
        fm_relation,
        _limit,
        FM_SERVICES,
        Need((FM,), "full-service FM station", "translator overlap"),
        related_fm_channels,
    ),
    Rule(
        ("74.1205",),
        (FM_TRANSLATOR,),
        _relate_tv_6,
        _tv_6_limit,
        TV_SERVICES,
        Need(FULL_POWER_TV, "full-power TV station", "TV channel 6"),
        only_channel_six,
    ),
)
