"""Getting stations and sites into the project: download, import and the demo."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QFileDialog

from ..core.errors import CancelledError, InputError, Progress, SpacingError, stage
from ..core.proposal import Proposal
from ..core.rulebook import Rulebook
from ..core.station import Station
from ..layers import demo, download, geopackage, importing, provenance, rows, schemas, settings, station_store
from ..layers.compat import Signal
from ..layers.importing import Imported
from ..layers.station_layer import rulebook_of
from ..layers.tasks import Job, Work
from ..readers.read import Columns
from .data_dialogs import DownloadDialog, FileFactsDialog, SourcesDialog
from .messages import Action, Messages
from .preview.flow import Preview
from .session import Session
from .widgets import choose

_ENDINGS = "*.txt *.csv *.tsv *.gz *.zip *.xlsx *.xls *.ods *.dbf "
_ENDINGS += "*.geojson *.json *.kml *.kmz *.gpx *.shp *.gpkg *.htm *.html"
_FILE_TYPES = f"Stations and sites ({_ENDINGS});;All files (*)"
_MOST_REASONS_SHOWN = 30
Stored = tuple[list[Imported[Station]], int]  # what was loaded, and how many records it replaced


def _stored_and_indexed(
    work: Callable[[Path, Progress], Stored], path: Path, progress: Progress
) -> tuple[Stored, Rulebook | None]:
    """A new file holds just what was loaded, so its rulebook can be made without reading it back."""
    is_new = not path.exists()
    stored = work(path, progress)
    records = (record for batch in stored[0] for record in batch.records)
    return stored, rulebook_of(records, [batch.source for batch in stored[0]]) if is_new else None


class DataActions(QObject):
    busy_changed = Signal(str)  # what is being done; empty when nothing is
    progressed = Signal(float)
    first_stations_added = Signal()
    sites_imported = Signal()

    def __init__(self, session: Session, messages: Messages, parent: Any) -> None:
        super().__init__(parent)
        self._session, self._messages, self._widget = session, messages, parent
        self._job: Job | None = None

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def cancel(self) -> None:
        if self._job:
            self._job.cancel()

    def abandon(self) -> None:
        if self._job:
            self._job.abandon()
            self._set_job(None, "")

    def ask_download(self, bands: str = "") -> None:
        session = self._session
        dialog = DownloadDialog(self._widget, session.site[:2] if session.is_placed else None)
        if bands:
            choose(dialog.band, bands)
        if dialog.ask():
            self.download(dialog.wanted)

    def download(self, wanted: Sequence[download.Query], accept_smaller: bool = False) -> None:
        address = settings.DOWNLOAD_ADDRESS.get()

        def work(path: Path, progress: Progress) -> Stored:
            batches = download.download(wanted, address, accept_smaller, stage(progress, 0, 0.85))
            return batches, station_store.store_download(
                path, wanted, batches, address, accept_smaller, stage(progress, 0.85, 1)
            )

        def failed(error: SpacingError) -> None:
            actions: list[Action] = []
            if isinstance(error, download.DownloadError):
                actions.append(("Open the link", partial(QDesktopServices.openUrl, QUrl(error.link))))
            if isinstance(error, download.SmallerTableError):
                actions.append(("Accept it anyway", partial(self.download, wanted, True)))
            self._report_failure(error, actions)

        self._store_stations("Downloading stations", work, failed)

    def ask_import(self, stations: bool, with_facts: bool = False) -> None:
        title = "Import stations: an FM or TV Query file, or your own table" if stations else "Import sites"
        name, _ = QFileDialog.getOpenFileName(self._widget, title, settings.LAST_FOLDER.get(), _FILE_TYPES)
        if not name:
            return
        path = Path(name)
        settings.LAST_FOLDER.set(str(path.parent))
        datum = date = ""
        if with_facts:
            dialog = FileFactsDialog(self._widget, path.name, asks_date=stations)
            if not dialog.ask():
                return
            datum, date = dialog.datum.currentData(), dialog.date.text()
        if stations:
            self.import_stations(path, datum, date, previewed=True)
        else:
            self.import_sites(path, datum, previewed=True)

    def import_stations(
        self, file: Path, datum: str = "", date: str = "", columns: Columns | None = None, previewed: bool = False
    ) -> None:
        def read(chosen: Columns | None, progress: Progress) -> Imported[Station]:
            return importing.import_stations(file, datum, chosen, date, progress)

        def store(batch: Imported[Station]) -> None:
            def work(path: Path, progress: Progress) -> Stored:
                return [batch], station_store.store_import(path, batch, progress)

            self._store_stations(f"Importing {file.name}", work, partial(self._on_import_failed, file))

        self._import(file, Preview(self._widget, file.name, read, store, False, previewed), columns)

    def import_sites(
        self, file: Path, datum: str = "", columns: Columns | None = None, previewed: bool = False
    ) -> None:
        site = self._session.site
        defaults = {"service": site.service, "channel": str(site.channel), "class": site.station_class}
        defaults["facility_id"] = str(site.facility_id or "")  # a tower list is for the station in hand

        def done(batch: Imported[Proposal]) -> None:
            self._session.workspace.add_base_map()
            self._report([batch], "")
            self._session.add_sites(batch.records)
            self.sites_imported.emit()

        def read(chosen: Columns | None, progress: Progress) -> Imported[Proposal]:
            return importing.import_sites(file, datum, chosen, defaults, progress)

        self._import(file, Preview(self._widget, file.name, read, done, True, previewed), columns)

    def _import(self, file: Path, preview: Preview, columns: Columns | None) -> None:
        work = partial(preview.first_reading, columns)
        self._start(f"Reading {file.name}", work, preview.confirm, partial(self._on_import_failed, file))

    def load_demo(self) -> None:
        session = self._session
        with session.reporting():
            self._session.workspace.add_base_map()
            layer = self._demo_layer()
            if layer is None:
                path = session.workspace.new_file("demo stations")
                station_store.store_import(path, demo.demo_stations())
                layer = session.workspace.add_stations(path, demo.LAYER_TITLE)
            session.use_stations(layer)
            session.delete_sites(self._demo_site_ids())
            session.add_sites(demo.demo_sites())

    def show_sources(self) -> None:
        with self._session.reporting():
            layer = self._session.feed.layer
            sources = [] if layer is None else provenance.sources_of(layer)
            if not sources:
                raise InputError("No source is recorded for this layer.")
            dialog = SourcesDialog(self._widget, sources)
            if dialog.ask():
                self.change_stations(partial(station_store.remove_source, key=dialog.source.currentData()))

    def change_stations(self, change: Callable[[Path], None]) -> None:
        layer = self._session.feed.layer
        path = self._own_file(layer)
        if layer is None or path is None:
            raise InputError("Only stations that this panel downloaded or imported can be changed from here.")
        change(path)
        self._reread(layer)

    def _own_file(self, layer: QgsVectorLayer | None) -> Path | None:
        """The layer's GeoPackage, if it is one of ours and may be written now."""
        location = None if layer is None else geopackage.location(layer)
        if location is None or self._session.workspace.role_of(layer) != schemas.STATIONS.table:
            return None
        if self.is_busy:
            raise InputError("Wait for the download or import that is running, or cancel it.")
        if layer.isEditable():
            raise InputError(
                "The stations layer is being edited. Save or discard the edits first (Layer > Toggle Editing)."
            )
        return location[0]

    def _demo_layer(self) -> QgsVectorLayer | None:
        layers = self._session.project.mapLayers().values()
        return next((layer for layer in layers if self._session.workspace.role_of(layer) and demo.is_demo(layer)), None)

    def _demo_site_ids(self) -> list[int]:
        originals = demo.demo_sites()
        return [site_id for site_id, site in self._session.book.sites.items() if site.proposal in originals]

    def _store_stations(
        self, title: str, work: Callable[[Path, Progress], Stored], failed: Callable[[SpacingError], None]
    ) -> None:
        with self._session.reporting():
            layer = self._session.feed.layer
            # Real stations never join made-up ones.
            path = None if layer is self._demo_layer() else self._own_file(layer)
            path = path or self._session.workspace.new_file("stations")
            self._start(title, partial(_stored_and_indexed, work, path), partial(self._on_stored, path), failed)

    def _on_stored(self, path: Path, outcome: tuple[Stored, Rulebook | None]) -> None:
        session, ((batches, replaced), rulebook) = self._session, outcome
        self._session.workspace.add_base_map()
        made_up = self._demo_layer()
        if made_up is not None:
            session.delete_sites(self._demo_site_ids())
            session.project.removeMapLayer(made_up.id())
        own = (one for one in session.project.mapLayers().values() if session.workspace.role_of(one))
        layer = next((one for one in own if geopackage.location(one) == (path, schemas.STATIONS.table)), None)
        self._report(batches, f" {replaced:,} replaced." if replaced else "")
        if layer is None:
            session.use_stations(session.workspace.add_stations(path, schemas.STATIONS.title), rulebook)
            self.first_stations_added.emit()
        else:
            self._reread(layer)

    def _reread(self, layer: QgsVectorLayer) -> None:
        layer.reload()
        layer.updateExtents(True)
        layer.triggerRepaint()
        self._session.use_stations(layer)
        self._session.feed.reload()

    def _report(self, batches: Sequence[Imported[Any]], ending: str) -> None:
        rejected = [row for batch in batches for row in batch.skipped if not row.harmless]
        remarks = [remark for batch in batches for remark in batch.remarks]
        skipped = rows.skipped_rows(row for batch in batches for row in batch.skipped)
        self._session.workspace.show(schemas.REJECTED, skipped if rejected else [])
        details = [
            *(f"Line {row.line} ({row.text[:30]}): {row.reason}" for row in rejected[:_MOST_REASONS_SHOWN]),
            *remarks,
        ]
        details += ["The table 'Skipped rows' in the Layers panel has every skipped row."] if rejected else []
        total = dataclasses.replace(
            batches[0],
            records=[one for batch in batches for one in batch.records],
            skipped=[one for batch in batches for one in batch.skipped],
        )
        levels = Qgis.MessageLevel
        level = levels.Warning if rejected else levels.Info if remarks else levels.Success
        self._messages.show(level, total.summary + ending, details)

    def _on_import_failed(self, file: Path, error: SpacingError) -> None:
        self._report_failure(error if isinstance(error, CancelledError) else InputError(f"{file.name}: {error}"))

    def _report_failure(self, error: SpacingError, actions: Sequence[Action] = ()) -> None:
        if isinstance(error, CancelledError):
            self._messages.note(str(error))
        else:
            self._messages.failure(str(error), actions)

    def _start(
        self, title: str, work: Work, done: Callable[[Any], None], failed: Callable[[SpacingError], None]
    ) -> None:
        def ending(then: Callable[[Any], None], outcome: Any) -> None:
            self._set_job(None, "")
            with self._session.reporting():
                then(outcome)

        if self.is_busy:
            self._messages.note("Wait for the download or import that is running, or cancel it.")
            return
        self._messages.clear()
        job = Job(title, work, partial(ending, done), partial(ending, failed))
        job.progressChanged.connect(self.progressed)
        self._set_job(job, title)
        job.start()

    def _set_job(self, job: Job | None, title: str) -> None:
        self._job = job
        self.busy_changed.emit(title)
