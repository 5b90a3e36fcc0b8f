"""The channel report: what can be had at a site, on a page or two or in a spreadsheet, to hand to an engineer."""

from __future__ import annotations

import datetime
import itertools
import math
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from qgis.core import QgsPrintLayout, QgsProject
from qgis.PyQt.QtCore import QRectF

from ..core.channels import ALL_CHANNELS, NON_RESERVED_BAND, RESERVED_BAND, RESERVED_CHANNELS, megahertz_text
from ..core.coordinates import dms_pair
from ..core.coverage import listed
from ..core.offers import words
from ..core.offers.offer import CLOSED, OPEN, Offer
from ..core.proposal import Proposal
from ..core.rules.claim_kinds import NO_POPULATION, SECOND_ADJACENT_WAIVER, TV6_WAIVER
from ..core.study import Study
from ..core.vocabulary import FM, SERVICE_NAMES
from ..layers import compat
from ..layers.files import guard
from ..layers.schemas import Row, Schema
from ..layers.study.inputs import StudyInputs
from . import content, printing, tables
from .drawing.table import Column, Table, without_empty_columns
from .layout import Exhibit
from .pages import GREY, Pages

_MOST_ROWS = 40  # so that the notes end on the second page
_BANDS = {
    ALL_CHANNELS: "",
    RESERVED_BAND: "noncommercial channels 201 to 220",
    NON_RESERVED_BAND: "channels 221 to 300",
}
_SHOWINGS = {
    SECOND_ADJACENT_WAIVER: "Waiver: a second-adjacent station is too close (73.807(e)). The applicant must show that "
    "nobody lives, works or travels a highway within the zone, whose radius is measured from the antenna.",
    NO_POPULATION: "Showing: the site is in or near a second- or third-adjacent station's contour (74.1204(d)). The "
    "applicant must show that nobody is within the zone, whose radius is measured from the antenna.",
    TV6_WAIVER: "TV 6 waiver: a channel 6 station is too close (73.825), and a waiver by contours must be requested.",
}
_NOT_A_FILING = (
    "Each figure holds for this point and height alone. This is a search, not an exhibit for a filing: study the "
    "chosen channel at the real site. Tower registration is not judged here."
)


class ChannelReport:
    """One site's ranked offers, with all that a reader must know of how they were found."""

    def __init__(self, site: Proposal, band: str, offers: Sequence[Offer], inputs: StudyInputs) -> None:
        self.site, self.band, self.offers, self._inputs = site, band, offers, inputs

    @cached_property
    def study(self) -> Study:
        """A study at the site itself, which tells of the stations and the terrain."""
        return self._inputs.study(next((one for one in self.offers if not one.move), self.offers[0]).site)

    @property
    def title(self) -> str:
        return f"Channel report: {self.site.name}"

    @property
    def site_lines(self) -> list[str]:
        site, facility = self.site, self.study.facility
        moving = f"a change to facility {site.facility_id}" if site.facility_id else "a new station"
        facts = [f"{SERVICE_NAMES[site.service]}, {moving}", _BANDS[self.band], f"{dms_pair(*site.point)} (NAD83)"]
        if not facility or words.is_by_distance(self.offers):
            height = "No power is given: that needs the antenna's height, and terrain."
        else:
            agl_m, amsl_m, haat_m = (getattr(facility.heights, one) for one in ("height_agl_m", "rcamsl_m", "haat_m"))
            height = f"Antenna {agl_m:.0f} m above ground, {amsl_m:.0f} m above sea level, {haat_m:.0f} m HAAT."
        return ["  |  ".join(filter(None, facts)), height if site.band == FM else ""]

    @property
    def answer(self) -> str:
        best = self.offers[0]
        lead = f"Best: channel {best.summary}. It takes: {words.takes(best)}. " if best.standing == OPEN else ""
        return f"{lead}Of {len(self.offers)} channels, {words.count_text(self.offers)}."

    @property
    def terms(self) -> list[str]:
        """What each thing means that some offer takes."""
        site, offers = self.site, [each for one in self.offers for each in (one, one.other) if each]
        offers = [one for one in offers if one.standing != CLOSED]
        is_new = site.service == FM and not site.facility_id
        terms: dict[str, Sequence[object]] = {
            "Pattern: a directional antenna within 73.316. Where it is named, the row's figures are with it.": [
                one.has_pattern for one in offers
            ],
            "73.215: the site is short-spaced, and must request contour protection.": [
                one.site.contour_protection for one in offers
            ],
            "A change of channel or class under 73.215 must also name a fully spaced site (73.203). One was found.": [
                one.has_allotment_site for one in offers
            ],
            **{text: [kind in one.showings for one in offers] for kind, text in _SHOWINGS.items()},
            "RF study: by the simple formula, exposure at the ground is over the limit. A real antenna may pass.": [
                one.needs_rf_study for one in offers
            ],
            "Move: the figures are those of the point that the spreadsheet gives.": [one.move for one in offers],
            "Change: only a minor one may be filed at any time. One for review is not minor as of right.": [
                one.change for one in offers
            ],
            "A new station on channels 221 to 300 needs an allotment, for which 73.215 cannot be used.": [
                is_new and one.channel not in RESERVED_CHANNELS for one in offers
            ],
        }
        return [text for text, applies in terms.items() if any(applies)]

    @property
    def basis(self) -> list[str]:
        study = self.study
        unstudied = dict.fromkeys(subject.lower() for one in self.offers for subject in one.unstudied)
        lacking = dict.fromkeys(station.short_name for one in self.offers for station in one.terrain_wanted)
        lines = [
            *content.data_lines(study),
            *(one.text for one in study.missing),
            *(f"Terrain: {line}" for line in content.terrain_lines(study)[:1]),
            f"More may be had with the terrain around {listed(list(lacking), 6)}." if lacking else "",
            f"Not studied: {', '.join(unstudied)}." if unstudied else "",
            _NOT_A_FILING,
            content.RULES_AS_OF,
        ]
        return list(filter(None, lines))


def _power(offer: Offer | None, row: Offer) -> str:
    """One of a row's two powers, with any request that the row does not name."""
    needs_more = offer and offer.site.contour_protection and not row.site.contour_protection
    return f"{offer.power}{' (73.215)' if needs_more else ''}" if offer else ""


def _room(offer: Offer) -> str:
    return "" if offer.room_km is None or offer.standing != OPEN else content.signed(offer.room_km)


_PRINTED = (
    (Column("Channel", 6, True), lambda one: str(one.channel)),
    (Column("MHz", 6, True), lambda one: megahertz_text(one.channel)),
    (Column("Result", 10), words.result_text),
    (Column("Non-directional", 12), lambda one: _power(one.plain, one)),
    (Column("With a pattern", 12), lambda one: _power(one.patterned, one)),
    (Column("What it takes", 38), words.takes),
    (Column("Change", 7), lambda one: one.change),
    (Column("People", 8, True), lambda one: "" if one.people is None else f"{one.people:,}"),
    (Column("Area, km²", 8, True), lambda one: f"{one.area_km2:,.0f}" if one.area_km2 else ""),
    (Column("Limited by", 16), words.limiting_text),
    (Column("Margin, km", 9, True), _room),
)


def _table(offers: Sequence[Offer]) -> Table:
    """The offers in the columns that any of them fills."""
    columns, rows = [column for column, _ in _PRINTED], [[str(cell(one)) for _, cell in _PRINTED] for one in offers]
    return without_empty_columns(Table("", columns, rows, [one is offers[0] for one in offers], 7.5))


def _runs(offers: Sequence[Offer]) -> str:
    """The offers' channels, such as 201-205, 208."""
    channels = sorted(one.channel for one in offers)
    runs = (
        [channel for _, channel in run] for _, run in itertools.groupby(enumerate(channels), lambda at: at[1] - at[0])
    )
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _add_pages(pages: Pages, report: ChannelReport) -> None:
    had = [one for one in report.offers if one.standing != CLOSED]
    pages.paragraph(report.title, 15, bold=True, after_mm=1.5)
    for line in report.site_lines:
        pages.paragraph(line)
    pages.y += 1.5
    pages.paragraph(report.answer, 11, bold=True, after_mm=2.5)
    if had:
        pages.add_table(_table(had[:_MOST_ROWS]))
    closed = [one for one in report.offers if one.standing == CLOSED]
    untried = [one for one in closed if one.least_move_km == 0] if words.is_by_distance(report.offers) else []
    rest = {
        "Ranked lower, and in the spreadsheet": had[_MOST_ROWS:],
        "Short-spaced, unless contours clear them": untried,
        "Closed here": [one for one in closed if one not in untried],
    }
    pages.chapter("Other channels", [f"{lead}: {_runs(offers)}." for lead, offers in rest.items() if offers])
    pages.chapter("Terms", report.terms)
    pages.chapter("Basis", report.basis)


def _write_pdf(reports: Sequence[ChannelReport], project: QgsProject, path: Path) -> None:
    layout = QgsPrintLayout(project)
    pages = Pages(layout, "Letter")
    footers: list[str] = []
    for report in reports:
        pages.running_head = ""
        pages.new_page()
        pages.running_head = report.title
        _add_pages(pages, report)
        footers += [content.page_marks(report.study)] * (pages.page + 1 - len(footers))
    for page, mark in enumerate(footers):
        text = "  |  ".join(filter(None, [f"{datetime.date.today()}", f"Page {page + 1} of {len(footers)}", mark]))
        pages.label(text, QRectF(pages.left, pages.foot + 3, pages.width, 9), 8, bool(mark), GREY, page)
    printing.write_pdf(Exhibit(layout), path)


def _sheet_row(report: ChannelReport, rank: int, offer: Offer) -> dict[str, object]:
    plain, patterned, site = offer.plain, offer.patterned, offer.site
    is_had = offer.standing != CLOSED
    return {
        "site": report.site.name,
        "rank": rank,
        "channel": offer.channel,
        "mhz": megahertz_text(offer.channel),
        "result": words.result_text(offer),
        "class": plain.site.station_class if plain and is_had else None,
        "highest_erp_kw": plain and plain.erp_kw,
        "pattern_class": patterned and patterned.site.station_class,
        "pattern_erp_kw": patterned and patterned.erp_kw,
        "takes": words.takes(offer),
        "other_takes": offer.other and words.takes(offer.other),
        "zone_radius_m": offer.zone_radius_m and math.ceil(offer.zone_radius_m),
        "change": offer.change,
        "people": offer.people,
        "area_km2": offer.area_km2 and round(offer.area_km2, 1),
        "limiting": words.limiting_text(offer),
        "margin_km": offer.room_km and round(offer.room_km, 2),
        "note": str(offer.why),
        "latitude": round(site.lat, 7),
        "longitude": round(site.lon, 7),
        "pattern": patterned and patterned.site.pattern,
    }


_WHOLE = ("rank", "channel", "zone_radius_m", "people")
_DECIMAL = ("highest_erp_kw", "pattern_erp_kw", "area_km2", "margin_km", "latitude", "longitude")
_NOTES = Schema("notes", "Notes", compat.NO_GEOMETRY, {"site": str, "note": str})


def _write_workbook(reports: Sequence[ChannelReport], path: Path) -> None:
    rows = [_sheet_row(one, rank, offer) for one in reports for rank, offer in enumerate(one.offers, 1)]
    kinds: dict[str, type] = {name: int if name in _WHOLE else float if name in _DECIMAL else str for name in rows[0]}
    notes = [
        Row((one.site.name, str(line)))
        for one in reports
        for line in (content.page_marks(one.study), *one.site_lines, one.answer, *one.terms, *one.basis)
        if line
    ]
    channels = Schema("channels", "Channels", compat.NO_GEOMETRY, kinds), [Row(list(one.values())) for one in rows]
    tables.write_workbook(path, [channels, (_NOTES, notes)])


def write_report(reports: Sequence[ChannelReport], project: QgsProject, path: Path) -> None:
    """Writes a workbook if the path ends in .xlsx, and otherwise a PDF, which needs the main thread."""
    guard.refuse_study_files(path, project)
    if path.suffix.lower() == ".xlsx":
        _write_workbook(reports, path)
    else:
        _write_pdf(reports, project, path)
