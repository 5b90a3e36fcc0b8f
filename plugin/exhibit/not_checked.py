"""What an exhibit leaves to other showings."""

from __future__ import annotations

from ..core.study import Study
from ..core.vocabulary import DTV, FM, LPFM, TV

_COMMUNITY, _POWER = "coverage of the community", "power and height limits"
_NOT_CHECKED = {
    FM: (
        "Contour overlap and protection (73.215, 73.509)",
        "TV channel 6 interference (73.525)",
        "the treaties' contour tests and distance formulas",
        _COMMUNITY,
        _POWER,
    ),
    LPFM: (
        "Interference showings for a second-adjacent waiver",
        "translator input signals (73.827)",
        "radio reading services that the data does not mark",
        "the treaties' distance formulas",
        _POWER,
    ),
    TV: (
        "Field strengths toward Class A stations (73.613(f) to (j))",
        f"{_COMMUNITY} (73.685)",
        "international agreements",
        _POWER,
    ),
    DTV: (
        "Predicted interference (73.620, OET Bulletin 69)",
        "interference to FM from channel 6",
        _COMMUNITY,
        "international agreements",
        _POWER,
    ),
}


def not_checked(study: Study) -> str:
    facility, subjects = study.facility, list(_NOT_CHECKED.get(study.proposal.service, ()))
    if not subjects:
        return "This service has no distance table here."
    if facility and facility.community_pct is not None:
        subjects = [one for one in subjects if not one.startswith(_COMMUNITY)]
        subjects.append("obstructions between the site and the community")
    if facility and facility.haat_used_m is not None and facility.is_power_judged:
        subjects.remove(_POWER)
    return f"{', '.join(subjects[:-1])}, and {subjects[-1]}."
