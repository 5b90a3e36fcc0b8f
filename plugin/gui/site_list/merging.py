"""Brings an imported list into the study's sites, in one step, without doubling those that it has."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtWidgets import QWidget

from ...core.errors import InputError
from ...core.proposal import Proposal
from ...layers import settings
from ...layers.importing import Imported
from ...layers.study import entries
from ...layers.study.document import Entry
from ..session import Session
from ..site_book import SiteBook
from .differences_dialog import DifferencesDialog
from .matching import Difference, Listing, corrected, matches

# It only decides which differences start ticked, so it need not follow Undo.
_MARKS = settings.ProjectSetting("imported_figures", "")


def _held(book: SiteBook) -> dict[int, Proposal]:
    """The sites that a row may be. One with no channel is not compared, or its stand-in would pass for the row's."""
    return {
        key: site.proposal or entries.readable_part(book.entry(key))._replace(name=site.name)
        for key, site in book.sites.items()
        if entries.has_channel(book.entry(key))
    }


def _corrections(book: SiteBook, taken: Sequence[Difference]) -> dict[int, Entry]:
    by_site: dict[int, list[Difference]] = {}
    for one in taken:
        by_site.setdefault(one.site_id, []).append(one)
    return {
        key: entries.with_site(book.entry(key), corrected(own[0].site, own[0].row, [one.part for one in own]))
        for key, own in by_site.items()
    }


def merge(session: Session, parent: QWidget, batch: Imported[Proposal]) -> str | None:
    """Merges the sites in, and says what became of the rows: empty if all were new, None if the user cancelled."""
    session.history.stepping.emit()
    session.history.check_allowed()
    book, document, marks = session.book, session.history.document, set(session.setting(_MARKS).split())
    tells_requests = bool(batch.layout and "contour_protection" in batch.layout.columns)
    listing = Listing(batch.source.name, batch.records, bool(batch.defaults), tells_requests)
    found = matches(listing, _held(book), marks)
    beside: list[Proposal] = []
    changed: dict[int, Entry] = {}
    if found.differences:
        dialog = DifferencesDialog(parent, found)
        if not dialog.ask():
            return None
        if session.history.document is not document:
            raise InputError("The sites have changed meanwhile. Import the file again.")
        beside = [row._replace(name=book.unused_name(row.name)) for row in dialog.beside.values()]
        changed = _corrections(book, dialog.taken)
    new = [row if listing.is_named(row) else row._replace(name=book.unused_name(row.name)) for row in found.new]
    added = [*new, *beside]
    _MARKS.set(session.project, " ".join(sorted(marks | listing.marks)))
    if added:
        session.select(book.add(added, changed=changed)[0])
    elif changed:
        book.revise(f"update {book.named([book.sites[key].name for key in changed])}", changed)
    if not found.known:
        return ""
    counts = {"added": len(added), "updated": len(changed), "already there": found.known - len(changed) - len(beside)}
    return ", ".join(f"{count:,} {what}" for what, count in counts.items() if count or what == "added")
