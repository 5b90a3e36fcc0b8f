"""The checks of the facility itself: its channel, its power and height, its pattern and its coverage."""

from __future__ import annotations

import math

from .. import notices
from ..channels import RESERVED_CHANNELS, why_unassignable
from ..contours.antenna import TERRAIN_ERROR_M
from ..contours.facility import Facility
from ..contours.given_heights import BELOW_GROUND
from ..contours.levels import community_level
from ..contours.power import class_limits, rounded_erp_kw
from ..geography import in_puerto_rico_or_virgin_islands, state_at
from ..proposal import Proposal
from ..protection import translator_power
from ..protection.translator_power import BORDER_RULES, OVER_ANY, OVER_FOR_MEXICO, border_kw
from ..reasons import Wording, joined
from ..rules.translator import MOST_ERP_KW
from ..study import Study
from ..vocabulary import (
    ALLOTMENT,
    FM,
    FM_TRANSLATOR,
    LPFM,
    MET,
    NOT_ESTABLISHED,
    NOT_MET,
    NOT_STUDIED,
    SHORT,
    TV,
)
from .check import RESULTS, Check

_CHANNEL, _POWER, _BORDER = "Channel", "Power and antenna height", "Limits near the border"
_COVERAGE, _PATTERN = "Coverage of the community", "Directional pattern"
_POWER_RULES = {FM: "73.211", LPFM: "73.811", FM_TRANSLATOR: "74.1235"}

_RESERVED = Wording("channel_reserved", "Channels 201 to 220 are only for noncommercial stations.")
_IS_COMMERCIAL = Wording("channel_not_commercial", _RESERVED.fact + " This one is commercial.")
_UNSAID = Wording("channel_kind_unsaid", _RESERVED.fact, "Say that this one is, under Details.", "")
_NONCOMMERCIAL = Wording("channel_noncommercial", "The station is noncommercial, as a reserved channel requires.")
_WITHIN = Wording("power_within", "The power and height are within the limits of Section {rule}{of_class}.")
_AS_LICENSED = Wording("power_as_licensed", "The power and height are those of the license.")
_OVER_AT_ANY_HEIGHT = Wording(
    "power_above_any", "{kw:g} kW is more than {limits} allows at any height: {most_kw:g} kW."
)
_HEIGHT_IN_DOUBT = Wording(
    "power_height_in_doubt",
    "Compliance with Section {rule} is not established, since the antenna's height is in doubt.",
)
_NEEDS_HEIGHT = Wording("needs_height", "It needs the antenna's height.", filing="")
_NEEDS_ERP = Wording("needs_erp", "It needs the ERP.", filing="")
_NEEDS_TERRAIN = Wording("needs_terrain", "It needs terrain around the site.", filing="")
_NEEDS_OUTLINE = Wording("needs_outline", "It needs the community's outline.", filing="")
_BORDER_MET = Wording("border_met", "The power and the contours are within the limits of Section {rule}.")
_BORDER_BY_PATTERN = Wording("border_by_pattern", "{fault} Which bearings lie toward the border is not judged.")
_JUDGEMENTS = {
    MET: Wording("coverage_met", "{showing} This meets Section {rule}."),
    NOT_MET: Wording("coverage_not_met", "{showing} Section {rule} is not met."),
    NOT_ESTABLISHED: Wording("coverage_open", "{showing} Compliance with Section {rule} is not established."),
}
_SHORT_AS_ASSUMED = Wording(
    "coverage_short_as_assumed", "No height is given. From the one that is assumed: {showing}", "Give the height."
)
_BAD_PATTERN = Wording("pattern_not_met", "The pattern does not meet Section 73.316. {faults}")
_GOOD_PATTERN = Wording(
    "pattern_met", "The directional pattern is within the limits of Section 73.316 on its depth and its rate of change."
)


def facility_checks(study: Study, facility: Facility | None) -> list[Check]:
    site = study.proposal
    power = _power(study, facility)
    found = (_channel(site), _coverage(site, facility), power, _border(site, facility), _pattern(facility))
    return [one for one in found if one]


def height_doubts(study: Study, facility: Facility | None) -> list[str]:
    """Why the antenna cannot be built as it is studied. A license stands, whatever this terrain makes of it."""
    if facility is None or facility.is_as_licensed:
        return []
    above_m = facility.heights.height_agl_m
    buried: list[str] = [BELOW_GROUND(metres=-above_m)] if above_m < -TERRAIN_ERROR_M else []
    return facility.height_doubts or buried or (study.settler.height_doubts if study.settler else [])


def _channel(site: Proposal) -> Check | None:
    """Whether such a station may have this channel here. There is no check where nothing could bar it."""
    rule = "74.1202" if site.service == FM_TRANSLATOR else "73.603" if site.band == TV else "73.501"
    if barred := why_unassignable(site.service, site.channel, state_at(*site.point) if site.band == TV else None):
        return Check(rule, _CHANNEL, NOT_ESTABLISHED if site.station_class == "D" else NOT_MET, barred)
    if barred := notices.class_warning(site, site.zone_used):
        return Check("73.210", "Class in its zone", NOT_MET, barred)
    if site.channel not in RESERVED_CHANNELS or site.service == LPFM:
        return None
    if site.noncommercial is None:
        return Check(rule, "Reserved channel", NOT_STUDIED, _UNSAID())
    result, wording = (MET, _NONCOMMERCIAL) if site.noncommercial else (NOT_MET, _IS_COMMERCIAL)
    return Check(rule, "Reserved channel", result, wording())


def _power(study: Study, facility: Facility | None) -> Check | None:
    site, rule = study.proposal, _POWER_RULES.get(study.proposal.service)
    if rule is None or (site.proceeding_used == ALLOTMENT and not site.has_antenna):
        return None
    if facility and facility.is_as_licensed and site.service != FM_TRANSLATOR:
        return Check(rule, _POWER, MET, _AS_LICENSED())
    if too_much := _over_at_any_height(site):
        return Check(rule, _POWER, NOT_MET, too_much)
    if wanted := _wanted_for_power(site, facility):
        return Check(rule, _POWER, NOT_STUDIED, wanted)
    if facility and (faults := _power_faults(site, facility)):
        return Check(rule, _POWER, NOT_MET, joined(faults))
    if facility and facility.is_height_a_guess:  # it came along from the licensed site
        return Check(rule, _POWER, NOT_STUDIED, _NEEDS_HEIGHT())
    if facility and facility.is_erp_assumed and site.service == FM:  # an LPFM's is the FCC's to set, by its height
        return Check(rule, _POWER, NOT_STUDIED, _NEEDS_ERP())
    if doubts := height_doubts(study, facility):
        return Check(rule, _POWER, NOT_ESTABLISHED, _HEIGHT_IN_DOUBT(rule=rule), advice=doubts[0])
    limits = facility and facility.limits
    return Check(rule, _POWER, MET, _WITHIN(rule=rule, of_class=f" for {limits.name}" if limits else ""))


def _over_at_any_height(site: Proposal) -> str:
    erp_kw = site.greatest_erp_kw
    if erp_kw and site.service == FM_TRANSLATOR and erp_kw > MOST_ERP_KW:
        return OVER_ANY(watts=1000 * erp_kw, most=1000 * MOST_ERP_KW)
    limits = erp_kw and class_limits(site.service, site.station_class, in_puerto_rico_or_virgin_islands(*site.point))
    if erp_kw and limits and rounded_erp_kw(erp_kw, site.service) > limits.erp_kw:
        return _OVER_AT_ANY_HEIGHT(kw=erp_kw, limits=limits.name, most_kw=limits.erp_kw)
    return ""


def _wanted_for_power(site: Proposal, facility: Facility | None) -> str:
    """What must be given before the power can be judged. An assumed height would pass by its very assumption."""
    if facility is None or not (site.has_height or facility.is_as_licensed):
        return _NEEDS_HEIGHT()
    if facility.transmitter is None:
        return facility.fault if site.greatest_erp_kw else _NEEDS_ERP()
    if site.service == FM_TRANSLATOR:  # whose limit goes by twelve radials, not by the HAAT
        return _NEEDS_TERRAIN() if facility.is_estimate or facility.transmitter.terrain_gap else ""
    if math.isnan(facility.heights.haat_m):
        return _NEEDS_TERRAIN()
    return "" if facility.limits else Wording("no_class_limits", "Its class has no table of limits.", filing="")()


def _power_faults(site: Proposal, facility: Facility) -> list[str]:
    if site.service == FM_TRANSLATOR and facility.transmitter:
        return translator_power.power_faults(site, facility.transmitter)
    return facility.power_warnings


def _border(site: Proposal, facility: Facility | None) -> Check | None:
    """The limits on a translator or an LPFM station near Canada or Mexico; None farther away."""
    if not translator_power.border_reaches(site):
        return None
    rule, sender = BORDER_RULES[site.service], facility and facility.transmitter
    is_given = bool(site.greatest_erp_kw or (facility and facility.is_as_licensed))
    erp_kw = (sender.antenna.erp_kw if sender and is_given else site.greatest_erp_kw) or 0.0
    if erp_kw > border_kw(site) + 1e-9:
        fault = OVER_FOR_MEXICO(watts=1000 * erp_kw, most=1000 * border_kw(site), rule=rule)
        if site.directional or site.pattern or (sender and sender.antenna.directional):
            return Check(rule, _BORDER, NOT_ESTABLISHED, _BORDER_BY_PATTERN(fault=fault))
        return Check(rule, _BORDER, NOT_MET, fault)
    if not (facility and sender and is_given) or facility.is_height_a_guess:
        return Check(rule, _BORDER, NOT_STUDIED, _NEEDS_HEIGHT() if is_given else _NEEDS_ERP())
    if facility.is_estimate or sender.terrain_gap:
        return Check(rule, _BORDER, NOT_STUDIED, _NEEDS_TERRAIN())
    faults = joined(translator_power.border_contour_faults(site, sender))
    return Check(rule, _BORDER, NOT_MET if faults else MET, faults or _BORDER_MET(rule=rule))


def _coverage(site: Proposal, facility: Facility | None) -> Check | None:
    level = community_level(site.service, site.channel)
    if level is None:
        return None
    if facility is None or facility.showing is None:
        has_contour = facility is not None and not (facility.is_estimate or facility.fault)
        return Check(level.rule, _COVERAGE, NOT_STUDIED, _NEEDS_OUTLINE() if has_contour else _NEEDS_TERRAIN())
    showing = facility.showing
    # An allotment is judged at its class maximum. An application is not, for that is coverage's best case.
    if site.proceeding_used != ALLOTMENT and not facility.is_as_licensed:
        if not site.has_height and showing.verdict == SHORT:
            return Check(level.rule, _COVERAGE, NOT_ESTABLISHED, _SHORT_AS_ASSUMED(showing=showing.text))
        if facility.is_height_a_guess and showing.verdict != SHORT:
            return Check(level.rule, _COVERAGE, NOT_STUDIED, _NEEDS_HEIGHT())
        if facility.is_erp_assumed and showing.verdict != SHORT:
            return Check(level.rule, _COVERAGE, NOT_STUDIED, _NEEDS_ERP())
    result = RESULTS[showing.verdict]
    return Check(showing.rule, _COVERAGE, result, _JUDGEMENTS[result](showing=showing.text, rule=showing.rule))


def _pattern(facility: Facility | None) -> Check | None:
    if not (facility and facility.antenna.pattern and facility.proposal.service == FM):
        return None
    faults = joined(facility.pattern_warnings)
    return Check(
        "73.316", _PATTERN, NOT_MET if faults else MET, _BAD_PATTERN(faults=faults) if faults else _GOOD_PATTERN()
    )
