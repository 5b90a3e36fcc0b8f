"""The antenna that a site is studied with, where the site is a station's and says little or too much."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..channels import band_of
from ..distance import distance_km
from ..proposal import Proposal, proposal_of
from ..station import Station
from ..vocabulary import LICENSED
from .antenna import HEIGHT_FIELDS, Antenna
from .antenna_fields import SAME_GROUND_KM, heights_left_behind


class Assumed(NamedTuple):
    antenna: Antenna
    sentences: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    is_as_licensed: bool = False


def _is_at(proposal: Proposal, station: Station) -> bool:
    return distance_km(*proposal.point, *station.point) <= SAME_GROUND_KM


def _licensed(proposal: Proposal, own: Sequence[Station]) -> Station | None:
    """A station that changes its service or class does not take its old facilities along."""
    alike = [
        one
        for one in own
        if (one.status, one.service, band_of(one.channel)) == (LICENSED, proposal.service, proposal.band)
        and proposal_of(one).station_class == proposal.station_class
        and (proposal.channel >= 200 or one.channel == proposal.channel)  # a TV station's power goes with its channel
    ]
    return min(alike, key=lambda one: distance_km(*proposal.point, *one.point), default=None)


def _off_old_ground(proposal: Proposal, own: Sequence[Station]) -> Assumed:
    """A site can be moved in a table, or by typing, where nothing takes the old site's height from it."""
    antenna = proposal.antenna
    sharing = [one for one in own if one.rcamsl_m is not None and one.rcamsl_m == antenna.rcamsl_m]
    if not sharing or any(_is_at(proposal, one) for one in sharing):
        return Assumed(antenna)
    old = f"The height above sea level, {antenna.rcamsl_m:g} m, is that of the present site of {sharing[0].name}"
    moved = antenna._replace(**heights_left_behind(antenna))
    if moved.rcamsl_m is not None:
        return Assumed(antenna, (), (f"{old}. Check that it holds on this ground.",))
    kept = "height above ground" if moved.haat_m is None else "HAAT"
    return Assumed(moved, (f"{old}, so the {kept} is used instead.",))


def _with_pattern(antenna: Antenna, theirs: Antenna, name: str) -> tuple[Antenna, tuple[str, ...]]:
    """A site that does not say whether it is directional is as its station is, whatever its power."""
    if not theirs.directional or antenna.pattern or (antenna.directional and not theirs.pattern):
        return antenna, ()
    if antenna.directional is not None:
        kind = "directional, with no pattern" if antenna.directional else "non-directional"
        return antenna, (f"The licensed pattern of {name} is not used: the site is given as {kind}.",)
    rotation = antenna.rotation or theirs.rotation
    turned = f", rotated {rotation:g}°" if rotation and theirs.pattern else ""
    taken = f"The licensed {'pattern' if theirs.pattern else 'directional antenna'} of {name} is assumed{turned}."
    return antenna._replace(directional=True, pattern=theirs.pattern, rotation=rotation), (taken,)


def assumed_antenna(proposal: Proposal, own: Sequence[Station]) -> Assumed:
    """What is still missing afterwards is the class's to give."""
    antenna, sentences, doubts, _ = _off_old_ground(proposal, own)
    station = _licensed(proposal, own)
    if station is None:
        left = [one for one in own if one.status == LICENSED and one.directional and not antenna.directional]
        sentences += tuple(f"The licensed pattern of {one.name} is not used for another facility." for one in left[:1])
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
        sentences += (f"The licensed {' and '.join(taken)} of {station.name} {verb} assumed.",)
    antenna, said = _with_pattern(antenna, theirs, station.name)
    sentences += said
    # Beside a height above sea level, one above ground counts for nothing.
    idle = () if antenna.rcamsl_m is None else ("height_agl_m",)
    same = all(getattr(antenna, one) == getattr(theirs, one) for one in ("erp_kw", *HEIGHT_FIELDS) if one not in idle)
    same = same and bool(antenna.directional or not theirs.directional)
    return Assumed(antenna, sentences, doubts, is_there and same and theirs.erp_kw is not None and theirs.has_height)
