"""Which contours of a study are the FCC's own, and from its file of what date."""

from __future__ import annotations

from ...core.contours.published import date_in_text
from ...core.coverage import listed
from ...core.finding import Finding
from ...core.protection.showing import Protection
from ...core.station import Station
from ...core.study import Study
from ...core.vocabulary import FM_TRANSLATOR, LPFM

_MOST_NAMED = 12


def _file(station: Station) -> str:
    date = date_in_text(station.fcc_contour)
    return f"the FCC's file of service contour points {f'of {date}' if date else '(date not recorded)'}"


def origin(finding: Finding, protection: Protection) -> str:
    """For a showing: where the station's contour comes from. Empty if it is computed."""
    return f"The contour of {finding.station.name} is from {_file(finding.station)}." if protection.published else ""


def _rests_on_it(study: Study, finding: Finding) -> bool:
    if finding.protection:
        return bool(finding.protection.published)
    has_tier = (study.proposal.service, finding.station.service) == (LPFM, FM_TRANSLATOR)
    return bool((finding.waiver or has_tier) and study.settler and study.settler.neighbours.published(finding.station))


def basis_lines(study: Study) -> list[str]:
    by_file: dict[str, dict[str, None]] = {}
    for finding in study.findings:
        if _rests_on_it(study, finding):
            by_file.setdefault(_file(finding.station), {})[finding.station.name] = None
    return [
        f"Protected contours taken from {file}, and not computed: {listed(list(names), _MOST_NAMED)}."
        for file, names in by_file.items()
    ]
