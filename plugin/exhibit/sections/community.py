"""The predicted contours, and the showing that the community is covered."""

from __future__ import annotations

import numpy as np
from qgis.PyQt.QtCore import QRectF

from ...core.contours.contour import rings_of
from ...core.contours.facility import Facility
from ...core.geometry import polygons
from ...core.study import Study
from ...layers.contours.styles import BOUNDARY_TITLE
from .. import facility_tables, facility_text
from ..drawing.legend import add_legend
from ..drawing.map_item import map_boxes
from ..pages import Pages
from ..words.filing import all_filed
from ..words.statement import not_given, stand_ins
from . import looks
from .figure import Cartographer, Subject, view_of


def add_coverage(
    pages: Pages, study: Study, cartographer: Cartographer, proposed: tuple[float, float] | None = None
) -> None:
    """Draws the contours of a study. If that is of an allotment site, `proposed` is where the station would stand."""
    facility = study.facility
    if facility is None or not facility.contours:
        return
    pages.new_page()
    title = "Coverage of the community" if facility.showing else "Predicted coverage"
    pages.heading("Coverage from the allotment site" if proposed else title)
    box, side = map_boxes(pages)
    paths = [one.path for one in facility.contours]
    if facility.community:
        paths += [rings_of(part)[0] for part in polygons(facility.community.place.beside(study.proposal.lon))]
    assumed, marks = stand_ins(facility), looks.marks(study.proposal.point)
    caption = f"Contours assuming {assumed}" if assumed else "Predicted contours"
    if proposed:
        caption = f"Contours at the class maximum, {assumed}"
        marks = looks.marks(proposed, (study.proposal.point, "Allotment site", "Allotment site", looks.point_marker()))
        paths.append(np.array([proposed[::-1]]))
    maps = [(view_of(paths, box), caption + (", estimated without terrain" if facility.is_estimate else ""))]
    shown = cartographer.draw(pages, [marks, _contours(facility)], maps)
    legend_mm = add_legend(pages, shown, QRectF(side.x(), side.y(), side.width(), 40), 1)
    with pages.back_on(pages.page, side.y() + legend_mm + 4), pages.column(side.x(), side.width()):
        pages.add_table(facility_tables.coverage(facility))
        pages.y += 1.5
        for text in all_filed(["" if proposed else not_given(facility), *facility_text.coverage_lines(facility)]):
            pages.paragraph(text, 8.5, after_mm=1.5)


def _contours(facility: Facility) -> Subject:
    service, *inner = facility.contours
    drawn = [
        (one.polygon, f"Community contour, {one.label}", one.level.label, looks.outline(looks.OURS, True))
        for one in inner
    ]
    drawn.append((service.polygon, f"Service contour, {service.label}", service.level.label, looks.outline(looks.OURS)))
    if facility.community:
        town = looks.outline(looks.THEIRS, fill="163,74,0,70", width_mm=0.25)
        drawn.append((facility.community.place.outline, BOUNDARY_TITLE, "", town))
    return looks.shapes(*drawn)
