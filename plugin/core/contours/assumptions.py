"""The antenna that a moving station is studied with: what the site gives, completed from the station's license."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..channels import band_of
from ..distance import distance_km
from ..proposal import Proposal, proposal_of
from ..reasons import Wording
from ..station import Station
from ..vocabulary import FM, LICENSED
from .antenna import HEIGHT_FIELDS, Antenna
from .antenna_fields import SAME_GROUND_KM, heights_left_behind

_OLD_HEIGHT = "The height above sea level, {rcamsl_m:g} m, is that of the present site of {station}"
_OLD_HEIGHT_KEPT = Wording(
    "old_height_kept",
    _OLD_HEIGHT + ". Check that it holds on this ground.",
    filing=_OLD_HEIGHT + ". It was not verified for this site.",
)
_OLD_HEIGHT_DROPPED = Wording("old_height_dropped", _OLD_HEIGHT + ", so the {kept} is used instead.")
_LICENSED_TAKEN = Wording("licensed_figures_assumed", "The licensed {parts} of {station} {verb} assumed.")
_PATTERN_TAKEN = Wording("licensed_pattern_assumed", "The licensed {part} of {station} is assumed{turned}.")
_PATTERN_OVERRULED = Wording(
    "licensed_pattern_overruled", "The licensed pattern of {station} is not used: the site is given as {kind}."
)
_PATTERN_LEFT = Wording("licensed_pattern_left", "The licensed pattern of {station} is not used for another facility.")


class Assumed(NamedTuple):
    antenna: Antenna
    sentences: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    is_as_licensed: bool = False


def _is_at(proposal: Proposal, station: Station) -> bool:
    return distance_km(*proposal.point, *station.point) <= SAME_GROUND_KM


def _licensed(proposal: Proposal, own: Sequence[Station]) -> Station | None:
    """The nearest of the station's licenses in the site's service and class. No other lends its facilities."""
    alike = [
        one
        for one in own
        if (one.status, one.service, band_of(one.channel)) == (LICENSED, proposal.service, proposal.band)
        and (one.station_class if one.service == FM else "") == proposal.station_class
        and (proposal.channel >= 200 or one.channel == proposal.channel)  # a TV station's power goes with its channel
    ]
    return min(alike, key=lambda one: distance_km(*proposal.point, *one.point), default=None)


def _off_old_ground(proposal: Proposal, own: Sequence[Station]) -> Assumed:
    """The site's antenna, less a height above sea level that was left over from the station's present site."""
    antenna = proposal.antenna
    sharing = [one for one in own if one.rcamsl_m is not None and one.rcamsl_m == antenna.rcamsl_m]
    if not sharing or any(_is_at(proposal, one) for one in sharing):
        return Assumed(antenna)
    old = {"rcamsl_m": antenna.rcamsl_m, "station": sharing[0].name}
    moved = antenna._replace(**heights_left_behind(antenna))
    if moved.rcamsl_m is not None:
        return Assumed(antenna, (), (_OLD_HEIGHT_KEPT(**old),))
    kept = "height above ground" if moved.haat_m is None else "HAAT"
    return Assumed(moved, (_OLD_HEIGHT_DROPPED(**old, kept=kept),))


def _with_pattern(antenna: Antenna, theirs: Antenna, name: str) -> tuple[Antenna, tuple[str, ...]]:
    """The antenna with the licensed pattern, unless the site says whether it is directional; and a note of that."""
    if not theirs.directional or antenna.pattern or (antenna.directional and not theirs.pattern):
        return antenna, ()
    if antenna.directional is not None:
        kind = "directional, with no pattern" if antenna.directional else "non-directional"
        return antenna, (_PATTERN_OVERRULED(station=name, kind=kind),)
    rotation = antenna.rotation or theirs.rotation
    turned = f", rotated {rotation:g}°" if rotation and theirs.pattern else ""
    taken = _PATTERN_TAKEN(station=name, part="pattern" if theirs.pattern else "directional antenna", turned=turned)
    return antenna._replace(directional=True, pattern=theirs.pattern, rotation=rotation), (taken,)


def assumed_antenna(proposal: Proposal, own: Sequence[Station]) -> Assumed:
    """The site's antenna, completed from the station's `own` records. The class gives what is still missing."""
    antenna, sentences, doubts, _ = _off_old_ground(proposal, own)
    station = _licensed(proposal, own)
    if station is None:
        left = [one for one in own if one.status == LICENSED and one.directional and not antenna.directional]
        sentences += tuple(_PATTERN_LEFT(station=one.name) for one in left[:1])
        return Assumed(antenna, sentences, doubts)
    is_there = _is_at(proposal, station)
    theirs = proposal_of(station).moved(*proposal.point).antenna
    theirs = theirs if is_there else theirs._replace(rcamsl_m=None)
    taken = []
    if antenna.erp_kw is None and theirs.erp_kw is not None:
        antenna = antenna._replace(erp_kw=theirs.erp_kw)
        taken.append("ERP")
    if not antenna.has_height and theirs.has_height:
        antenna = antenna._replace(**{name: getattr(theirs, name) for name in HEIGHT_FIELDS})
        taken.append("height")
    if taken:
        verb = "are" if len(taken) > 1 else "is"
        sentences += (_LICENSED_TAKEN(station=station.name, parts=" and ".join(taken), verb=verb),)
    antenna, said = _with_pattern(antenna, theirs, station.name)
    sentences += said
    # Beside a height above sea level, one above ground counts for nothing.
    idle = () if antenna.rcamsl_m is None else ("height_agl_m",)
    same = all(getattr(antenna, one) == getattr(theirs, one) for one in ("erp_kw", *HEIGHT_FIELDS) if one not in idle)
    same = same and bool(antenna.directional or not theirs.directional)
    return Assumed(antenna, sentences, doubts, is_there and same and theirs.erp_kw is not None and theirs.has_height)
