"""Styles of stations, sites and results. Nothing is told by colour alone."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from qgis.core import (
    QgsFeature,
    QgsFillSymbol,
    QgsLinePatternFillSymbolLayer,
    QgsPalLayerSettings,
    QgsSimpleLineSymbolLayer,
    QgsSymbol,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ..core import channels
from ..core import vocabulary as words
from ..core.rings import FLOOR
from ..core.siting import COMMUNITY_LIMIT, CONTOUR_ONLY, FULLY_SPACED, NEEDS_REVIEW, NOT_COVERING
from ..core.vocabulary import CLEAR, MET, NOT_ESTABLISHED, NOT_MET, REQUESTED, REVIEW, SHORT
from . import compat, schemas
from .contours.styles import limit_symbol, style_contours, style_outline
from .map import focus
from .map.edges import EDGES, style_edges
from .map.fringe import fringe_symbol
from .map.marks import MARKS, style_marks
from .protection.layer import style_protection
from .symbols import (
    FLOOR_COLOUR,
    QUIET_COLOUR,
    VERDICT_COLOURS,
    fill_symbol,
    keep_labels_off,
    line_labels,
    marker,
    point_labels,
    set_categories,
    set_expression,
    set_label_rules,
    set_labels,
    set_rules,
    text_format,
    tip_field,
)

RING_COLOURS = {**VERDICT_COLOURS, CLEAR: QUIET_COLOUR}
RING_WIDTHS_MM = {SHORT: 0.9, REVIEW: 0.55, CLEAR: 0.25}
# Legend label, the relations it stands for, and the dash pattern in millimetres.
_PATTERNS: tuple[tuple[str, tuple[str, ...], tuple[float, ...]], ...] = (
    ("co-channel", (channels.CO,), ()),
    ("first adjacent", (channels.FIRST, channels.ADJACENT), (4.5, 1.5)),
    ("2nd or 3rd adjacent", (channels.SECOND, channels.THIRD), (1.2, 1.2)),
    ("IF", (channels.IF,), (5, 1.1, 1, 1.1)),
)
_OTHER_PATTERN = (5, 1, 0.9, 1, 0.9, 1)
_SERVICE_MARKERS = (
    ("FM", (words.FM,), "circle", "#2166ac", 2.0),
    ("LPFM", (words.LPFM,), "diamond", "#35978f", 2.0),
    ("FM translator or booster", (words.FM_TRANSLATOR, words.FM_BOOSTER), "circle", "#9ab8d4", 1.2),
    ("Full-power TV", words.FULL_POWER_TV, "square", "#762a83", 2.0),
    ("Class A TV", (words.CLASS_A,), "pentagon", "#9970ab", 2.0),
    ("Low-power TV", (words.LPTV,), "square", "#c9b3d4", 1.2),
)
_STATION_LABEL_SCALE, _UNRELATED_LABEL_SCALE = 1_000_000, 120_000
_MINOR_STATION_SCALE = 2_000_000
_IS_LINE = '"fringe_km" IS NULL'
# A floor runs beside its station's ring, and is named only where the map is close enough to have room for both.
_IS_NAMED = f"""{_IS_LINE} AND "repeated" IS NULL AND ("edge" <> '{FLOOR}' OR "radius_km" * 1e6 / @map_scale > 30)"""
RING_RULES = "broadcast_spacing/ring_rules"
_RING_STYLE = "2: "  # the labels of an earlier style would name each fringe


def _one_of(field: str, values: tuple[str, ...]) -> str:
    return f""""{field}" IN ({", ".join(f"'{value}'" for value in values)})"""


def _by_verdict(values: dict[str, str] | dict[str, int]) -> str:
    cases = " ".join(f"WHEN \"verdict\" = '{verdict}' THEN '{value}'" for verdict, value in values.items())
    return f"CASE {cases} END"


def style_stations(layer: QgsVectorLayer) -> None:
    licensed, inactive = f"\"status\" = '{words.LICENSED}'", f"\"status\" = '{words.INACTIVE}'"
    rules: list[tuple[str, str, QgsSymbol]] = []
    for label, services, shape, colour, size in _SERVICE_MARKERS:
        symbol = marker(shape, colour, colour, size * 0.8)
        symbol.setOpacity(0.7)  # they are the background to a study
        set_expression(symbol.symbolLayer(0), compat.FILL_COLOUR, f"if({licensed}, '{colour}', 'white')")
        rules.append((label, f"{_one_of('service', services)} AND NOT {inactive} AND {focus.IS_RELATED}", symbol))
    rules.append(("Hollow: permit, application or allotment", "FALSE", marker("circle", "white", "#2166ac", 2.0)))
    unrelated = marker("circle", "#b9c2cb", "#b9c2cb", 0.7, 0.0)
    rules.append(("On an unrelated channel", f"NOT {focus.IS_RELATED}", unrelated))
    rules.append(("Auxiliary or inactive", "ELSE", marker("cross2", "#999999", "#999999", 1.2)))
    set_rules(layer, rules)
    # Thousands of secondary stations would bury a regional map.
    for rule in layer.renderer().rootRule().children():
        if rule.symbol().size() < 1.5:
            rule.setMinimumScale(_MINOR_STATION_SCALE)
    is_named = f"NOT {focus.IS_IN_STUDY} AND ({focus.IS_RELATED} OR @map_scale < {_UNRELATED_LABEL_SCALE})"
    name = f"""if({is_named}, concat("call_sign", ' ', "channel", "class"), NULL)"""
    labels = point_labels(name, text_format(7, "#6b7f94", halo=True), 1, 1.2)
    labels.isExpression, labels.scaleVisibility, labels.minimumScale = True, True, _STATION_LABEL_SCALE
    labels.obstacleSettings().setIsObstacle(False)
    set_labels(layer, labels)
    layer.setDisplayExpression('"call_sign"')
    tip = tip_field
    status = tip("status").replace('"status"', """if("fcc_status" = 'MOD', 'modification', "status")""")
    layer.setMapTipTemplate(
        f"<b>{tip('call_sign')}</b> {tip('service')} {tip('channel')}{tip('class')}, {status}<br>"
        f"{tip('community')}, {tip('state')}<br>{tip('licensee')}<br>"
        f"Facility {tip('facility_id')}, {tip('file_number')}"
        f"<br>Source: {tip('source')}"
    )


_SITE_LOOKS = {  # by field and value: a shape, and the verdict whose colour it has
    "outcome": {
        NOT_MET: ("triangle", SHORT),
        NOT_ESTABLISHED: ("diamond", REVIEW),
        REQUESTED: ("star", REVIEW),
        MET: ("star", CLEAR),
    },
    "verdict": {SHORT: ("triangle", SHORT), REVIEW: ("diamond", REVIEW), CLEAR: ("star", CLEAR)},
}


def style_sites(layer: QgsVectorLayer) -> None:
    """Styles sites by outcome, or by verdict if they have none. The site in hand is larger, and its name is bold."""
    field = next((name for name in _SITE_LOOKS if {name, "verdict"} <= set(layer.fields().names())), None)
    rules: list[tuple[str, str, QgsSymbol]] = []
    if field:
        for word, (shape, verdict) in _SITE_LOOKS[field].items():
            symbol = marker(shape, VERDICT_COLOURS[verdict], "black", 5.2, 0.2)
            set_expression(symbol.symbolLayer(0), compat.MARKER_SIZE, f"if({focus.IS_IN_HAND}, 5.2, 3.2)")
            rules.append((f"Site: {word}", f"\"{field}\" = '{word}'", symbol))
        layer.setMapTipTemplate(f"<b>{tip_field(field)}</b><br>{tip_field('limiting')}")
    set_rules(layer, [*rules, ("Site: not checked", "ELSE", marker("circle", "#666666", "white", 3.5, 0.4))])
    if "name" in layer.fields().names():
        in_hand = point_labels("name", text_format(9, bold=True, halo=True), 10, 5.2)
        other = point_labels("name", text_format(7.5, "#333333", halo=True), 6, 2.0)
        keep_labels_off(in_hand)
        set_label_rules(layer, [(focus.IS_IN_HAND, in_hand), (f"NOT {focus.IS_IN_HAND}", other)])


def style_findings(layer: QgsVectorLayer) -> None:
    looks = (
        ("Station: short", SHORT, marker("circle", RING_COLOURS[SHORT], RING_COLOURS[SHORT], 3.2, 0.5)),
        ("Station: review", REVIEW, marker("square", RING_COLOURS[REVIEW], RING_COLOURS[REVIEW], 2.8, 0.5)),
        ("Station: clear", CLEAR, marker("circle", "white", RING_COLOURS[CLEAR], 2.2, 0.5)),
    )
    set_categories(layer, "verdict", looks)
    labels = point_labels(f'if({focus.IS_REPEAT}, NULL, "label")', text_format(8, bold=True, halo=True), 7, 2.4)
    labels.isExpression = True
    _prioritise(labels, {SHORT: 9, REVIEW: 7, CLEAR: 5})
    set_labels(layer, labels)
    layer.setMapTipTemplate(
        f"<b>{tip_field('label')}</b>: {tip_field('verdict')}, {tip_field('rule')}<br>{tip_field('note')}"
    )


def _prioritise(labels: QgsPalLayerSettings, priorities: dict[str, int], colour: str = "{}") -> None:
    """Colours and ranks labels by verdict. `colour` is an expression with {} for the verdict's own."""
    by_verdict = _by_verdict({**RING_COLOURS, CLEAR: "#3c5268"})
    set_expression(labels, compat.LABEL_PROPERTY.Color, colour.format(by_verdict))
    set_expression(labels, compat.LABEL_PROPERTY.Priority, _by_verdict(priorities))


def relation_title(relation: str) -> str:
    """What a legend calls the rings of this relation."""
    return next((title for title, relations, _ in _PATTERNS if relation in relations), "other relation")


def dash_pattern(relation: str) -> tuple[float, ...]:
    return next((dashes for _, relations, dashes in _PATTERNS if relation in relations), _OTHER_PATTERN)


def _ring_symbol(colour: str, width_mm: float, dashes: tuple[float, ...], tint: int = 0) -> QgsFillSymbol:
    fill = QColor(colour)
    symbol = fill_symbol(f"{fill.red()},{fill.green()},{fill.blue()},{tint}" if tint else "")
    line = QgsSimpleLineSymbolLayer(fill, width_mm)
    line.setPenCapStyle(Qt.PenCapStyle.FlatCap)
    if dashes:
        line.setUseCustomDashPattern(True)
        line.setCustomDashVector(list(dashes))
    symbol.appendSymbolLayer(line)
    return symbol


def style_rings(layer: QgsVectorLayer, features: Iterable[QgsFeature] | None = None) -> None:
    """Styles rings: weight and colour tell the verdict, dashes the relation. The legend lists only those held."""
    rings = layer.getFeatures() if features is None else features
    kinds = {(one["verdict"], one["relation"], one["edge"] == FLOOR, bool(one["fringe_km"])) for one in rings}
    held = sorted({(verdict, dash_pattern(relation)) for verdict, relation, *others in kinds if not any(others)})
    has_floor, has_fringe = (any(kind[index] for kind in kinds) for index in (2, 3))
    signature, before = f"{_RING_STYLE}{held, has_floor, has_fringe}", str(layer.customProperty(RING_RULES, ""))
    if before == signature:
        return
    known = tuple(relation for _, relations, _ in _PATTERNS for relation in relations)
    patterns = [(label, _one_of("relation", relations), dashes) for label, relations, dashes in _PATTERNS]
    patterns.append(("other relation", f"NOT {_one_of('relation', known)}", _OTHER_PATTERN))
    # Where hundreds of rings overlap, their tints would add up to a blot.
    tint = 6 if layer.featureCount() <= 60 else 3
    rules: list[tuple[str, str, QgsSymbol]] = [
        (
            f"{verdict.capitalize()}: {label}",
            f"\"verdict\" = '{verdict}' AND \"edge\" <> '{FLOOR}' AND {_IS_LINE} AND {relation_filter}",
            _ring_symbol(RING_COLOURS[verdict], RING_WIDTHS_MM[verdict], dashes, tint if verdict == SHORT else 0),
        )
        for verdict in (SHORT, REVIEW, CLEAR)
        for label, relation_filter, dashes in patterns
        if (verdict, dashes) in held
    ]
    if has_floor:
        rules.append(("73.215 minimum", f"\"edge\" = '{FLOOR}'", _ring_symbol(FLOOR_COLOUR, 0.3, (9, 1.2, 2, 1.2))))
    if has_fringe:
        rules.append(("Review: outside a treaty ring", f"NOT {_IS_LINE}", fringe_symbol()))
    set_rules(layer, rules)
    if not (layer.labelsEnabled() and before.startswith(_RING_STYLE)):
        set_labels(layer, arc_labels())
        layer.setMapTipTemplate(f"<b>{tip_field('label')}</b><br>{tip_field('relation')}, {tip_field('rule')}")
    layer.setCustomProperty(RING_RULES, signature)


def arc_labels() -> QgsPalLayerSettings:
    labels = line_labels(f'if({_IS_NAMED}, "label", NULL)', text_format(8, halo=True), compat.CURVED_LABELS, 0.9)
    labels.lineSettings().setPlacementFlags(compat.EITHER_SIDE_OF_LINE)
    # As a line: a polygon is cut to the map first, and its label could land on the map's edge.
    labels.geometryGenerator, labels.geometryGeneratorEnabled = "boundary($geometry)", True
    labels.geometryGeneratorType = compat.LINE_GEOMETRY
    # Or the names of rings that lie together would all crowd the same side.
    set_expression(labels, compat.LABEL_PROPERTY.LineAnchorPercent, '0.2 + 0.06 * (coalesce("channel", 0) * 4 % 11)')
    _prioritise(labels, {SHORT: 8, REVIEW: 6, CLEAR: 4}, f"if(\"edge\" = '{FLOOR}', '{FLOOR_COLOUR}', {{}})")
    return labels


def style_areas(layer: QgsVectorLayer) -> None:
    def shade(fill: str, outline: str, hatch_angle: float | None) -> QgsFillSymbol:
        symbol = fill_symbol(fill, outline, 0.25)
        if hatch_angle is not None:
            hatch = QgsLinePatternFillSymbolLayer()
            hatch.setLineAngle(hatch_angle)
            hatch.setDistance(1.6)
            hatch.setLineWidth(0.12)
            hatch.setColor(QColor(outline))
            symbol.appendSymbolLayer(hatch)
        return symbol

    looks = (
        ("Fully spaced", FULLY_SPACED, shade("46,170,110,85", VERDICT_COLOURS[CLEAR], None)),
        ("Needs review", NEEDS_REVIEW, shade("240,190,70,60", VERDICT_COLOURS[REVIEW], 0)),
        ("Open only under 73.215", CONTOUR_ONLY, shade("150,110,200,28", "#9b7cc4", 45)),
        ("Community not covered", NOT_COVERING, shade("140,160,150,40", "#8fa89b", 135)),
        ("Coverage limit (cautious)", COMMUNITY_LIMIT, limit_symbol()),
    )
    set_categories(layer, "shade", looks)


def style_nearest(layer: QgsVectorLayer) -> None:
    set_rules(layer, [("Nearest fully spaced point", "", marker("cross", "black", "black", 3.6, 0.6))])


STYLES: dict[str, Callable[[QgsVectorLayer], None]] = {
    schemas.STATIONS.table: style_stations,
    "added_stations": style_stations,
    "contours": style_contours,
    "community": style_outline,
    "protection": style_protection,
    schemas.SITES.table: style_sites,
    schemas.FINDINGS.table: style_findings,
    schemas.RINGS.table: style_rings,
    schemas.AREAS.table: style_areas,
    schemas.NEAREST.table: style_nearest,
    MARKS.table: style_marks,
    EDGES.table: style_edges,
}
