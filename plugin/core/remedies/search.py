"""The channel search with a remedy for each row. Whatever it calls clear, the single check has called clear."""

from __future__ import annotations

from ..channel_search import Option, search_channels
from ..coordinates import dms_pair
from ..coverage import listed
from ..errors import Progress, no_progress
from ..finding import Finding
from ..proposal import Proposal
from ..rulebook import Rulebook
from ..rules import claims
from ..rules.claim_kinds import SECOND_ADJACENT_WAIVER
from ..study import Study
from ..vocabulary import CLEAR, SHORT
from . import moves
from . import prospect as kinds
from .prospect import Prospect

_SCREENS = ("73.509", "74.1204(a)", "73.613(f)", "73.613(g)")


def search_remedies(rulebook: Rulebook, proposal: Proposal, progress: Progress = no_progress) -> list[Option]:
    """The rows of `search_channels`, each with its prospect. It can take seconds."""
    options, found = search_channels(rulebook, proposal), []
    for number, option in enumerate(options):
        progress(number / len(options))
        if option.verdict == CLEAR:
            found.append(option._replace(prospect=Prospect(CLEAR)))
            continue
        study = Study(rulebook, proposal._replace(channel=option.channel, station_class=option.station_class), 0.0)
        found.append(option._replace(prospect=_prospect(study)))
    return found


def _prospect(study: Study) -> Prospect:
    waiver = _waiver(study)
    if waiver and waiver.kind == kinds.BY_WAIVER:
        return waiver
    return _move(study) or waiver or _unsettled(study)


def _labels(findings: list[Finding]) -> str:
    return listed(list(dict.fromkeys(one.station.label for one in findings)), 3)


def _waiver(study: Study) -> Prospect | None:
    waived = [one for one in study.conflicts if claims.fits(SECOND_ADJACENT_WAIVER, study.proposal, one.requirement)]
    left = [one for one in study.conflicts if not any(one is other for other in waived)]
    if not waived or any(one.verdict == SHORT for one in left):
        return None
    detail = f"It needs a showing of no interference to {_labels(waived)} (73.807(e))."
    if left:
        return Prospect(kinds.BY_WAIVER_AND_REVIEW, f"{detail} The spacing to {_labels(left)} needs review.")
    return Prospect(kinds.BY_WAIVER_AND_REVIEW if study.doubts else kinds.BY_WAIVER, detail)


def _move(study: Study) -> Prospect | None:
    move = moves.shortest_move(study) if not study.doubts and moves.is_within_a_move(study) else None
    return move and Prospect(kinds.BY_MOVE, f"It is clear at {dms_pair(move.lat, move.lon, 0)} (NAD83).", move)


def _is_open_to_contours(finding: Finding) -> bool:
    limit = finding.requirement.limit
    return not limit.remedy.floor.holds(finding.distance_km) if limit.remedy else limit.rule.startswith(_SCREENS)


def _unsettled(study: Study) -> Prospect:
    conflicts = study.conflicts
    by_contours = [one for one in conflicts if _is_open_to_contours(one)]
    if any(one.verdict == SHORT and not _is_open_to_contours(one) for one in conflicts):
        return Prospect(kinds.NEEDS_DATA if study.doubts and moves.is_within_a_move(study) else kinds.NONE)
    if by_contours:
        wanted = "That needs terrain, and the site's power or height."
        return Prospect(kinds.NEEDS_CONTOURS, f"Only contours can settle {_labels(by_contours)}. {wanted}")
    if conflicts:
        return Prospect(kinds.NEEDS_REVIEW, f"The spacing to {_labels(conflicts)} needs review.")
    return Prospect(kinds.NEEDS_DATA)
