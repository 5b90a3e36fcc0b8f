"""The engineering statement, drafted from the results."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ...core.channels import frequency_text
from ...core.checks import facility as facility_checks
from ...core.checks.assessment import assessment_of
from ...core.contours import power
from ...core.contours.facility import Facility
from ...core.contours.statements import metres
from ...core.coordinates import exact_dms_pair
from ...core.coverage import bands_studied
from ...core.distance import azimuth, compass_point, distance_km, distance_text
from ...core.proposal import Proposal
from ...core.station import Source, Station
from ...core.study import Study
from ...core.vocabulary import ALLOTMENT, DTV, FM, LICENSED, POINT_NAMES, SERVICE_NAMES, SITE, TV
from .filing import all_filed, place_name, series
from .outcome import Outcome, filed_check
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
    return facility_checks.height_doubts(study, study.facility)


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
