"""All the project's sites and their verdicts, kept in step with the sites layer."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import partial
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer

from ..core.errors import Progress, SpacingError, no_progress
from ..core.proposal import Proposal
from ..core.rulebook import Rulebook
from ..core.study import Study
from ..layers import rows, schemas
from ..layers.compat import Signal
from ..layers.site_layer import Site, read_sites
from ..layers.site_store import SiteStore
from ..layers.tasks import Job
from ..layers.workspace import Workspace

Checks = dict[int, Sequence[Any]]
NOT_CHECKED = (None,) * len(schemas.CHECKS.columns)
_CHECKED_AT_ONCE = 200  # sites; more are checked in the background
_EDITS = ("layerModified", "afterCommitChanges", "afterRollBack", "subsetStringChanged")


def _checks(sites: dict[int, Site], rulebook: Rulebook, progress: Progress = no_progress) -> Checks:
    found: Checks = {}
    for number, (site_id, site) in enumerate(sites.items()):
        progress(number / len(sites))
        study = Study(rulebook, site.proposal) if site.proposal else None
        found[site_id] = rows.check_values(study) if study else rows.unchecked_values(site.fault)
    return found


class SiteBook(QObject):
    edited = Signal()  # by the user, through QGIS's own tools
    checked = Signal()
    failed = Signal(str)

    def __init__(self, workspace: Workspace, parent: Any) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self.layer: QgsVectorLayer | None = None
        self.sites: dict[int, Site] = {}
        self.checks: Checks = {}
        self._job: Job | None = None
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self.edited)

    def release(self) -> None:
        for name in _EDITS if self.layer is not None else ():
            getattr(self.layer, name).disconnect(self._on_edit)
        self._timer.stop()
        self._stop_checking()
        self.layer, self.sites, self.checks = None, {}, {}

    def _on_edit(self) -> None:
        self._timer.start(0)

    def reload(self) -> None:
        checks = self.checks
        self.release()
        self.layer = self._workspace.find(schemas.SITES)
        if self.layer is not None:
            for name in _EDITS:
                getattr(self.layer, name).connect(self._on_edit)
            sites = read_sites(self.layer, self._workspace.project.transformContext())
            self.sites = {site.feature.id(): site for site in sites}
            self.checks = {site_id: values for site_id, values in checks.items() if site_id in self.sites}

    def unused_name(self) -> str:
        taken = {site.name for site in self.sites.values()}
        return next(name for number in itertools.count(1) if (name := f"Site {number}") not in taken)

    def _store(self) -> SiteStore:
        return SiteStore(self._workspace.layer(schemas.CHECKED_SITES))

    def add(self, proposals: Sequence[Proposal]) -> list[int]:
        store = self._store()
        before = set(store.layer.allFeatureIds())
        store.add(proposals)
        self.reload()
        added = [site_id for site_id in self.sites if site_id not in before]
        if not added:
            raise SpacingError("The Sites layer has a filter that hides the new site. Clear the filter.")
        return added

    def update(self, site_id: int, proposal: Proposal, rulebook: Rulebook | None) -> None:
        checks = rows.check_values(Study(rulebook, proposal)) if rulebook else NOT_CHECKED
        self._store().update(site_id, proposal, checks)
        self.sites[site_id] = self.sites[site_id]._replace(name=proposal.name, proposal=proposal, fault="")
        self.checks[site_id] = checks

    def delete(self, site_ids: Sequence[int]) -> None:
        self._store().delete(site_ids)
        self.reload()

    def _record(self, checks: Checks) -> None:
        self.checks.update(checks)
        try:
            if self.layer is not None:
                SiteStore(self.layer).record_checks(checks)
        except SpacingError as error:
            self.failed.emit(str(error))
        self.checked.emit()

    def check_all(self, rulebook: Rulebook | None) -> None:
        self._stop_checking()
        if rulebook and len(self.sites) <= _CHECKED_AT_ONCE:
            self._record(_checks(self.sites, rulebook))
            return
        self._record(dict.fromkeys(self.sites, NOT_CHECKED))
        if rulebook:
            sites = dict(self.sites)
            done = partial(self._on_checked, sites)
            self._job = Job(
                "Checking sites", partial(_checks, sites, rulebook), done, lambda error: self.failed.emit(str(error))
            )
            self._job.start()

    def _on_checked(self, sites: dict[int, Site], checks: Checks) -> None:
        """A site that was changed meanwhile has its own, newer result."""
        self._job = None
        now = {site_id: site.proposal for site_id, site in self.sites.items()}
        self._record({key: values for key, values in checks.items() if now.get(key, False) == sites[key].proposal})

    def _stop_checking(self) -> None:
        if self._job:
            self._job.abandon()
        self._job = None
