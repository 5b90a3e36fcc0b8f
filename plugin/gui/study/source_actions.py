"""Changes to the sources of the project's stations: their dates, and their removal."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Protocol

from qgis.PyQt.QtWidgets import QWidget

from ...core.errors import InputError
from ...core.station import Source
from ...layers import download, library, provenance, station_store
from ..data_dialogs import DatesDialog, SourcesDialog
from ..session import Session


class _StationChanger(Protocol):
    def change_stations(
        self, change: Callable[[Path], None], title: str = ..., has_same_records: bool = ...
    ) -> None: ...


def is_datable(source: Source) -> bool:
    """Whether the user may set the source's date. A download knows its own."""
    return bool(source.digest) and not source.key.startswith(download.KEY_PREFIX)


def _sources(session: Session) -> list[Source]:
    sources = [] if session.feed.layer is None else provenance.sources_of(session.feed.layer)
    if not sources:
        raise InputError("No source is recorded for this layer.")
    return sources


def ask_removal(actions: _StationChanger, session: Session, parent: QWidget) -> None:
    sources = _sources(session)
    dialog = SourcesDialog(parent, sources)
    if dialog.ask():
        source = next(one for one in sources if one.key == dialog.source.currentData())
        actions.change_stations(partial(station_store.remove_source, key=source.key))
        library.forget(source)


def ask_dates(actions: _StationChanger, session: Session, parent: QWidget) -> None:
    dialog = DatesDialog(parent, [one for one in _sources(session) if is_datable(one)])
    if dialog.ask() and dialog.changed:
        dates = {source.digest: date for source, date in dialog.changed.items()}
        actions.change_stations(partial(station_store.set_dates, dates=dates), "date the stations", True)
        library.set_dates(dates)
