"""The figures to copy into the application. The FCC's forms have their own order and wording."""

from __future__ import annotations

import math

from ..core.channels import RESERVED_CHANNELS, frequency_text
from ..core.checks.assessment import assessment_of
from ..core.checks.fill_in import primary_of
from ..core.contours.facility import Facility
from ..core.coordinates import exact_dms_pair
from ..core.proposal import Proposal
from ..core.rules.claim_kinds import CLAIM_KINDS, FILL_IN
from ..core.study import Study
from ..core.vocabulary import ALLOTMENT, FM, FM_TRANSLATOR, LPFM, MET, POINT_NAMES, SERVICE_NAMES, SITE
from . import facility_tables, facility_text
from .words.spacings import claim_on, contours_decide, has_community_rule
from .words.statement import community_of, own_records

_NOT_GIVEN = "Not given"
_IN_FULL = {
    "Structure": "Overall height of the structure",
    "Above ground": "Radiation center above ground",
    "Above sea level": "Radiation center above sea level",
}


def technical_data(study: Study) -> list[tuple[str, str]]:
    """Titles and values. What an application asks for and nobody gave is marked so."""
    site, facility = study.proposal, study.facility
    point = "" if site.point_kind == SITE else f" ({POINT_NAMES[site.point_kind]})"
    has_zone = site.service != LPFM and not (contours_decide(study) and site.service != FM)
    rows = {
        "Service": SERVICE_NAMES[site.service],
        "Operation": _operation(site),
        "Filing": site.proceeding_used.capitalize(),
        "Facility ID": str(site.facility_id or ""),
        "Community": community_of(site, own_records(study)),
        "Channel": f"{site.channel} ({frequency_text(site.channel)})",
        "Class": site.station_class if site.service == FM else "",
        "Zone": site.zone_used + (" (set by the preparer)" if site.zone else "") if has_zone else "",
        "Primary station": _primaries(study) or (_NOT_GIVEN if site.service == FM_TRANSLATOR else ""),
        "Site": site.name,
        "Site, NAD83": exact_dms_pair(*site.point) + point,
        "Allotment site, NAD83": _allotment_site(study),
        "Requested under": _requests(study),
        **_structure(site, facility),
        **dict(facility_text.site_facts(site._replace(noncommercial=None))),
        **dict(facility_text.particulars(facility)),
        "Pattern rotation": f"{site.rotation % 360:g}°" if facility and facility.antenna.pattern else "",
        **(dict(facility_tables.served_rows(facility)) if facility and not has_community_rule(study) else {}),
    }
    return [(_IN_FULL.get(title, title), value) for title, value in rows.items() if value]


def _operation(site: Proposal) -> str:
    if site.noncommercial is None:
        is_reserved = site.channel in RESERVED_CHANNELS
        return f"{_NOT_GIVEN}; the channel is reserved for noncommercial use" if is_reserved else ""
    return "Noncommercial" if site.noncommercial else "Commercial"


def _primaries(study: Study) -> str:
    named = ((one, primary_of(study, one)) for one in study.proposal.active_claims if one.kind == FILL_IN)
    return "; ".join(primary.label if primary and claim.lat is None else claim.station for claim, primary in named)


def _allotment_site(study: Study) -> str:
    allotment = assessment_of(study).allotment
    if allotment is None:
        return ""
    if allotment.study:
        point = exact_dms_pair(*allotment.study.proposal.point)
        return point if allotment.check.result == MET else f"{point} ({allotment.check.result})"
    return "The proposed site" if allotment.check.result == MET else "None was found"


def _requests(study: Study) -> str:
    """The rules of relief and the exceptions that bear on some station."""
    relief = [one.limit.rule for one in study.findings if one.is_by_contours and one.is_short_spaced]
    claims = [
        *filter(None, map(claim_on, study.conflicts)),
        *(one for one in study.proposal.active_claims if one.kind == FILL_IN),
    ]
    return "; ".join(dict.fromkeys([*relief, *(CLAIM_KINDS[one.kind].citation for one in claims)]))


def _structure(site: Proposal, facility: Facility | None) -> dict[str, str]:
    """What is asked of the ground and the structure. The site's own facts take the place of these."""
    if site.proceeding_used == ALLOTMENT or not site.has_antenna:
        return {}
    ground_m = facility.ground.site_m if facility and facility.ground else math.nan
    ground = _NOT_GIVEN if math.isnan(ground_m) else f"{ground_m:.1f} m above sea level (from the terrain data)"
    return {"Registration no.": _NOT_GIVEN, "Structure": _NOT_GIVEN, "Ground": ground if site.ground_m is None else ""}
