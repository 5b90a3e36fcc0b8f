"""FM and TV channel 6, which adjoins the FM band: 47 CFR 73.207(c), 73.610(f), 73.525 and 73.825."""

from __future__ import annotations

from ..channels import TV6, only_channel_six
from ..distance import FM_STEP_KM, TV_STEP_KM, VALID_TO_KM
from ..reasons import Wording
from ..vocabulary import DTV, FM, FULL_POWER_TV, LPFM, TV, TV_SERVICES, US
from . import full_power_tv
from .fm import possible_classes
from .limit import Limit, graded, minimum
from .rule import Applicant, Kind, Need, Rule
from .tables import keyed

TRIGGER = Wording(
    "tv6_trigger", "A trigger, not a minimum: an interference showing or the TV station's written consent is needed."
)()
_FOREIGN = Wording("tv6_foreign", "A foreign record: the treaty decides, and the U.S. figure is only a screen.")()
_NO_C0_ROW = Wording("tv6_class_c0", "The table has no row for Class C0; the Class C row is used.")
_BINDS_FM = Wording("tv6_binds_fm", "This spacing now binds only the FM station, which the proposal would make short.")
_CONSENT = Wording("tv6_consent", "The TV station's written consent can cure this.")
_WAIVER = Wording("tv6_waiver_possible", "A waiver is possible on the contour test of 74.1205(c).")
_CHANNEL_200 = Wording(
    "tv6_channel_200", "Channel 200 has no distance to TV channel 6: 73.525(f) needs a contour study."
)
_CHANNEL_200_KM = VALID_TO_KM - 1  # as far as 73.208(c) can measure


def _beat_limit(rule: str, relation: str, fm_class: str, tv_zone: str, step_km: float) -> Limit:
    """98.5 MHz less the 10.7 MHz IF falls on channel 6's sound carrier."""
    column = "tv_zone_I_km" if tv_zone == "I" else "tv_zone_II_III_km"
    figures = [float(keyed("fm253_tv6")["C" if name == "C0" else name,][column]) for name in possible_classes(fm_class)]
    limit = graded(rule, relation, figures, step_km, "The FM class is missing or is not in the table")
    return limit.noting(_NO_C0_ROW() if fm_class == "C0" else "")


def _from_fm_253(applicant: Applicant, relation: str, kind: Kind) -> Limit | None:
    if not full_power_tv.is_measured(kind):
        return None
    limit = _beat_limit("73.207(c)", relation, applicant.fm_class, kind.tv_zone, FM_STEP_KM)
    return limit if kind.country == US else limit.for_review(_FOREIGN)


def _from_tv_6(applicant: Applicant, relation: str, kind: Kind) -> Limit | None:
    if kind.fm_class == "D":
        return None
    rule = "73.610(f)" if applicant.service == TV else "73.207(c)"
    limit = _beat_limit(rule, relation, kind.fm_class, applicant.tv_zone, TV_STEP_KM)
    if kind.country != US:
        return limit.for_review(_FOREIGN)
    if applicant.service == DTV:
        return limit.for_review(_BINDS_FM())
    return full_power_tv.in_proceeding(limit, applicant, kind)


def _relate_reserved(channel: int, other: int) -> int | None:
    return channel if other == 6 and 200 <= channel <= 220 else None


def _from_reserved_band(applicant: Applicant, channel: int, kind: Kind) -> Limit | None:
    if not full_power_tv.is_measured(kind):
        return None
    if channel == 200:  # it has no row, and its 15 dBu contour outruns them all
        return minimum("73.525(f)", TV6, _CHANNEL_200_KM, FM_STEP_KM).for_review(_CHANNEL_200(), awaits_contours=True)
    km = float(keyed("nce_tv6")[str(channel),]["affected_within_km"])
    return minimum("73.525(a)", TV6, km, FM_STEP_KM).for_review(TRIGGER if kind.country == US else _FOREIGN)


def _from_lpfm(applicant: Applicant, channel: int, kind: Kind) -> Limit:
    column = "full_power_tv6_km" if kind.service in FULL_POWER_TV else "lptv_translator_class_a_tv6_km"
    limit = minimum("73.825", TV6, float(keyed("lpfm_tv6")[str(max(channel, 201)),][column]), FM_STEP_KM)
    if kind.country != US:
        return limit.for_review(_FOREIGN)
    return limit.noting_breach(_CONSENT()).noting_breach(_WAIVER(), awaits_contours=True)


def _relate_fm_253(channel: int, other: int) -> str | None:
    return TV6 if (channel, other) == (253, 6) else None


def _relate_tv_6(channel: int, other: int) -> str | None:
    return "FM channel 253" if (channel, other) == (6, 253) else None


_FULL_POWER = Need(FULL_POWER_TV, "full-power TV station", "TV channel 6")
_ANY_TV = Need(TV_SERVICES, "TV station", "TV channel 6")
RULES = (
    Rule(("73.207",), (FM,), _relate_fm_253, _from_fm_253, TV_SERVICES, _FULL_POWER, only_channel_six),
    Rule(("73.610",), (TV,), _relate_tv_6, _from_tv_6, (FM,), Need((FM,), "full-service FM station", "FM channel 253")),
    Rule(("73.207",), (DTV,), _relate_tv_6, _from_tv_6, (FM,)),
    Rule(("73.525",), (FM,), _relate_reserved, _from_reserved_band, TV_SERVICES, _FULL_POWER, only_channel_six),
    Rule(("73.825",), (LPFM,), _relate_reserved, _from_lpfm, TV_SERVICES, _ANY_TV, only_channel_six),
)
