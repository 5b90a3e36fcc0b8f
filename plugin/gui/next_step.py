"""The one thing to do next. `_STEPS` is the order of the work, and the first that has something to say is shown."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ..core.offers.offer import CLOSED, Offer
from ..core.proposal import Proposal
from ..core.protection.settling import is_open_to_73_215
from ..core.reasons import codes
from ..core.study import Study
from ..core.vocabulary import CLEAR, FM, MET, NOT_MET, REQUESTED, SHORT
from ..layers import library
from ..layers.contours.study_terrain import DEMO, DOWNLOADED, OWN
from .channels_tab import ChannelsTab
from .contours.basis import is_as_it_stands
from .protection import waivers
from .protection.wanted import ground_of, lacks_own_terrain, lacks_terrain, needs_ground
from .session import Session


class Step(NamedTuple):
    title: str  # of the button
    act: str  # the name of what the panel is to do; empty while there is only waiting
    why: str  # a sentence; the box shows it while there is no outcome
    about: tuple[Any, ...] = ()  # the arguments of the act


_SEARCHING = Step("Searching…", "", "Trying every channel here.")
_GET_TERRAIN = Step(
    "Get terrain", "terrain", "Terrain tells what each channel allows. Without it, distance alone does."
)
_CHOOSE_TERRAIN = Step("Choose terrain…", "ground", "Your raster does not cover the ground that contours need.")
_SEE_CHANNELS = Step("See what would work", "channels", "Channels gives the most that each channel allows here.")
_GIVE_HEIGHT = Step("Give the height", "height", "Type how high above ground the antenna will be: 30 m, or 100 ft.")


def next_step(session: Session, search: ChannelsTab) -> Step:
    return next(filter(None, (step(session, search) for step in _STEPS)))


def _get_stations(session: Session, search: ChannelsTab) -> Step | None:
    feed = session.feed
    if feed.is_loading:
        return Step("Reading…", "", "Reading the stations…")
    if session.history.refusal or (feed.layer is not None and feed.layer.isValid()):
        return None
    if library.library_file().is_file():
        return Step("Use your stations", "library", "Use the stations that this computer has already, or get others.")
    return Step("Download…", "download", "Download today’s stations from the FCC.")


def _mend(session: Session, search: ChannelsTab) -> Step | None:
    problem = session.problem or session.feed.problem or session.fault
    if not problem:
        return None
    return Step("Undo the typing", "undo", problem) if session.is_mistyped else Step("Help", "help", problem)


def _place_site(session: Session, search: ChannelsTab) -> Step | None:
    if session.is_placed:
        return None
    site, why = session.site, "Type a town or a call sign above, or pick a point on the map."
    services = {one.service for one in session.book.proposals if one.point == site.point}
    if services and site.service not in services:
        return Step("Use the last point", "here", why)
    return Step("Find a town", "find", why)


def _choose_channel(session: Session, search: ChannelsTab) -> Step | None:
    if session.study:
        return None
    site = session.site
    if site.band == FM and not site.has_height:
        return _GIVE_HEIGHT
    none = Step("Pick another point", "pick", "No channel is open here at this height.")
    return _site_terrain(session) or _best_offer(session, search) or none


def _site_terrain(session: Session) -> Step | None:
    basis, site = session.contours.basis, session.site
    ground = basis.grounds.at(*site.point, site.channel)
    if site.band != FM or basis.kind == DEMO or (ground and ground.is_whole):
        return None
    return _CHOOSE_TERRAIN if basis.kind == OWN else _GET_TERRAIN


def _facility(site: Proposal) -> tuple[object, ...]:
    return site.point, site.channel, site.station_class, site.erp_kw, site.pattern, site.contour_protection


def _taking(session: Session, offer: Offer | None) -> Step | None:
    if offer is None or (session.has_channel and _facility(offer.taken_by(session.site)) == _facility(session.site)):
        return None
    return Step(f"Take {offer.summary}", "take", f"The best is {offer.summary}. It takes: {offer.takes}.", (offer,))


def _awaiting(search: ChannelsTab) -> Step | None:
    """What stands in for an offer while there are none. For a site with a channel, only the open tab searches."""
    return _SEARCHING if search.is_searching else None if search.offers or search.isVisible() else _SEE_CHANNELS


def _stations_terrain(session: Session, search: ChannelsTab) -> Step | None:
    stations = [one for one in search.terrain_wanted if needs_ground(session.site, one)]
    if not stations or session.contours.basis.kind != DOWNLOADED:
        return None
    return Step("Get more terrain", "terrain", "Terrain around other stations may allow more.", (ground_of(stations),))


def _best_offer(session: Session, search: ChannelsTab) -> Step | None:
    best = search.best or next((one for one in search.offers[:1] if one.standing != CLOSED), None)
    return _awaiting(search) or _stations_terrain(session, search) or _taking(session, best)


def _offer_on_this_channel(session: Session, search: ChannelsTab) -> Step | None:
    offers = (one for one in search.offers if one.channel == session.site.channel and one.standing != CLOSED)
    return _awaiting(search) or _taking(session, next(offers, None))


def _studied(
    step: Callable[[Session, ChannelsTab, Study], Step | None],
) -> Callable[[Session, ChannelsTab], Step | None]:
    return lambda session, search: step(session, search, session.study) if session.study else None


def _outcome(session: Session) -> str:
    return session.assessment.outcome if session.assessment else ""


def _wanted(session: Session) -> list[str]:
    """The codes of the reasons why checks that count were not studied."""
    return codes(one.note for one in session.assessment.unstudied) if session.assessment else []


def _is_done(session: Session, study: Study) -> bool:
    """Whether all that is left is for the applicant to support the claims that are made."""
    if session.assessment is None or _outcome(session) in (MET, REQUESTED):
        return True
    return _outcome(session) != NOT_MET and all(waivers.claimed_for(study, one) for one in session.assessment.deciding)


def _is_hopeless(session: Session, study: Study) -> bool:
    """Whether the outcome is not met, and neither terrain nor a height could change that."""
    return _outcome(session) == NOT_MET and not (study.wants_contours or study.settler or study.verdict != SHORT)


def _get_missing_stations(session: Session, search: ChannelsTab, study: Study) -> Step | None:
    if not study.missing or _outcome(session) == NOT_MET:
        return None
    why, bands = study.missing[0].text, sorted({one.band for one in study.missing if one.band and one.in_fcc_tables})
    if bands:
        return Step(f"Get the {' and '.join(bands)} stations…", "download", why, (" ".join(bands),))
    if any(one.band for one in study.missing):
        return Step("Import foreign TV…", "import", why)
    return Step("Mend the sources…", "sources", why)


def _upgrade(session: Session, search: ChannelsTab, study: Study) -> Step | None:
    """For a station as it stands today, the question is what it could become."""
    if study.proposal.band != FM or not (study.proposal.has_height and is_as_it_stands(study)):
        return None
    return _site_terrain(session) or _best_offer(session, search)


def _give_height(session: Session, search: ChannelsTab, study: Study) -> Step | None:
    facility = study.facility
    is_doubted = study.rests_on_assumed_height or bool(facility and facility.is_height_impossible)
    is_lacking = not study.proposal.has_height and (study.wants_contours or "needs_terrain" in _wanted(session))
    is_wanted = is_doubted or is_lacking or "needs_height" in _wanted(session)
    return _GIVE_HEIGHT if is_wanted and not _is_hopeless(session, study) else None


def _get_terrain(session: Session, search: ChannelsTab, study: Study) -> Step | None:
    basis = session.contours.basis
    if _is_hopeless(session, study):
        return None
    if basis.terrain is None:
        return _GET_TERRAIN if study.wants_contours or "needs_terrain" in _wanted(session) else None
    if basis.kind in (DEMO, OWN):
        return _CHOOSE_TERRAIN if basis.kind == OWN and lacks_own_terrain(study) else None
    return _GET_TERRAIN if lacks_terrain(study) else _site_terrain(session)


def _give_power(session: Session, search: ChannelsTab, study: Study) -> Step | None:
    is_lacking = "needs_erp" in _wanted(session) and _outcome(session) != NOT_MET
    if not (is_lacking or (study.facility and study.facility.transmitter is None and study.wants_contours)):
        return None
    step = _offer_on_this_channel(session, search)
    return (
        step._replace(title="Find the most power")
        if step is _SEE_CHANNELS
        else step or Step("Give the power", "power", "Enter the ERP under Antenna.")
    )


def _request_73_215(session: Session, search: ChannelsTab, study: Study) -> Step | None:
    conflicts = study.conflicts
    would_pass = all(is_open_to_73_215(one) and one.protection and one.protection.verdict != SHORT for one in conflicts)
    if study.proposal.contour_protection or not (conflicts and would_pass):
        return None
    return Step("Request 73.215", "request", "Contour protection allows that.")


def _claim_showing(session: Session, search: ChannelsTab, study: Study) -> Step | None:
    if not waivers.would_excuse_all(study):
        lacks_grounds = _outcome(session) != NOT_MET and waivers.lacking_grounds(study)
        return Step("Give your grounds…", "showing", "") if lacks_grounds else None
    if waivers.unclaimed_showings(study):
        return Step("Claim the showing…", "showing", "It needs a showing.")
    return Step("Request the waiver", "showing", "A waiver can allow that.")


def _enter_fact(session: Session, search: ChannelsTab, study: Study) -> Step | None:
    lacking = next((one for one in study.conflicts if one.lacks), None)
    if lacking is None or _outcome(session) in (NOT_MET, REQUESTED):
        return None
    lack = lacking.lacks[0]
    if not lack.kind.entries and session.contours.basis.kind in (DEMO, OWN):
        return _CHOOSE_TERRAIN
    return Step(lack.offer(lacking.station), "fact", f"To settle it, give {lack.text}.", (lacking, lack))


def _find_remedy(session: Session, search: ChannelsTab, study: Study) -> Step | None:
    if _is_done(session, study):
        return None
    if step := _offer_on_this_channel(session, search):
        return step
    if study.verdict != CLEAR and _outcome(session) == NOT_MET:
        return _best_offer(session, search) or Step("See where it works", "where", "No channel is open here.")
    return None


def _see_why(session: Session, search: ChannelsTab, study: Study) -> Step | None:
    return None if _is_done(session, study) else Step("See why", "checks", "The list of checks says what is lacking.")


def _get_outline(session: Session, search: ChannelsTab, study: Study) -> Step | None:
    if "needs_outline" not in _wanted(session) or study.facility is None:
        return None
    why, supply = "Coverage is measured against the community's outline.", session.contours.supply
    if not supply.lacks(study.facility)[0]:
        return Step("Name the community", "details", why)
    if supply.problems(study.facility):
        return Step("Choose an outline…", "ground", why)
    return Step("Get the outline", "terrain", why)


def _say_noncommercial(session: Session, search: ChannelsTab, study: Study) -> Step | None:
    if "channel_kind_unsaid" not in _wanted(session):
        return None
    return Step("It is noncommercial", "noncommercial", "Channels 201 to 220 are only for noncommercial stations.")


def _export(session: Session, search: ChannelsTab) -> Step:
    return Step("Export the exhibit…", "export", "A PDF for the filing.")


_OF_A_STUDY = (
    _get_missing_stations,
    _upgrade,
    _give_height,
    _get_terrain,
    _give_power,
    _request_73_215,
    _claim_showing,
    _enter_fact,
    _find_remedy,
    _get_outline,
    _say_noncommercial,
    _see_why,
)
_STEPS = (_get_stations, _mend, _place_site, _choose_channel, *map(_studied, _OF_A_STUDY), _export)
