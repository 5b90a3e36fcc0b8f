"""The channel search with a remedy for each row. Whatever it calls clear, the single check has called clear."""

from __future__ import annotations

from ..channel_search import Option, as_studied, search_channels
from ..channels import ALL_CHANNELS, RESERVED_CHANNELS, is_in_band
from ..contours.facility import Facility
from ..contours.terrain import Terrain
from ..coordinates import dms_pair
from ..coverage import listed
from ..errors import Progress, no_progress
from ..finding import Finding
from ..proposal import Proposal
from ..protection.lpfm_rows import goes_by_contour
from ..protection.settling import is_open_to_73_215
from ..reasons import Wording, joined
from ..rulebook import Rulebook
from ..rules import claims
from ..rules.claim_kinds import SECOND_ADJACENT_WAIVER
from ..study import Study
from ..vocabulary import CLEAR, FM, FM_TRANSLATOR, LPFM, REVIEW, SHORT
from ..wording.outcome import showing_for
from . import moves
from . import prospect as kinds
from .prospect import Prospect

_KINDS_OF_REMEDY = {
    "clear_at_less_power": kinds.AT_LESS_POWER,
    **dict.fromkeys(("by_no_population", "by_tv6_waiver", "showing_at_less_power"), kinds.BY_SHOWING),
    **dict.fromkeys(("review_at_less_power", "showing_and_review"), kinds.WITH_A_CATCH),
}
_NO_OVERLAP = Wording("prospect_no_overlap", "No contours overlap with {stations} ({rule}).")
_SHOWING = Wording("prospect_showing", "It needs a showing of no interference to {stations} (73.807(e)).")
_FAVOURABLE = Wording("prospect_favourable", "The showing is favourable.")
_REVIEW = Wording("prospect_review", "The spacing to {stations} needs review.")
_CLEAR_AT = Wording("prospect_point", "It is clear at {point} (NAD83).")
_ON_MAST = Wording("prospect_mast", "The antenna stays {metres:g} m above ground.")
_REQUEST = Wording("prospect_request", "73.215 must be requested.")
_CONTOURS = Wording(
    "prospect_contours", "Only contours can settle {stations}. That needs terrain, and the site's power or height."
)
_TERRAIN = Wording("prospect_terrain", "Terrain is lacking for the contours of {stations}.")


def search_remedies(
    rulebook: Rulebook,
    proposal: Proposal,
    facility: Facility | None = None,
    terrain: Terrain | None = None,
    progress: Progress = no_progress,
    band: str = ALL_CHANNELS,
) -> list[Option]:
    """The rows of `search_channels`, settled by contours if the facility allows, each with its prospect.

    `terrain` is the facility's, for the ground of a move. It can take seconds.
    """
    options, found = [one for one in search_channels(rulebook, proposal) if is_in_band(one.channel, band)], []
    for number, option in enumerate(options):
        progress(number / len(options))
        tuned = facility and facility.on_channel(option.channel, option.station_class)
        if option.verdict == CLEAR and not (tuned and tuned.settles):
            found.append(option._replace(prospect=Prospect(CLEAR)))
            continue
        site = (
            tuned.proposal if tuned else proposal._replace(channel=option.channel, station_class=option.station_class)
        )
        study = Study(rulebook, site, facility=tuned)
        found.append(as_studied(option, study)._replace(prospect=_prospect(study, terrain)))
    return found


def _prospect(study: Study, terrain: Terrain | None) -> Prospect:
    if study.verdict == CLEAR:
        return _clear(study, study.remedy_reason)
    requested = _with_request(study)
    if requested and requested.verdict == CLEAR:
        return _clear(requested, kinds.ON_REQUEST)
    waiver = _waiver(study)
    if waiver and waiver.kind == kinds.BY_WAIVER:
        return waiver
    changed = _changed(study)
    if changed and changed.kind == kinds.BY_SHOWING:
        return changed
    return _move(study, terrain) or waiver or changed or _unsettled(requested or study, requested is not None)


def _changed(study: Study) -> Prospect | None:
    """What less power or a showing would come to, as the single check has tried it."""
    if not study.settler or any(
        one.verdict == SHORT and not (one.protection or showing_for(one)) for one in study.conflicts
    ):
        return None
    kind = (
        _KINDS_OF_REMEDY.get(study.remedy_reason.code)
        if study.verdict == SHORT or study.proposal.service == FM_TRANSLATOR or any(map(showing_for, study.conflicts))
        else None
    )
    is_off_class = bool(kind == kinds.AT_LESS_POWER and study.highest and study.highest.drawback)
    return Prospect(kind, study.brief_reason, None, is_off_class, study.remedy_reason) if kind else None


def _labels(findings: list[Finding]) -> str:
    return listed(list(dict.fromkeys(one.station.label for one in findings)), 3)


def _clear(study: Study, kind: str) -> Prospect:
    """The prospect of a clear study. It is off class if it rests on the contours of an antenna that does not fit."""
    site, settled = study.proposal, [one for one in study.findings if one.is_by_contours and one.margin_km < 0]
    rests_on_antenna = study.settler and site.service == FM and (settled or site.channel in RESERVED_CHANNELS)
    misfits = study.facility.power_warnings[:1] if study.facility and rests_on_antenna else []
    overlap = _NO_OVERLAP(stations=_labels(settled), rule=settled[0].limit.rule) if settled else ""
    return Prospect(kind, joined([overlap, *misfits]), is_off_class=bool(misfits))


def _with_request(study: Study) -> Study | None:
    """The same check with 73.215 requested, if it is not, and that could lift every shortfall."""
    site, open_to_it = study.proposal, [one for one in study.conflicts if one.is_short_spaced]
    if study.facility is None or site.contour_protection or not open_to_it:
        return None
    if any(one.verdict == SHORT and not one.is_short_spaced for one in study.conflicts):
        return None
    return study.again(site._replace(contour_protection=True))


def _waiver(study: Study) -> Prospect | None:
    waived: list[Finding] = []
    left: list[Finding] = []
    for one in study.conflicts:
        (waived if claims.fits(SECOND_ADJACENT_WAIVER, study.proposal, one.requirement) else left).append(one)
    if not waived or any(one.verdict == SHORT for one in left):
        return None
    is_favourable = all(one.waiver and one.waiver.is_favourable and one.verdict == REVIEW for one in waived)
    review = _REVIEW(stations=_labels(left)) if left else ""
    detail = joined([_SHOWING(stations=_labels(waived)), _FAVOURABLE() if is_favourable else "", review])
    return Prospect(kinds.BY_WAIVER_AND_REVIEW if left or study.doubts else kinds.BY_WAIVER, detail)


def _move(study: Study, terrain: Terrain | None) -> Prospect | None:
    found = moves.cleared_by_move(study, terrain)
    if found is None:
        return None
    move, there = found
    clear = _clear(there, kinds.BY_MOVE)
    point = _CLEAR_AT(point=dms_pair(move.lat, move.lon, 0))
    mast_m, facility = there.proposal.height_agl_m, there.facility
    mast = _ON_MAST(metres=mast_m) if mast_m is not None and study.proposal.height_agl_m is None else ""
    words = (point, mast, clear.detail, facility.shortfall if facility else "")
    return clear._replace(detail=joined(words), move=move)


def _awaits_contours(finding: Finding) -> bool:
    if finding.verdict == SHORT:
        return is_open_to_73_215(finding)
    is_tiered = finding.proposal.service == LPFM and goes_by_contour(finding.station) and bool(finding.limit.least_km)
    return is_tiered or any(note.awaits_contours for note in finding.limit.notes)


def _unsettled(study: Study, needs_request: bool) -> Prospect:
    conflicts, has_contours = study.conflicts, study.settler is not None
    awaiting = [] if has_contours else [one for one in conflicts if _awaits_contours(one)]
    if any(one.verdict == SHORT and (has_contours or not _awaits_contours(one)) for one in conflicts):
        if study.missing and moves.is_within_a_move(study):
            return Prospect(kinds.NEEDS_DATA)
        # The search found no move that is clear; `none` would say that there can be none.
        is_open = study.settler and study.remedy_reason.code == "needs_pattern_or_move"
        return Prospect(kinds.NONE, remedy=study.remedy_reason if is_open else "")
    request = _REQUEST() if needs_request or any(one.verdict == SHORT for one in awaiting) else ""
    if awaiting:
        return Prospect(kinds.NEEDS_CONTOURS, joined([_CONTOURS(stations=_labels(awaiting)), request]))
    if study.terrain_wanted:
        names = listed([one.label for one in study.terrain_wanted], 3)
        return Prospect(kinds.NEEDS_CONTOURS, joined([_TERRAIN(stations=names), request]))
    if conflicts:
        return Prospect(kinds.NEEDS_REVIEW, joined([_REVIEW(stations=_labels(conflicts)), request]))
    if study.missing:
        return Prospect(kinds.NEEDS_DATA, request)
    is_unjudged = study.wants_contours
    return Prospect(kinds.NEEDS_CONTOURS if is_unjudged else kinds.NEEDS_REVIEW, request)
