"""The layers of an exhibit's maps. They are the exhibit's own, so the project's view does not change it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from qgis.core import QgsFeatureRequest, QgsMapLayer, QgsVectorLayer

from ..core import communities, geography, geometry
from ..core.distance import distance_km
from ..core.rings import circle, study_rings
from ..core.states import STATE_NAMES
from ..core.study import Study
from ..core.vocabulary import CANADA, LPFM, MEXICO
from ..layers import base_map, compat, rows, schemas
from ..layers.contours.styles import style_outline
from ..layers.contours.tables import CONTOURS, facility_rows
from ..layers.schemas import Row, Schema
from ..layers.styles import STYLES
from ..layers.symbols import marker, point_labels, set_labels, set_rules, text_format
from .content import Section

_TOWNS = Schema("towns", "Towns", compat.POINT, {"name": str})
_COMMUNITY = Schema("community", "Community", compat.MULTIPOLYGON, {"name": str})
_BORDERS = base_map.LINES._replace(table="borders", title="Borders")
_MOST_TOWNS = 10
LayerMaker = Callable[[Schema, Sequence[Row]], QgsVectorLayer]


class MapLayers(NamedTuple):
    """Each from the top down."""

    results: list[QgsVectorLayer]
    reference: list[QgsVectorLayer]
    ground: list[QgsMapLayer]


def map_layers(
    section: Section, reach_km: float, at_table_figure: bool, base_layers: Sequence[QgsMapLayer], make: LayerMaker
) -> MapLayers:
    """`reach_km` is from the site to the corner of the larger map."""
    study, site = section.study, section.study.proposal

    def layer(schema: Schema, content: Sequence[Row], style: Callable[[QgsVectorLayer], None]) -> list[QgsVectorLayer]:
        if not content:
            return []
        made = make(schema, content)
        style(made)
        return [made]

    results = (
        (schemas.CHECKED_SITES, [rows.site_row(site._replace(name="Proposed site"), rows.check_values(study))]),
        (schemas.NEAREST, [rows.nearest_row(section.nearest, site.name)] if section.nearest else []),
        (schemas.FINDINGS, rows.finding_rows(study)),
        (schemas.RINGS, [rows.ring_row(ring, site.name, at_table_figure) for ring in study_rings(study)]),
        (CONTOURS.schema, facility_rows("Proposed site", study.facility)),
        (schemas.AREAS, rows.area_rows(section.area, section.area.shades) if section.area else []),
    )
    reference = [
        *layer(_COMMUNITY, _outline_rows(study), style_outline),
        *layer(_TOWNS, _town_rows(study, reach_km), _style_towns),
        *layer(
            base_map.LINES, [] if site.service == LPFM else base_map.zone_rows((site.band,)), base_map.style_zone_lines
        ),
        *layer(_BORDERS, base_map.line_rows("borders", {CANADA: CANADA, MEXICO: MEXICO}), base_map.style_borders),
    ]
    outline = circle(site.lat, site.lon, reach_km)
    states = base_map.state_rows((*outline.min(axis=0), *outline.max(axis=0)))
    land_colour = "0,0,0,0" if base_layers else "white"
    reference += layer(base_map.STATES, states, lambda made: base_map.style_land(made, colour=land_colour))
    neighbours = [] if base_layers else base_map.neighbour_rows()
    return MapLayers(
        [made for schema, content in results for made in layer(schema, content, STYLES[schema.table])],
        reference,
        [*base_layers, *layer(base_map.NEIGHBOURS, neighbours, base_map.style_neighbours)],
    )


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


def _style_towns(layer: QgsVectorLayer) -> None:
    set_rules(layer, [("Town", "", marker("square", "#777777", "#777777", 1.0))])
    set_labels(layer, point_labels("name", text_format(6.5, "#666666", halo=True), 2, 0.8))


def _town_rows(study: Study, reach_km: float) -> list[Row]:
    """The Census list has no populations, so towns rank by how many stations they have; then they are spread out."""
    site = study.proposal
    licensed = Counter((one.state, one.community) for one in study.rulebook.stations.records)
    weight: Counter[tuple[str, str]] = Counter()
    states = [
        code for code in STATE_NAMES if geography.state_distance_km(code, site.lat, site.lon, reach_km) is not None
    ]
    for (state, name), count in licensed.items():
        if state in states:
            weight[state, communities.name_key(name)] += count
    weight[site.state, communities.name_key(site.community)] += len(licensed)
    ranked = [
        (-weight[state, key], place.kind != "city", km, place)
        for state in states
        for key, places in communities.in_state(state).items()
        for place in places
        if (weight[state, key] or place.kind == "city")
        and (km := distance_km(site.lat, site.lon, *place[3:])) < 0.8 * reach_km
    ]
    chosen: list[communities.Community] = []
    for *_, place in sorted(ranked):
        if len(chosen) < _MOST_TOWNS and all(distance_km(*place[3:], *other[3:]) > reach_km / 4.5 for other in chosen):
            chosen.append(place)
    return [Row((place.name,), (place.lat, place.lon)) for place in chosen]
