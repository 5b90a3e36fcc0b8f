"""The layers of an exhibit's maps. They are the exhibit's own, so the project's view does not change it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from qgis.core import (
    QgsFeatureRequest,
    QgsMapLayer,
    QgsMarkerSymbol,
    QgsProperty,
    QgsVectorLayer,
)

from ..core import geometry
from ..core.rings import circle, study_rings
from ..core.siting import COMMUNITY_LIMIT, FULLY_SPACED, Area
from ..core.study import Study
from ..core.vocabulary import LPFM
from ..layers import base_map, compat, rows, schemas
from ..layers.contours.styles import style_outline
from ..layers.map import focus
from ..layers.map.edges import EDGES, edge_rows
from ..layers.map.marks import MARKS, mark_rows
from ..layers.schemas import Row, Schema
from ..layers.styles import STYLES
from ..layers.symbols import marker, point_labels, set_labels, set_rules, text_format
from . import excused
from .content import Section
from .drawing.opaque import make_lines_opaque

_SITE = Schema("site", "Proposed site", compat.POINT, {"name": str})
_COMMUNITY = Schema("community", "Community", compat.MULTIPOLYGON, {"name": str})
_MOST_CURVED, _MOST_NAMED = 12, 24  # rings
_SHORTEST_NAMED_MM = 12.0  # of an edge of the area to locate, on paper
LayerMaker = Callable[[Schema, Sequence[Row]], QgsVectorLayer]


class MapLayers(NamedTuple):
    """The layers of the map page in groups, each from the top down."""

    results: list[QgsVectorLayer]
    reference: list[QgsVectorLayer]
    ground: list[QgsMapLayer]
    area: Sequence[QgsVectorLayer] = ()  # beneath the results
    fully_spaced: Sequence[QgsVectorLayer] = ()  # all of the area that a close-up shows


def map_layers(
    section: Section, reach_km: float, at_table_figure: bool, base_layers: Sequence[QgsMapLayer], make: LayerMaker
) -> MapLayers:
    """The layers of a site's map page. `reach_km` is from the site to the corner of the larger map."""
    study, site, area = section.study, section.study.proposal, section.area
    rings = study_rings(study)

    def drawn(*tables: tuple[Schema, Sequence[Row]]) -> list[QgsVectorLayer]:
        return [made for schema, content in tables for made in styled(make, schema, content, _on_paper(schema, study))]

    results = drawn(
        (MARKS, [row for row in mark_rows(site, study.rulebook.stations, True) if row.values[1]]),
        (schemas.NEAREST, [rows.nearest_row(section.nearest, site.name)] if section.nearest else []),
        (schemas.FINDINGS, rows.finding_rows(study)),
        (schemas.RINGS, rows.ring_rows(rings, site.name, at_table_figure)),
    )
    zones = [] if site.service == LPFM else base_map.zone_rows((site.band,))
    return MapLayers(
        [*styled(make, _SITE, [Row(("Proposed site",), site.point)], _style_site), *results],
        [
            *styled(make, _COMMUNITY, _outline_rows(study), style_outline),
            *styled(make, base_map.LINES, zones, base_map.style_zone_lines),
        ],
        base_map_layers(site.point, reach_km, base_layers, make),
        drawn((EDGES, edge_rows(study.rulebook, area, rings)), (schemas.AREAS, _shade_rows(area))),
        drawn((schemas.AREAS, rows.area_rows(area, [FULLY_SPACED]) if area else [])),
    )


def _shade_rows(area: Area | None) -> list[Row]:
    """The area's shades. Over hills the limit of coverage is in hundreds of pieces, so only an estimate is drawn."""
    if area is None:
        return []
    return rows.area_rows(area, [one for one in area.shades if one != COMMUNITY_LIMIT or not area.settling_limit])


def base_map_layers(
    middle: tuple[float, float], reach_km: float, base_layers: Sequence[QgsMapLayer], make: LayerMaker
) -> list[QgsMapLayer]:
    """The base map, from the top down. The user's own `base_layers` take the place of its land and water."""
    outline = circle(*middle, reach_km)
    (west, south), (east, north) = outline.min(axis=0).tolist(), outline.max(axis=0).tolist()
    found: list[QgsMapLayer] = []
    for schema, style in base_map.GROUND:
        if not base_layers or schema.geometry != compat.MULTIPOLYGON:
            on_paper = partial(base_map.style_states, colour="white") if schema is base_map.STATES else style
            found += styled(make, schema, base_map.ground_rows(schema, (west, south, east, north)), on_paper)
    return [*found, *base_layers]


def styled(
    make: LayerMaker, schema: Schema, content: Sequence[Row], style: Callable[[QgsVectorLayer], None]
) -> list[QgsVectorLayer]:
    if not content:
        return []
    made = make(schema, content)
    style(made)
    make_lines_opaque(made)
    return [made]


def _on_paper(schema: Schema, study: Study) -> Callable[[QgsVectorLayer], None]:
    def style(layer: QgsVectorLayer) -> None:
        STYLES[schema.table](layer)
        if schema is schemas.RINGS:
            excused.key_rings(layer, study)
            if layer.featureCount() > _MOST_CURVED:
                _thin_labels(layer.labeling())
        elif schema is EDGES:
            _name_long_edges(layer)
        elif schema is schemas.FINDINGS:
            excused.key_stations(layer, study)
            focus.tell(layer, focus.REPEATS, focus.repeats([one.station for one in study.findings]))

    return style


def _thin_labels(labeling: Any) -> None:
    """Labels only the tightest rings, in straight type. Curved labels take minutes to place among dozens of rings."""
    for provider in labeling.subProviders():
        labels = labeling.settings(provider)
        labels.placement = compat.PARALLEL_LABELS
        is_named = QgsProperty.fromExpression(f"$id <= {_MOST_NAMED}")
        labels.dataDefinedProperties().setProperty(compat.LABEL_PROPERTY.Show, is_named)
        labeling.setSettings(labels, provider)


def _name_long_edges(layer: QgsVectorLayer) -> None:
    """Labels only the edges that are long on paper. The names of a small area's short edges would hide it."""
    labels = layer.labeling().settings()
    is_long = f'coalesce("length_km" * 1e6 / @map_scale >= {_SHORTEST_NAMED_MM}, true)'
    labels.dataDefinedProperties().setProperty(compat.LABEL_PROPERTY.Show, QgsProperty.fromExpression(is_long))
    set_labels(layer, labels)


def site_marker() -> QgsMarkerSymbol:
    """The star that marks the proposed site on paper, whatever the verdict."""
    return marker("star", "black", "white", 5.0, 0.2)


def _style_site(layer: QgsVectorLayer) -> None:
    set_rules(layer, [("Proposed site", "", site_marker())])
    set_labels(layer, point_labels("name", text_format(9, bold=True, halo=True), 10, 3.0))


def keep_only_shown(layer: QgsVectorLayer, view: QgsFeatureRequest) -> bool:
    """Drops the legend entries that nothing in the view uses, and says whether any are left."""
    root = layer.renderer().rootRule()
    for rule in list(root.children()):
        request = QgsFeatureRequest(view)
        if rule.filterExpression():
            request.setFilterExpression(rule.filterExpression())
        if rule.isElse() or not any(True for _ in layer.getFeatures(request)):
            root.takeChild(rule)  # removeChild frees the rule behind its Python wrapper's back on 3.22
    return bool(root.children())


def _outline_rows(study: Study) -> list[Row]:
    community = study.facility.community if study.facility else None
    return [Row((community.place.label,), bytes(geometry.within_180(community.place.outline).wkb))] if community else []
