"""The engineering statement, drafted from the results."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ...core.channels import RESERVED_CHANNELS, frequency_text
from ...core.checks import allotment, fill_in
from ...core.checks import facility as facility_checks
from ...core.checks.assessment import assessment_of
from ...core.contours import power
from ...core.contours.antenna import HEIGHT_TITLES
from ...core.contours.antenna_fields import NO_HAAT
from ...core.contours.facility import Facility
from ...core.contours.statements import metres
from ...core.coordinates import exact_dms_pair
from ...core.coverage import bands_studied
from ...core.distance import azimuth, compass_point, distance_km, distance_text
from ...core.proposal import Proposal
from ...core.station import Source, Station
from ...core.study import Study
from ...core.vocabulary import ALLOTMENT, DTV, FM, LICENSED, POINT_NAMES, SERVICE_NAMES, SITE, TV
from .filing import all_filed, place_name, sections, series
from .outcome import NOT_STUDIED, Outcome, beside, filed_check
from .spacings import spacing_outcomes

_SAME_SITE_KM = 0.05
_SERVICES_IN_A_SENTENCE = {**SERVICE_NAMES, TV: "analog TV", DTV: "digital TV"}


def outcomes(study: Study) -> list[Outcome]:
    return [*spacing_outcomes(study), *_facility_outcomes(study)]


def drafted(study: Study, community: str = "") -> str:
    """The statement, in paragraphs parted by empty lines. It leaves the site's name and the applicant to the title.

    `community` is another spelling of the site's own.
    """
    purpose = _purpose(study, community or study.proposal.community)
    paragraphs = [
        " ".join(filter(None, (purpose, _site(study), _facility(study)))),
        *(one.text for one in spacing_outcomes(study)),
        *_facility_paragraphs(study),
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
    return facility_checks.height_doubts(study, study.facility)


def _purpose(study: Study, community: str) -> str:
    site, own = study.proposal._replace(community=community), own_records(study)
    service = _SERVICES_IN_A_SENTENCE[site.service]
    kind = f"Class {site.station_class} FM" if site.service == FM and site.station_class else service
    kind = f"noncommercial {kind}" if site.noncommercial else kind
    channel = f"Channel {site.channel} ({frequency_text(site.channel)})"
    where = f" at {community_of(site, own)}" if site.community else ""
    whose = f"{own[0].name} (Facility ID {site.facility_id})" if own else ""
    if site.proceeding_used == ALLOTMENT:
        aim = f"a proposal to allot {kind} {channel}{where}" + (f", for {whose}" if own else "")
    elif own:
        aim = f"an application by {whose} for {kind} facilities on {channel}{where}"
    else:
        aim = f"an application for {kind} facilities on {channel}{where}"
    is_unsaid = site.channel in RESERVED_CHANNELS and not site.noncommercial
    return f"This statement supports {aim}." + (" The channel is reserved for noncommercial use." if is_unsaid else "")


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


def erp_given(facility: Facility) -> str:
    """The ERP of the proposal, by polarization if it gives both; empty if nobody has given one."""
    site = facility.proposal
    if facility.is_erp_assumed:
        return erp_text(facility.antenna.erp_kw or 0.0) if facility.is_as_licensed else ""
    if site.erp_v_kw is None:
        return erp_text(site.erp_kw or 0.0)
    parts = {"horizontal": site.erp_kw, "vertical": site.erp_v_kw}
    return " and ".join(f"{erp_text(kw)} {name}" for name, kw in parts.items() if kw is not None)


def heights_given(facility: Facility) -> dict[str, float]:
    """The heights of the proposal, by field, with those that follow from them; none if nobody has given one."""
    if facility.is_height_a_guess:
        return {}
    if facility.transmitter is None:
        typed = {name: getattr(facility.proposal, name) for name in facility.heights._fields}
        return {name: m for name, m in typed.items() if m not in (None, NO_HAAT)}
    return {name: m for name, m in facility.heights._asdict().items() if not math.isnan(m)}


def stand_ins(facility: Facility) -> str:
    """What the contours take for the figures that nobody gave, such as 100 W and 30 m HAAT; empty if nothing."""
    if facility.transmitter is None or facility.is_as_licensed:
        return ""
    name = facility.height_given
    erp = erp_text(facility.antenna.erp_kw or 0.0) if facility.is_erp_assumed else ""
    height = f"{metres(getattr(facility.antenna, name))} {HEIGHT_TITLES[name]}" if facility.is_height_assumed else ""
    return " and ".join(filter(None, (erp, height)))


def not_given(facility: Facility) -> str:
    """Says which figures nobody gave, and what the contours assume instead; empty if none."""
    parts, assumed = [] if facility.is_as_licensed else assumed_parts(facility), stand_ins(facility)
    if not (parts and assumed):
        return ""
    names = series(["the antenna's height" if one == "height" else "the ERP" for one in parts])
    where = " for this site" if facility.height_brought_from else ""
    return f"T{names[1:]} {'are' if parts[1:] else 'is'} not given{where}; the contours assume {assumed}."


def _facility(study: Study) -> str:
    facility = study.facility
    if facility is None:
        return ""
    erp, heights = erp_given(facility), heights_given(facility)
    titles = {"height_agl_m": "ground", "rcamsl_m": "mean sea level"}
    above = [f"{metres(heights[name])} above {title}" for name, title in titles.items() if heights.get(name, -1) >= 0]
    if "haat_m" in heights:
        haat_m = power.rounded_haat_m(heights["haat_m"])
        above.append(f"{abs(haat_m):g} m {'below' if haat_m < 0 else 'above'} average terrain (HAAT)")
    is_directional = facility.antenna.directional or facility.proposal.directional
    antenna = f"{'a directional' if is_directional else 'a non-directional'} antenna {series(above) if above else ''}"
    has = f"an effective radiated power (ERP) of {erp}, from {antenna}" if erp else antenna
    doubts = all_filed([*height_doubts(study), *facility.height_questions]) if heights else []
    said = [f"The facility has {has.strip()}." if erp or above else "", not_given(facility), *doubts]
    return " ".join(filter(None, said))


def _facility_paragraphs(study: Study) -> list[str]:
    """One paragraph for the channel, power, pattern and coverage; then one for each other check, under its subject."""
    told = [one for one in _facility_outcomes(study) if one.text and not one.stands_beside]
    apart = [one for one in told if one.rule in (allotment.RULE, fill_in.RULE)]
    apart += [one for one in beside(study) if one.text and one.state != NOT_STUDIED]
    together = " ".join(one.text for one in told if one not in apart)
    return [together, *(f"{one.subject} ({sections([one.rule])}). {one.text}" for one in apart)]


def _facility_outcomes(study: Study) -> list[Outcome]:
    return list(map(filed_check, assessment_of(study).of_facility))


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
