"""The study in hand. Widgets change it and are told when it has changed; none of them holds a result of its own."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer

from ..core.errors import InputError, SpacingError
from ..core.nearest import NearestPoint, nearest_point
from ..core.proposal import Proposal
from ..core.rings import study_rings
from ..core.rulebook import Rulebook
from ..core.siting import Area, area_to_locate
from ..core.study import Study
from ..core.vocabulary import FM, SITE
from ..layers import rows, schemas, settings
from ..layers.compat import Signal
from ..layers.settings import ProjectSetting, Value
from ..layers.workspace import Workspace
from .site_book import SiteBook
from .station_feed import StationFeed

_FIRST_SITE = Proposal(0.0, 0.0, FM, 240, "A")


class Session(QObject):
    changed = Signal()
    previewed = Signal()  # at each step of a drag; nothing is saved
    relocated = Signal(bool)  # the site may be off the map now; True if it is another site altogether
    failed = Signal(str)
    noted = Signal(str)

    def __init__(self, project: QgsProject, parent: Any = None) -> None:
        super().__init__(parent)
        self.project, self.workspace = project, Workspace(project)
        self.feed, self.book = StationFeed(project, self), SiteBook(self.workspace, self)
        self.site, self.is_placed = _FIRST_SITE, False
        self.site_id: int | None = None
        self.problem = ""  # with what was typed; while it stands there is no verdict
        self.study: Study | None = None
        self.area: Area | None = None
        self.nearest: NearestPoint | None = None
        self.area_problem = ""
        self._later = QTimer(self)
        self._later.setSingleShot(True)
        self._later.timeout.connect(self._reload)
        self.feed.changed.connect(self._on_stations_changed)
        self.book.edited.connect(self._reload)
        self.book.failed.connect(self.failed)
        self._project_signals = (
            (project.cleared, self._on_cleared),
            (project.readProject, self._on_project_read),
            (project.layersWillBeRemoved["QStringList"], self._on_layers_going),
        )
        for signal, slot in self._project_signals:
            signal.connect(slot)

    def shut_down(self) -> None:
        for signal, slot in self._project_signals:
            signal.disconnect(slot)
        self._release()

    def setting(self, setting: ProjectSetting[Value]) -> Value:
        return setting.get(self.project)

    def change_setting(self, setting: ProjectSetting[Value], value: Value) -> None:
        setting.set(self.project, value)
        self._refresh()

    @contextlib.contextmanager
    def reporting(self) -> Iterator[None]:
        try:
            yield
        except SpacingError as error:
            self.failed.emit(str(error))

    def adopt_project(self) -> None:
        """Takes up the study that the project holds, if any."""
        self._release()
        try:
            copy = self.workspace.make_study_writable()
        except SpacingError as error:
            self.problem = str(error)
            self.changed.emit()
            return
        if copy:
            self.noted.emit(f"The study's folder is read-only, so your changes go to a copy: {copy}")
        self.book.reload()
        self.feed.state_completeness(self.setting(settings.DATA_IS_COMPLETE))
        self._take_site(self.setting(settings.CURRENT_SITE))
        layer = self.project.mapLayer(self.setting(settings.STATIONS_LAYER))
        if isinstance(layer, QgsVectorLayer):
            self.feed.set_layer(layer)
        else:
            self._on_stations_changed()

    def use_stations(self, layer: QgsVectorLayer | None, rulebook: Rulebook | None = None) -> None:
        if layer is not self.feed.layer:  # the statement was about another table
            settings.DATA_IS_COMPLETE.set(self.project, False)
            self.feed.state_completeness(False)
        settings.STATIONS_LAYER.set(self.project, "" if layer is None else layer.id())
        self.feed.set_layer(layer, rulebook)

    def state_completeness(self, is_complete: bool) -> None:
        settings.DATA_IS_COMPLETE.set(self.project, is_complete)
        self.feed.state_completeness(is_complete)
        self._on_stations_changed()

    def edit(self, **changes: Any) -> None:
        self.site = self.site._replace(**changes)
        self._save()

    def place(self, site: Proposal) -> None:
        is_new = not self.is_placed
        self.site, self.is_placed, self.problem = site, True, ""
        self._save()
        self.relocated.emit(is_new)

    def set_problem(self, text: str) -> None:
        if text != self.problem:
            self.problem = text
            self._refresh()

    def preview(self, lat: float, lon: float) -> None:
        if self.feed.rulebook:
            self.study = Study(self.feed.rulebook, self.site.moved(lat, lon), self.setting(settings.LISTING_MARGIN))
            self.previewed.emit()

    def end_preview(self) -> None:
        self._refresh()

    def select(self, site_id: int) -> None:
        self._take_site(site_id)
        self._refresh()
        self.relocated.emit(True)

    def new_site(self) -> None:
        """On the same channel, since the next site tried is usually for the same station."""
        self.site = self.site._replace(name="", zone="", claims=(), point_kind=SITE)
        self.site_id, self.is_placed, self.problem = None, False, ""
        self._refresh()

    def branch(self, **changes: Any) -> None:
        """The next edit is saved as a new site at the same point, and the one in hand stays as it is."""
        self.site, self.site_id = self.site._replace(name="", zone="", claims=(), **changes), None

    def add_sites(self, sites: Sequence[Proposal]) -> None:
        with self.reporting():
            first = self.book.add(sites)[0]
            self.book.check_all(self.feed.rulebook)
            self.select(first)

    def delete_sites(self, site_ids: Sequence[int]) -> None:
        if not site_ids:
            return
        with self.reporting():
            self.book.delete(site_ids)
        self._take_site(self.site_id)
        self._refresh()

    def _take_site(self, site_id: int | None) -> None:
        self.site_id = site_id if site_id in self.book.sites else next(iter(self.book.sites), None)
        site = None if self.site_id is None else self.book.sites[self.site_id]
        self.is_placed = bool(site and site.proposal)
        self.site = site.proposal if site and site.proposal else _FIRST_SITE._replace(name=site.name if site else "")
        self.problem = f"{site.name} cannot be checked. {site.fault}" if site and site.fault else ""
        if self.site_id is not None:
            settings.CURRENT_SITE.set(self.project, self.site_id)

    def _save(self) -> None:
        self.feed.notice_file_changes()
        if self.is_placed:
            self.site = self.site._replace(name=self.site.name or self.book.unused_name())
            with self.reporting():
                if self.site_id is None:
                    self.site_id = self.book.add([self.site])[0]
                    settings.CURRENT_SITE.set(self.project, self.site_id)
                self.book.update(self.site_id, self.site, self.feed.rulebook)
        self._refresh()

    def _refresh(self) -> None:
        self._forget_results()
        rulebook = self.feed.rulebook
        if rulebook and self.is_placed and not self.problem:
            self.study = Study(rulebook, self.site, self.setting(settings.LISTING_MARGIN))
            if self.setting(settings.SHOW_AREA):
                radius_km, around_community = (
                    self.setting(settings.AREA_RADIUS),
                    self.setting(settings.AREA_AROUND_COMMUNITY),
                )
                try:
                    self.area = area_to_locate(rulebook, self.site, radius_km, around_community)
                    self.nearest = nearest_point(rulebook, self.area)
                except InputError as error:
                    self.area_problem = str(error)
        with self.reporting():
            self._draw()
        self.changed.emit()

    def _forget_results(self) -> None:
        self.study, self.area, self.nearest, self.area_problem = None, None, None, ""

    def _draw(self) -> None:
        study, name, show = self.study, self.site.name, self.workspace.show
        at_table_figure = self.setting(settings.RINGS_AT_TABLE_FIGURE)
        show(
            schemas.RINGS, [rows.ring_row(ring, name, at_table_figure) for ring in study_rings(study)] if study else []
        )
        show(schemas.FINDINGS, rows.finding_rows(study) if study else [])
        show(schemas.AREAS, rows.area_rows(self.area, self.area.shades) if self.area else [])
        show(schemas.NEAREST, [rows.nearest_row(self.nearest, name)] if self.nearest else [])

    def _on_stations_changed(self) -> None:
        if self.feed.is_loading:
            # The layers wait for the new results; the panel says at once that there is no verdict.
            self._forget_results()
            self.changed.emit()
        else:
            self.book.check_all(self.feed.rulebook)
            self._refresh()

    def _reload(self) -> None:
        self.book.reload()
        if self.site_id is not None and self.site_id not in self.book.sites:
            # A site added in edit mode gets another id when the edits are saved.
            self.site_id = next((key for key, one in self.book.sites.items() if one.name == self.site.name), -1)
        if self.site_id is not None or not self.is_placed:
            self._take_site(self.site_id)
        self._on_stations_changed()

    def _release(self) -> None:
        self._later.stop()
        self.workspace.forget()
        self.feed.release()
        self.book.release()
        self._forget_results()

    def _on_cleared(self) -> None:
        self._release()
        self._take_site(None)
        self.changed.emit()

    def _on_project_read(self) -> None:
        self.adopt_project()

    def _on_layers_going(self, layer_ids: list[str]) -> None:
        """Layers must not be written while the project is removing them, so the rest waits a moment."""
        going = [part for part in (self.feed, self.book) if part.layer is not None and part.layer.id() in layer_ids]
        for part in going:
            part.release()
        if going:
            self._forget_results()
            self._later.start(0)
            self.changed.emit()
