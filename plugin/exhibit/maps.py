"""The map page: the whole study, a closer look at the site, and a legend."""

from __future__ import annotations

import math
from collections.abc import Sequence

from qgis.core import QgsMapLayer
from qgis.PyQt.QtCore import QRectF

from ..core.distance import distance_km
from ..core.rings import study_rings
from ..core.vocabulary import CLEAR
from .content import Section
from .drawing.legend import add_legend_below
from .drawing.map_item import View, add_credit, add_map, inset_of, map_boxes
from .map_layers import LayerMaker, keep_only_shown, map_layers
from .pages import Pages
from .words.spacings import has_distance_rule

_CLOSEST_KM, _FARTHEST_CLOSE_KM = 1.5, 45.0


def add_map_page(
    pages: Pages, section: Section, at_table_figure: bool, base_layers: Sequence[QgsMapLayer], make: LayerMaker
) -> list[QgsMapLayer]:
    """Fills the rest of the page with the maps of the separations. Returns their layers, which must be kept alive."""
    point, (box, side) = section.study.proposal.point, map_boxes(pages)
    whole = View(*point, _half_height_km(section, box), box)
    close = View(*point, min(_close_half_height_km(section), whole.half_km), inset_of(side))
    layers = map_layers(section, whole.reach_km, at_table_figure, base_layers, make)
    own = [*layers.results, *layers.area, *layers.reference]
    shown = [layer for layer in own if keep_only_shown(layer, whole.features)]
    edge = "at the tables' figures" if at_table_figure else "where the rounded distance passes"
    searched = f"; area to locate searched to {section.area.radius_km:g} km" if section.area else ""
    subject = f"Separation rings, drawn {edge}" if study_rings(section.study) else "The site and the stations studied"
    add_map(pages, whole, f"{subject}{searched}", [*shown, *layers.ground])
    closer = [*layers.results, *layers.fully_spaced, *layers.reference]
    add_map(pages, close, "The site against the nearest arcs", [*closer, *layers.ground])
    add_legend_below(pages, shown, side)
    add_credit(pages, box, layers.ground)
    return [*own, *layers.fully_spaced, *layers.ground]


def _half_height_km(section: Section, box: QRectF) -> float:
    """The main map's reach above the site: enough for each listed station, an arc of its ring, and the area."""
    aspect, site = box.width() / box.height(), section.study.proposal
    needs = [30.0]
    for finding in section.study.findings:
        angle = math.radians(finding.azimuth)
        needs.append(
            max(finding.distance_km, -1.1 * finding.margin_km)
            * max(abs(math.cos(angle)), abs(math.sin(angle)) / aspect)
        )
    if section.area:
        needs.append(
            section.area.radius_km + distance_km(*site.point, section.area.origin.lat, section.area.origin.lon)
        )
    return max(needs) * 1.14


def _close_half_height_km(section: Section) -> float:
    """The close-up's reach: enough to show the arc that decides the verdict, or failing that the nearest one."""
    study = section.study
    ringed = list(filter(has_distance_rule, study.findings))
    gaps = [abs(finding.margin_km) for finding in ringed]
    deciding = [abs(one.margin_km) for one in ringed if one.verdict == study.verdict != CLEAR or one.is_short_spaced]
    gap = next((km for km in sorted(deciding) if km < _FARTHEST_CLOSE_KM), min(gaps, default=10.0))
    return max(_CLOSEST_KM, 1.5 * gap + 0.7 if gap < _FARTHEST_CLOSE_KM else 1.15 * gap)
