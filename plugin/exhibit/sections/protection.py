"""Contour protection: a summary, and for each station a map, a close-up of the tightest point, and tables."""

from __future__ import annotations

from functools import partial

import numpy as np
from qgis.PyQt.QtCore import QRectF
from shapely.ops import unary_union

from ...core.contours.sphere import along, between_radials, toward
from ...core.errors import Progress
from ...core.finding import Finding
from ...core.protection.gap import Gap
from ...core.protection.showing import Protection
from ...core.study import Study
from ...core.vocabulary import CLEAR
from ..drawing.legend import add_legend_below
from ..drawing.map_item import View, inset_of, map_boxes
from ..drawing.table import Column, Table
from ..pages import GREY, Pages
from ..words import published, showings
from ..words.statement import not_given
from . import looks
from .figure import Cartographer, Subject, view_of

_SUMMARY_COLUMNS = (
    Column("Station", 20),
    Column("Community", 26),
    Column("Relation", 14),
    Column("Distance, km", 11, True),
    Column("Rule", 9, True),
    Column("Caused, km", 11, True),
    Column("Received, km", 12, True),
    Column("Result", 26, True),
)
_SUMMARY = (
    "Each margin is the least distance between a protected contour and the other party's interfering contour; a "
    "negative one is overlap. Caused is by the proposal, and received is from the station. Contours are drawn on 360 "
    "radials, each with its own height."
)
_PARTY_COLUMNS = (
    Column("As studied", 22),
    Column("NAD83", 26),
    Column("ERP, kW", 10, True),
    Column("Above sea level, m", 18, True),
    Column("HAAT, m", 10, True),
    Column("Antenna", 26, True),
)
_BEARING_COLUMNS = (
    Column("Bearing", 11, True),
    Column("ERP, kW", 12, True),
    Column("HAAT, m", 12, True),
    Column("Contour, km", 16, True),
    Column("Other, km", 14, True),
    Column("Difference, km", 19, True),
    Column("Clearance, km", 19, True),
)
_BEARINGS = (
    "Bearings are true, from the proposed site. Contour is the distance to the proposed contour, and Other to the "
    "point where the radial meets the station's, if it does. Clearance is from that point to the nearest part of the "
    "proposed contour, in any direction, rounded down; a negative one is overlap, along the radial. The tightest point "
    "is in bold."
)
_SITE_INSIDE = "The site lies inside the station's contour"
_CLOSEST_KM, _GUTTER_MM = 0.5, 8.0
_MOST_WIDENED = 2.0  # times, to take in the far side of the station's contours


def add_summary(pages: Pages, study: Study) -> None:
    found = showings.by_contours(study)
    if found:
        rows, unmet = [showings.summary_row(*one) for one in found], [one.verdict != CLEAR for _, one in found]
        pages.heading("Contour protection", 45.0)
        pages.add_table(Table(_SUMMARY, _SUMMARY_COLUMNS, rows, unmet))


def add_showings(pages: Pages, study: Study, cartographer: Cartographer, progress: Progress) -> None:
    """Draws each showing. A translator's overlap that has a zone of interference is shown by that zone instead."""
    drawn = [pair for pair in showings.by_contours(study) if showings.is_drawn(pair[1]) and not pair[0].zone]
    for number, (finding, protection) in enumerate(drawn):
        progress(number / len(drawn))
        title = f"Contour protection showing: {finding.station.label} (Section {protection.rule})"
        pages.new_page()
        pages.heading(title, listed_as="" if number else "Contour protection showings")
        _add_maps(pages, study, finding, protection, cartographer)
        pages.new_page()
        pages.heading(f"{title}, by bearing", listed_as="")
        _add_tables(pages, study, finding, protection)


def _add_maps(pages: Pages, study: Study, finding: Finding, protection: Protection, cartographer: Cartographer) -> None:
    (box, side), gap, station = map_boxes(pages), protection.tightest, finding.station
    whole, title = _whole_view(finding, protection, box)
    marks = looks.marks(
        study.proposal.point,
        (station.point, station.label, station.short_label, looks.station_marker()),
        (gap.point, "Tightest point", "", looks.point_marker()),
    )
    km, ends = showings.unsigned_margin_text(gap.margin_km), _ends(gap)
    close = _close_up(gap, ends, inset_of(side))
    caption = f"The tightest point: {km} km of {'clearance' if gap.margin_km >= 0 else 'overlap'}"
    worst = showings.worst_case(protection)
    maps = [(whole, title + worst), (close, (caption if gap.km else _SITE_INSIDE) + worst)]
    shown = cartographer.draw(pages, [marks, _contours(study, finding, protection)], maps)
    if gap.km:
        pages.line([close.on_page(*end) for end in ends], "black", 0.3)
    add_legend_below(pages, shown, side, 1)


def _whole_view(finding: Finding, protection: Protection, box: QRectF) -> tuple[View, str]:
    """The main map's view and caption. It holds both parties' contours, unless the proposal's would be too small."""
    title, gaps = "Protected and interfering contours", protection.gaps
    points = np.array([one[::-1] for one in (finding.station.point, *map(_nearest_edge, gaps))])
    needed = [*(one.ours.path for one in gaps), points]
    near, both = view_of(needed, box), view_of([*needed, *(one.theirs.path for one in (*gaps, *protection.also))], box)
    if both.half_km <= _MOST_WIDENED * near.half_km:
        return both, title
    return near, f"{title}; the station's continue beyond the map"


def _nearest_edge(gap: Gap) -> tuple[float, float]:
    """The point of the station's contour that the map must show, even where that contour goes all round the site."""
    lats, lons = gap.theirs.points
    nearest = toward(gap.ours.lat, gap.ours.lon, lats, lons)[1].argmin()
    return gap.point if gap.km else (float(lats[nearest]), float(lons[nearest]))


def _ends(gap: Gap) -> list[tuple[float, float]]:
    """The ends of the line that the margin measures: across the gap, or along the radial that overlaps most."""
    ours, point = gap.ours, gap.point
    if gap.margin_km < 0:
        lat, lon = along(ours.lat, ours.lon, gap.bearing, between_radials(ours.distances_km, gap.bearing))
        return [point, (float(lat), float(lon))]
    azimuths = np.arange(0, 360, 0.1)
    lats, lons = along(ours.lat, ours.lon, azimuths, between_radials(ours.distances_km, azimuths))
    nearest = toward(*point, lats, lons)[1].argmin()
    return [point, (float(lats[nearest]), float(lons[nearest]))]


def _close_up(gap: Gap, ends: list[tuple[float, float]], box: QRectF) -> View:
    if not gap.km:
        return view_of([gap.ours.path], box)
    return view_of([np.array(ends)[:, ::-1]], box, abs(gap.margin_km) + _CLOSEST_KM)


def _contours(study: Study, finding: Finding, protection: Protection) -> Subject:
    party, name, drawn = showings.station_contours(study, finding), finding.station.short_name, []
    parties = (
        (showings.our_name(study), looks.OURS),
        (f"{name} (worst case)" if party and party.lacks else name, looks.THEIRS),
    )
    for gap in protection.gaps:
        for contour, (whose, colour) in zip((gap.ours, gap.theirs), parties):
            interferes, label = contour is gap.interfering, f"{whose} {contour.level.label}"
            title = f"{label}, {'interfering' if interferes else 'protected'}"
            drawn.append((contour.polygon, title, label, looks.outline(colour, interferes)))
    for gap in protection.also:
        label = f"{name} {gap.theirs.level.label}"
        drawn.append((gap.theirs.polygon, f"{label}, for information", label, looks.outline(GREY, width_mm=0.25)))
    overlap = unary_union([gap.overlap for gap in protection.gaps if gap.margin_km < 0])
    return looks.shapes(*drawn, (overlap, f"Overlap{showings.worst_case(protection)}", "", looks.shade()))


def _add_tables(pages: Pages, study: Study, finding: Finding, protection: Protection) -> None:
    assumed = not_given(study.facility) if study.facility else ""
    pages.add_table(Table("", _PARTY_COLUMNS, showings.party_rows(study, finding, protection)))
    said = [assumed, *showings.remarks(finding, protection), published.origin(finding, protection)]
    pages.paragraph(" ".join(said).strip(), 8.5)
    pages.paragraph(_BEARINGS, 8.5, after_mm=2.5)

    def add_gap(flow: Pages, gap: Gap) -> None:
        title = showings.gap_title(gap, finding.station.name, showings.our_name(study))
        flow.paragraph(title, 8.5, bold=True, after_mm=0.3)
        lead = "In the worst case: " if protection.is_worst_case else ""
        flow.paragraph(lead + showings.gap_result(gap), 8.5, after_mm=1.2)
        flow.table(_BEARING_COLUMNS, *showings.bearing_table(gap))

    width = (pages.width - _GUTTER_MM) / 2
    with pages.column(pages.left, width):
        pages.make_room(max(pages.height_of(partial(add_gap, gap=gap)) for gap in protection.gaps))
    top = pages.y
    for number, gap in enumerate(protection.gaps):
        with pages.back_on(pages.page, top), pages.column(pages.left + number * (width + _GUTTER_MM), width):
            add_gap(pages, gap)
