"""The layer of contour protection: the contours that must stay apart, their overlap, and a zone of interference."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from shapely.geometry.base import BaseGeometry

from ...core import geometry
from ...core.contours.contour import Contour
from ...core.finding import Finding
from ...core.vocabulary import SHORT
from .. import compat
from ..contours.styles import INTERFERING_COLOUR, SERVICE_COLOUR, edge_labels, outline_symbol
from ..schemas import Field, Row, declared, rounded
from ..symbols import VERDICT_COLOURS, fill_symbol, set_labels, set_rules, tip_field

PROTECTED, INTERFERING, OVERLAP, WAIVER = "protected", "interfering", "overlap", "waiver"
WAIVER_COLOUR = "#d9640a"
PART_COLOURS = {
    PROTECTED: SERVICE_COLOUR,
    INTERFERING: INTERFERING_COLOUR,
    OVERLAP: VERDICT_COLOURS[SHORT],
    WAIVER: WAIVER_COLOUR,
}


class Part(NamedTuple):
    kind: str
    label: str
    finding: Finding
    shape: BaseGeometry  # in degrees that may run past 180
    contour: Contour | None = None
    margin_km: float | None = None


PROTECTION = declared(
    "protection",
    "Contour protection",
    compat.MULTIPOLYGON,
    Field("kind"),
    Field("label"),
    Field("station", str, "finding.station.label"),
    Field("field_dbu", float, lambda one: one.contour and one.contour.level.dbu),
    Field("curve", str, lambda one: one.contour and one.contour.level.curve),
    Field("contour_margin_km", float, lambda one: rounded(one.margin_km, 3)),
    Field("site", str, "finding.proposal.name"),
)


def part_row(part: Part) -> Row:
    return PROTECTION.row(part, bytes(geometry.within_180(part.shape).wkb))


def style_protection(layer: QgsVectorLayer) -> None:
    looks = (
        ("Overlap", OVERLAP, fill_symbol("194,31,48,150", PART_COLOURS[OVERLAP], 0.3)),
        ("Zone of interference", WAIVER, fill_symbol("217,100,10,70", WAIVER_COLOUR, 0.55)),
        ("Protected contour", PROTECTED, outline_symbol(SERVICE_COLOUR, Qt.PenStyle.SolidLine)),
        ("Interfering contour", INTERFERING, outline_symbol(INTERFERING_COLOUR, Qt.PenStyle.DashLine)),
    )
    set_rules(layer, [(title, f"\"kind\" = '{kind}'", symbol) for title, kind, symbol in looks])
    set_labels(layer, edge_labels(f"""if("kind" = '{OVERLAP}', NULL, "label")"""))
    layer.setDisplayExpression('"label"')
    layer.setMapTipTemplate(f"<b>{tip_field('label')}</b> {tip_field('curve')}")
