"""What an exhibit leaves to other showings."""

from __future__ import annotations

from ..core import geography
from ..core.channels import RESERVED_CHANNELS, SECOND
from ..core.contours.levels import community_level
from ..core.notices import BORDER_ZONE_KM
from ..core.protection.rules import relief_toward, rules_binding
from ..core.study import Study
from ..core.vocabulary import CANADA, DTV, FM, FM_TRANSLATOR, LPFM, MEXICO, TV, US
from .words import showings, waivers
from .words.filing import series
from .words.spacings import claim_on


def not_checked(study: Study) -> str:
    subjects = {**_of_stations(study), **_of_contour_rules(study), **_of_service(study), **_of_facility(study)}
    found = [subject for subject, applies in subjects.items() if applies]
    text = series([*found, "exposure to radio-frequency fields, and the tower's registration"], ";")
    return f"{text[0].upper()}{text[1:]}."


def _of_stations(study: Study) -> dict[str, bool]:
    site, conflicts = study.proposal, study.conflicts
    undrawn = [one.station.label for one, found in showings.by_contours(study) if not showings.is_drawn(found)]
    unshown: dict[str, list[str]] = {}
    for one in conflicts:
        relief = relief_toward(site, one.station, one.requirement.limit)
        if relief and relief.is_tested_at(one.distance_km) and not one.is_by_contours:
            unshown.setdefault(relief.contour_rule.subject, []).append(one.station.label)
    is_near_border = any(
        geography.border_distance_km(country, *site.point, BORDER_ZONE_KM) is not None for country in (CANADA, MEXICO)
    )
    treaties = "the treaties' contour tests and distance formulas" if site.band == FM else "international agreements"
    return {
        **{f"{subject} toward {series(list(dict.fromkeys(labels)))}": True for subject, labels in unshown.items()},
        f"the contours of {series(list(dict.fromkeys(undrawn)))}, for want of terrain": bool(undrawn),
        "the facts on which each exception or waiver is claimed": any(map(claim_on, conflicts)),
        treaties: is_near_border or any(one.station.country != US for one in study.findings),
    }


def _of_contour_rules(study: Study) -> dict[str, bool]:
    return {rule.subject: study.settler is None for rule in rules_binding(study.proposal)}


def _of_service(study: Study) -> dict[str, bool]:
    site = study.proposal
    is_reserved = site.channel in RESERVED_CHANNELS
    seconds = [one.waiver for one in study.conflicts if one.limit.relation == SECOND]
    return {
        FM: {"interference to TV channel 6 (73.525), beyond its screening distance": is_reserved},
        LPFM: {
            "the interference showing for a second-adjacent waiver": not all(
                one and (one.is_apart or one.is_known) for one in seconds
            ),
            "people, buildings and rising ground inside the zone of interference": any(
                one and waivers.has_zone(one) for one in seconds
            ),
            "translator input signals (73.827)": True,
            "radio reading services that the data does not mark": True,
        },
        FM_TRANSLATOR: {
            "interference to TV channel 6 (74.1205), beyond its screening distance": is_reserved,
            "eligibility, and whether the contour of a fill-in stays inside its primary station's": True,
        },
        TV: {"protection of digital Class A stations (73.613(h) to (j))": True},
        DTV: {
            "predicted interference (73.620, OET Bulletin 69)": True,
            "interference to FM from channel 6": site.channel == 6,
        },
    }.get(site.service, {"the protection of other stations, since this service has no table here": True})


def _of_facility(study: Study) -> dict[str, bool]:
    site, facility = study.proposal, study.facility
    must_cover = community_level(site.service, site.channel) is not None
    is_covered = bool(facility and facility.community_pct is not None)
    is_power_judged = bool(facility and facility.haat_used_m is not None and facility.is_power_judged)
    return {
        "coverage of the community": must_cover and not is_covered,
        "obstructions between the site and the community": must_cover and is_covered,
        "power and height limits": not (is_power_judged or (site.service == FM_TRANSLATOR and study.settler)),
    }
