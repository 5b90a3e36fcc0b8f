"""Offers in the words of the panel's table and of the channel report."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from .offer import CLOSED, OPEN, UNSETTLED, Offer
from .ranking import is_restricted

_BY_SHOWING = "by a showing"


def takes(offer: Offer) -> str:
    """What the offer takes, with the one condition that is the applicant's and not the facility's."""
    if offer.standing == CLOSED or not is_restricted(offer):
        return offer.takes
    return ", ".join(filter(None, ["noncommercial", *offer.steps, offer.lacks]))


def limiting_text(offer: Offer) -> str:
    return offer.limiting.label if offer.limiting else ""


def result_text(offer: Offer) -> str:
    return _BY_SHOWING if offer.standing == OPEN and offer.showings else offer.standing


def count_text(offers: Sequence[Offer]) -> str:
    """Such as 2 open, 10 by a showing, 3 for review, 85 closed."""
    counts, by_distance = Counter(map(result_text, offers)), " by distance" if is_by_distance(offers) else ""
    others = ((_BY_SHOWING, _BY_SHOWING), (UNSETTLED, "for review"), (CLOSED, CLOSED))
    return ", ".join(
        [f"{counts[OPEN]} open{by_distance}", *(f"{counts[one]} {word}" for one, word in others if counts[one])]
    )


def is_by_distance(offers: Sequence[Offer]) -> bool:
    """Whether the search had no terrain or no height, and so tried no power."""
    return all(one.site.erp_kw is None for one in offers)


def described(offer: Offer) -> list[str]:
    """An offer in a few labelled lines."""
    has_room = offer.standing == OPEN and offer.room_km is not None
    lines = {
        "Takes": takes(offer),
        "Also needs": "an allotment site, which was found" if offer.has_allotment_site else "",
        "Why": offer.why,
        "Tightest": f"{limiting_text(offer)}, {offer.room_km:+.1f} km" if has_room else "",
        "Covers": f"{offer.area_km2:,.0f} km²" if offer.area_km2 else "",
        "Not studied": ", ".join(subject.lower() for subject in offer.unstudied),
        "Terrain may allow more": ", ".join(one.short_name for one in offer.terrain_wanted[:4]),
    }
    return [offer.summary, *(f"{label}: {text}" for label, text in lines.items() if text)]
