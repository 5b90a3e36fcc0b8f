"""One map of all the contours of a study."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from qgis.PyQt.QtCore import QRectF
from shapely.ops import unary_union

from ...core.contours.sphere import toward
from ...core.finding import Finding
from ...core.protection.gap import CAUSED, Gap
from ...core.study import Study
from ..drawing.legend import add_legend
from ..drawing.map_item import View, map_boxes
from ..fill_in_contours import Containment, containments
from ..pages import Pages
from ..words import showings, waivers
from . import looks
from .figure import Cartographer, Subject, view_of

_COLOURS = ("#a34a00", "#1b7837", "#762a83", "#00798c", "#8a7300", "#5a5a5a")  # of the interfering contours
_MOST_WIDENED = 2.0  # times, to take in the far side of the stations' contours
_LEAST_HALF_KM = 10.0
_KEY = (
    "A station's contour has the color of the proposed contour that it must not overlap. Protected contours are solid, "
    "and interfering ones dashed."
)
_Pair = tuple[Finding, Gap]


def pairs_of(study: Study) -> list[_Pair]:
    """Each two contours that must stay apart, with the finding that they settle."""
    found = [(one, gap) for one, shown in showings.by_contours(study) if shown.is_drawn for gap in shown.gaps]
    return found + [(one, waiver.gap) for one, waiver in waivers.waivers(study) if waiver.is_apart]


def add_contour_map(pages: Pages, study: Study, findings: Sequence[Finding], cartographer: Cartographer) -> None:
    """Fills a new page with the contours, and the stations of these findings."""
    pairs, held = pairs_of(study), list(containments(study))
    pages.new_page()
    pages.heading("Map of the contours" if pairs or held else "Map of the stations")
    box, side = map_boxes(pages)
    box.setWidth(box.width() + 0.25 * side.width())
    side.setLeft(side.left() + 0.25 * side.width())
    view, is_whole = _view(study, findings, pairs, held, box)
    caption = "Protected and interfering contours" if pairs or held else "The site and the stations studied"
    stations = dict.fromkeys((one.station.point, one.station.short_label) for one in findings)
    marks = [(point, "Station studied", label, looks.station_marker("black")) for point, label in stations]
    maps = [(view, caption if is_whole else f"{caption}; some continue beyond the map")]
    shown = cartographer.draw(pages, [looks.marks(study.proposal.point, *marks), _contours(study, pairs, held)], maps)
    legend_mm = add_legend(pages, shown, side, 1)
    with pages.back_on(pages.page, side.y() + legend_mm + 4), pages.column(side.x(), side.width()):
        pages.paragraph(_KEY if pairs else "", 8.5)


def _view(
    study: Study, findings: Sequence[Finding], pairs: Sequence[_Pair], held: Sequence[Containment], box: QRectF
) -> tuple[View, bool]:
    """The view, and whether it holds every contour whole. It does not, if the proposal's would be too small."""
    points = [study.proposal.point, *(one.station.point for one in findings), *(_nearest(gap) for _, gap in pairs)]
    needed = [np.array(points)[:, ::-1], *(gap.ours.path for _, gap in pairs)]
    needed += [contour.path for one in held for contour in (one.ours, one.holding)]
    near = view_of(needed, box, _LEAST_HALF_KM)
    whole = view_of([*needed, *(gap.theirs.path for _, gap in pairs)], box, _LEAST_HALF_KM)
    return (whole, True) if whole.half_km <= _MOST_WIDENED * near.half_km else (near, False)


def _nearest(gap: Gap) -> tuple[float, float]:
    """The point of the station's contour that the map must show, even where that contour goes all round the site."""
    lats, lons = gap.theirs.points
    nearest = toward(gap.ours.lat, gap.ours.lon, lats, lons)[1].argmin()
    return gap.point if gap.km else (float(lats[nearest]), float(lons[nearest]))


def _contours(study: Study, pairs: Sequence[_Pair], held: Sequence[Containment]) -> Subject:
    by_ours: dict[tuple[str, str], list[_Pair]] = {}
    for finding, gap in sorted(pairs, key=lambda pair: (pair[1].direction == CAUSED, pair[1].ours.level.dbu)):
        by_ours.setdefault((gap.direction, gap.ours.level.label), []).append((finding, gap))
    drawn, ours = [], showings.our_name(study)
    for number, ((direction, level), group) in enumerate(by_ours.items()):
        interferes = direction == CAUSED
        colour, label = _COLOURS[number % len(_COLOURS)] if interferes else looks.OURS, f"{ours} {level}"
        title = f"{label}, {'interfering' if interferes else 'protected'}"
        drawn.append((group[0][1].ours.polygon, title, label, looks.outline(colour, interferes, width_mm=0.7)))
        title = f"Stations {'protected from' if interferes else 'interfering with'} {group[0][1].ours.level.dbu:g} dBu"
        for finding, gap in group:
            label = f"{showings.their_name(study, finding)} {gap.theirs.level.dbu:g} dBu"
            drawn.append((gap.theirs.polygon, title, label, looks.outline(colour, not interferes, width_mm=0.3)))
    for one in held:
        label = f"{ours} {one.ours.level.label}"
        drawn.append((one.ours.polygon, f"{label}, fill-in", label, looks.outline(looks.OURS, width_mm=0.7)))
        drawn.append((one.holding.polygon, "Must hold the fill-in", one.label, looks.outline("black")))
    overlapping = [(one.protection, gap) for one, gap in pairs if one.protection and gap.margin_km < 0]
    title = "Overlap" + (", worst case" if any(one.is_worst_case for one, _ in overlapping) else "")
    drawn.append((unary_union([gap.overlap for _, gap in overlapping]), title, "", looks.shade()))
    return looks.shapes(*drawn)
