"""The engineering statement, drafted from the results."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ...core.channels import frequency_text
from ...core.contours import power
from ...core.contours.antenna import TERRAIN_ERROR_M
from ...core.contours.facility import BELOW_GROUND, Facility
from ...core.contours.levels import community_level
from ...core.contours.statements import metres
from ...core.coordinates import exact_dms_pair
from ...core.coverage import bands_studied
from ...core.distance import azimuth, compass_point, distance_km, distance_text
from ...core.proposal import Proposal
from ...core.rules.tables import section_of
from ...core.station import Source, Station
from ...core.study import Study
from ...core.vocabulary import ALLOTMENT, DTV, FM, FM_TRANSLATOR, LICENSED, LPFM, POINT_NAMES, SERVICE_NAMES, SITE, TV
from .filing import all_filed, filed, place_name, sections, series
from .outcome import MET, NOT_MET, NOT_STUDIED, OPEN, STATES, Outcome
from .spacings import spacing_outcomes, translator_faults

_SAME_SITE_KM = 0.05
_POWER_RULES = {FM: "73.211", LPFM: "73.811"}
_SERVICES_IN_A_SENTENCE = {**SERVICE_NAMES, TV: "analog TV", DTV: "digital TV"}


def outcomes(study: Study) -> list[Outcome]:
    return [*spacing_outcomes(study), *_facility_outcomes(study)]


def drafted(study: Study, community: str = "") -> str:
    """The statement, in paragraphs parted by empty lines. It leaves the site's name and the applicant to the title.

    `community` is another spelling of the site's own.
    """
    purpose = _purpose(study, community or study.proposal.community)
    paragraphs = [
        " ".join(filter(None, (purpose, _site(study), _facility(study.facility), *all_filed(height_doubts(study))))),
        *(one.text for one in spacing_outcomes(study)),
        " ".join(one.text for one in _facility_outcomes(study) if one.text),
        _basis(study),
    ]
    return "\n\n".join(filter(None, paragraphs))


def own_records(study: Study) -> list[Station]:
    """The records of the applicant's own station."""
    return study.rulebook.stations.of_facility(study.proposal.facility_id)


def community_of(site: Proposal, own: Sequence[Station] = ()) -> str:
    """The site's community and state, as typed. A name that came from the station's `own` record loses its capitals."""
    is_copied = any(one.community == site.community for one in own)
    name = place_name(site.community) if is_copied else site.community
    return ", ".join(filter(None, (name, site.state))) if name else ""


def assumed_parts(facility: Facility) -> list[str]:
    """Which of the ERP and the height nobody gave."""
    parts = {"ERP": facility.is_erp_assumed, "height": facility.is_height_assumed}
    return [name for name, is_assumed in parts.items() if is_assumed]


def sources_used(study: Study) -> list[Source]:
    site = study.proposal
    return study.rulebook.coverage.sources_of(bands_studied(site.service, site.channel))


def height_doubts(study: Study) -> list[str]:
    """Why the antenna cannot be built as it is studied. A license stands, whatever this terrain makes of it."""
    facility = study.facility
    if facility is None or facility.is_as_licensed:
        return []
    above_m = facility.heights.height_agl_m
    if above_m < -TERRAIN_ERROR_M:
        return facility.height_doubts or [BELOW_GROUND(metres=-above_m)]
    return study.settler.height_doubts if study.settler else facility.height_doubts


def _purpose(study: Study, community: str) -> str:
    site, own = study.proposal._replace(community=community), own_records(study)
    service = _SERVICES_IN_A_SENTENCE[site.service]
    kind = f"Class {site.station_class} FM" if site.service == FM and site.station_class else service
    channel = f"Channel {site.channel} ({frequency_text(site.channel)})"
    where = f" at {community_of(site, own)}" if site.community else ""
    whose = f"{own[0].name} (Facility ID {site.facility_id})" if own else ""
    if site.proceeding_used == ALLOTMENT:
        aim = f"a proposal to allot {kind} {channel}{where}" + (f", for {whose}" if own else "")
    elif own:
        aim = f"an application by {whose} for {kind} facilities on {channel}{where}"
    else:
        aim = f"an application for {kind} facilities on {channel}{where}"
    return f"This statement supports {aim}."


def _site(study: Study) -> str:
    site = study.proposal
    name = "reference point" if site.proceeding_used == ALLOTMENT else "proposed site"
    point = "" if site.point_kind == SITE else f"the {POINT_NAMES[site.point_kind]} "
    text = f"The {name} is {point}at {exact_dms_pair(*site.point)} (NAD83)"
    licensed = [one for one in own_records(study) if one.status == LICENSED]
    if not licensed:
        return f"{text}."
    km, now = min((distance_km(*one.point, *site.point), one.point) for one in licensed)
    if km < _SAME_SITE_KM:
        return f"{text}, the licensed site."
    return f"{text}, {distance_text(km, 1)} {compass_point(azimuth(*now, *site.point))} of the licensed site."


def erp_text(erp_kw: float) -> str:
    return f"{1000 * erp_kw:g} W" if erp_kw < 0.25 else f"{erp_kw:g} kW"


def _facility(facility: Facility | None) -> str:
    if facility is None or facility.antenna.erp_kw is None:
        return ""
    heights, titles = facility.heights._asdict(), {"height_agl_m": "ground", "rcamsl_m": "mean sea level"}
    above = [f"{metres(heights[name])} above {title}" for name, title in titles.items() if heights[name] >= 0]
    if not math.isnan(heights["haat_m"]):
        haat_m = power.rounded_haat_m(heights["haat_m"])
        above.append(f"{abs(haat_m):g} m {'below' if haat_m < 0 else 'above'} average terrain (HAAT)")
    antenna = "a directional" if facility.antenna.directional else "a non-directional"
    text = f"The facility has an effective radiated power (ERP) of {erp_text(facility.antenna.erp_kw)}, from {antenna}"
    text += f" antenna {series(above)}." if above else " antenna."
    assumed = assumed_parts(facility)
    return f"{text} The {series(assumed)} {'are' if assumed[1:] else 'is'} assumed for this study." if assumed else text


def _facility_outcomes(study: Study) -> list[Outcome]:
    found = (_community(study), _at_a_possible_height(_power(study), study), _pattern(study.facility))
    return [one for one in found if one]


def _community(study: Study) -> Outcome | None:
    level, subject = community_level(study.proposal.service, study.proposal.channel), "Coverage of the community"
    showing = study.facility.showing if study.facility else None
    if showing is None:
        return Outcome(level.rule, subject, NOT_STUDIED, "") if level else None
    state, rule = STATES[showing.verdict], sections([showing.rule])
    closing = {MET: f"This meets {rule}.", NOT_MET: f"{rule} is not met."}
    judgement = closing.get(state, f"Compliance with {rule} is not established.")
    return Outcome(showing.rule, subject, state, f"{filed(showing.text)} {judgement}")


def _power(study: Study) -> Outcome | None:
    facility, subject = study.facility, "Power and antenna height"
    if study.proposal.service == FM_TRANSLATOR:
        return _translator_power(study, subject)
    if facility and facility.is_as_licensed:
        return None
    if not (facility and facility.limits and facility.haat_used_m is not None):
        rule = _POWER_RULES.get(study.proposal.service)
        return Outcome(rule, subject, NOT_STUDIED, "") if rule else None
    limits = facility.limits
    rule = section_of(limits.rule)
    if facility.power_warnings:
        return Outcome(rule, subject, NOT_MET, " ".join(all_filed(facility.power_warnings)))
    text = f"The power and height are within the limits of {sections([rule])} for {limits.name}."
    return Outcome(rule, subject, MET, text)


def _at_a_possible_height(outcome: Outcome | None, study: Study) -> Outcome | None:
    if outcome is None or outcome.state == NOT_MET or not height_doubts(study):
        return outcome
    text = f"Compliance with {sections([outcome.rule])} is not established, since the antenna's height is in doubt."
    return outcome._replace(state=OPEN, text=text)


def _translator_power(study: Study, subject: str) -> Outcome:
    faults = translator_faults(study)
    if faults is None:
        return Outcome("74.1235", subject, NOT_STUDIED, "")
    text = " ".join(all_filed(faults)) or "The power is within the limits of Section 74.1235."
    return Outcome("74.1235", subject, NOT_MET if faults else MET, text)


def _pattern(facility: Facility | None) -> Outcome | None:
    if not (facility and facility.antenna.pattern and facility.proposal.service == FM):
        return None
    faults = " ".join(all_filed(facility.pattern_warnings))
    if faults:
        return Outcome("73.316", "Directional pattern", NOT_MET, f"The pattern does not meet Section 73.316. {faults}")
    text = "The directional pattern is within the limits of Section 73.316 on its depth and its rate of change."
    return Outcome("73.316", "Directional pattern", MET, text)


def _basis(study: Study) -> str:
    sources = sources_used(study)
    dates = sorted({one.data_date for one in sources if one.data_date})
    if study.rulebook.stations.is_demo:
        data = "made-up station data, for demonstration only"
    elif not dates:
        data = "station data of unknown date"
    else:
        span = dates[0] if len(dates) == 1 else f"{dates[0]} to {dates[-1]}"
        data = f"station data of {span}" + (
            "" if all(one.data_date for one in sources) else ", and some of unknown date"
        )
    if study.settler and study.settler.entered_warnings:
        data += ", and on figures that the preparer entered for other stations"
    return (
        f"The study rests on {data}. Its sources, the editions of the rules, and the matters that were not checked "
        'are given under "Basis of the study".'
    )
