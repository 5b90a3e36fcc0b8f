"""What an exhibit leaves to other showings."""

from __future__ import annotations

from ..core import geography
from ..core.channels import RESERVED_CHANNELS, SECOND
from ..core.checks.assessment import assessment_of
from ..core.contours.levels import community_level
from ..core.notices import BORDER_ZONE_KM
from ..core.protection.rules import relief_toward, rules_binding
from ..core.rules.claim_kinds import FILL_IN
from ..core.study import Study
from ..core.vocabulary import CANADA, DTV, FM, FM_TRANSLATOR, LPFM, MEXICO, NOT_STUDIED, TV, US
from .words import showings
from .words.filing import series
from .words.spacings import claim_on


def not_checked(study: Study) -> str:
    subjects = {
        **_of_stations(study),
        **_of_contour_rules(study),
        **_of_service(study),
        **_of_facility(study),
        **_of_tower(study),
    }
    found = [subject for subject, applies in subjects.items() if applies]
    text = series(found, ";")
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
        "people, buildings, roads and rising ground inside the zone of interference": any(
            one.zone for one in conflicts
        ),
        treaties: is_near_border or any(one.station.country != US for one in study.findings),
    }


def _of_contour_rules(study: Study) -> dict[str, bool]:
    return {rule.subject: study.settler is None for rule in rules_binding(study.proposal)}


def _of_service(study: Study) -> dict[str, bool]:
    site = study.proposal
    # Channel 200 has a contour rule instead.
    is_near_six = site.channel in RESERVED_CHANNELS[1:] and any(one.station.channel == 6 for one in study.conflicts)
    seconds = [one.waiver for one in study.conflicts if one.limit.relation == SECOND]
    return {
        FM: {"interference to TV channel 6 (73.525)": is_near_six},
        LPFM: {
            "the interference showing for a second-adjacent waiver": not all(
                one and (one.is_apart or one.is_known) for one in seconds
            ),
            "translator input signals (73.827)": True,
            "radio reading services that the data does not mark": True,
        },
        FM_TRANSLATOR: {
            "the applicant's eligibility": True,
            "the daytime contour of an AM primary station": any(
                one.kind == FILL_IN and one.lat is not None for one in site.active_claims
            ),
        },
        TV: {"protection of digital Class A stations (73.613(h) to (j))": True},
        DTV: {
            "predicted interference (73.620, OET Bulletin 69)": True,
            "interference to FM from channel 6": site.channel == 6,
        },
    }.get(site.service, {"the protection of other stations, since this service has no table here": True})


def _of_facility(study: Study) -> dict[str, bool]:
    site, assessment = study.proposal, assessment_of(study)
    studied = {one.rule for one in assessment.checks if one.result != NOT_STUDIED}
    unstudied = [one for one in assessment.unstudied if one in assessment.of_facility]
    level = community_level(site.service, site.channel)
    return {
        **{f"{one.subject[0].lower()}{one.subject[1:]} ({one.rule})": True for one in unstudied},
        "obstructions between the site and the community": bool(level and level.rule in studied),
        "power and height limits": site.band == TV,
        "whether a tower could be built at the allotment site": bool(
            assessment.allotment and assessment.allotment.study
        ),
    }


def _of_tower(study: Study) -> dict[str, bool]:
    is_computed = any(one.rule == "1.1310" and one.result != NOT_STUDIED for one in assessment_of(study).beside)
    return {
        "RF exposure (1.1310)": not is_computed,
        "RF exposure from other sources, on roofs and rising ground, and of workers on the structure": is_computed,
        "airports, near which a structure of any height may have to be registered (17.7)": True,
        "the structure's effect on AM stations (1.30002)": True,
    }
