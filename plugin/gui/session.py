"""The study in hand. Widgets change it and are told when it has changed; none of them holds a result of its own."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer

from ..core import carry_over
from ..core.errors import SpacingError
from ..core.nearest import NearestPoint
from ..core.proposal import Proposal
from ..core.rulebook import Rulebook
from ..core.siting import Area
from ..core.station import Station
from ..core.study import Study
from ..core.vocabulary import FM
from ..layers import settings
from ..layers.compat import Signal
from ..layers.settings import ProjectSetting, Value
from ..layers.study import entries
from ..layers.study.document import ADDED_STATIONS
from ..layers.workspace import Workspace
from . import additions, results
from .contours.contour_study import ContourStudy
from .contours.typing_kept import typing_kept
from .site_book import SiteBook, verb_for
from .station_feed import StationFeed
from .study.history import History
from .study.keeper import ProjectSaver
from .study.table_layer import TableLayer

_FIRST_SITE = Proposal(0.0, 0.0, FM, 240, "A")


class Session(QObject):
    changed = Signal()
    previewed = Signal()  # at each step of a drag; nothing is saved
    relocated = Signal(bool)  # the site may be off the map now; True if it is another site altogether
    turned_away = Signal()  # from placing the site in hand, to something else
    saving = Signal()  # whatever is typed but not yet entered should be entered now
    failed = Signal(str)
    noted = Signal(str)

    def __init__(self, project: QgsProject, parent: Any = None) -> None:
        super().__init__(parent)
        self.project, self.workspace = project, Workspace(project)
        self.history = History(self)
        self.feed, self.book = StationFeed(project, self), SiteBook(self.workspace, self, self.history)
        self._added = TableLayer(self.workspace, self.history, ADDED_STATIONS, self)
        self.keeper, self.contours = ProjectSaver(self, self), ContourStudy(self, self)
        self.site, self.is_placed = _FIRST_SITE, False
        self.site_id: int | None = None  # None for a site that is not among the project's yet
        self.problem = ""  # with what was typed; while it stands there is no verdict
        self.study: Study | None = None
        self.area: Area | None = None
        self.nearest: NearestPoint | None = None
        self.area_problem = self.fault = ""  # why there is no area; what stopped the study itself
        self._later = QTimer(self)
        self._later.setSingleShot(True)
        self._later.timeout.connect(self._on_stations_changed)
        self.feed.changed.connect(self._on_stations_changed)
        self.book.edited.connect(self._on_document_changed)
        self.contours.outdated.connect(self._refresh)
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
        self.absorb_edits()
        checks = self.book.all_checks()
        self._release()
        self.keeper.shut_down(checks)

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
        with self.workspace.unchanged():
            self.keeper.open()
            self.contours.open()
            self.book.reload()
            self._show_added()
            self.feed.state_completeness(self.setting(settings.DATA_IS_COMPLETE))
            self._take_current()
            layer = self.project.mapLayer(self.setting(settings.STATIONS_LAYER))
            if isinstance(layer, QgsVectorLayer) and not self.history.refusal:
                self.feed.set_layer(layer)
            else:
                self._on_stations_changed()

    def absorb_edits(self) -> None:
        """Makes sure that the document has whatever was done to its layers, also past QGIS's edit buffer."""
        for table in (self.book.table, self._added):
            table.absorb()

    def use_stations(self, layer: QgsVectorLayer | None, rulebook: Rulebook | None = None) -> None:
        if layer is not self.feed.layer:  # the statement was about another table
            settings.DATA_IS_COMPLETE.set(self.project, False)
            self.feed.state_completeness(False)
        settings.STATIONS_LAYER.set(self.project, "" if layer is None else layer.id())
        self.feed.set_layer(layer, rulebook)

    def state_completeness(self, is_complete: bool) -> None:
        def hold(value: bool) -> None:
            if self.setting(settings.STATIONS_LAYER) == layer_id:  # the statement is about that table alone
                self.hold_complete(value)

        layer_id = self.setting(settings.STATIONS_LAYER)
        title = f"{'state' if is_complete else 'withdraw'} that the table is complete"
        self.history.do_beside(title, partial(hold, is_complete), partial(hold, not is_complete))

    def hold_complete(self, is_complete: bool) -> None:
        if is_complete != self.setting(settings.DATA_IS_COMPLETE):
            settings.DATA_IS_COMPLETE.set(self.project, is_complete)
            self.feed.state_completeness(is_complete)
            self._on_stations_changed()

    def edit(self, **changes: Any) -> None:
        self.history.stepping.emit()
        asked, self.site = self.site._replace(**changes), self._changed(changes)
        if carry_over.has_left_antenna(asked, self.site):
            self.noted.emit("The power, height or pattern of the former facility was left behind. See Antenna.")
        self._commit(verb_for(changes), changes)

    def _changed(self, changes: Mapping[str, Any]) -> Proposal:
        own = self.feed.rulebook.stations.of_facility(self.site.facility_id) if self.feed.rulebook else ()
        return carry_over.changed(self.site, own, **changes)

    def place(self, site: Proposal) -> None:
        is_new, is_bare = not self.is_placed, not self.book.is_worked_on(self.site_id)
        self.history.stepping.emit()
        self.site, self.is_placed, self.problem = site, True, ""
        self._commit("move")
        self.book.mark_just_placed(self.site_id if is_bare else None)
        self.relocated.emit(is_new)

    def set_problem(self, text: str) -> None:
        if text != self.problem:
            self.problem = text
            self._refresh()

    def preview(self, lat: float, lon: float) -> None:
        if self.feed.rulebook:
            site, listing_km = self.site.moved(lat, lon), self.setting(settings.LISTING_MARGIN)
            with results.guarded(self):
                self.study = Study(self.feed.rulebook, site, listing_km, self.contours.dragged(site))
            (self.changed if self.fault else self.previewed).emit()

    def end_preview(self) -> None:
        self._refresh()

    def select(self, site_id: int) -> None:
        if site_id in self.book.sites:
            self.history.current = list(self.book.sites).index(site_id)
        self._take_current()
        self._refresh()
        self.turned_away.emit()
        self.relocated.emit(True)

    def new_site(self, **changes: Any) -> None:
        """On the same channel, since the next site tried is usually for the same station. It has no place yet."""
        self.site = self._changed(changes).another()._replace(**changes)
        self.site_id, self.is_placed, self.problem = None, False, self.history.refusal
        self._refresh()

    def branch(self, **changes: Any) -> None:
        """The next edit is saved as a new site at the same point, and the one in hand stays as it is."""
        self.site, self.site_id = self._changed({"name": "", "zone": "", "claims": (), **changes}), None

    def add_sites(self, sites: Sequence[Proposal], instead_of: Sequence[int] = ()) -> None:
        self.history.stepping.emit()
        with self.reporting():
            self.select(self.book.add(sites, instead_of)[0])

    def delete_sites(self, site_ids: Sequence[int]) -> None:
        self.history.stepping.emit()
        with self.reporting():
            self.book.delete(site_ids)

    def add_stations(self, points: Sequence[Station]) -> None:
        """The points of one assignment that the data lacks."""
        self.history.stepping.emit()
        additions.add_stations(self.history, self.feed.rulebook, points)

    def set_exhibit_text(self, text: Mapping[str, str]) -> None:
        self.history.stepping.emit()
        self.history.do("change the exhibit's text", self.history.document.with_text(text), self.history.current)

    def _take_current(self) -> None:
        current, self.problem = self.history.current, self.history.refusal
        if current is None:
            self.site_id, self.is_placed = None, False
            self.site = self.site.another()
            return
        self.site_id = self.book.table.ids[current]
        site, entry = self.book.sites[self.site_id], self.book.entry(self.site_id)
        self.site = site.proposal or entries.readable_part(entry)._replace(name=site.name)
        self.is_placed = entry.point is not None
        self.problem = site.fault and f"{site.name} cannot be checked. {site.fault}"

    def _commit(self, verb: str, chosen: Collection[str] = ()) -> None:
        """Makes the site in hand a step of the document, which then refreshes everything."""
        self.feed.notice_file_changes()
        document = self.history.document
        if self.history.refusal:
            self._take_current()
        elif self.site_id is not None:
            named = self.site._replace(name=self.site.name or self.book.unused_name())
            self.book.update(self.site_id, named, self.feed.rulebook, verb, chosen, self.is_placed)
        elif self.is_placed:
            self.book.add([self.site._replace(name=self.book.unused_name(self.site.name))])
        if self.history.document is document:
            if self.site_id is not None and self.book.sites[self.site_id].fault:
                self._take_current()
            self._refresh()

    def _on_document_changed(self) -> None:
        was = self.site_id, self.site.point
        self._take_current()
        self._show_added()
        self._refresh()
        if self.is_placed and was != (self.site_id, self.site.point):
            self.relocated.emit(False)

    def _show_added(self) -> None:
        self._added.show()
        self.feed.set_added(self.history.document.entries(ADDED_STATIONS))

    def _refresh(self) -> None:
        self._forget_results()
        with results.guarded(self):
            self.contours.update()
            self.study, self.area, self.nearest, self.area_problem = results.work_out(self)
            if not self.history.refusal:  # the layers still read the files, which are not ours to write
                with self.workspace.unchanged():
                    results.draw(self)
        self.changed.emit()

    def _forget_results(self) -> None:
        self.study, self.area, self.nearest, self.area_problem = results.Results()

    def _on_stations_changed(self) -> None:
        """While they are being read there is no verdict, on the panel or in the layers."""
        self.book.check_all(self.feed.rulebook)
        with typing_kept():
            self._refresh()

    def _release(self) -> None:
        self._later.stop()
        for part in (self.feed, self.book, self._added, self.contours):
            part.release()
        self._forget_results()

    def _on_cleared(self) -> None:
        self._release()
        self.keeper.close()
        self.site = _FIRST_SITE
        self._take_current()
        self.changed.emit()

    def _on_project_read(self) -> None:
        self.adopt_project()

    def _on_layers_going(self, layer_ids: list[str]) -> None:
        """The document outlives its layers. None may be written while the project is removing some."""
        for table in (self.book.table, self._added):
            if table.layer is not None and table.layer.id() in layer_ids:
                table.release()
        if self.feed.layer is not None and self.feed.layer.id() in layer_ids:
            self.feed.release()
            self._forget_results()
            self._later.start(0)
            self.changed.emit()
