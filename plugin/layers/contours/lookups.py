"""Where a study's outlines and population come from: the Census Bureau, or layers of the user's."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer, QgsVectorLayerFeatureSource

from ...core.contours.places import Population
from ...core.errors import InputError, Progress
from ...core.geometry import Bounds
from ...core.proposal import Proposal
from ..census.bureau import Census
from ..census.own_layers import OwnOutlines, own_population
from ..left_out import left_out
from ..settings import ProjectSetting
from .study_communities import Count, Outline, asked_by, count_within

OUTLINES_LAYER = ProjectSetting("outlines_layer", "")  # a layer's id; empty for the Census Bureau
POPULATION_LAYER = ProjectSetting("population_layer", "")


class _Snapshot:
    """As much of a feature source as the readers ask for. Unlike a layer, it may be read on any thread."""

    def __init__(self, layer: QgsVectorLayer) -> None:
        self._source = QgsVectorLayerFeatureSource(layer)
        self.getFeatures, self.left_out = self._source.getFeatures, left_out(layer)
        for name in ("sourceName", "sourceCrs", "fields", "wkbType", "featureCount"):
            setattr(self, name, lambda value=getattr(layer, name)(): value)  # noqa: B008


class Lookups:
    """Finds outlines and population in the project's chosen sources. Made on the main thread, and asked on any."""

    def __init__(self, project: QgsProject, may_download: bool) -> None:
        self._census, self.may_download, self._context = Census(), may_download, project.transformContext()
        self._snapshots: dict[ProjectSetting[str], Any] = {}
        for setting in (OUTLINES_LAYER, POPULATION_LAYER):
            if setting.get(project):
                layer = project.mapLayer(setting.get(project))
                self._snapshots[setting] = (
                    _Snapshot(layer) if isinstance(layer, QgsVectorLayer) and layer.isValid() else None
                )
        self._population: Population | None = None
        self.has_own_outlines = OUTLINES_LAYER in self._snapshots

    def _source(self, setting: ProjectSetting[str], what: str) -> Any:
        if self._snapshots[setting] is None:
            raise InputError(f"The layer of {what} is no longer in the project. Choose another under Sources.")
        if self._snapshots[setting].left_out:
            raise InputError(self._snapshots[setting].left_out)
        return self._snapshots[setting]

    @cached_property
    def _outlines(self) -> OwnOutlines:
        return OwnOutlines(self._source(OUTLINES_LAYER, "outlines"), self._context)

    def outline(self, site: Proposal, progress: Progress) -> Outline:
        asked = (site.community, site.state, site.lat, site.lon)
        if self.has_own_outlines:
            return Outline(asked_by(site), site.point, self._outlines.place(*asked))
        return Outline(asked_by(site), site.point, self._census.place(*asked, progress, self.may_download))

    def count(self, bounds: Bounds, progress: Progress) -> Count:
        if POPULATION_LAYER not in self._snapshots:
            return count_within(bounds, self._census.population(bounds, progress, self.may_download))
        if self._population is None:
            self._population = own_population(self._source(POPULATION_LAYER, "population"), self._context, progress)
        return count_within(bounds, self._population)
