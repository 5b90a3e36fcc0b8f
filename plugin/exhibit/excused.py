"""On paper, a short spacing that contours cure is keyed apart from those that are met. Both are stored as clear."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from qgis.core import QgsExpression, QgsVectorLayer

from ..core.rings import study_rings
from ..core.study import Study
from ..core.vocabulary import CLEAR
from ..layers.styles import RING_WIDTHS_MM, relation_title
from ..layers.symbols import QUIET_COLOUR, marker
from .words.spacings import excused_findings, short_but_met


def key_stations(layer: QgsVectorLayer, study: Study) -> None:
    excused = excused_findings(study)
    for rule in _parted(layer, "rule", (one.limit.rule for one in excused)):
        rule.setLabel(short_but_met(excused))
        rule.setSymbol(marker("diamond", QUIET_COLOUR, QUIET_COLOUR, 3.2))


def key_rings(layer: QgsVectorLayer, study: Study) -> None:
    for rule in _parted(layer, "label", (one.label for one in study_rings(study) if one.is_entered)):
        for ring in layer.getFeatures(rule.filterExpression()):  # a rule's rings are all of one kind of relation
            rule.setLabel(f"Short-spaced: {relation_title(ring['relation'])}")
        rule.symbol().symbolLayers()[-1].setWidth(2 * RING_WIDTHS_MM[CLEAR])


def _parted(layer: QgsVectorLayer, field: str, values: Iterable[str]) -> Iterator[Any]:
    """Parts each rule for what is clear in two, and yields the one for the features that have such a value."""
    listed, root = ", ".join(map(QgsExpression.quotedString, values)), layer.renderer().rootRule()
    for index, rule in reversed(list(enumerate(root.children()))):
        before = rule.filterExpression()
        if listed and QgsExpression.quotedString(CLEAR) in before:
            copy = rule.clone()
            copy.setFilterExpression(f'{before} AND "{field}" IN ({listed})')
            rule.setFilterExpression(f'{before} AND "{field}" NOT IN ({listed})')
            root.insertChild(index, copy)
            yield copy
