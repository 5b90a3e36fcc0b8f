"""The ground that must be empty for a waiver or a showing of no population, over a map that shows its buildings."""

from __future__ import annotations

from typing import NamedTuple

from qgis.PyQt.QtCore import QRectF
from shapely.geometry.base import BaseGeometry

from ...core import geometry
from ...core.contours.contour import rings_of
from ...core.errors import Progress, no_progress
from ...core.rules.claim_kinds import NO_POPULATION
from ...core.study import Study
from ..backdrop import Backdrop, Backdrops, Square
from ..drawing.legend import add_legend
from ..drawing.map_item import View, map_boxes
from ..pages import Pages
from ..words import showings, waivers
from ..words.filing import filed
from ..words.spacings import claim_on
from . import looks
from .figure import Cartographer, view_of

_TITLE = "Map of the area of interference"
_LEAST_HALF_KM = 0.06
_JUDGE = (
    "The study does not find buildings, roads or people. The applicant judges them, from this map and on the ground."
)
_MAY_LACK = "A map or a photograph may lack buildings that are there now."
_OVERLAP = "The site is outside the protected contour of {}, so the overlap is the area of interference."


class _Ground(NamedTuple):
    shape: BaseGeometry
    title: str
    explained: str


def _grounds(study: Study) -> list[_Ground]:
    """The widest zone, which holds the others; and each overlap that is claimed to be empty and has no zone."""
    found = []
    if largest := waivers.governing(waivers.waivers(study)):
        finding, zone = largest
        title = f"Zone of interference, {zone.widest_whole_m} m" + (", worst case" if zone.lacks else "")
        found.append(_Ground(zone.outline, title, waivers.seen_from_above(finding, zone)))
    for finding, protection in showings.by_contours(study):
        claim, gap, name = claim_on(finding), protection.tightest, finding.station.label
        if claim and claim.kind == NO_POPULATION and not finding.zone and protection.is_drawn and gap.overlap_km2:
            title = f"Overlap with {name}{showings.worst_case(protection)}"
            found.append(_Ground(gap.overlap, title, _OVERLAP.format(name)))
    return found


def _square(grounds: list[_Ground]) -> Square:
    paths = [rings_of(part)[0] for one in grounds for part in geometry.polygons(one.shape)]
    return Square(*view_of(paths, QRectF(0, 0, 1, 1), _LEAST_HALF_KM)[:3])


def backdrop_of(study: Study, backdrops: Backdrops, progress: Progress = no_progress) -> Backdrop:
    """The picture under the study's area of interference. With no such area it has neither picture nor problem."""
    grounds = _grounds(study)
    return backdrops.of(_square(grounds), progress) if grounds else Backdrop()


def add_zone_map(pages: Pages, study: Study, backdrop: Backdrop, cartographer: Cartographer) -> None:
    """Draws the map. With no picture it says why, and draws nothing: an outline on white would show nothing."""
    grounds = _grounds(study)
    if backdrop.picture is None:
        pages.chapter(_TITLE, [filed(backdrop.problem)] if backdrop.problem else [])
        return
    pages.new_page()
    pages.heading(_TITLE)
    box, side = map_boxes(pages)
    box.setWidth(min(box.width(), box.height()))
    box.setHeight(box.width())
    outlines = looks.shapes(*((one.shape, one.title, "", looks.outline(looks.FAULT, width_mm=0.7)) for one in grounds))
    view, caption = (
        View(*_square(grounds), box),
        f"Over {'the street map' if backdrop.is_street_map else backdrop.name}",
    )
    shown = cartographer.draw_over(
        pages, [looks.marks(study.proposal.point, is_named=False), outlines], view, caption, backdrop
    )
    legend_mm = add_legend(pages, shown, QRectF(side.x(), side.y(), side.width(), 40), 1)
    with pages.back_on(pages.page, side.y() + legend_mm + 4), pages.column(side.x(), side.width()):
        for text in (*(one.explained for one in grounds), _JUDGE, _MAY_LACK):
            pages.paragraph(text, 8.5, after_mm=1.5)
