"""Lists what newer stations have changed for each site."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QObject

from ...core.changes import changes
from ...core.errors import Progress, no_progress
from ...core.proposal import Proposal
from ...core.rulebook import Rulebook
from ...layers.study.station_antennas import all_set_aside
from ..contours.basis import ContourInputs
from ..deferred import OneJob
from ..messages import Messages
from ..session import Session

_COMPARED_AT_ONCE = 100  # sites; more are compared in the background
_COMPARED_OVER_TERRAIN = 5


def _paragraphs(
    sites: list[Proposal], before: Rulebook, after: Rulebook, basis: ContourInputs, progress: Progress = no_progress
) -> list[str]:
    found = []
    for number, site in enumerate(sites):
        progress(number / len(sites))
        lines = changes(basis.study(site, before), basis.study(site, after))
        found += ["\n    ".join([f"{site.name}:", *lines])] if lines else []
    return [*_newly_set_aside(before, after, basis), *(found or ["No site's verdict or conflicts have changed."])]


def _newly_set_aside(before: Rulebook, after: Rulebook, basis: ContourInputs) -> list[str]:
    was, now = (all_set_aside(basis.document, one.stations) for one in (before, after))
    return [f"{text} To use yours again, choose the station under Antenna." for text in now if text not in was]


class ChangeList(QObject):
    def __init__(self, session: Session, messages: Messages, parent: Any) -> None:
        super().__init__(parent)
        self._session, self._messages = session, messages
        self._before: Rulebook | None = None
        self._account = ""
        self._job = OneJob()
        session.changed.connect(self._compare)

    def show_when_read(self, before: Rulebook | None, account: str) -> None:
        """Lists what differs from the stations `before`, if any, once the new are read. `account` heads the list."""
        self.forget()
        self._before, self._account = before, account
        self._compare()

    def forget(self) -> None:
        self._job.abandon()
        self._before = None

    def _compare(self) -> None:
        before, after = self._before, self._session.feed.rulebook
        if not (before and after):
            return
        self._before = None
        sites = [site.proposal for site in self._session.book.sites.values() if site.proposal]
        basis = self._session.contours.basis
        if len(sites) > (_COMPARED_OVER_TERRAIN if basis.terrain else _COMPARED_AT_ONCE):
            work = partial(_paragraphs, sites, before, after, basis)
            self._job.start("Comparing the sites", work, self._show, lambda error: self._messages.note(str(error)))
        elif sites or _newly_set_aside(before, after, basis):
            self._show(_paragraphs(sites, before, after, basis))

    def _show(self, paragraphs: list[str]) -> None:
        self._messages.list_out("What changed", [self._account, *paragraphs])
