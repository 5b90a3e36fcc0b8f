"""All the project's sites and their verdicts, kept in step with the document."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

from qgis.core import QgsFeature, QgsVectorLayer
from qgis.PyQt.QtCore import QObject

from ..core.errors import InputError, Progress, no_progress
from ..core.proposal import Proposal
from ..core.rulebook import Rulebook
from ..core.study import Study
from ..core.vocabulary import LISTING_MARGIN_KM
from ..layers import schemas
from ..layers.compat import Signal, as_text
from ..layers.editable import verb_for as verb_for
from ..layers.schemas import SITES
from ..layers.site_layer import Site
from ..layers.study import entries
from ..layers.study.document import Entry
from ..layers.study.inputs import StudyInputs
from ..layers.tasks import unexpected
from ..layers.workspace import Workspace
from .contours.basis import ContourInputs
from .deferred import OneJob
from .results import SiteResults
from .site_list.columns import AWAITING_CHANNEL, CHECK_FIELDS, check_of, unchecked
from .site_list.trials import Trials
from .study.history import History
from .study.table_layer import TableLayer

Checks = dict[int, Sequence[Any]]  # for each site, the values of CHECK_FIELDS
NOT_CHECKED = (None,) * len(CHECK_FIELDS)
_CHECKED_AT_ONCE = 200  # sites; more are checked in the background
_CHECKED_OVER_TERRAIN = 10
_CHANGES_AT_ONCE = 3  # sites of licensed stations, each of which may need a search for an allotment site
_NO_RESULTS = SiteResults()
_NO_CHANNEL = "No channel is chosen yet."


def _checks(sites: dict[int, Site], study_of: Callable[[Proposal], Study], progress: Progress = no_progress) -> Checks:
    found: Checks = {}
    for number, (site_id, site) in enumerate(sites.items()):
        progress(number / len(sites))
        try:
            if site.proposal:
                found[site_id] = check_of(study_of(site.proposal))
            else:
                found[site_id] = AWAITING_CHANNEL if site.fault is _NO_CHANNEL else unchecked(site.fault)
        except Exception as error:  # one site must not keep the others from their verdicts, nor keep its own old one
            found[site_id] = unchecked(str(unexpected(error)))
    return found


def _site(site_id: int, entry: Entry) -> Site:
    name = as_text(entry.values.get("name")).strip() or f"Site {abs(site_id)}"
    if entries.awaiting_channel(entry):
        return Site(QgsFeature(site_id), name, None, _NO_CHANNEL)
    try:
        return Site(QgsFeature(site_id), name, entries.site_of(entry)._replace(name=name))
    except InputError as error:
        return Site(QgsFeature(site_id), name, None, str(error))


class SiteBook(QObject):
    """The project's sites and their checks, each by its feature id in the Sites layer, in the document's order."""

    edited = Signal()  # the sites, or their ids, are not what they were
    checked = Signal()
    failed = Signal(str)

    def __init__(self, workspace: Workspace, parent: Any, history: History | None = None) -> None:
        super().__init__(parent)
        self._history = history or History(self)
        self.table = TableLayer(workspace, self._history, SITES, self)
        self.sites: dict[int, Site] = {}
        self.checks: Checks = {}
        self.basis, self.trials = ContourInputs(), Trials(self)
        self._entries: dict[int, Entry] = {}
        self._rulebook: Rulebook | None = None
        self._listing_km = LISTING_MARGIN_KM
        self._checked_with: StudyInputs | None = None
        self._job = OneJob()
        self._just_placed: Entry | None = None
        self._history.changed.connect(self._on_edited)
        self.table.renumbered.connect(self._on_edited)

    @property
    def layer(self) -> QgsVectorLayer | None:
        return self.table.layer

    def release(self) -> None:
        self.table.release()
        self._stop_checking()
        self.sites, self.checks, self._entries, self._rulebook = {}, {}, {}, None
        self.basis, self._checked_with, self._just_placed = ContourInputs(), None, None

    def _on_edited(self) -> None:
        self._read()
        self.edited.emit()  # a session now studies the site in hand, and passes that Study to `follow`
        self._check()

    def reload(self) -> None:
        """Reads the sites from the document, and checks those that have changed."""
        self._read()
        self._check()

    def _read(self) -> None:
        self._stop_checking()
        was_shown = self.layer is not None
        self.table.show()
        old, self._entries = self._entries, dict(zip(self.table.ids, self._history.document.entries(SITES)))
        same = {site_id for site_id, entry in self._entries.items() if was_shown and old.get(site_id) is entry}
        self.sites = {key: self.sites[key] if key in same else _site(key, one) for key, one in self._entries.items()}
        self.checks = {key: values for key, values in self.checks.items() if key in same and values is not NOT_CHECKED}

    def entry(self, site_id: int) -> Entry:
        return self._entries[site_id]

    @property
    def proposals(self) -> list[Proposal]:
        """Every site that can be read, for the sake of its ground. One with no channel has a stand-in."""
        found = (site.proposal or entries.awaiting_channel(self._entries[key]) for key, site in self.sites.items())
        return [site for site in found if site]

    def unused_name(self, wanted: str = "") -> str:
        taken = {site.name for site in self.sites.values()}
        if wanted and wanted not in taken:
            return wanted
        names = (f"{wanted} ({number + 1})" if wanted else f"Site {number}" for number in itertools.count(1))
        return next(name for name in names if name not in taken)

    def mark_just_placed(self, site_id: int | None) -> None:
        self._just_placed = None if site_id is None else self._entries.get(site_id)

    def is_worked_on(self, site_id: int | None) -> bool:
        """Whether the user has done anything to the site beyond just placing it."""
        return site_id is not None and self._entries.get(site_id) != self._just_placed

    def named(self, names: Sequence[str]) -> str:
        return names[0] if len(names) == 1 else f"{len(names):,} sites"

    def _step(self, title: str, new: Sequence[Entry], current: int | None) -> None:
        self._history.do(title, self._history.document.with_entries(SITES, new), current)

    def add(
        self,
        proposals: Sequence[Proposal],
        instead_of: Collection[int] = (),
        changed: Mapping[int, Entry] | None = None,
        has_channel: bool = True,
    ) -> list[int]:
        """Adds sites in one step, in which others may go or be `changed`. Returns the ids of the new ones."""
        kept = [entry for site_id, entry in {**self._entries, **(changed or {})}.items() if site_id not in instead_of]
        title = f"add {self.named([site.name for site in proposals])}"
        title += f" and update {len(changed):,}" if changed else ""
        new = [entries.site_entry(site) for site in proposals]
        self._step(title, [*kept, *(new if has_channel else map(entries.without_channel, new))], len(kept))
        return list(self.sites)[len(kept) :]

    def update(
        self,
        site_id: int,
        proposal: Proposal,
        rulebook: Rulebook | None,
        verb: str = "change",
        chosen: Collection[str] = (),
        has_point: bool = True,
        has_channel: bool = True,
    ) -> None:
        """Changes one site. `verb` names the step for Undo; `chosen` are the fields that the user set outright."""
        self._rulebook = rulebook
        if not entries.has_channel(self._entries[site_id]):  # the one chosen may be the very stand-in
            chosen = (*chosen, "channel", "station_class")
        entry = entries.with_site(self._entries[site_id], proposal, chosen)
        entry = entry if has_channel else entries.without_channel(entry)
        new = {**self._entries, site_id: entry if has_point else entry._replace(point=None)}
        self._step(f"{verb} {self.sites[site_id].name}", list(new.values()), list(new).index(site_id))

    def revise(self, title: str, changed: Mapping[int, Entry]) -> None:
        """Changes many sites in one step."""
        self._step(title, list({**self._entries, **changed}.values()), self._history.current)

    def statement(self, site_id: int | None) -> str:
        """The site's engineering statement as it is stored; empty unless the user has reworded it."""
        return "" if site_id is None else as_text(self._entries[site_id].values.get(schemas.STATEMENT))

    def set_statement(self, site_id: int, stored: str) -> None:
        entry = self._entries[site_id]
        new = {**self._entries, site_id: entry.changed({schemas.STATEMENT: stored}, entry.point)}
        self._step(f"reword the statement of {self.sites[site_id].name}", list(new.values()), list(new).index(site_id))

    def delete(self, site_ids: Sequence[int]) -> None:
        going, current = set(site_ids), self._history.current
        kept = [site_id for site_id in self.sites if site_id not in going]
        in_hand = None if current is None else list(self.sites)[current]
        place = kept.index(in_hand) if in_hand in kept else 0 if kept else None
        title = f"delete {self.named([site.name for site_id, site in self.sites.items() if site_id in going])}"
        self._step(title, [self._entries[site_id] for site_id in kept], place)

    def follow(self, rulebook: Rulebook | None, basis: ContourInputs, listing_km: float, in_hand: SiteResults) -> None:
        """Brings every verdict up to date with these inputs. That of the site in hand is read from its results."""
        self._rulebook, self.basis, self._listing_km = rulebook, basis, listing_km
        self._check(in_hand)

    def check_all(self, rulebook: Rulebook | None) -> None:
        self._rulebook, self.checks = rulebook, {}
        self._check()
        self.checked.emit()

    def all_checks(self) -> list[Sequence[Any]]:
        """Every site's check, for a save. Those that the background job has not reached are made at once."""
        if self._job.is_running and self._checked_with:
            waiting = {key: site for key, site in self.sites.items() if self.checks.get(key) is NOT_CHECKED}
            self._record(_checks(waiting, self._checked_with.study))
        return [self.checks.get(site_id, NOT_CHECKED) for site_id in self.sites]

    def _check(self, in_hand: SiteResults = _NO_RESULTS) -> None:
        """Checks the sites that have no check, or all of them if any input has changed."""
        inputs = StudyInputs(self._rulebook, self.basis, self._listing_km) if self._rulebook else None
        is_outdated = not inputs.is_same_as(self._checked_with) if inputs else self._checked_with is not None
        sites = {key: site for key, site in self.sites.items() if is_outdated or key not in self.checks}
        self._checked_with = inputs
        if sites:
            self._stop_checking()
            self._record(self._start_checks(sites, inputs, in_hand) if inputs else dict.fromkeys(sites, NOT_CHECKED))
        if is_outdated:
            self.checked.emit()

    def _start_checks(self, sites: dict[int, Site], inputs: StudyInputs, in_hand: SiteResults) -> Checks:
        """Returns the checks that are quick to make. The rest are NOT_CHECKED until a background job has them."""
        is_quick = len(sites) <= (_CHECKED_OVER_TERRAIN if self.basis.terrain else _CHECKED_AT_ONCE)
        is_quick &= sum(bool(one.proposal and one.proposal.facility_id) for one in sites.values()) <= _CHANGES_AT_ONCE
        now = {key: site for key, site in sites.items() if is_quick or in_hand.study_of(site.proposal, inputs)}
        later = {key: site for key, site in sites.items() if key not in now}
        found = _checks(now, lambda site: in_hand.study_of(site, inputs) or inputs.study(site))
        if later:
            work = partial(_checks, later, inputs.study)
            self._job.start("Checking sites", work, self._on_checked, lambda error: self.failed.emit(str(error)))
        return {**dict.fromkeys(later, NOT_CHECKED), **found}

    def _record(self, checks: Checks) -> None:
        self.checks.update(checks)
        if self.table.mirror and checks:
            self.table.mirror.show_results({key: dict(zip(schemas.CHECKS.columns, one)) for key, one in checks.items()})

    def _on_checked(self, checks: Checks) -> None:
        self._record(checks)
        self.checked.emit()

    def _stop_checking(self) -> None:
        self.trials.stop()
        self._job.abandon()
