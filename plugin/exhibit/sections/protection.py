"""Contour protection: the table of all the stations, and a page for each tight one."""

from __future__ import annotations

from functools import partial

import numpy as np
from qgis.PyQt.QtCore import QRectF
from shapely.geometry import Polygon

from ...core.contours.sphere import along, between_radials, toward
from ...core.errors import Progress
from ...core.finding import Finding
from ...core.protection.gap import Gap
from ...core.protection.showing import Protection
from ...core.study import Study
from .. import content
from ..drawing.legend import add_legend
from ..drawing.map_item import CAPTION_MM, GRATICULE_MM, View
from ..drawing.table import Column, Table
from ..pages import GREY, Pages
from ..station_table import station_table
from ..words import published, showings
from ..words.spacings import contours_decide
from ..words.statement import not_given
from . import looks
from .figure import Cartographer, Subject, view_of

_PARTY_COLUMNS = (
    Column("As studied", 22),
    Column("NAD83", 26),
    Column("ERP, kW", 10, True),
    Column("Above sea level, m", 18, True),
    Column("HAAT, m", 10, True),
    Column("Antenna", 26, True),
)
_BEARING_COLUMNS = (
    Column("Bearing", 10.5, True),
    Column("ERP, kW", 10, True),
    Column("HAAT, m", 9, True),
    Column("Contour, km", 11.5, True),
    Column("Other, km", 9, True),
    Column("Difference, km", 14, True),
    Column("Clearance, km", 14, True),
)
_BEARINGS = (
    "Bearings are true, from the proposed site. Contour is the distance to the proposed contour, and Other to the "
    "station's. Clearance is from there to the nearest part of the proposed contour, rounded down; a negative one is "
    "overlap, along the radial. The tightest point is in bold."
)
_SITE_INSIDE = "The site lies inside the station's contour"
_CLOSEST_KM, _GUTTER_MM = 0.5, 5.0
_TABLE_MM, _KEY_MM = 88.0, 30.0  # the width of a table by bearing, and the height of the map's key


def add_summary(pages: Pages, study: Study) -> None:
    table, footnotes = station_table(study)
    if not (table.rows or contours_decide(study)):
        return
    pages.heading("Stations studied" if contours_decide(study) else "Contour protection", 45.0)
    pages.paragraph(table.caption if table.rows else content.table_caption(study), 8, after_mm=1.5)
    if table.rows:
        pages.add_table(table._replace(caption=""))
    for note in footnotes:
        pages.paragraph(note, 7.5, after_mm=0.3)


def add_showings(pages: Pages, study: Study, cartographer: Cartographer, progress: Progress) -> None:
    """Gives each tight station a page: the two parties, the tables by bearing, and a close-up of the tightest point."""
    tight = [pair for pair in showings.by_contours(study) if showings.is_tight(*pair)]
    for number, (finding, protection) in enumerate(tight):
        progress(number / len(tight))
        title = f"Contour protection showing: {finding.station.label} (Section {protection.rule})"
        pages.new_page()
        pages.heading(title, listed_as="" if number else "Contour protection showings")
        _add_parties(pages, study, finding, protection)
        room = _add_tables(pages, study, finding, protection)
        _add_close_up(pages, study, finding, protection, cartographer, room)


def _add_close_up(
    pages: Pages, study: Study, finding: Finding, protection: Protection, cartographer: Cartographer, room: QRectF
) -> None:
    gap, station = protection.tightest, finding.station
    box = room.adjusted(GRATICULE_MM, CAPTION_MM, 0, -_KEY_MM - GRATICULE_MM)
    marks = looks.marks(
        study.proposal.point,
        (station.point, station.label, station.short_label, looks.station_marker()),
        (gap.point, "Tightest point", "", looks.point_marker()),
    )
    km, ends = showings.unsigned_margin_text(gap.margin_km), _ends(gap)
    view = _close_up(gap, ends, box)
    caption = f"The tightest point: {km} km of {'clearance' if gap.margin_km >= 0 else 'overlap'}"
    maps = [(view, (caption if gap.km else _SITE_INSIDE) + showings.worst_case(protection))]
    shown = cartographer.draw(pages, [marks, _contours(study, finding, protection)], maps)
    if gap.km:
        pages.line([view.on_page(*end) for end in ends], "black", 0.3)
    add_legend(pages, shown, QRectF(box.x(), room.bottom() - _KEY_MM + 1, box.width(), _KEY_MM - 1), 1)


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
    name, drawn = finding.station.short_name, []
    parties = ((showings.our_name(study), looks.OURS), (showings.their_name(study, finding), looks.THEIRS))
    tightest = protection.tightest
    for contour, (whose, colour) in zip((tightest.ours, tightest.theirs), parties):
        interferes, label = contour is tightest.interfering, f"{whose} {contour.level.label}"
        title = f"{label}, {'interfering' if interferes else 'protected'}"
        drawn.append((contour.polygon, title, label, looks.outline(colour, interferes)))
    for gap in protection.also:
        label = f"{name} {gap.theirs.level.label}"
        drawn.append((gap.theirs.polygon, f"{label}, for information", label, looks.outline(GREY, width_mm=0.25)))
    overlap = tightest.overlap if tightest.margin_km < 0 else Polygon()
    return looks.shapes(*drawn, (overlap, f"Overlap{showings.worst_case(protection)}", "", looks.shade()))


def _add_parties(pages: Pages, study: Study, finding: Finding, protection: Protection) -> None:
    assumed = not_given(study.facility) if study.facility else ""
    pages.add_table(Table("", _PARTY_COLUMNS, showings.party_rows(study, finding, protection)))
    said = [assumed, *showings.remarks(finding, protection), published.origin(finding, protection)]
    pages.paragraph(" ".join(filter(None, said)), 8)
    pages.paragraph(_BEARINGS, 8, after_mm=2.5)


def _add_tables(pages: Pages, study: Study, finding: Finding, protection: Protection) -> QRectF:
    """Writes a table by bearing for each direction, side by side. Returns the room that is left beside them."""

    def add_gap(flow: Pages, gap: Gap) -> None:
        title = showings.gap_title(gap, finding.station.name, showings.our_name(study))
        flow.paragraph(title, 8, bold=True, after_mm=0.3)
        lead = "In the worst case: " if protection.is_worst_case else ""
        flow.paragraph(lead + showings.gap_result(gap), 8, after_mm=1.2)
        flow.table(_BEARING_COLUMNS, *showings.bearing_table(gap))

    with pages.column(pages.left, _TABLE_MM):
        pages.make_room(max(pages.height_of(partial(add_gap, gap=gap)) for gap in protection.gaps))
    top, left = pages.y, pages.left
    for gap in protection.gaps:
        with pages.back_on(pages.page, top), pages.column(left, _TABLE_MM):
            add_gap(pages, gap)
        left += _TABLE_MM + _GUTTER_MM
    return QRectF(left, top, pages.left + pages.width - left, pages.bottom - top)
