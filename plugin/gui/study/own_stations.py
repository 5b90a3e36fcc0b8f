"""The project's own stations: a working copy, begun from the library, and changed only by making the next copy."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from qgis.core import QgsVectorLayer

from ...core.errors import InputError
from ...layers import demo, library, schemas, settings, station_store
from ...layers.files import guard
from ..session import Session


class OwnStations:
    def __init__(self, session: Session) -> None:
        self._session, self._workspace = session, session.workspace

    def _layers(self, made_up: bool) -> list[QgsVectorLayer]:
        """The project's own layers of made-up or of real stations, the one in use first."""
        own = (one for one in self._workspace.own_layers() if self._workspace.role_of(one) == schemas.STATIONS.table)
        found = [layer for layer in own if demo.is_demo(layer) == made_up]
        return sorted(found, key=lambda layer: layer is not self._session.feed.layer)

    def file_to_change(self) -> Path | None:
        """The working file of the project's real stations; None if it has none of its own yet."""
        self._session.history.check_allowed()
        layer = next(iter(self._layers(made_up=False)), None)
        if layer is None or not layer.isValid():
            return None
        if layer.isEditable():
            raise InputError(
                "The stations layer is being edited. Save or discard the edits first (Layer > Toggle Editing)."
            )
        return guard.file_of(layer)

    def use(self, path: Path, title: str = "change the stations", has_same_records: bool = False) -> bool:
        """Makes a working file the project's stations, as a step of that name. Says whether they are its first."""
        session = self._session
        self._workspace.add_base_map()
        for made_up in self._layers(made_up=True):  # real stations never join made-up ones
            session.delete_sites(self._demo_site_ids())
            session.project.removeMapLayer(made_up.id())
        layer, was_used = next(iter(self._layers(made_up=False)), None), session.feed.layer
        if layer is None:
            session.use_stations(self._workspace.add_stations(path, schemas.STATIONS.title))
            session.keeper.touch()
        elif layer.isEditable():  # begun while the work ran; those edits were made to the file that is going
            raise InputError("The stations layer is being edited. End that, then choose Update stations.")
        else:
            used_id, was_complete = (
                None if was_used is None else was_used.id(),
                session.setting(settings.DATA_IS_COMPLETE),
            )
            back = partial(self._switch, layer.id(), guard.file_of(layer) or path, used_id, was_complete)
            is_complete = has_same_records and was_complete
            session.history.do_beside(title, partial(self._switch, layer.id(), path, layer.id(), is_complete), back)
        return layer is None

    def _switch(self, layer_id: str, path: Path, used_id: str | None, is_complete: bool) -> None:
        """Points the stations layer at a file, and restores with it whether that table is stated to be complete."""
        session = self._session
        layer, used = (session.project.mapLayer(one or "") for one in (layer_id, used_id))
        if isinstance(layer, QgsVectorLayer):
            if layer.isEditable():
                layer.commitChanges()
            self._workspace.replace_stations(layer, path)
            session.use_stations(used if isinstance(used, QgsVectorLayer) else layer)
            session.hold_complete(is_complete)
            session.feed.reload()
            session.keeper.touch()

    def take_copy(self, path: Path) -> None:
        copy = self._workspace.desk.copy_in(path, schemas.STATIONS.table)
        if demo.holds_demo(copy):
            self._show_demo(copy)
        else:
            self.use(copy)

    def start_from_library(self) -> bool:
        """Gives a project that has no stations those of the library, and says whether it did."""
        session = self._session
        has_stations = session.feed.layer is not None and session.feed.layer.isValid()
        if has_stations or session.history.refusal or not library.sources():
            return False
        layer = next((one for one in self._layers(made_up=False) if one.isValid()), None)
        if layer is None:
            self.take_copy(library.library_file())
        else:
            session.use_stations(layer)
        return True

    def load_demo(self) -> None:
        self._session.history.check_allowed()
        rulebook = self._session.feed.rulebook
        if rulebook and not rulebook.stations.is_demo and len(self._session.book.sites) > len(self._demo_site_ids()):
            raise InputError("Made-up stations must not judge real sites. Choose Project > New, then load the demo.")
        path = self._workspace.new_file(schemas.STATIONS.table)
        if not self._layers(made_up=True):
            station_store.store_import(path, demo.demo_stations())
        self._show_demo(path)
        self._session.add_sites(demo.demo_sites(), instead_of=self._demo_site_ids())

    def _show_demo(self, path: Path) -> None:
        self._workspace.add_base_map()
        layers = self._layers(made_up=True)
        self._session.use_stations(layers[0] if layers else self._workspace.add_stations(path, demo.LAYER_TITLE))

    def _demo_site_ids(self) -> list[int]:
        originals = demo.demo_sites()
        return [site_id for site_id, site in self._session.book.sites.items() if site.proposal in originals]
