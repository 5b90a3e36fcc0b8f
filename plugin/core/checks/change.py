"""Whether a change to a station is minor, or must await a filing window (47 CFR 73.3573, 73.870, 74.1233)."""

from __future__ import annotations

from typing import NamedTuple

from ..channels import IF, RESERVED_CHANNELS, fm_relation
from ..communities import name_key, split_state
from ..contours.antenna_fields import SAME_GROUND_KM
from ..contours.facility import Facility
from ..contours.levels import Level
from ..contours.names import F50_50
from ..distance import distance_km
from ..proposal import Proposal
from ..protection.gap import CAUSED
from ..protection.rules import ContourRequirement, Levels, requirement_toward
from ..protection.showing import judged
from ..protection.unknowns import wanted
from ..reasons import Wording, joined
from ..rulebook import applicant_of
from ..rules import limit_between
from ..rules.kinds import kind_of
from ..station import Station
from ..study import Study
from ..vocabulary import (
    CLEAR,
    FM,
    FM_TRANSLATOR,
    LICENSED,
    LPFM,
    MAJOR,
    MET,
    MINOR,
    NOT_ESTABLISHED,
    NOT_MET,
    PERMIT,
    REVIEW,
    SHORT,
)
from .cases import contours_of_site, contours_of_station
from .check import Check

_RULES = {FM: "73.3573", LPFM: "73.870", FM_TRANSLATOR: "74.1233"}
_RESULTS = {MINOR: MET, REVIEW: NOT_ESTABLISHED, MAJOR: NOT_MET}  # from the best to the worst
_LPFM_MOVE_KM, _LPFM_ROUNDED_KM = 11.2, 11.5  # 73.870(a) states no rounding, so what rounds to 11 km is for review
_SIXTY = Level(60.0, F50_50)
_SHARED_AREA = ContourRequirement("", (Levels(CAUSED, _SIXTY, _SIXTY),))

_LABELS = {
    MINOR: Wording("change_minor", "This is a minor change to {station}. {why}"),
    REVIEW: Wording("change_for_review", "This is not a minor change to {station} as of right. {why}"),
    MAJOR: Wording("change_major", "This is a major change to {station}, which must await a filing window. {why}"),
}
_NO_RECORD = Wording(
    "change_without_record", "The kind of change is not known: the data has no record of facility {facility}."
)
_UNJUDGED = Wording("change_unjudged", "The kind of change is judged only for FM, LPFM and translator stations.")
_OTHER_SERVICE = Wording("change_of_service", "The station is authorized in another service.")
_SAME_CHANNEL = Wording("change_same_channel", "The channel is the same.")
_NEAR_CHANNEL = Wording("change_near_channel", "Channel {new} is {relation} to channel {old}.")
_FAR = "Channel {new} is neither adjacent nor IF-related to channel {old}"
_FAR_CHANNELS = {
    FM: Wording("change_substitution", _FAR + ": it is minor only as a channel substitution."),
    LPFM: Wording("change_less_interference", _FAR + ": it is minor only on a showing of reduced interference."),
    FM_TRANSLATOR: Wording("change_to_resolve", _FAR + ": it is minor only to resolve interference."),
}
_OTHER_BAND = Wording("change_other_band", _FAR + ", and lies in the other band.")
_UNBUILT = Wording("change_unbuilt", "An unbuilt translator may not cross between the reserved band and the other.")
_CLASS_D_CHANNEL = Wording("change_class_d_channel", "Class D may move no more than three channels.")
_CLASS_D_COMMUNITY = Wording("change_class_d_community", "Class D may not change its community.")
_SHORT_MOVE = Wording("change_short_move", "The move of {km:.2f} km is within 11.2 km.")
_LONG_MOVE = Wording("change_long_move", "The move of {km:.2f} km is more than 11.2 km.")
_AREAS = {
    SHORT: Wording("change_areas_overlap", "The authorized and the proposed 60 dBu contours overlap."),
    CLEAR: Wording("change_areas_apart", "The authorized and the proposed 60 dBu contours do not overlap."),
    REVIEW: Wording(
        "change_areas_unknown", "Whether the authorized and the proposed 60 dBu contours overlap is not known{without}."
    ),
}
_EXCLUSIVE = {
    SHORT: Wording(
        "change_of_community",
        "The proposal for {community} is mutually exclusive with the present facilities, as 73.3573(g) requires. "
        "That also needs a section 307(b) exhibit, and local notice.",
    ),
    CLEAR: Wording(
        "change_not_exclusive",
        "A change of community must be mutually exclusive with the present facilities (73.3573(g)), and is not.",
    ),
    REVIEW: Wording(
        "change_exclusive_unknown",
        "A change of community must be mutually exclusive with the present facilities (73.3573(g)). That is not shown.",
    ),
}
_BY_CONFLICT = {SHORT: MINOR, REVIEW: REVIEW, CLEAR: MAJOR}  # these tests pass where the two facilities conflict

_Test = tuple[str, str]  # the kind of change by one of the rule's tests, and why


class Change(NamedTuple):
    kind: str  # minor, major or review
    rule: str
    note: str
    record: Station | None = None  # the license, or else the permit

    @property
    def check(self) -> Check:
        subject = {MINOR: "Minor change", MAJOR: "Minor change (this one is major)", REVIEW: "Minor change"}[self.kind]
        return Check(self.rule, subject, _RESULTS[self.kind], self.note, stands_beside=True)


def change_of(study: Study, facility: Facility | None) -> Change | None:
    """The kind of change that the site would be; None for a new station."""
    site = study.proposal
    own, rule = study.rulebook.stations.of_facility(site.facility_id), _RULES.get(site.service, "73.3572")
    if site.facility_id and not own:
        return Change(REVIEW, rule, _NO_RECORD(facility=site.facility_id))
    records = [one for one in own if one.status == LICENSED] or [one for one in own if one.status == PERMIT]
    if not records:
        return None
    record = min(
        records, key=lambda one: (one.service != site.service, distance_km(one.lat, one.lon, site.lat, site.lon))
    )
    if site.service not in _RULES:
        return Change(REVIEW, rule, _UNJUDGED(), record)
    tests = (
        _Comparison(site, facility, record).tests() if record.service == site.service else [(MAJOR, _OTHER_SERVICE())]
    )
    kind = max((kind for kind, _ in tests), key=list(_RESULTS).index)
    why = joined(reason for result, reason in tests if result == kind)
    return Change(kind, rule, _LABELS[kind](station=record.name, why=why), record)


def has_new_community(site: Proposal, record: Station) -> bool:
    if not (site.community and record.community):
        return False
    is_other = (
        site.community != record.community
        and len({name_key(split_state(one.community)[0]) for one in (site, record)}) > 1
    )
    return is_other or bool(site.state and record.state and site.state != record.state)


class _Comparison:
    """A proposal beside its station's authorization."""

    def __init__(self, site: Proposal, facility: Facility | None, record: Station) -> None:
        self._site, self._facility, self._record = site, facility, record
        self._km = distance_km(*site.point, *record.point)
        self._is_class_d = site.service == FM and record.station_class == "D"

    def tests(self) -> list[_Test]:
        return list(filter(None, (self._channel(), self._move(), self._community())))

    def _channel(self) -> _Test:
        service, new, old = self._site.service, self._site.channel, self._record.channel
        relation, crosses = fm_relation(new, old), (new in RESERVED_CHANNELS) != (old in RESERVED_CHANNELS)
        if new == old:
            return MINOR, _SAME_CHANNEL()
        if self._is_class_d and relation in (None, IF):
            return MAJOR, _CLASS_D_CHANNEL()
        if service == FM_TRANSLATOR and crosses and self._record.status != LICENSED:
            return MAJOR, _UNBUILT()
        if relation:
            return MINOR, _NEAR_CHANNEL(new=new, old=old, relation="IF-related" if relation == IF else relation)
        if service == FM_TRANSLATOR and crosses:
            return MAJOR, _OTHER_BAND(new=new, old=old)
        return REVIEW, _FAR_CHANNELS[service](new=new, old=old)

    def _move(self) -> _Test | None:
        site, is_reserved = (
            self._site,
            self._record.channel in RESERVED_CHANNELS or self._site.channel in RESERVED_CHANNELS,
        )
        if self._km <= SAME_GROUND_KM or (site.service == FM and not (is_reserved or self._is_class_d)):
            return None  # a commercial station may move any distance
        if site.service == LPFM and round(self._km, 2) <= _LPFM_MOVE_KM:
            return MINOR, _SHORT_MOVE(km=self._km)
        overlap, lacking = self._conflict(_SHARED_AREA)
        kind, why = _BY_CONFLICT[overlap], _AREAS[overlap](without=f" without {lacking}" if lacking else "")
        if site.service != LPFM or kind == MINOR:
            return kind, why
        return REVIEW if self._km <= _LPFM_ROUNDED_KM else kind, joined([_LONG_MOVE(km=self._km), why])

    def _community(self) -> _Test | None:
        site, record = self._site, self._record
        if site.service != FM or not has_new_community(site, record):
            return None
        if self._is_class_d:
            return MAJOR, _CLASS_D_COMMUNITY()
        if by_contours := requirement_toward(site, record):
            conflict = self._conflict(by_contours)[0]
        else:
            limit = limit_between(applicant_of(site), site.channel, record.channel, kind_of(record))
            conflict = limit.verdict_at(self._km) if limit else CLEAR
        return _BY_CONFLICT[conflict], _EXCLUSIVE[conflict](community=site.community)

    def _conflict(self, required: ContourRequirement) -> tuple[str, str]:
        """Short if the two facilities' contours surely overlap, clear if surely not; and what is lacking to tell."""
        ours, theirs = contours_of_site(self._site, self._facility), contours_of_station(self._record, self._facility)
        found = judged(required, ours, theirs, 0.0)
        return found.verdict, wanted(found.lacks)
