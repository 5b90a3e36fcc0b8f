"""The contour rules, each one object: whom it binds, its levels, its floor, its exceptions and its citation.

The findings, the highest ERP, the pattern and the power map all ask `requirement_toward`, and know no particular rule.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from operator import itemgetter
from typing import NamedTuple

from ..channels import CO, FM_CHANNELS, IF, RESERVED_CHANNELS, SECOND, THIRD, TV6, fm_relation, tv_band
from ..contours.curves import HIGHEST_HAAT_M
from ..contours.levels import Level, interfering_level, island_levels, service_level
from ..contours.names import F50_10, F50_50
from ..contours.power import class_limits, class_maximum
from ..contours.transmitter import reach_km
from ..distance import distance_km
from ..geography import in_puerto_rico_or_virgin_islands
from ..proposal import Proposal
from ..reasons import Wording
from ..resources import rule_table
from ..rulebook import applicant_of
from ..rules import claims, fm, limit_between
from ..rules.claim_kinds import FILL_IN
from ..rules.class_a_tv import field_rule
from ..rules.limit import Band, Limit
from ..rules.rule import Kind
from ..rules.tables import keyed, section_of
from ..rules.translator import FULL_POWER_HAAT_M, MOST_ERP_KW
from ..station import Station
from ..vocabulary import CLASS_A, EITHER, FM, FM_CLASSES, FM_TRANSLATOR, FULL_POWER_TV, LPFM, TV, US
from ..zones import allowed_classes, near_line, zone_at
from .gap import CAUSED, RECEIVED
from .party import StationContours
from .unknowns import CLASS, SIGNAL

ANALOG_CLASS_A, DIGITAL_CLASS_A = ("CA", "ACA"), ("DC",)
IS_ANALOG = "its signal is analog"
_COLLOCATED_KM = 0.4  # 74.1205(b)
_NO_CLASS = Wording("relief_without_class", "Its class is not known, so neither is its floor nor its class maximum.")
_NOT_ANALOG = Wording(
    "tv6_not_analog",
    "The test was written for full-power analog TV. How the FCC applies {rule} to this station is not established.",
)


class Levels(NamedTuple):
    """A contour of the site and one of the station, which must not overlap."""

    direction: str
    ours: Level
    theirs: Level


class ContourRequirement(NamedTuple):
    """What one contour rule demands of a site toward one station, wherever the site stands."""

    rule: str
    levels: tuple[Levels, ...]
    excuse: str = ""  # why an overlap is only for review
    remark: str = ""
    unsure: str = ""  # a condition that the data does not confirm, and without which the rule does not bind
    unknown: str = ""  # the kind of unknown that would confirm it, if the user can enter one
    within: Band | None = None  # the distances at which contours are tested; None for any
    floor: Band | None = None  # the distances at which no contours will do
    doubted_floor: Band | None = None  # a wider floor that the rule may mean
    least_levels: tuple[Levels, ...] = ()  # where the station's class is not known: those of its best case
    unsettled: str = ""  # why contours cannot settle it either way, so that it is always for review
    also: tuple[Levels, ...] = ()  # contours whose gap is shown, and decides nothing
    showing: str = ""  # the paragraph under which a zone of interference with nobody in it excuses overlap

    @property
    def contour_rule(self) -> ContourRule:
        return rule_cited(self.rule)

    @property
    def at_class_maximum(self) -> bool:
        return self.contour_rule.at_class_maximum

    @property
    def ignores_water(self) -> str:
        return self.contour_rule.ignores_water

    @property
    def keeps_overlap(self) -> str:
        return self.contour_rule.keeps_overlap

    def is_tested_at(self, km: float) -> bool:
        return (self.within is None or self.within.holds(km)) and not (self.floor and self.floor.holds(km))


class ContourRule:
    """The shape of a contour rule. The defaults are those of an FM rule that binds at any distance."""

    citations: tuple[str, ...] = ()  # all that its requirements may cite
    is_relief = False  # it excuses a short spacing if the applicant asks, rather than binding every site
    replaces_distances = True  # the sites that it binds have no table of distances, only screens
    at_class_maximum = False  # the other station counts at its class maximum, rather than as authorized
    ignores_water = ""  # the paragraph by which overlap wholly over water does not count
    keeps_overlap = ""  # the paragraph by which an existing overlap may stay
    is_waiver = False  # passing it leaves a short spacing for the FCC to excuse; failing it changes nothing
    floor_citation = ""  # the paragraph that sets a least distance, whatever the contours

    @property
    def subject(self) -> str:
        """What the rule checks, as an exhibit lists it when it was not checked."""
        return f"contour {'protection' if self.is_relief else 'overlap'} ({section_of(self.citations[0])})"

    def binds(self, site: Proposal) -> bool:
        return False

    def channels(self, site: Proposal) -> Sequence[int]:
        """The channels on which to look for stations that no distance lists."""
        return range(site.channel - 3, site.channel + 4)

    def toward(self, site: Proposal, station: Station, limit: Limit | None) -> ContourRequirement | None:
        """The requirement toward a station, if any. `limit` is that of the distance rules, where they list it."""
        return None

    def claimed_excuse(self, site: Proposal, station: Station) -> str:
        """Why one of the site's claims leaves an overlap with the station only for review."""
        return ""

    def beyond_screens_km(self, site: Proposal, ours: StationContours) -> float:
        """How much farther than the screens the contours may reach: those suppose flat ground and usual facilities."""
        limits, greatest = class_limits(site.service, site.station_class), class_maximum(FM, "C")
        usual = (limits.erp_kw, limits.haat_m) if limits else (MOST_ERP_KW, FULL_POWER_HAAT_M)
        co_channel = self.toward(site, Station(*site.point, FM, site.channel), None)
        return max(
            (
                max(ours.contour(one.ours).farthest_km - _flat_km(*usual, one.ours), 0.0)
                + _flat_km(greatest.erp_kw, HIGHEST_HAAT_M, one.theirs)
                - _flat_km(greatest.erp_kw, greatest.haat_m, one.theirs)
                for one in (co_channel.levels if co_channel else ())
            ),
            default=0.0,
        )


class _ShortSpacing(ContourRule):
    """73.215: a site that is short of 73.207, but not of the floor of 73.215(e), may show protection by contours."""

    citations, floor_citation = ("73.215",), fm.CONTOUR_RULE
    is_relief, replaces_distances, at_class_maximum = True, False, True

    def binds(self, site: Proposal) -> bool:
        return site.service == FM

    def toward(self, site: Proposal, station: Station, limit: Limit | None) -> ContourRequirement | None:
        if limit is None or station.service != FM:
            return None
        # Of a station whose class or country is not known, the best case is a domestic Class A.
        best = station._replace(station_class=station.station_class or "A")
        if EITHER in station.country and limit.short and fm_relation(site.channel, station.channel):
            best, limit = best._replace(country=US), limit._replace(rule=fm.DOMESTIC_RULE)
        floor = fm.contour_floor(site, best, limit)
        if floor is None:
            return None
        doubted = fm.doubted_floor(site.station_class, station.station_class, limit.relation)
        # A fully spaced pair is never tested (73.215(c)).
        found = short_spaced(site, station)._replace(within=limit.outer, floor=floor, doubted_floor=doubted)
        return found if station.station_class else found._replace(unsettled=_NO_CLASS(), unknown=CLASS)


class _ReservedBand(ContourRule):
    """73.509(a): on channels 200 to 220 a station may neither cause overlap nor receive it."""

    citations = ("73.509",)
    ignores_water, keeps_overlap = "73.509(e)", "73.509(d)"
    _SECONDARY = Wording(
        "class_d_secondary",
        "Class D is a secondary service (73.512), so the FCC may not hold this overlap against the proposal.",
    )()

    def binds(self, site: Proposal) -> bool:
        return site.service == FM and site.channel in RESERVED_CHANNELS and site.station_class != "D"

    def toward(self, site: Proposal, station: Station, limit: Limit | None) -> ContourRequirement | None:
        if station.service != FM or station.channel not in RESERVED_CHANNELS:
            return None
        excuse = self._SECONDARY if station.station_class == "D" else ""
        return ContourRequirement(self.citations[0], _fm_levels(_tuning(site), _tuning(station), True), excuse)


class _ClassD(ContourRule):
    """73.509(b): Class D, on any channel, may cause no overlap of a full-service station's 60 dBu contour."""

    citations = ("73.509(b)",)
    ignores_water, keeps_overlap = "73.509(e)", "73.509(d)"

    def binds(self, site: Proposal) -> bool:
        return site.service == FM and site.station_class == "D"

    def toward(self, site: Proposal, station: Station, limit: Limit | None) -> ContourRequirement | None:
        if station.service != FM:
            return None
        return ContourRequirement(self.citations[0], _fm_levels(_tuning(site), (FM, station.channel, ""), False))


class _Translator(ContourRule):
    """74.1204(a): a translator may cause no overlap of a station's protected contour."""

    citations = ("74.1204(a)",)
    ignores_water, keeps_overlap = "74.1204(d)", "74.1204(c)"
    _FILL_IN = Wording(
        "fill_in_overlap",
        "A fill-in translator may overlap its own primary station, outside that station's community (74.1204(e)).",
    )()

    def binds(self, site: Proposal) -> bool:
        return site.service == FM_TRANSLATOR

    def toward(self, site: Proposal, station: Station, limit: Limit | None) -> ContourRequirement | None:
        if station.service not in (FM, FM_TRANSLATOR, LPFM):
            return None
        worst, best = (_fm_levels(_tuning(site), one, False) for one in (widest_tuning(station), _tuning(station)))
        showing = "74.1204(d)" if fm_relation(site.channel, station.channel) in (SECOND, THIRD) else ""
        return ContourRequirement(self.citations[0], worst, least_levels=() if best == worst else best, showing=showing)

    def claimed_excuse(self, site: Proposal, station: Station) -> str:
        is_primary = claims.is_claimed(FILL_IN, site, station)
        return self._FILL_IN if is_primary and station.channel != site.channel else ""


class _ClassATv(ContourRule):
    """73.613(f) and (g): an analog proposal's field on a Class A station's contour is held to a ratio."""

    citations = ("73.613(f)", "73.613(g)")
    subject = "field strengths toward analog Class A stations (73.613(f), (g))"
    replaces_distances = False
    _CASE = itemgetter("band", "class_a_channel_minus_proposed_channel", "different_offsets")
    _RATIO = Wording(
        "class_a_ratio", "The site's field may be at most {ratio_db:+g} dB against the {dbu:g} dBu there{offsets}."
    )

    def binds(self, site: Proposal) -> bool:
        return site.service == TV

    def channels(self, site: Proposal) -> Sequence[int]:
        return [site.channel + offset for offset in (-15, -14, -1, 0, 1)]

    def toward(self, site: Proposal, station: Station, limit: Limit | None) -> ContourRequirement | None:
        rule = field_rule(site.channel, station.channel)
        if station.service != CLASS_A or not rule or station.fcc_service in DIGITAL_CLASS_A:
            return None
        case, relation, offsets = (tv_band(site.channel), str(station.channel - site.channel), ""), "adjacent", ""
        if station.channel == site.channel:
            is_offset = site.offset and station.offset not in ("", site.offset)
            case, relation = ("any", "0", "yes" if is_offset else "no"), CO
            offsets = f", {'with' if is_offset else 'without'} different carrier offsets"
        row = next(row for row in rule_table("tv_class_a_ratios") if self._CASE(row) == case)
        protected, ratio_db = service_level(CLASS_A, station.channel, "", ANALOG_CLASS_A[0]), float(row["most_db"])
        allowed = Level(protected.dbu + ratio_db, row["curve"], rule, f"{relation} interfering")
        remark = self._RATIO(ratio_db=ratio_db, dbu=protected.dbu, offsets=offsets)
        found = ContourRequirement(rule, (Levels(CAUSED, allowed, protected),), remark=remark)
        return found if is_analog(station) else found._replace(unsure=IS_ANALOG, unknown=SIGNAL)

    def beyond_screens_km(self, site: Proposal, ours: StationContours) -> float:
        co_channel = self.toward(site, Station(*site.point, CLASS_A, site.channel), None)
        screen = limit_between(applicant_of(site), site.channel, site.channel, Kind(CLASS_A))
        if not (co_channel and screen):
            return 0.0
        return max(ours.contour(co_channel.levels[0].ours).farthest_km - screen.required_km, 0.0)


class _ChannelSix(ContourRule):
    """74.1205(c): within the distances of (a), a translator keeps off a TV channel 6 station's 47 dBu contour."""

    citations: tuple[str, ...] = ("74.1205(c)",)
    subject = "the contours toward TV channel 6 (74.1205(c))"
    replaces_distances = False
    _COLLOCATED = Wording(
        "tv6_collocated", "Within 0.4 km of the TV station, 74.1205(b) accepts a certified coordination of antennas."
    )()

    def binds(self, site: Proposal) -> bool:
        return site.service == FM_TRANSLATOR and site.channel in RESERVED_CHANNELS[1:]

    def channels(self, site: Proposal) -> Sequence[int]:
        return ()  # the rule has distances of its own

    def toward(self, site: Proposal, station: Station, limit: Limit | None) -> ContourRequirement | None:
        if not self._protects(station, limit):
            return None
        rule, (interfering_dbu, protected_dbu) = self.citations[0], self._levels(site.channel)
        ours, theirs = (
            Level(interfering_dbu, F50_10, rule, "interfering"),
            Level(protected_dbu, F50_50, rule, "service"),
        )
        found = ContourRequirement(rule, (Levels(CAUSED, ours, theirs),), within=limit.outer if limit else None)
        if station.service == TV:
            return found
        also = (Levels(CAUSED, ours, service_level(station.service, 6, "", station.fcc_service)),)
        return found._replace(unsettled=_NOT_ANALOG(rule=rule), also=also)

    def _protects(self, station: Station, limit: Limit | None) -> bool:
        return limit is not None and limit.relation == TV6

    def _levels(self, channel: int) -> tuple[float, float]:
        row = keyed("translator_tv6_contours")[str(channel),]
        return float(row["interfering_f50_10_dbu"]), float(row["tv_protected_f50_50_dbu"])

    def claimed_excuse(self, site: Proposal, station: Station) -> str:
        is_collocated = site.service == FM_TRANSLATOR and distance_km(*site.point, *station.point) <= _COLLOCATED_KM
        return self._COLLOCATED if is_collocated else ""

    def beyond_screens_km(self, site: Proposal, ours: StationContours) -> float:
        return 0.0


class _LpfmChannelSix(_ChannelSix):
    """73.825: an LPFM station that is short to channel 6 may seek a waiver by the test of 74.1205(c)."""

    citations = ("73.825",)
    is_waiver = True

    def binds(self, site: Proposal) -> bool:
        return site.service == LPFM and site.channel in RESERVED_CHANNELS[1:]


class _Channel200(_ChannelSix):
    """73.525(f): on channel 200 the 15 dBu contour keeps off a TV channel 6 station's 40 dBu contour."""

    citations = ("73.525(f)",)
    subject = "the contours toward TV channel 6 (73.525(f))"

    def binds(self, site: Proposal) -> bool:
        return site.service == FM and site.channel == RESERVED_CHANNELS[0]

    def channels(self, site: Proposal) -> Sequence[int]:
        return [6]  # Class D, whose channel this is, has no distances to list them

    def _protects(self, station: Station, limit: Limit | None) -> bool:
        return station.channel == 6 and station.service in FULL_POWER_TV

    def _levels(self, channel: int) -> tuple[float, float]:
        return 15.0, 40.0


SHORT_SPACING = _ShortSpacing()
CONTOUR_RULES: list[ContourRule] = [
    SHORT_SPACING,
    _ReservedBand(),
    _ClassD(),
    _Translator(),
    _ClassATv(),
    _ChannelSix(),
    _LpfmChannelSix(),
    _Channel200(),
]


def rule_cited(citation: str) -> ContourRule:
    return next((rule for rule in CONTOUR_RULES if citation in rule.citations), None) or ContourRule()


def rules_binding(site: Proposal) -> list[ContourRule]:
    """The contour rules that bind the site without being requested."""
    return [rule for rule in CONTOUR_RULES if rule.binds(site) and not (rule.is_relief or rule.is_waiver)]


def rules_of_relief(site: Proposal) -> list[ContourRule]:
    """The contour rules under which the site's applicant may ask to be excused a short spacing."""
    return [rule for rule in CONTOUR_RULES if rule.binds(site) and rule.is_relief]


def relief_toward(site: Proposal, station: Station, limit: Limit) -> ContourRequirement | None:
    """The terms on which contours could excuse a shortfall of this limit; None if no rule offers any."""
    return next(filter(None, (rule.toward(site, station, limit) for rule in rules_of_relief(site))), None)


def has_only_screens(site: Proposal) -> bool:
    """Whether contours take the place of the site's table of distances."""
    return any(rule.replaces_distances for rule in rules_binding(site))


def requirement_toward(site: Proposal, station: Station, limit: Limit | None = None) -> ContourRequirement | None:
    """What a contour rule demands toward a station. A foreign one is the treaty's to judge.

    Relief from a spacing is found only if the `limit` of that spacing is given.
    """
    for rule in CONTOUR_RULES if US in station.country.split(EITHER) else ():
        found = rule.toward(site, station, limit) if rule.binds(site) else None
        if found and found.levels:
            return found if station.country == US else found._replace(unsure="it is a U.S. station", unknown="")
    return None


def short_spaced(site: Proposal, station: Station) -> ContourRequirement:
    """The levels of 73.215(a) for two full-service stations, whatever their distance."""
    levels = _fm_levels(_tuning(site), _tuning(station), True, in_puerto_rico_or_virgin_islands(*site.point))
    return ContourRequirement(SHORT_SPACING.citations[0], levels)


def is_analog(station: Station) -> bool:
    """Whether the record of a Class A station shows it to be analog. Only an analog carrier has an offset."""
    has_offset = bool(station.offset) and station.fcc_service not in DIGITAL_CLASS_A
    return station.fcc_service in ANALOG_CLASS_A or has_offset


_Tuning = tuple[str, int, str]  # service, channel and class


def widest_tuning(station: Station) -> _Tuning:
    """A station's service, channel and class. With no class it counts as B, the widest, where its zone has that."""
    if station.service != FM or station.station_class in ("D", *FM_CLASSES):
        return _tuning(station)
    may_be_b = "B" in allowed_classes(zone_at(FM, *station.point)) or near_line(FM, *station.point)
    return (FM, station.channel, "B") if may_be_b else _tuning(station)


def _tuning(one: Proposal | Station) -> _Tuning:
    return one.service, one.channel, one.station_class


@cache
def _fm_levels(ours: _Tuning, theirs: _Tuning, both_ways: bool, islands: bool = False) -> tuple[Levels, ...]:
    """The contours that must stay apart; none if the two channels are too far apart to matter."""
    relation = fm_relation(ours[1], theirs[1]) or IF

    def protecting(victim: _Tuning, other: _Tuning) -> tuple[Level, Level | None]:
        own_table = island_levels(victim[2], other[2], relation) if islands else None
        return own_table or (service_level(*victim), interfering_level(*victim, relation))

    (their_service, caused), (our_service, received) = protecting(theirs, ours), protecting(ours, theirs)
    found = [Levels(CAUSED, caused, their_service)] if caused else []
    return (*found, *([Levels(RECEIVED, our_service, received)] if received and both_ways else []))


@cache
def _flat_km(erp_kw: float, haat_m: float, level: Level) -> float:
    return float(reach_km(FM_CHANNELS[0], erp_kw, haat_m, level))
