"""What a typed height does to the heights that a site has already. None is ever changed or dropped in silence."""

from __future__ import annotations

from ...core.contours.antenna import HEIGHT_FIELDS, HEIGHT_TITLES, Antenna
from ...core.contours.facility import Facility

_SAME_M = 1.0


def _given(antenna: Antenna) -> dict[str, float]:
    return {name: getattr(antenna, name) for name in HEIGHT_FIELDS if getattr(antenna, name) is not None}


def _words(name: str, metres: float) -> str:
    return f"{round(metres, 2):g} m {HEIGHT_TITLES[name]}"


def own_heights(facility: Facility) -> dict[str, float]:
    """The heights that the user gave the site, as against those copied from its station's record."""
    given = _given(Antenna(**{name: getattr(facility.proposal, name) for name in HEIGHT_FIELDS}))
    is_copy = any(all(getattr(one, name) == metres for name, metres in given.items()) for one in facility.own)
    return {} if is_copy else given


def kept_beside(name: str, facility: Facility) -> dict[str, float]:
    """The user's other heights that stay when this one is typed.

    Over terrain a HAAT and a height on the tower would overrule each other, so the later one takes the place.
    """
    others = {one: metres for one, metres in own_heights(facility).items() if one != name}
    return {one: metres for one, metres in others.items() if facility.is_estimate or "haat_m" not in (name, one)}


def replaced_notice(old: Antenna, new: Antenna, typed: str) -> str:
    """Names the other heights whose place the typed one has taken; empty if there are none."""
    gone = [_words(*one) for one in _given(old).items() if one[0] not in (typed, *_given(new))]
    if not gone or getattr(new, typed) is None:
        return ""
    return f"{_words(typed, getattr(new, typed))} takes the place of {' and '.join(gone)}."


def idle_haat_notice(facility: Facility) -> str:
    """Says that a HAAT was given, from before the terrain or from a file, which another height overrules."""
    given_m, used_m = own_heights(facility).get("haat_m"), facility.haat_used_m
    if not given_m or used_m is None or abs(given_m - used_m) <= _SAME_M:
        return ""
    return f"The HAAT of {given_m:g} m is not used: over this terrain the other height gives {used_m:.1f} m."
