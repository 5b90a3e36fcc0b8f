"""The order of offers: by what the applicant gets, and how hard it is to get."""

from __future__ import annotations

import math
from collections.abc import Iterable

from ..channels import RESERVED_CHANNELS
from ..distance import VALID_TO_KM
from ..vocabulary import FM_CLASSES, LPFM, MAJOR, MINOR, REVIEW
from .offer import CLOSED, STANDINGS, Offer

_CHANGES = ("", MINOR, REVIEW, MAJOR)
# The share of its worth that an offer keeps for each thing that it takes. No rule sets these: they are judgements of
# cost and risk. A pattern, say, ranks first only if it reaches a quarter more than no pattern does.
_REQUEST, _PATTERN, _SHOWING_ALOFT, _SHOWING, _MOVE = 0.9, 0.8, 0.85, 0.6, 0.4
_PEOPLED = 0.3  # a zone in which the population figures place somebody
_HALVING_ZONE_M = 500.0  # the wider a zone on the ground, the less likely that nobody is in it


def is_restricted(offer: Offer) -> bool:
    """Whether the channel is for noncommercial stations (73.501), and the applicant has not said that it is one."""
    site = offer.site
    return site.channel in RESERVED_CHANNELS and site.service != LPFM and not site.noncommercial


def ease(offer: Offer) -> float:
    """1 for an offer that takes nothing, and less for each thing that it takes."""
    showing = _SHOWING_ALOFT if offer.is_zone_aloft else _SHOWING / (1 + (offer.zone_radius_m or 0.0) / _HALVING_ZONE_M)
    takes = (
        (offer.site.contour_protection, _REQUEST),
        (offer.has_pattern, _PATTERN),
        (offer.showings, showing),
        (offer.people_in_zone, _PEOPLED),
        (offer.move, _MOVE),
    )
    return math.prod(share for applies, share in takes if applies)


def _worth(offer: Offer, by_people: bool) -> tuple[float, float]:
    """What the applicant gets, discounted by what it takes: people first, if counted, then area or else class."""
    fm_class = offer.site.station_class
    size = offer.area_km2 or 1.0 + (FM_CLASSES.index(fm_class) if fm_class in FM_CLASSES else 0)
    return ease(offer) * (offer.people or 0) * by_people, ease(offer) * size


def _rank(offer: Offer, by_people: bool) -> tuple[float, ...]:
    if offer.standing == CLOSED:
        return 1, math.inf if offer.least_move_km is None else offer.least_move_km, offer.channel
    return (
        0,
        is_restricted(offer),
        STANDINGS.index(offer.standing),
        _CHANGES.index(offer.change),
        *(-one for one in _worth(offer, by_people)),
        offer.zone_radius_m or 0.0,
        offer.move.km if offer.move else 0.0,
        -(VALID_TO_KM if offer.room_km is None else offer.room_km),
        offer.channel,
    )


def ranked(offers: Iterable[Offer]) -> list[Offer]:
    """The best first. People count only if every contour's are counted, or the largest might rank last."""
    offers = list(offers)
    by_people = all(one.people is not None for one in offers if one.area_km2)
    return sorted(offers, key=lambda one: _rank(one, by_people))
