"""Protection of Class A TV: 47 CFR 73.613 for analog proposals, 73.620(d) for digital ones.

Where the rule is one of field strength, the screen is the distance that would protect a full-power station.
"""

from __future__ import annotations

from typing import NamedTuple

from ..channels import CO, tv_relation
from ..distance import FM_STEP_KM, TV_STEP_KM
from ..reasons import Wording
from ..vocabulary import CLASS_A, DTV, TV, US
from . import full_power_tv
from .analog_tv import taboo
from .limit import Limit, minimum
from .rule import Applicant, Kind, Rule
from .tables import keyed

_UHF = range(14, 52)  # 73.613(b)
_IMAGE_OFFSETS = (-14, -15)  # 73.613(g)
_FIELD_STUDY = Wording("class_a_image_screen", "A field-strength study is needed; the distance is only a screen.")
_SCREEN = Wording("class_a_screen", "A Class A TV station. " + _FIELD_STUDY.fact)
_NO_ERP = Wording("class_a_without_erp", "This applies only above {kw} kW, and the station's ERP is not in the data.")
_ABOVE_51 = Wording(
    "class_a_above_51", "The rule speaks of channels 14 to 51; whether it binds a higher one is unclear."
)


class Offset(NamedTuple):
    """The Class A channel less the proposal's."""

    difference: int
    proposal_above_51: bool


def _relate_offset(channel: int, other: int) -> Offset | None:
    difference = other - channel
    listed = (str(difference),) in keyed("tv_class_a") or difference in _IMAGE_OFFSETS
    return Offset(difference, channel not in _UHF) if listed and channel >= _UHF.start and other in _UHF else None


def _offset_limit(applicant: Applicant, offset: Offset, kind: Kind) -> Limit | None:
    if kind.country != US:
        return None
    relation = f"Class A {abs(offset.difference)} {'above' if offset.difference > 0 else 'below'}"
    image = taboo(offset.difference)
    if image and offset.difference in _IMAGE_OFFSETS:
        return minimum("73.613(g)", relation, image[1], TV_STEP_KM).for_review(_FIELD_STUDY(), awaits_contours=True)
    row = keyed("tv_class_a")[str(offset.difference),]
    erp_kw = row["only_if_class_a_erp_above_kw"]
    if erp_kw and kind.over_50_kw is False:
        return None
    limit = minimum("73.613(d)" if erp_kw else "73.613(c)", relation, float(row["minimum_km"]), FM_STEP_KM)
    if erp_kw and kind.over_50_kw is None:
        return limit.for_review(_NO_ERP(kw=erp_kw))
    if offset.proposal_above_51:
        return limit.for_review(_ABOVE_51())
    return full_power_tv.in_proceeding(limit, applicant, kind)


def _field_screen(applicant: Applicant, pairing: full_power_tv.Pairing, kind: Kind) -> Limit | None:
    if kind.country != US:
        return None
    rule, table, adjacent = (
        ("73.613(f)", "tv_analog", "adjacent_km")
        if applicant.service == TV
        else ("73.620(d)", "tv_digital", "adjacent_barred_to_km")
    )
    km = float(keyed(table, 2)[pairing.band, "III"]["co_km" if pairing.relation == CO else adjacent])
    return minimum(rule, pairing.relation, km, TV_STEP_KM).for_review(_SCREEN(), True)


def field_rule(channel: int, other: int) -> str:
    """The paragraph whose ratios protect a Class A station on the other channel from an analog proposal, if any."""
    if tv_relation(channel, other):
        return "73.613(f)"
    return "73.613(g)" if other - channel in _IMAGE_OFFSETS and _relate_offset(channel, other) else ""


RULES = (
    Rule(("73.613",), (TV,), _relate_offset, _offset_limit, (CLASS_A,)),
    Rule(("73.613",), (TV,), full_power_tv.relate, _field_screen, (CLASS_A,)),
    Rule(("73.620",), (DTV,), full_power_tv.relate, _field_screen, (CLASS_A,)),
)
