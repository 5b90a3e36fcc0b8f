"""The study in hand. Widgets change it and are told when it has changed; none of them holds a result of its own."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject

from ..core import carry_over
from ..core.checks.assessment import Assessment, assessment_of
from ..core.errors import InputError, SpacingError
from ..core.nearest import NearestPoint, nearest_point
from ..core.proposal import Proposal, stand_in_tuning
from ..core.protection.rules import has_only_screens
from ..core.rings import study_rings
from ..core.rulebook import Rulebook
from ..core.siting import COMMUNITY_LIMIT, Area, area_to_locate
from ..core.station import Station
from ..core.study import Study
from ..core.vocabulary import FM
from ..layers import rows, schemas, settings
from ..layers.compat import Signal
from ..layers.editable import verb_for
from ..layers.settings import ProjectSetting, Value
from ..layers.study import entries
from ..layers.study.document import ADDED_STATIONS, Document
from ..layers.study.inputs import StudyInputs
from ..layers.tasks import unexpected
from ..layers.workspace import Workspace
from . import additions
from .contours.contour_study import ContourStudy
from .contours.typing_kept import typing_kept
from .deferred import Connections, single_shot
from .map import drawing
from .moving import given_up, left_behind
from .results import SiteResults
from .site_book import SiteBook
from .station_feed import StationFeed
from .study.history import History
from .study.keeper import ProjectSaver
from .study.table_layer import TableLayer

_FIRST_SITE = Proposal(0.0, 0.0, **stand_in_tuning(FM))
_DRAWN = (schemas.RINGS, schemas.FINDINGS, schemas.AREAS, schemas.NEAREST)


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
        self.has_channel = False  # until one is chosen, that of `site` is a stand-in, and there is no study
        self.site_id: int | None = None  # None for a site that is not among the project's yet
        self.problem = ""  # with what was typed; while it stands there is no verdict
        self.is_mistyped = False  # whether the problem is that of a box, and no other site has been taken up since
        self.results = SiteResults()
        self.last_area: Area | None = None  # of the last site that had a place
        self._later = single_shot(self, self._on_stations_changed)
        self.feed.changed.connect(self._on_stations_changed)
        self.book.edited.connect(self._on_document_changed)
        self.contours.outdated.connect(self._refresh)
        self.book.failed.connect(self.failed)
        self._project_signals = Connections(
            (project.cleared, self._on_cleared),
            (project.readProject, self._on_project_read),
            (project.layersWillBeRemoved["QStringList"], self._on_layers_going),
        )

    @property
    def study(self) -> Study | None:
        return self.results.study

    @property
    def assessment(self) -> Assessment | None:
        return self.results.assessment

    @property
    def area(self) -> Area | None:
        return self.results.area

    @property
    def nearest(self) -> NearestPoint | None:
        return self.results.nearest

    @property
    def area_problem(self) -> str:
        return self.results.area_problem

    @property
    def fault(self) -> str:
        return self.results.fault

    @property
    def inputs(self) -> StudyInputs | None:
        """What any site's Study is made of just now. None while there are no stations."""
        rulebook = self.feed.rulebook
        return StudyInputs(rulebook, self.contours.basis, self.setting(settings.LISTING_MARGIN)) if rulebook else None

    @property
    def shows_area(self) -> bool:
        """Where contours decide, distances open no ground: the area then only gives a power map its limit."""
        is_of_use = not has_only_screens(self.site) or self.setting(settings.SHOW_POWER_MAP)
        return self.setting(settings.SHOW_AREA) and is_of_use

    def shut_down(self) -> None:
        self._project_signals.end()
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
        """Tells the user of a SpacingError, instead of raising it."""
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
        """Makes or withdraws the user's statement that the stations are complete, as a step that Undo takes back."""

        def hold(value: bool) -> None:
            if self.setting(settings.STATIONS_LAYER) == layer_id:  # the statement is about that table alone
                self.hold_complete(value)

        layer_id = self.setting(settings.STATIONS_LAYER)
        title = f"{'state' if is_complete else 'withdraw'} that the table is complete"
        self.history.do_beside(title, partial(hold, is_complete), partial(hold, not is_complete))

    def hold_complete(self, is_complete: bool) -> None:
        """Sets whether the stations are stated to be complete, with no step for Undo."""
        if is_complete != self.setting(settings.DATA_IS_COMPLETE):
            settings.DATA_IS_COMPLETE.set(self.project, is_complete)
            self.feed.state_completeness(is_complete)
            self._on_stations_changed()

    def edit(self, **changes: Any) -> None:
        self.history.stepping.emit()
        asked, self.site = self.site._replace(**changes), self._changed(changes)
        if carry_over.has_left_antenna(asked, self.site):
            self.noted.emit("The power, height or pattern of the former facility was left behind. See Antenna.")
        self.has_channel |= "channel" in changes
        self._commit(verb_for(changes), changes)

    def take(self, site: Proposal) -> None:
        """Makes the site in hand this proposal, whole and with its channel chosen, in one step."""
        self.history.stepping.emit()
        said = " ".join(filter(None, [left_behind(self.site, site, self._own), given_up(self.site, site)]))
        self.site, self.has_channel = site._replace(name=self.site.name), True
        self.problem, self.is_mistyped = "", False
        self._commit(f"take channel {site.channel} for")
        if said:
            self.noted.emit(said)

    def clear_channel(self, service: str) -> None:
        """Gives the site in hand this service and no channel. Of its antenna only the height above ground stays."""
        self.history.stepping.emit()
        site = carry_over.without_antenna(self.site)._replace(height_agl_m=self.site.height_agl_m, proceeding="")
        self.site, self.has_channel = site._replace(**stand_in_tuning(service)), False
        self._commit("change the service of")

    @property
    def _own(self) -> Sequence[Station]:
        return self.feed.rulebook.stations.of_facility(self.site.facility_id) if self.feed.rulebook else ()

    def _changed(self, changes: Mapping[str, Any]) -> Proposal:
        return carry_over.changed(self.site, self._own, **changes)

    def become(self, site: Proposal) -> None:
        """Edits whichever fields of the site in hand differ from those of this site."""
        self.edit(**{name: value for name, value in site._asdict().items() if value != getattr(self.site, name)})

    def _site_at(self, lat: float, lon: float) -> Proposal:
        if self.site.rcamsl_m is None or not self.is_placed:
            return self.site.moved(lat, lon)
        facility = self.contours.counted
        if facility is None or facility.proposal != self.site:
            facility = self.contours.basis.facility(self.site, self.feed.rulebook)
        return facility.site_at(lat, lon)

    def move_to(self, lat: float, lon: float, **more: Any) -> None:
        """Moves the site, with its antenna as high above the ground as it was, and tells what that leaves behind."""
        there = self._site_at(lat, lon)._replace(**more)
        said = left_behind(self.site, there, self._own)
        self.relocate(there)
        if said and self.site.point == there.point:
            self.noted.emit(said)

    def place(self, site: Proposal) -> None:
        """Makes this the site in hand, at its point and on its channel."""
        self.has_channel = True
        self.relocate(site)

    def relocate(self, site: Proposal) -> None:
        """Like `place`, but a site whose channel is not chosen stays so."""
        is_new, is_bare = not self.is_placed, not self.book.is_worked_on(self.site_id)
        self.history.stepping.emit()
        self.site, self.is_placed, self.problem, self.is_mistyped = site, True, "", False
        self._commit("move")
        self.book.mark_just_placed(self.site_id if is_bare else None)
        self.relocated.emit(is_new)

    def set_problem(self, text: str) -> None:
        self.is_mistyped = bool(text)
        if text != self.problem:
            self.problem = text
            self._refresh()

    def preview(self, lat: float, lon: float) -> None:
        """Studies the site at one step of a drag, without moving it."""
        if self.has_channel and (inputs := self.inputs):
            with self.guarded():
                site = self._site_at(lat, lon)
                study = inputs.study_with(site, self.contours.dragged(site))
                self.results = self.results._replace(study=study, inputs=None, assessment=None)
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
        """Starts a site with no place yet. It keeps the channel, since it is usually for the same station."""
        self.site = self._changed(changes).another()._replace(**changes)
        self.has_channel |= "channel" in changes
        self.site_id, self.is_placed, self.problem, self.is_mistyped = None, False, self.history.refusal, False
        self._refresh()

    def start_afresh(self, service: str) -> None:
        """Starts a site of this service that has nothing of the last one: no place, channel, station or antenna."""
        self.site, self.has_channel = Proposal(*self.site.point, **stand_in_tuning(service)), False
        self.new_site()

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
        """Adds to the study the points of one assignment that the station data lacks."""
        self.history.stepping.emit()
        additions.add_stations(self.history, self.feed.rulebook, points)

    def set_exhibit_text(self, text: Mapping[str, str]) -> None:
        self.history.change("change the exhibit's text", Document.with_text, text)

    def _take_current(self) -> None:
        current, self.problem, self.is_mistyped = self.history.current, self.history.refusal, False
        if current is None:
            self.site_id, self.is_placed = None, False
            self.site = self.site.another()
            return
        self.site_id = self.book.table.ids[current]
        site, entry = self.book.sites[self.site_id], self.book.entry(self.site_id)
        self.site = site.proposal or entries.readable_part(entry)._replace(name=site.name)
        self.is_placed = entry.point is not None
        self.has_channel = entries.has_channel(entry)
        self.problem = (
            "" if entries.awaiting_channel(entry) else site.fault and f"{site.name} cannot be checked. {site.fault}"
        )

    def _commit(self, verb: str, chosen: Collection[str] = ()) -> None:
        """Makes the site in hand a step of the document, which then refreshes everything."""
        self.feed.notice_file_changes()
        document = self.history.document
        if self.history.refusal:
            self._take_current()
        elif self.site_id is not None:
            named = self.site._replace(name=self.site.name or self.book.unused_name())
            self.book.update(self.site_id, named, self.feed.rulebook, verb, chosen, self.is_placed, self.has_channel)
        elif self.is_placed:
            self.book.add(
                [self.site._replace(name=self.book.unused_name(self.site.name))], has_channel=self.has_channel
            )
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
        """Replaces the results, and brings the map and the sites' verdicts into line with them."""
        last, self.results = self.results, SiteResults()
        with self.guarded():
            self.contours.follow_document()
            unchanged = last.study_of(self.site, self.inputs)
            self.contours.update(unchanged)
            self.results = self.work_out(unchanged)
            if not self.history.refusal:  # the layers still read the files, which are not ours to write
                with self.workspace.unchanged():
                    self.draw()
        self.book.follow(self.feed.rulebook, self.contours.basis, self.setting(settings.LISTING_MARGIN), self.results)
        self.changed.emit()

    @contextlib.contextmanager
    def guarded(self) -> Iterator[None]:
        """Turns any fault in a study into No verdict: the last study's verdict and rings must not stand for it."""
        self.results = self.results._replace(fault="")
        try:
            yield
            if self.study:
                _ = self.study.brief, self.study.warnings  # worked out when first asked for, so they can fail too
        except Exception as error:
            self.results = SiteResults(fault=str(error if isinstance(error, SpacingError) else unexpected(error)))
            with self.workspace.unchanged():
                for schema in () if self.history.refusal else _DRAWN:
                    self.workspace.show(schema, [])

    def work_out(self, unchanged: Study | None = None) -> SiteResults:
        """The results for the site in hand. `unchanged` is its last Study, if that still holds."""
        inputs, site = self.inputs, self.site
        if inputs is None or self.problem or not self.has_channel:
            return SiteResults()
        if not self.is_placed:
            kept = drawing.kept_area(self)
            return SiteResults(None, kept, nearest_point(inputs.rulebook, kept) if kept else None)
        study = unchanged or inputs.study_with(site, self.contours.counted)
        found = SiteResults(study, inputs=inputs, assessment=assessment_of(study))
        if not self.shows_area:
            return found
        radius_km, around_community = self.setting(settings.AREA_RADIUS), self.setting(settings.AREA_AROUND_COMMUNITY)
        try:
            area = area_to_locate(inputs.rulebook, site, radius_km, around_community, self.contours.covering.limit)
            return found._replace(
                area=area, nearest=None if has_only_screens(site) else nearest_point(inputs.rulebook, area)
            )
        except InputError as error:
            return found._replace(area_problem=str(error))

    def draw(self) -> None:
        """Puts the results on the map."""
        study, area, nearest, name, show = self.study, self.area, self.nearest, self.site.name, self.workspace.show
        rings = study_rings(study) if study else []
        show(schemas.RINGS, rows.ring_rows(rings, name, self.setting(settings.RINGS_AT_TABLE_FIGURE)))
        show(schemas.FINDINGS, rows.finding_rows(study) if study else [])
        # Terrain that is on its way would outdate a power map at once.
        power, is_mapped = (
            self.contours.power,
            self.setting(settings.SHOW_POWER_MAP) and not self.contours.supply.busy_with,
        )
        power.follow(study if is_mapped else None, self.contours.basis, self.setting(settings.AREA_RADIUS))
        power.draw()
        # The shading of open ground would falsify the power map's colours.
        is_shaded = not (power.mapped or has_only_screens(self.site))
        shades = [one for one in area.shades if one == COMMUNITY_LIMIT or is_shaded] if area else []
        show(schemas.AREAS, rows.area_rows(area, shades) if area else [])
        show(schemas.NEAREST, [rows.nearest_row(nearest, name)] if nearest else [])
        self.contours.draw()
        if self.is_placed:
            self.last_area = self.workspace.last_area = area  # the second is the released name
        drawing.draw_marks(self, rings)

    def _on_stations_changed(self) -> None:
        """While the stations are being read there is no verdict, on the panel or in the layers."""
        with typing_kept():
            self._refresh()

    def _release(self) -> None:
        self._later.stop()
        for part in (self.feed, self.book, self._added, self.contours):
            part.release()
        self.results = SiteResults()

    def _on_cleared(self) -> None:
        self._release()
        self.keeper.close()
        self.site, self.has_channel, self.last_area = _FIRST_SITE, False, None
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
            self.results = SiteResults()
            self._later.start(0)
            self.changed.emit()
