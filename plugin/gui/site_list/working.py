"""Whether a site works, and at what power. No power is shown until the site has been studied at it."""

from __future__ import annotations

from typing import NamedTuple

from ...core.checks.assessment import assessment_of
from ...core.checks.facility import height_doubts
from ...core.contours.facility import Facility
from ...core.contours.statements import assumed_height
from ...core.proposal import Proposal
from ...core.reasons import joined
from ...core.study import Study
from ...core.vocabulary import CLEAR, MET, NOT_MET, REVIEW, SHORT, TV
from ...core.wording.outcome import AS_IT_IS, BY_CONTOURS, BY_SHOWING, BY_WAIVER, NO_REMEDY, ON_REQUEST
from ..class_line import class_breach
from ..contours.height_line import height_fault
from ..outcome_words import short_name
from ..protection.wanted import lacks_terrain, limiting_without_terrain
from ..repetition import says
from ..site_words import NO_CURE, TOO_CLOSE, power_text, request_text

_GET_TERRAIN = "Under Antenna, the first button's arrow gets it for all the sites, and Sources… takes your own raster."
_NO_OUTLINE = "Coverage of the community is not checked: get its outline under Antenna."
_CLEAR_HERE = (AS_IT_IS.code, BY_CONTOURS.code, ON_REQUEST.code)
_GRADES = (SHORT, "", REVIEW, CLEAR)


class WorkableErp(NamedTuple):
    text: str
    detail: str = ""
    grade: str = ""  # clear: at its present power or more. review: with a catch. short: not at all. Empty: not judged
    erp_kw: float = 0.0

    @property
    def rank(self) -> tuple[int, float, str]:
        """A key for sorting, by which the best comes first."""
        return -_GRADES.index(self.grade), -self.erp_kw, self.text


Working = WorkableErp  # the released name


class Trial(NamedTuple):
    """The site as it should work, which is yet to be studied."""

    site: Proposal
    detail: str
    is_less: bool  # than its present power
    is_clear_now: bool


PENDING = WorkableErp("checking…")


def first_look(study: Study) -> WorkableErp | Trial:
    """The answer for Works at, if the Study gives it already; otherwise the Trial that will."""
    request, remedy, facility, highest = request_text(study), study.remedy_reason.code, study.facility, study.highest
    if request == TOO_CLOSE:
        return WorkableErp("none: too close", f"It is inside the minimum of 73.215(e). {study.brief_reason}", SHORT)
    if request == NO_CURE or (remedy == NO_REMEDY.code and not study.wants_contours):
        return WorkableErp("none", highest.sentence if highest else study.brief_reason, SHORT)
    if remedy == BY_WAIVER.code:
        return WorkableErp("needs a waiver", study.brief_reason, REVIEW)
    if remedy in {one.code for one in BY_SHOWING.values()}:
        return WorkableErp("needs a showing", study.brief_reason, REVIEW)
    if not (facility and highest) or facility.haat_used_m is None:
        return _unjudged(study)
    site, own_kw, is_clear = study.proposal, facility.antenna.erp_kw or 0.0, study.verdict == CLEAR
    most_kw = 0.0 if highest.left_aside else highest.fileable_kw or 0.0
    is_sound = not (class_breach(facility) or facility.doubt_in_brief or _height_doubt(study))
    if own_kw > most_kw and remedy in _CLEAR_HERE and is_sound:
        own = site._replace(contour_protection=site.contour_protection or remedy == ON_REQUEST.code)
        return Trial(own, joined([f"It works with {facility.description}.", highest.sentence]), False, is_clear)
    if not most_kw:
        return _unjudged(study)
    plain = site.at_erp(most_kw)
    plain = plain._replace(contour_protection=site.contour_protection or highest.needs_request)
    return Trial(plain, highest.sentence, most_kw < own_kw, is_clear)


def _height_doubt(study: Study) -> str:
    return height_fault(study.facility) or " ".join(height_doubts(study, study.facility))


def _unjudged(study: Study) -> WorkableErp:
    facility, highest = study.facility, study.highest
    why = highest.sentence if highest else ""
    if facility and class_breach(facility) and study.verdict == CLEAR:
        return WorkableErp(power_text(facility), f"{class_breach(facility)}. {why}", REVIEW)
    if study.missing:
        return WorkableErp("needs more data", study.brief_reason)
    if study.proposal.band == TV and study.verdict == CLEAR:
        return WorkableErp("not checked", "TV's own limits of power are not checked.")
    if study.proposal.band == TV and not (study.wants_contours or highest):
        return WorkableErp("needs review", study.brief_reason)
    if facility and not facility.is_estimate and not (facility.transmitter and study.proposal.has_antenna):
        return WorkableErp("needs an antenna", "Enter its ERP and height under Antenna.")
    if facility is None or facility.haat_used_m is None:
        return WorkableErp("needs terrain", f"Its HAAT is not known, so its power is not judged. {_GET_TERRAIN}")
    if facility.height_doubts:
        return WorkableErp("needs a height", why)
    if lacks_terrain(study) or limiting_without_terrain(study):
        return WorkableErp("needs terrain", f"{why} {_GET_TERRAIN}")
    return WorkableErp("needs review", why or study.brief_reason)


def _catch(study: Study, facility: Facility) -> tuple[str, str]:
    """What would still keep the site from being granted, in a word or two and in full. Both empty if nothing."""
    if study.verdict != CLEAR:
        return "for review", study.brief_reason
    if class_breach(facility):
        return "off class", f"{class_breach(facility)}."
    if facility.showing and facility.shortfall:
        return "not covered" if facility.showing.verdict == SHORT else "coverage?", facility.shortfall
    if doubt := _height_doubt(study):
        return "height?", doubt
    if facility.is_height_a_guess:
        return "height?", assumed_height(facility) or "Its height is assumed. Enter it under Antenna."
    assessment = assessment_of(study)
    if assessment.outcome == MET:
        return "", ""
    first = assessment.deciding[0]
    return short_name(first) + (" fails" if first.result == NOT_MET else "?"), f"{first.in_brief} {first.note}"


def tried(trial: Trial, study: Study) -> WorkableErp:
    """The answer to a trial, given the Study of its site."""
    facility = study.facility
    if facility is None or study.verdict == SHORT:
        return WorkableErp("needs review", study.brief_reason)
    erp_kw, (catch, in_full) = facility.antenna.erp_kw or 0.0, _catch(study, facility)
    power = f"{erp_kw:g} kW{' DA' if facility.antenna.directional else ''}"
    if catch:
        detail = trial.detail if says(trial.detail, in_full) else f"{trial.detail} At that power: {in_full}"
        return WorkableErp(f"{power}, {catch}", detail, REVIEW, erp_kw)
    is_requested = any(one.is_short_spaced and one.is_by_contours for one in study.findings)
    only = "only " if trial.is_less and (trial.is_clear_now or not is_requested) else ""
    text = f"{only}{power}{' with 73.215' if is_requested else ''}"
    detail = f"{trial.detail} {_NO_OUTLINE}" if facility.community_level and not facility.community else trial.detail
    return WorkableErp(text, detail, REVIEW if trial.is_less else CLEAR, erp_kw)
