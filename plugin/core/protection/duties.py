"""Which contours must stay apart: each rule is a row of levels for the one overlap test."""

from __future__ import annotations

from functools import cache
from operator import itemgetter
from typing import NamedTuple

from ..channels import CO, IF, RESERVED_CHANNELS, fm_relation, tv_band
from ..contours.levels import Level, interfering_level, island_levels, service_level
from ..geography import in_puerto_rico_or_virgin_islands
from ..proposal import Proposal
from ..resources import rule_table
from ..rules.class_a_tv import field_rule
from ..station import Station
from ..vocabulary import CLASS_A, EITHER, FM, FM_TRANSLATOR, LPFM, TV, US
from .gap import CAUSED, RECEIVED

SHORT_SPACED, RESERVED, CLASS_D, TRANSLATOR = "73.215", "73.509", "73.509(b)", "74.1204(a)"
ANALOG_CLASS_A, DIGITAL_CLASS_A = ("CA", "ACA"), ("DC",)
IS_ANALOG = "its signal is analog"
_RATIO_CASE = itemgetter("band", "class_a_channel_minus_proposed_channel", "different_offsets")
_SECONDARY = "Class D is a secondary service (73.512), so the FCC may not hold this overlap against the proposal."


class Levels(NamedTuple):
    direction: str
    ours: Level
    theirs: Level


class ContourRequirement(NamedTuple):
    rule: str
    levels: tuple[Levels, ...]
    excuse: str = ""  # why an overlap is only for review
    remark: str = ""
    unsure: str = ""  # a fact that the data does not give, and without which it does not bind

    @property
    def at_class_maximum(self) -> bool:
        return self.rule == SHORT_SPACED

    @property
    def ignores_water(self) -> str:
        """The paragraph by which overlap wholly over water does not count, if there is one."""
        return {RESERVED: "73.509(e)", CLASS_D: "73.509(e)", TRANSLATOR: "74.1204(d)"}.get(self.rule, "")

    @property
    def keeps_overlap(self) -> str:
        """The paragraph by which an existing overlap may stay, if there is one."""
        return {RESERVED: "73.509(d)", CLASS_D: "73.509(d)", TRANSLATOR: "74.1204(c)"}.get(self.rule, "")


Duty = ContourRequirement  # the released name


_Tuning = tuple[str, int, str]  # service, channel and class


def _tuning(one: Proposal | Station) -> _Tuning:
    return one.service, one.channel, one.station_class


@cache
def _fm_levels(ours: _Tuning, theirs: _Tuning, both_ways: bool, islands: bool = False) -> tuple[Levels, ...]:
    relation = fm_relation(ours[1], theirs[1]) or IF

    def protecting(victim: _Tuning, other: _Tuning) -> tuple[Level, Level | None]:
        own_table = island_levels(victim[2], other[2], relation) if islands else None
        return own_table or (service_level(*victim), interfering_level(*victim, relation))

    (their_service, caused), (our_service, received) = protecting(theirs, ours), protecting(ours, theirs)
    found = [Levels(CAUSED, caused, their_service)] if caused else []
    return (*found, *([Levels(RECEIVED, our_service, received)] if received and both_ways else []))


def short_spaced(site: Proposal, station: Station) -> ContourRequirement:
    """For a pair that 73.215 is open to."""
    return ContourRequirement(
        SHORT_SPACED, _fm_levels(_tuning(site), _tuning(station), True, in_puerto_rico_or_virgin_islands(*site.point))
    )


def is_by_contours(site: Proposal) -> bool:
    """Whether a rule of contours binds it at any distance."""
    is_reserved = site.service == FM and (site.channel in RESERVED_CHANNELS or site.station_class == "D")
    return is_reserved or site.service in (FM_TRANSLATOR, TV)


def duty_toward(site: Proposal, station: Station) -> ContourRequirement | None:
    """Under those rules. A foreign station is the treaty's to judge."""
    if US not in station.country.split(EITHER):
        return None
    is_class_a = site.service == TV and station.service == CLASS_A
    duty = _class_a(site, station) if is_class_a else _fm_duty(site, station)
    if duty is None or not duty.levels:
        return None
    return duty if station.country == US else duty._replace(unsure="it is a U.S. station")


def _fm_duty(site: Proposal, station: Station) -> ContourRequirement | None:
    pair = _tuning(site), _tuning(station)
    if site.service == FM_TRANSLATOR:
        return (
            ContourRequirement(TRANSLATOR, _fm_levels(*pair, False))
            if station.service in (FM, FM_TRANSLATOR, LPFM)
            else None
        )
    if site.service != FM or station.service != FM:
        return None
    if site.station_class == "D":  # every station at 60 dBu, as in the reserved band
        return ContourRequirement(CLASS_D, _fm_levels(pair[0], (FM, station.channel, ""), False))
    if site.channel in RESERVED_CHANNELS and station.channel in RESERVED_CHANNELS:
        return ContourRequirement(RESERVED, _fm_levels(*pair, True), _SECONDARY * (station.station_class == "D"))
    return None


def is_analog(station: Station) -> bool:
    """Of a Class A station. Only an analog carrier has an offset."""
    return station.fcc_service in ANALOG_CLASS_A or (
        bool(station.offset) and station.fcc_service not in DIGITAL_CLASS_A
    )


def _class_a(site: Proposal, station: Station) -> ContourRequirement | None:
    """73.613(f) and (g): the proposal's field on the Class A station's contour may exceed that level by so much."""
    rule = field_rule(site.channel, station.channel)
    if not rule or station.fcc_service in DIGITAL_CLASS_A:
        return None
    difference, is_offset = station.channel - site.channel, site.offset and station.offset not in ("", site.offset)
    wanted = (
        ("any", "0", "yes" if is_offset else "no") if difference == 0 else (tv_band(site.channel), str(difference), "")
    )
    row = next(row for row in rule_table("tv_class_a_ratios") if _RATIO_CASE(row) == wanted)
    protected = service_level(CLASS_A, station.channel, "", ANALOG_CLASS_A[0])
    ratio_db = float(row["most_db"])
    allowed = Level(
        protected.dbu + ratio_db, row["curve"], rule, f"{CO if difference == 0 else 'adjacent'} interfering"
    )
    offsets = f", {'with' if is_offset else 'without'} different carrier offsets" * (difference == 0)
    remark = f"The site's field may be at most {ratio_db:+g} dB against the {protected.dbu:g} dBu there{offsets}."
    return ContourRequirement(
        rule, (Levels(CAUSED, allowed, protected),), remark=remark, unsure="" if is_analog(station) else IS_ANALOG
    )
