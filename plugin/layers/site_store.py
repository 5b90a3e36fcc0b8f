"""For scripts: writing sites, and the results of their checks, to a sites layer."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from qgis.core import QgsGeometry, QgsVectorLayer

from ..core.errors import SpacingError
from ..core.proposal import Proposal
from . import rows
from .compat import as_text
from .schemas import CHECKS, LATER_SITE_COLUMNS, SITES, geometry_of, stored

_SPARED = ("outcome", "change")  # every check gives these, and a layer of an earlier release is whole without them


class SiteStore:
    """Writes sites to a layer. In edit mode its changes join the user's own edits, so that neither is lost."""

    def __init__(self, layer: QgsVectorLayer) -> None:
        self.layer = layer

    def add(self, sites: Sequence[Proposal]) -> None:
        features = SITES.features([rows.site_row(site) for site in sites], self.layer.fields())
        if self.layer.isEditable():
            self._finish(self.layer.addFeatures(features))
        else:
            self._finish(self.layer.dataProvider().addFeatures(features)[0])

    def update(self, feature_id: int, site: Proposal, checks: Sequence[Any]) -> None:
        values = dict(zip((*SITES.columns, *CHECKS.columns), (*SITES.values(site), *checks)))
        self._change({feature_id: self._indexed(values)}, {feature_id: geometry_of((site.lat, site.lon))})

    def delete(self, feature_ids: Sequence[int]) -> None:
        target = self.layer if self.layer.isEditable() else self.layer.dataProvider()
        self._finish(target.deleteFeatures(list(feature_ids)))

    def record_checks(self, checks: Mapping[int, Sequence[Any]]) -> None:
        """Stores results by feature id, but only those that differ, so that opening a project does not change it."""
        changes = {}
        for feature in self.layer.getFeatures(list(checks)) if checks else ():
            values = self._indexed(dict(zip(CHECKS.columns, checks[feature.id()])))
            if any(as_text(feature[index]) != as_text(value) for index, value in values.items()):
                changes[feature.id()] = values
        if changes:
            self._change(changes, {})

    def _indexed(self, values: Mapping[str, Any]) -> dict[int, Any]:
        indexes = {name: self.layer.fields().indexOf(name) for name in values}
        absent = [name for name, index in indexes.items() if index < 0]
        missing = [name for name in absent if name not in LATER_SITE_COLUMNS or stored(values[name]) is not None]
        missing = [name for name in missing if name not in _SPARED]
        if missing:
            raise SpacingError(f"The Sites layer has lost its field '{missing[0]}'. Add that field again.")
        return {indexes[name]: stored(value) for name, value in values.items() if name not in absent}

    def _change(self, values: dict[int, dict[int, Any]], shapes: dict[int, QgsGeometry]) -> None:
        if self.layer.isEditable():
            results = [self.layer.changeAttributeValues(feature_id, one) for feature_id, one in values.items()]
            results += [self.layer.changeGeometry(feature_id, shape) for feature_id, shape in shapes.items()]
        else:
            provider = self.layer.dataProvider()
            results = [provider.changeAttributeValues(values), not shapes or provider.changeGeometryValues(shapes)]
        self._finish(all(results))

    def _finish(self, done: bool) -> None:
        if not done:
            raise SpacingError("The site could not be saved: its file is read-only, or open in another program.")
        self.layer.updateExtents()
        self.layer.triggerRepaint()
