"""Requesting 73.215 for many sites in one step."""

from __future__ import annotations

from collections.abc import Iterable

from ...core.errors import InputError
from ...core.proposal import Proposal
from ...core.study import Study
from ...layers.study import entries
from ..protection.settle_bar import could_request
from ..session import Session
from ..site_words import NO_CURE, TOO_CLOSE, request_text


def _readable(session: Session, site_ids: Iterable[int]) -> dict[int, Proposal]:
    found = {key: session.book.sites[key].proposal for key in site_ids if key in session.book.sites}
    return {key: site for key, site in found.items() if site}


def _set(session: Session, verb: str, sites: dict[int, Proposal], is_requested: bool) -> str:
    """Makes or withdraws the request for these sites in one step. Returns their name, or their number."""
    book, names = session.book, [site.name for site in sites.values()]
    changed = {
        key: entries.with_site(book.entry(key), site._replace(contour_protection=is_requested))
        for key, site in sites.items()
    }
    book.revise(f"{verb} 73.215 for {book.named(names)}", changed)
    return book.named(names)


def request(session: Session, site_ids: Iterable[int]) -> None:
    """Requests 73.215 for those sites that it can help. The exhibit of a fully spaced site must not ask for it."""
    session.history.stepping.emit()
    rulebook, sites = session.feed.rulebook, _readable(session, site_ids)
    if rulebook is None:
        raise InputError("There are no stations yet, so there is no telling which sites need 73.215.")
    wanting, left = {}, {"had it already": 0, "cannot be cured by it": 0, "had no use for it": 0}
    for key, site in sites.items():
        study = Study(rulebook, site, tells_history=False)
        if site.contour_protection:
            left["had it already"] += 1
        elif request_text(study) in (TOO_CLOSE, NO_CURE):
            left["cannot be cured by it"] += 1
        elif could_request(study):
            wanting[key] = site
        else:
            left["had no use for it"] += 1
    done = f"73.215 is requested for {_set(session, 'request', wanting, True)}." if wanting else "Nothing was changed."
    rest = "; ".join(f"{count:,} {why}" for why, count in left.items() if count)
    session.noted.emit(f"{done} {rest}." if rest else done)


def withdraw(session: Session, site_ids: Iterable[int]) -> None:
    session.history.stepping.emit()
    sites = {key: site for key, site in _readable(session, site_ids).items() if site.contour_protection}
    if sites:
        session.noted.emit(f"73.215 is withdrawn for {_set(session, 'withdraw', sites, False)}.")
    else:
        session.noted.emit("None of the selected sites requests 73.215.")
