"""The columns of Sites, each declared once: its heading, what it reads of a site's Study, and its claim to room."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from ...core.checks.assessment import assessment_of
from ...core.study import Study
from ...core.vocabulary import CLEAR, FM_TRANSLATOR, MET, REVIEW
from ...exhibit.content import signed
from ...layers import rows, schemas
from ...layers.site_layer import Site
from ..contours.basis import coverage_text
from ..outcome_words import short_name
from ..protection.explanation import contour_margin_text
from ..site_words import contour_gap_km, power_text, request_text
from ..widgets import TableColumn
from .working import WorkableErp, first_look


class SiteLine(NamedTuple):
    """One row of the table."""

    site_id: int
    name: str
    channel: str
    verdict: str | None
    margin_km: float | None
    limiting: str | None
    coverage: str | None = None
    contour_km: float | None = None
    remedy: str | None = None
    power: str | None = None
    request: str | None = None
    working: WorkableErp = WorkableErp("")
    others: tuple[tuple[str, Any], ...] = ()  # by field, the values of columns that have no attribute above
    outcome: str | None = None
    change: str | None = None

    def cell(self, field: str) -> Any:
        value = getattr(self, field) if field in self._fields else dict(self.others).get(field)
        return None if value == "" else value


class SitesColumn(NamedTuple):
    title: str
    tip: str
    field: str  # its value's name in a site's check, or in its SiteLine
    read: Callable[[Study], Any] | None = None  # None if the Sites layer stores the value, or the site itself has it
    unchecked: Callable[[str], Any] = lambda reason: ""  # in place of `read`, for a site that could not be studied
    text: Callable[[Any], str] = str
    value: Callable[[SiteLine], Any] | None = None  # what is sorted and shown, if that is not simply the field
    line_text: Callable[[SiteLine], str] | None = None
    turn: int = 0  # in which it is given room, if any is left; 0 for a column that is always in view
    least_letters: int = 0  # to which it may be cut; 0 if it must be whole

    @property
    def shown(self) -> TableColumn:
        value = self.value or (lambda line: line.cell(self.field))
        return TableColumn(self.title, self.tip, value, self.text, self.line_text)


def _cause(study: Study) -> str | None:
    """The check that decides the outcome: for the stations, the limiting one or else the first doubt."""
    assessment = assessment_of(study)
    if assessment.outcome != MET and assessment.deciding[0] in assessment.of_facility:
        return short_name(assessment.deciding[0])
    if study.verdict == REVIEW and not study.conflicts:
        return next(iter([*study.warnings, *study.notices]), "")
    return study.limiting.station.name if study.limiting else None


COLUMNS = (
    SitesColumn("Outcome", "The worst of the site's checks, as it stands", "outcome"),
    SitesColumn("Site", "Rename it under Details", "name", least_letters=9),
    SitesColumn("Change", "To a station: minor, major, or for review. A major one must await a window", "change"),
    SitesColumn(
        "Works at",
        "The highest ERP that is clear at the site's height. Green: it needs no cut in power. Amber: it does, "
        "or there is a catch. Grey: not judged. Rest the pointer on a cell for the reason",
        "look",
        first_look,
        lambda reason: WorkableErp("not checked", reason),
        value=lambda line: line.working.rank if line.working.text else None,
        line_text=lambda line: line.working.text,
    ),
    SitesColumn(
        "Community",
        "Whether the site's present power covers it, and the share of its area",
        "coverage",
        lambda study: coverage_text(study.facility),
        turn=4,
    ),
    SitesColumn("Stations", "The verdict toward the other stations alone: short, review or clear", "verdict", turn=8),
    SitesColumn(
        "Power",
        "An ERP outside the class: the most that it allows at this height",
        "power",
        lambda study: power_text(study.facility),
        turn=6,
    ),
    SitesColumn("Channel", "Service, channel and class", "channel", turn=7),
    SitesColumn(
        "By contours",
        "The least gap in km between the contours that decide the result, or that would if 73.215 were requested",
        "contour_km",
        contour_gap_km,
        lambda reason: None,
        contour_margin_text,
        turn=2,
    ),
    SitesColumn(
        "73.215",
        "Open: contour protection may be requested. Too close: inside the minimum of 73.215(e). "
        "No cure: another shortfall is not open to it",
        "request",
        request_text,
        turn=5,
    ),
    SitesColumn(
        "Margin",
        "To the limiting station in km, where a distance binds",
        "spacing_km",
        lambda study: study.limiting.margin_km if study.limiting and study.limiting.has_distance_rule else None,
        lambda reason: None,
        signed,
        lambda line: line.margin_km,
        turn=1,
    ),
    SitesColumn(
        "Limited by",
        "The check or the station that decides the outcome, or else why there is no clear verdict",
        "cause",
        _cause,
        rows.unchecked_warning,
        value=lambda line: line.limiting,
        turn=3,
        least_letters=12,
    ),
    SitesColumn(
        "Remedy",
        "What would make it clear",
        "remedy",
        value=lambda line: None if line.verdict == CLEAR else line.cell("remedy"),
        turn=4,
        least_letters=24,
    ),
)

_READ = {one.field: one.read for one in COLUMNS if one.read}
_RELEASED_ORDER = ("contour_km", "coverage", "power", "request", "look")
CHECK_FIELDS = tuple(dict.fromkeys([*schemas.CHECKS.columns, *_RELEASED_ORDER, *_READ]))


AWAITING_CHANNEL = tuple(
    WorkableErp("no channel yet", "Choose one under Channels.") if field == "look" else None for field in CHECK_FIELDS
)


def _check(stored: Sequence[Any], more: Mapping[str, Any]) -> Sequence[Any]:
    return *stored, *(more[field] for field in CHECK_FIELDS[len(stored) :])


def check_of(study: Study) -> Sequence[Any]:
    """A site's values of CHECK_FIELDS."""
    return _check(rows.check_values(study), {field: read(study) for field, read in _READ.items()})


def unchecked(reason: str) -> Sequence[Any]:
    """The values of CHECK_FIELDS for a site that could not be studied."""
    return _check(rows.unchecked_values(reason), {one.field: one.unchecked(reason) for one in COLUMNS})


def line_of(site_id: int, site: Site, check: Mapping[str, Any], working: WorkableErp) -> SiteLine:
    """`working` is the answer to the check's first look at the site's power."""
    tuned = site.proposal
    values = {one.field: check[one.field] for one in COLUMNS if one.field in check and one.field != "look"}
    values["margin_km"] = values.pop("spacing_km")
    cause, named = values.pop("cause"), {field: values.pop(field) for field in SiteLine._fields if field in values}
    service = "Translator" if tuned and tuned.service == FM_TRANSLATOR else tuned and tuned.service
    channel = f"{service} {tuned.channel}{tuned.station_class}" if tuned else ""
    others = tuple(values.items())
    return SiteLine(site_id, site.name, channel, limiting=site.fault or cause, working=working, others=others, **named)
