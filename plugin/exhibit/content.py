"""The exhibit's words and figures, apart from how they are laid out."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ..core import distance
from ..core.checks.assessment import assessment_of
from ..core.contours.community_limit import CoverageLimit
from ..core.contours.terrain import Terrain
from ..core.coordinates import LATITUDE, LONGITUDE, dms, dms_pair, exact_dms_pair, second_decimals, snapped
from ..core.coverage import COMPLETE_STATEMENT
from ..core.errors import InputError, Progress, no_progress
from ..core.finding import Finding
from ..core.nearest import NearestPoint, nearest_point
from ..core.notices import ANALOG_NOTICE
from ..core.reasons import Wording, codes, joined, restated
from ..core.resources import version
from ..core.siting import CONTOUR_ONLY, FULLY_SPACED, Area, area_to_locate
from ..core.study import Study
from ..core.vocabulary import (
    CLASS_A,
    CLEAR,
    DEMO_NOTICE,
    LAND_MOBILE,
    LPFM,
    MET,
    MINOR,
    POINT_NAMES,
    REQUESTED,
    REVIEW,
    SHORT,
    SITE,
    TV,
)
from . import facility_text
from .not_checked import not_checked
from .words.distances import worked_steps as worked_steps
from .words.editions import editions_applied
from .words.filing import all_filed
from .words.outcome import beside_in_brief, outcome_in_words, reservations
from .words.spacings import (
    claim_on,
    contours_decide,
    excused_findings,
    has_distance_rule,
    is_excused,
    short_but_met,
    short_spacing_floor,
)
from .words.statement import community_of, own_records, sources_used

VERDICT_WORDS = {SHORT: "SHORT-SPACED", REVIEW: "NEEDS REVIEW", CLEAR: "CLEAR"}
DEFAULT_TITLE = "Allocation Study"
_MISSING_MARK = "The station data is incomplete for {}: see the basis of the study."
RULES_AS_OF = "Rules in force are as of about January 2025. Later amendments, including FCC 26-14, are not verified."
_UNCUT_SHADE = "Ground that is open only under 73.215 is shaded whether or not the community is covered from it."
_FOR_THE_AREA = Wording("for_the_area", "For the area: {warning}")
_CLASS_OF_SERVICE = {CLASS_A: "Class A", LAND_MOBILE: "-"}
COMPARED = ("ERP", "Above ground", "HAAT")  # of a facility's particulars, in the summary of several sites
_FARTHEST_MAPPED_KM = 100.0


class TitleBlock(NamedTuple):
    number: str = ""
    title: str = ""
    applicant: str = ""
    preparer: str = ""
    date: str = ""

    @property
    def heading(self) -> str:
        number = self.number.strip()
        exhibit = number if not number or number.lower().startswith("exhibit") else f"Exhibit {number}"
        return ": ".join(part for part in (exhibit, self.title.strip() or DEFAULT_TITLE) if part)

    @property
    def byline(self) -> str:
        parts = (("Applicant: ", self.applicant), ("Prepared by: ", self.preparer), ("Date: ", self.date))
        return "     ".join(label + value.strip() for label, value in parts if value.strip())


class Section(NamedTuple):
    """One site's part of an exhibit."""

    study: Study
    area: Area | None = None
    nearest: NearestPoint | None = None


def section_of(
    study: Study,
    area_radius_km: float,
    around_community: bool = False,
    terrain: Terrain | None = None,
    progress: Progress = no_progress,
    known_limit: CoverageLimit | None = None,
) -> Section:
    """A study with its area to locate, unless the radius is 0. The area's limit of coverage needs `terrain`."""
    facility = study.facility
    if contours_decide(study):
        return Section(study)
    if study.limiting and not study.findings and study.limiting.room_km < _FARTHEST_MAPPED_KM:
        # A map with no ring on it would show nothing of why the site is clear.
        study = Study(study.rulebook, study.proposal, math.ceil(study.limiting.room_km), facility)
    if not (area_radius_km and has_area(study)):
        return Section(study)
    for is_around in dict.fromkeys((around_community, False)):
        # No such community, or no U.S. ground: the study's own warnings say which.
        with contextlib.suppress(InputError):
            find = partial(area_to_locate, study.rulebook, study.proposal, area_radius_km, is_around)
            area, covering = find(), known_limit
            if facility and covering is None:
                covering = facility.covering_within(area.shades[FULLY_SPACED], terrain, progress)
            area = find(covering) if covering else area
            must_move = study.verdict != CLEAR or (facility and facility.shortfall and area.settling_limit)
            return Section(study, area, nearest_point(study.rulebook, area) if must_move else None)
    return Section(study)


def has_area(study: Study) -> bool:
    """Whether an area to locate bears on the filing. It does not where that rests on contours or on an exception."""
    is_excused_here = any(one.is_by_contours or claim_on(one) for one in study.findings) and study.verdict != SHORT
    return not (contours_decide(study) or is_excused_here)


def point_line(study: Study) -> str:
    """The site's name and coordinates."""
    site = study.proposal
    point = "" if site.point_kind == SITE else f" ({POINT_NAMES[site.point_kind]})"
    return f"{site.name or 'Site'}{point}: {exact_dms_pair(site.lat, site.lon)} (NAD83)"


def site_lines(study: Study) -> list[str]:
    site = study.proposal
    community = community_of(site, own_records(study))
    zone = "" if site.service == LPFM else f"Zone {site.zone_used}" + (" (set by the preparer)" if site.zone else "")
    facts = (
        site.description,
        zone,
        community and f"Community: {community}",
        f"Facility {site.facility_id}" if site.facility_id else "",
        f"Filing: {site.proceeding_used}",
    )
    return ["  |  ".join(filter(None, facts)), point_line(study), *facility_text.headline(study.facility)]


def page_marks(study: Study, *others: Study) -> str:
    """What every page about these studies must say."""
    studies = (study, *others)
    marks = {
        DEMO_NOTICE: study.rulebook.stations.is_demo,
        ANALOG_NOTICE: any(one.proposal.service == TV for one in studies),
        _MISSING_MARK.format("some sites" if others else "this site"): any(one.missing for one in studies),
        COMPLETE_STATEMENT: study.rulebook.coverage.is_stated_complete,
    }
    return joined(text for text, applies in marks.items() if applies)


def tabled_findings(study: Study) -> list[Finding]:
    return sorted(study.shown_findings, key=lambda finding: (finding.station.channel, finding.distance_km))


def signed(km: float) -> str:
    return f"{km:.2f}" if km < -1e-6 else f"+{abs(km):.2f}"


def _footnotes(finding: Finding) -> list[str]:
    """A row's notes. They only point to a showing, and leave out what a request that is not made would come to."""
    found = ["Passes only by rounding."] if finding.passes_by_rounding else []
    if finding.protection and finding.is_by_contours:
        found.append(f"Judged by contours under {finding.protection.rule}: {finding.protection.outcome}.")
    if floor := short_spacing_floor(finding):
        found.append(f"The least separation under {floor[0]} is {floor[1]:g} km.")
    if finding.waiver:
        found.append(f"See the showing under {finding.waiver.rule}.")
    point = "" if "authorized_site" in codes(finding.measured_to) else finding.point_note
    return all_filed([*found, *finding.limit.notes_at(finding.distance_km), point])


def _result_and_rule(finding: Finding) -> tuple[str, str]:
    if is_excused(finding):
        return short_but_met([finding]), finding.requirement.limit.rule
    return finding.verdict.upper() + ("*" if finding.passes_by_rounding else ""), finding.limit.rule


def spacing_table(study: Study) -> tuple[list[list[str]], list[str]]:
    """Rows in the order of layout.SPACING_COLUMNS, and their footnotes."""
    footnotes: dict[str, int] = {}
    rows = []
    for finding in tabled_findings(study):
        station = finding.station
        marks = sorted({footnotes.setdefault(note, len(footnotes) + 1) for note in _footnotes(finding)})
        rows.append(
            [
                station.call_sign or "-",
                str(station.channel or "?"),
                station.station_class or _CLASS_OF_SERVICE.get(station.service, station.service),
                station.status_text,
                station.place,
                station.file_number or (f"Facility {station.facility_id}" if station.facility_id else ""),
                dms(station.lat, LATITUDE),
                dms(station.lon, LONGITUDE),
                f"{finding.azimuth:.1f}",
                finding.distance_text,
                *((finding.required_text, finding.margin_text) if has_distance_rule(finding) else ("-", "-")),
                *_result_and_rule(finding),
                ",".join(map(str, marks)),
            ]
        )
    return rows, [f"{number}. {note}" for note, number in footnotes.items()]


def table_caption(study: Study) -> str:
    if not study.shown_findings:
        return f"No protected station in the data is on a related channel within {distance.VALID_TO_KM:g} km."
    return (
        f"Every separation that is not met, or is met by {study.listing_km:g} km or less; failing those, the tightest. "
        "Distances are in km by 47 CFR 73.208(c), to the authorized site unless a note says otherwise; coordinates are "
        "NAD83; azimuths are degrees true from the site. The margin is taken before rounding."
    )


def result_of(study: Study) -> str:
    """The outcome in a few words, with whatever a reader who stops there must not miss."""
    excused, assessment = excused_findings(study), assessment_of(study)
    reads_well = assessment.outcome in (MET, REQUESTED)
    is_major = assessment.change and assessment.change.kind != MINOR
    remarks = (
        short_but_met(excused).lower() if excused else "",
        "at an assumed height" if study.rests_on_assumed_height else "",
        "RF exposure needs a closer study" if reads_well and assessment.is_overexposed else "",
        "not a minor change as of right" if reads_well and is_major else "",
    )
    return outcome_in_words(study) + (f" ({'; '.join(filter(None, remarks))})" if any(remarks) else "")


def in_brief(study: Study) -> str:
    """Why the outcome is what it is: the checks that are not simply met, and those that stand beside it."""
    excused = [
        f"{one.station.label} is {one.shortfall_text} km short of {one.requirement.limit.rule}; "
        f"{one.protection.rule} is met, with {one.protection.outcome}."
        for one in excused_findings(study)
        if one.protection
    ]
    return " ".join([*reservations(study), *all_filed(study.doubts), *excused, beside_in_brief(study)])


def _compared(study: Study) -> list[str]:
    """A site's cells in the summary of several: its power and heights, its outcome, and the reasons for that."""
    figures = dict(facility_text.particulars(study.facility))
    cells = (figures.get(title, figures.get("Height", "-") if figures else "") for title in COMPARED)
    return [*cells, result_of(study), in_brief(study)]


def overview_rows(studies: Sequence[Study]) -> list[list[str]]:
    """Rows in the order of layout.OVERVIEW_COLUMNS, but for the page. All positions have the same decimals."""
    points = [one.proposal.point for one in studies]
    decimals = max(second_decimals(*point) for point in points)
    points = [(snapped(lat), snapped(lon)) if second_decimals(lat, lon) == 1 else (lat, lon) for lat, lon in points]
    return [
        [one.proposal.name, one.proposal.description, dms_pair(*point, decimals), *_compared(one)]
        for one, point in zip(studies, points)
    ]


def rules_applied(study: Study) -> list[str]:
    return [
        *(
            f"47 CFR {one.section}, {one.subject}: as amended through {one.edition}"
            + ("." if one.in_force else "; no longer in force.")
            for one in editions_applied(study)
        ),
        RULES_AS_OF,
    ]


def area_lines(section: Section) -> list[str]:
    area = section.area
    if area is None:
        return []
    said = [area.summary, section.nearest.restriction if section.nearest else ""]
    if not area.shades[FULLY_SPACED].is_empty:
        said.append(area.coverage_notice)
    if area.settling_limit and not area.shades[CONTOUR_ONLY].is_empty:
        said.append(_UNCUT_SHADE)
    facility = section.study.facility
    lines = [joined(said), *(_FOR_THE_AREA(warning=one) for one in area.warnings if one not in section.study.warnings)]
    return [restated(one, facility=facility_text.as_studied(facility)) if facility else one for one in lines]


def data_lines(study: Study) -> list[str]:
    stations = study.rulebook.stations
    described = [source.description for source in sources_used(study)] or ["Source and date of the data: not recorded."]
    own = stations.count - sum(stations.count_by_source[source.key] for source in stations.sources)
    described += [f"Records entered by the preparer or of unrecorded source: {own:,}."] if own else []
    moving = own_records(study)[:1]
    return described + [f"The records of {one.name} are the applicant's own, and are not protected." for one in moving]


def terrain_lines(study: Study) -> list[str]:
    ground = study.facility.ground if study.facility else None
    return [f"{ground.source}, linearly interpolated."] if ground else []


def qualifications(study: Study) -> list[str]:
    return all_filed(study.warnings)


def notices(study: Study) -> list[str]:
    """The study's notices as filed, less those that the section on coverage prints."""
    showing = study.facility.showing if study.facility else None
    printed = set(codes(showing.notes if showing else ()))
    return all_filed(notice for notice in study.notices if printed.isdisjoint(codes(notice)))


def limits_lines(study: Study) -> list[str]:
    return [not_checked(study), f"Prepared with Broadcast Spacing {version()} for QGIS."]
